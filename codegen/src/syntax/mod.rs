//! EXPRESS text (ISO 10303-11, editions 1 and 2) to a syntax tree.

mod expression;
mod names;
mod source;
mod tree;

pub use expression::*;
pub use names::{Names, Symbol};
pub use source::{Source, Span};
pub use tree::*;
