//! Declarations of the syntax tree. Each `span` covers the whole declaration or clause.

use super::{Expr, Ident, Span, Statement};

/// One `SCHEMA`.
#[derive(Clone, Debug, PartialEq)]
pub struct SchemaDecl {
    pub name: Ident,
    /// The string after the name, which holds the schema's object identifier.
    pub version: Option<String>,
    pub interfaces: Vec<Interface>,
    pub declarations: Vec<Declaration>,
    pub span: Span,
}

/// `USE FROM` or `REFERENCE FROM`.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub is_use: bool,
    pub schema: Ident,
    /// Each item with its `AS` name; empty for the whole schema.
    pub items: Vec<(Ident, Option<Ident>)>,
}

/// Whatever a schema or an algorithm declares.
#[derive(Clone, Debug, PartialEq)]
pub enum Declaration {
    Constant(ConstantDecl),
    Entity(EntityDecl),
    Type(TypeDecl),
    SubtypeConstraint(SubtypeConstraintDecl),
    Algorithm(AlgorithmDecl),
}

/// One constant of a `CONSTANT` block.
#[derive(Clone, Debug, PartialEq)]
pub struct ConstantDecl {
    pub name: Ident,
    pub ty: TypeExpr,
    pub value: Expr,
    pub span: Span,
}

/// An `ENTITY`.
#[derive(Clone, Debug, PartialEq)]
pub struct EntityDecl {
    pub name: Ident,
    pub is_abstract: bool,
    pub supertype_of: Option<SupertypeExpr<Ident>>,
    pub subtype_of: Vec<Ident>,
    /// Explicit, then derived, then inverse attributes.
    pub attributes: Vec<AttributeDecl>,
    pub unique_rules: Vec<UniqueDecl>,
    pub where_rules: Vec<DomainRule>,
    pub span: Span,
}

/// Which subtypes may be instantiated together. `E` names an entity.
#[derive(Clone, Debug, PartialEq)]
pub enum SupertypeExpr<E> {
    Entity(E),
    OneOf(Vec<Self>),
    And(Vec<Self>),
    AndOr(Vec<Self>),
}

/// `name`, `entity.name` or `SELF\entity.name`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AttributeRef {
    pub entity: Option<Ident>,
    pub name: Ident,
}

/// An attribute, new or redeclared.
#[derive(Clone, Debug, PartialEq)]
pub struct AttributeDecl {
    /// It has an entity if this is a redeclaration.
    pub name: AttributeRef,
    pub renamed: Option<Ident>,
    pub ty: TypeExpr,
    pub kind: AttributeDeclKind,
    pub span: Span,
}

/// The clause in which an attribute stands.
#[derive(Clone, Debug, PartialEq)]
pub enum AttributeDeclKind {
    Explicit { optional: bool },
    Derived(Expr),
    Inverse(AttributeRef),
}

/// One rule of a `UNIQUE` clause.
#[derive(Clone, Debug, PartialEq)]
pub struct UniqueDecl {
    pub label: Option<Ident>,
    pub attributes: Vec<AttributeRef>,
    pub span: Span,
}

/// One rule of a `WHERE` clause.
#[derive(Clone, Debug, PartialEq)]
pub struct DomainRule {
    pub label: Option<Ident>,
    pub expr: Expr,
    pub span: Span,
}

/// A `TYPE`.
#[derive(Clone, Debug, PartialEq)]
pub struct TypeDecl {
    pub name: Ident,
    pub underlying: UnderlyingDecl,
    pub where_rules: Vec<DomainRule>,
    pub span: Span,
}

/// The right side of a `TYPE`.
#[derive(Clone, Debug, PartialEq)]
pub enum UnderlyingDecl {
    Type(TypeExpr),
    Enumeration(Choices),
    Select(Choices),
}

/// The items of an enumeration or a select.
#[derive(Clone, Debug, PartialEq)]
pub struct Choices {
    pub extensible: bool,
    /// `GENERIC_ENTITY`: only entities may extend it.
    pub entities_only: bool,
    pub based_on: Option<Ident>,
    pub items: Vec<Ident>,
}

/// A type as it is written.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeExpr {
    Simple(SimpleType),
    Named(Ident),
    Aggregate(Box<Aggregate<TypeExpr>>),
    /// `GENERIC`, with its label.
    Generic(Option<Ident>),
    /// `GENERIC_ENTITY`, with its label.
    GenericEntity(Option<Ident>),
}

/// A type that is built in.
#[derive(Clone, Debug, PartialEq)]
pub enum SimpleType {
    Integer,
    /// With its precision in digits.
    Real(Option<Box<Expr>>),
    Number,
    Boolean,
    Logical,
    String(Option<Box<Width>>),
    Binary(Option<Box<Width>>),
}

/// The length of a string or binary: at most `length`, or exactly that if `fixed`.
#[derive(Clone, Debug, PartialEq)]
pub struct Width {
    pub length: Expr,
    pub fixed: bool,
}

/// An aggregate of `T`.
#[derive(Clone, Debug, PartialEq)]
pub struct Aggregate<T> {
    pub kind: AggregateKind,
    /// Lower and upper bound: of the index for an array, otherwise of the size.
    pub bounds: Option<(Expr, Expr)>,
    /// `OF OPTIONAL`: elements may be missing.
    pub optional: bool,
    /// `OF UNIQUE`. A set is unique without it.
    pub unique: bool,
    pub element: T,
}

/// The kinds of aggregate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    Array,
    List,
    Bag,
    Set,
    /// `AGGREGATE`, which stands for any of the others.
    Any,
}

/// A `SUBTYPE_CONSTRAINT`.
#[derive(Clone, Debug, PartialEq)]
pub struct SubtypeConstraintDecl {
    pub name: Ident,
    pub entity: Ident,
    pub is_abstract: bool,
    pub total_over: Vec<Ident>,
    pub expr: Option<SupertypeExpr<Ident>>,
    pub span: Span,
}

/// The kinds of algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlgorithmKind {
    Function,
    Procedure,
    /// A global rule.
    Rule,
}

/// A `FUNCTION`, `PROCEDURE` or `RULE`.
#[derive(Clone, Debug, PartialEq)]
pub struct AlgorithmDecl {
    pub kind: AlgorithmKind,
    pub name: Ident,
    pub parameters: Vec<Variable<TypeExpr>>,
    /// Of a function.
    pub result: Option<TypeExpr>,
    /// The entities after a rule's `FOR`.
    pub populations: Vec<Ident>,
    pub declarations: Vec<Declaration>,
    pub locals: Vec<Variable<TypeExpr>>,
    pub body: Vec<Statement>,
    /// Of a rule.
    pub where_rules: Vec<DomainRule>,
    pub span: Span,
}

/// A parameter or a local variable of type `T`.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable<T> {
    pub name: Ident,
    pub ty: T,
    /// A `VAR` parameter.
    pub by_reference: bool,
    /// A local variable's first value.
    pub initial: Option<Expr>,
}
