//! A recursive-descent parser. This file is its cursor; the grammar is in the others.

mod algorithm;
mod declaration;
mod expression;
mod types;

use logos::Logos;
use rustc_hash::FxHashMap;

use super::lexer::{Keyword, Token};
use super::{Ident, Names, SchemaDecl, Source, Span, Symbol};
use crate::Error;

/// How deeply expressions, statements, types and declarations may nest; the official schemas stay under 40.
const NESTING_LIMIT: usize = 128;

/// Parses the schemas of one source. `index` is the [`Span::source`] of everything in the result.
pub fn parse(source: &Source, index: u32, names: &mut Names) -> Result<Vec<SchemaDecl>, Error> {
    if u32::try_from(source.text().len()).is_err() {
        return Err(Error::in_file(source.name(), "is larger than 4 GB"));
    }
    let end = Lexeme { kind: Kind::End, span: Span::default() };
    let mut parser = Parser {
        source,
        index,
        names,
        lexer: Token::lexer(source.text()),
        spellings: FxHashMap::default(),
        previous: Span::default(),
        current: end,
        next: end,
        depth: 0,
    };
    parser.advance();
    parser.advance();
    parser.file().map_err(|error| *error)
}

type Parsed<T> = Result<T, Box<Error>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Token(Token),
    Keyword(Keyword),
    Name(Symbol),
    Invalid,
    End,
}

impl From<Token> for Kind {
    fn from(token: Token) -> Self {
        Self::Token(token)
    }
}

impl From<Keyword> for Kind {
    fn from(keyword: Keyword) -> Self {
        Self::Keyword(keyword)
    }
}

#[derive(Clone, Copy)]
struct Lexeme {
    kind: Kind,
    span: Span,
}

struct Parser<'a> {
    source: &'a Source,
    index: u32,
    names: &'a mut Names,
    lexer: logos::Lexer<'a, Token>,
    /// Each spelling is folded to one case only once.
    spellings: FxHashMap<&'a str, Kind>,
    previous: Span,
    current: Lexeme,
    next: Lexeme,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) {
        let kind = match self.lexer.next() {
            None => Kind::End,
            Some(Err(())) => Kind::Invalid,
            Some(Ok(Token::Word)) => {
                let word = self.lexer.slice();
                *self.spellings.entry(word).or_insert_with(|| {
                    Keyword::from_word(word)
                        .map_or_else(|| Kind::Name(self.names.intern(word)), Kind::Keyword)
                })
            }
            Some(Ok(token)) => Kind::Token(token),
        };
        let range = self.lexer.span();
        let span = Span { source: self.index, start: range.start as u32, end: range.end as u32 };
        self.previous = self.current.span;
        self.current = std::mem::replace(&mut self.next, Lexeme { kind, span });
    }

    fn text(&self) -> &'a str {
        self.source.text().get(self.current.span.range()).unwrap_or_default()
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous)
    }

    fn at(&self, kind: impl Into<Kind>) -> bool {
        self.current.kind == kind.into()
    }

    fn at_name(&self) -> bool {
        matches!(self.current.kind, Kind::Name(_))
    }

    fn eat(&mut self, kind: impl Into<Kind>) -> bool {
        let found = self.at(kind);
        if found {
            self.advance();
        }
        found
    }

    /// Takes a word that only edition 2 reserves.
    fn eat_word(&mut self, word: &str) -> bool {
        self.text().eq_ignore_ascii_case(word) && self.eat(self.current.kind)
    }

    fn expect(&mut self, kind: impl Into<Kind>) -> Parsed<()> {
        let kind = kind.into();
        if self.eat(kind) { Ok(()) } else { Err(self.expected(&format!("`{}`", spelling(kind)))) }
    }

    /// Takes the keyword and the semicolon that close a block.
    fn end(&mut self, keyword: Keyword) -> Parsed<()> {
        self.expect(keyword)?;
        self.expect(Token::Semicolon)
    }

    fn ident(&mut self) -> Parsed<Ident> {
        let Lexeme { kind: Kind::Name(symbol), span } = self.current else {
            return Err(self.expected("a name"));
        };
        self.advance();
        Ok(Ident { symbol, span })
    }

    /// Parses `item` if `marker` comes first.
    fn after<T>(
        &mut self,
        marker: impl Into<Kind>,
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        if self.eat(marker) { item(self).map(Some) } else { Ok(None) }
    }

    fn separated<T>(
        &mut self,
        separator: impl Into<Kind> + Copy,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn parenthesized<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(Token::Open)?;
        let result = inner(self)?;
        self.expect(Token::Close)?;
        Ok(result)
    }

    /// `( item, item, … )`
    fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.parenthesized(|parser| parser.separated(Token::Comma, item))
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == NESTING_LIMIT {
            return Err(self.error(format!("nested more than {NESTING_LIMIT} levels deep")));
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }

    #[cold]
    fn error(&self, message: String) -> Box<Error> {
        let span = if self.at(Kind::End) { self.previous } else { self.current.span };
        Box::new(Error::at(self.source, span, message))
    }

    #[cold]
    fn expected(&self, what: &str) -> Box<Error> {
        let text = self.text();
        let found: String =
            text.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
        self.error(match self.current.kind {
            Kind::End => format!("expected {what}, found the end of the file"),
            Kind::Invalid if text.starts_with("(*") => "this remark is never closed".to_owned(),
            Kind::Invalid if text.starts_with('\'') => "this string is never closed".to_owned(),
            Kind::Keyword(_) => format!("expected {what}, found the keyword `{found}`"),
            _ => format!("expected {what}, found `{found}`"),
        })
    }
}

fn spelling(kind: Kind) -> &'static str {
    match kind {
        Kind::Keyword(keyword) => keyword.text(),
        Kind::Token(Token::Open) => "(",
        Kind::Token(Token::Close) => ")",
        Kind::Token(Token::CloseBracket) => "]",
        Kind::Token(Token::CloseBrace) => "}",
        Kind::Token(Token::Semicolon) => ";",
        Kind::Token(Token::Colon) => ":",
        Kind::Token(Token::Dot) => ".",
        Kind::Token(Token::Backslash) => "\\",
        Kind::Token(Token::Assign) => ":=",
        Kind::Token(Token::AllIn) => "<*",
        Kind::Token(Token::Bar) => "|",
        Kind::Token(Token::Equal) => "=",
        _ => "another token",
    }
}
