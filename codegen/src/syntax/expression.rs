//! Expressions and statements of the syntax tree.
//!
//! Runs of operators and of qualifiers are lists, so the parser's nesting limit bounds the tree's depth.

use super::{Span, Symbol};

/// An identifier where it stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ident {
    pub symbol: Symbol,
    pub span: Span,
}

/// An expression and its place.
#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// The value of an integer literal, with or without a sign.
    pub fn as_integer(&self) -> Option<i64> {
        match &self.kind {
            ExprKind::Integer(value) => Some(*value),
            ExprKind::Unary(UnaryOp::Plus, operand) => operand.as_integer(),
            ExprKind::Unary(UnaryOp::Minus, operand) => operand.as_integer()?.checked_neg(),
            _ => None,
        }
    }
}

/// The forms of expression.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Integer(i64),
    Real(f64),
    String(Box<str>),
    /// The digits of a `%0101` literal.
    Binary(Box<str>),
    /// `TRUE`, `FALSE`, or `None` for `UNKNOWN`.
    Logical(Option<bool>),
    /// `?`
    Indeterminate,
    /// `SELF`
    This,
    /// A variable, attribute, constant (`PI` too), enumeration item, population, type or function.
    Name(Symbol),
    /// A call of a function, built in or declared, or an entity constructor.
    Call(Symbol, Box<[Expr]>),
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from left to right.
    Chain(Box<Expr>, Box<[(BinaryOp, Expr)]>),
    Qualified(Box<Expr>, Box<[Qualifier]>),
    /// `[a, b : 3]`: elements, each with its repetition.
    Aggregate(Box<[(Expr, Option<Expr>)]>),
    Interval(Box<Interval>),
    Query(Box<Query>),
}

/// `{low < item <= high}`
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub low: Expr,
    pub low_op: BinaryOp,
    pub item: Expr,
    pub high_op: BinaryOp,
    pub high: Expr,
}

/// `QUERY(variable <* source | condition)`
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub variable: Ident,
    pub source: Expr,
    pub condition: Expr,
}

/// What follows a value to reach a part of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Qualifier {
    /// `.name`: an attribute, or an item of an enumeration type.
    Attribute(Ident),
    /// `\entity`
    Group(Ident),
    /// `[index]` or `[first : last]`
    Index(Box<Expr>, Option<Box<Expr>>),
}

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Power,
    Multiply,
    /// `/`
    Divide,
    /// `DIV`
    IntegerDivide,
    Modulo,
    And,
    /// `||`
    Combine,
    Add,
    Subtract,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// `:=:`
    Same,
    /// `:<>:`
    NotSame,
    In,
    Like,
}

/// A statement of an algorithm.
#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Alias {
        name: Ident,
        target: Expr,
        body: Vec<Statement>,
    },
    Assign {
        target: Expr,
        value: Expr,
    },
    Case {
        selector: Expr,
        actions: Vec<(Vec<Expr>, Statement)>,
        otherwise: Option<Box<Statement>>,
    },
    /// `BEGIN … END`; empty for the null statement.
    Compound(Vec<Statement>),
    Escape,
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// A call of a procedure, built in or declared.
    Call {
        procedure: Ident,
        arguments: Vec<Expr>,
    },
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Skip,
}

/// A `REPEAT` statement with its controls.
#[derive(Clone, Debug, PartialEq)]
pub struct Repeat {
    pub increment: Option<Increment>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

/// `variable := from TO to BY step`
#[derive(Clone, Debug, PartialEq)]
pub struct Increment {
    pub variable: Ident,
    pub from: Expr,
    pub to: Expr,
    pub step: Option<Expr>,
}
