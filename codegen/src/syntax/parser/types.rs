//! Type declarations and type expressions.

use super::{Keyword as K, Kind, Parsed, Parser, Token};
use crate::syntax::*;

impl Parser<'_> {
    pub(super) fn type_declaration(&mut self, start: Span) -> Parsed<TypeDecl> {
        let name = self.ident()?;
        self.expect(Token::Equal)?;
        let underlying = self.underlying()?;
        self.expect(Token::Semicolon)?;
        let where_rules = self.where_clause(K::EndType)?;
        self.end(K::EndType)?;
        Ok(TypeDecl { name, underlying, where_rules, span: self.since(start) })
    }

    fn underlying(&mut self) -> Parsed<UnderlyingDecl> {
        let extensible =
            self.next.kind != Kind::Token(Token::Semicolon) && self.eat_word("EXTENSIBLE");
        let entities_only = extensible && self.eat_word("GENERIC_ENTITY");
        let mut choices = Choices { extensible, entities_only, based_on: None, items: Vec::new() };
        if self.eat(K::Select) {
            let listed = self.at(Token::Open);
            self.choices(&mut choices, listed)?;
            Ok(UnderlyingDecl::Select(choices))
        } else if !entities_only && self.eat(K::Enumeration) {
            let listed = self.eat(K::Of);
            self.choices(&mut choices, listed)?;
            Ok(UnderlyingDecl::Enumeration(choices))
        } else if extensible {
            Err(self.expected(if entities_only { "`SELECT`" } else { "`SELECT` or `ENUMERATION`" }))
        } else {
            self.type_expr().map(UnderlyingDecl::Type)
        }
    }

    fn choices(&mut self, choices: &mut Choices, mut listed: bool) -> Parsed<()> {
        if !listed && self.eat_word("BASED_ON") {
            choices.based_on = Some(self.ident()?);
            listed = self.eat_word("WITH");
        } else if !listed && !choices.extensible {
            return Err(self.expected("a list of items or `BASED_ON`"));
        }
        if listed {
            choices.items = self.list(Self::ident)?;
        }
        Ok(())
    }

    pub(super) fn type_expr(&mut self) -> Parsed<TypeExpr> {
        if self.eat(K::Generic) {
            return self.after(Token::Colon, Self::ident).map(TypeExpr::Generic);
        }
        if self.eat_word("GENERIC_ENTITY") {
            return self.after(Token::Colon, Self::ident).map(TypeExpr::GenericEntity);
        }
        let kind = match self.current.kind {
            Kind::Name(_) => return self.ident().map(TypeExpr::Named),
            Kind::Keyword(K::Array) => AggregateKind::Array,
            Kind::Keyword(K::List) => AggregateKind::List,
            Kind::Keyword(K::Bag) => AggregateKind::Bag,
            Kind::Keyword(K::Set) => AggregateKind::Set,
            Kind::Keyword(K::Aggregate) => AggregateKind::Any,
            _ => return self.simple_type().map(TypeExpr::Simple),
        };
        self.advance();
        self.nested(|parser| parser.aggregate_type(kind))
    }

    fn aggregate_type(&mut self, kind: AggregateKind) -> Parsed<TypeExpr> {
        if kind == AggregateKind::Any {
            self.after(Token::Colon, Self::ident)?;
        }
        let bounds = self.after(Token::OpenBracket, |parser| {
            let lower = parser.expression()?;
            parser.expect(Token::Colon)?;
            let upper = parser.expression()?;
            parser.expect(Token::CloseBracket)?;
            Ok((lower, upper))
        })?;
        self.expect(K::Of)?;
        let optional = kind == AggregateKind::Array && self.eat(K::Optional);
        let unique =
            matches!(kind, AggregateKind::Array | AggregateKind::List) && self.eat(K::Unique);
        Ok(TypeExpr::Aggregate(Box::new(Aggregate {
            kind,
            bounds,
            optional,
            unique,
            element: self.type_expr()?,
        })))
    }

    fn simple_type(&mut self) -> Parsed<SimpleType> {
        Ok(if self.eat(K::Integer) {
            SimpleType::Integer
        } else if self.eat(K::Number) {
            SimpleType::Number
        } else if self.eat(K::Boolean) {
            SimpleType::Boolean
        } else if self.eat(K::Logical) {
            SimpleType::Logical
        } else if self.eat(K::Real) {
            SimpleType::Real(self.width()?.map(|precision| Box::new(precision.length)))
        } else if self.eat(K::String) {
            SimpleType::String(self.width()?)
        } else if self.eat(K::Binary) {
            SimpleType::Binary(self.width()?)
        } else {
            return Err(self.expected("a type"));
        })
    }

    fn width(&mut self) -> Parsed<Option<Box<Width>>> {
        if !self.at(Token::Open) {
            return Ok(None);
        }
        let length = self.parenthesized(Self::expression)?;
        Ok(Some(Box::new(Width { length, fixed: self.eat(K::Fixed) })))
    }
}
