//! Interned identifiers. EXPRESS ignores case, so they are kept in lower case.

use std::sync::Arc;

use rustc_hash::FxHashMap;

/// An identifier in a [`Names`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);

impl Symbol {
    /// A dense number, for side tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The identifiers of a set of sources. Index it with a [`Symbol`] for the lower-case text.
#[derive(Clone, Debug, Default)]
pub struct Names {
    texts: Vec<Arc<str>>,
    symbols: FxHashMap<Arc<str>, Symbol>,
}

impl Names {
    /// The symbol for `name`, in any case; it is added if new.
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.find(name).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            let text: Arc<str> = name.to_ascii_lowercase().into();
            self.texts.push(text.clone());
            self.symbols.insert(text, symbol);
            symbol
        })
    }

    /// The symbol for `name`, in any case, if the sources use it.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        if name.bytes().any(|byte| byte.is_ascii_uppercase()) {
            self.symbols.get(name.to_ascii_lowercase().as_str()).copied()
        } else {
            self.symbols.get(name).copied()
        }
    }
}

impl std::ops::Index<Symbol> for Names {
    type Output = str;

    fn index(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.index()]
    }
}
