//! Schemas, interfaces, constants, entities and subtype constraints.

use super::{Keyword as K, Kind, Parsed, Parser, Token};
use crate::syntax::*;

impl Parser<'_> {
    pub(super) fn file(&mut self) -> Parsed<Vec<SchemaDecl>> {
        self.language_version()?;
        let mut schemas = vec![self.schema()?];
        while !self.at(Kind::End) {
            schemas.push(self.schema()?);
        }
        Ok(schemas)
    }

    /// Skips `{ iso standard 10303 part(11) version(4) }`.
    fn language_version(&mut self) -> Parsed<()> {
        if self.eat(Token::OpenBrace) {
            while self.at_name()
                || self.at(Token::Integer)
                || self.at(Token::Open)
                || self.at(Token::Close)
            {
                self.advance();
            }
            self.expect(Token::CloseBrace)?;
        }
        Ok(())
    }

    fn schema(&mut self) -> Parsed<SchemaDecl> {
        let start = self.current.span;
        self.expect(K::Schema)?;
        let name = self.ident()?;
        let version = if self.at(Token::String) || self.at(Token::EncodedString) {
            Some(self.string()?)
        } else {
            None
        };
        self.expect(Token::Semicolon)?;
        let (mut interfaces, mut declarations) = (Vec::new(), Vec::new());
        while !self.eat(K::EndSchema) {
            if self.at(K::Use) || self.at(K::Reference) {
                interfaces.push(self.interface()?);
            } else if self.at(K::Rule) {
                declarations.push(Declaration::Algorithm(self.algorithm(AlgorithmKind::Rule)?));
            } else if !self.declaration(&mut declarations)? {
                return Err(self.expected("a declaration or `END_SCHEMA`"));
            }
        }
        self.expect(Token::Semicolon)?;
        Ok(SchemaDecl { name, version, interfaces, declarations, span: self.since(start) })
    }

    fn interface(&mut self) -> Parsed<Interface> {
        let is_use = self.at(K::Use);
        self.advance();
        self.expect(K::From)?;
        let schema = self.ident()?;
        let item = |parser: &mut Self| Ok((parser.ident()?, parser.after(K::As, Self::ident)?));
        let items = if self.at(Token::Open) { self.list(item)? } else { Vec::new() };
        self.expect(Token::Semicolon)?;
        Ok(Interface { is_use, schema, items })
    }

    /// Parses one declaration or block of constants, if one starts here.
    pub(super) fn declaration(&mut self, into: &mut Vec<Declaration>) -> Parsed<bool> {
        let start = self.current.span;
        if self.eat(K::Constant) {
            while self.at_name() {
                into.push(Declaration::Constant(self.constant()?));
            }
            self.end(K::EndConstant)?;
        } else if self.eat(K::Entity) {
            into.push(Declaration::Entity(self.entity(start)?));
        } else if self.eat(K::Type) {
            into.push(Declaration::Type(self.type_declaration(start)?));
        } else if self.at(K::Function) {
            into.push(Declaration::Algorithm(self.algorithm(AlgorithmKind::Function)?));
        } else if self.at(K::Procedure) {
            into.push(Declaration::Algorithm(self.algorithm(AlgorithmKind::Procedure)?));
        } else if matches!(self.next.kind, Kind::Name(_)) && self.eat_word("SUBTYPE_CONSTRAINT") {
            into.push(Declaration::SubtypeConstraint(self.subtype_constraint(start)?));
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn constant(&mut self) -> Parsed<ConstantDecl> {
        let name = self.ident()?;
        self.expect(Token::Colon)?;
        let ty = self.type_expr()?;
        self.expect(Token::Assign)?;
        let value = self.expression()?;
        self.expect(Token::Semicolon)?;
        Ok(ConstantDecl { name, ty, value, span: self.since(name.span) })
    }

    fn entity(&mut self, start: Span) -> Parsed<EntityDecl> {
        let name = self.ident()?;
        let is_abstract = self.eat(K::Abstract);
        let supertype_of = if self.eat(K::Supertype) {
            self.after(K::Of, |parser| parser.parenthesized(Self::supertype_expr))?
        } else {
            None
        };
        let subtype_of = self.after(K::Subtype, |parser| {
            parser.expect(K::Of)?;
            parser.list(Self::ident)
        })?;
        self.expect(Token::Semicolon)?;
        let attributes = self.attributes()?;
        let mut unique_rules = Vec::new();
        if self.eat(K::Unique) {
            while self.at_attribute() {
                unique_rules.push(self.unique_rule()?);
            }
        }
        let where_rules = self.where_clause(K::EndEntity)?;
        self.end(K::EndEntity)?;
        let (subtype_of, span) = (subtype_of.unwrap_or_default(), self.since(start));
        Ok(EntityDecl {
            name,
            is_abstract,
            supertype_of,
            subtype_of,
            attributes,
            unique_rules,
            where_rules,
            span,
        })
    }

    fn at_attribute(&self) -> bool {
        self.at_name() || self.at(K::This)
    }

    fn attributes(&mut self) -> Parsed<Vec<AttributeDecl>> {
        let mut attributes = Vec::new();
        while self.at_attribute() {
            self.explicit_attributes(&mut attributes)?;
        }
        if self.eat(K::Derive) {
            while self.at_attribute() {
                attributes.push(self.computed_attribute(|parser| {
                    parser.expect(Token::Assign)?;
                    parser.expression().map(AttributeDeclKind::Derived)
                })?);
            }
        }
        if self.eat(K::Inverse) {
            while self.at_attribute() {
                attributes.push(self.computed_attribute(|parser| {
                    parser.expect(K::For)?;
                    parser.inverted_attribute().map(AttributeDeclKind::Inverse)
                })?);
            }
        }
        Ok(attributes)
    }

    fn explicit_attributes(&mut self, into: &mut Vec<AttributeDecl>) -> Parsed<()> {
        let start = self.current.span;
        let names = self.separated(Token::Comma, Self::attribute_name)?;
        self.expect(Token::Colon)?;
        let kind = AttributeDeclKind::Explicit { optional: self.eat(K::Optional) };
        let ty = self.type_expr()?;
        self.expect(Token::Semicolon)?;
        let span = self.since(start);
        let declare = |(name, renamed)| AttributeDecl {
            name,
            renamed,
            ty: ty.clone(),
            kind: kind.clone(),
            span,
        };
        into.extend(names.into_iter().map(declare));
        Ok(())
    }

    fn computed_attribute(
        &mut self,
        tail: fn(&mut Self) -> Parsed<AttributeDeclKind>,
    ) -> Parsed<AttributeDecl> {
        let start = self.current.span;
        let (name, renamed) = self.attribute_name()?;
        self.expect(Token::Colon)?;
        let ty = self.type_expr()?;
        let kind = tail(self)?;
        self.expect(Token::Semicolon)?;
        Ok(AttributeDecl { name, renamed, ty, kind, span: self.since(start) })
    }

    fn attribute_name(&mut self) -> Parsed<(AttributeRef, Option<Ident>)> {
        let name = self.attribute_ref()?;
        let renamed = if name.entity.is_some() && self.eat_word("RENAMED") {
            Some(self.ident()?)
        } else {
            None
        };
        Ok((name, renamed))
    }

    fn attribute_ref(&mut self) -> Parsed<AttributeRef> {
        let entity = self.after(K::This, |parser| {
            parser.expect(Token::Backslash)?;
            let entity = parser.ident()?;
            parser.expect(Token::Dot)?;
            Ok(entity)
        })?;
        Ok(AttributeRef { entity, name: self.ident()? })
    }

    fn inverted_attribute(&mut self) -> Parsed<AttributeRef> {
        let first = self.ident()?;
        Ok(match self.after(Token::Dot, Self::ident)? {
            Some(name) => AttributeRef { entity: Some(first), name },
            None => AttributeRef { entity: None, name: first },
        })
    }

    fn label(&mut self) -> Parsed<Option<Ident>> {
        if !self.at_name() || self.next.kind != Kind::Token(Token::Colon) {
            return Ok(None);
        }
        let label = self.ident()?;
        self.advance();
        Ok(Some(label))
    }

    fn unique_rule(&mut self) -> Parsed<UniqueDecl> {
        let start = self.current.span;
        let label = self.label()?;
        let attributes = self.separated(Token::Comma, Self::attribute_ref)?;
        self.expect(Token::Semicolon)?;
        Ok(UniqueDecl { label, attributes, span: self.since(start) })
    }

    pub(super) fn where_clause(&mut self, end: K) -> Parsed<Vec<DomainRule>> {
        let mut rules = Vec::new();
        if self.eat(K::Where) {
            while !self.at(end) {
                let start = self.current.span;
                let label = self.label()?;
                let expr = self.expression()?;
                self.expect(Token::Semicolon)?;
                rules.push(DomainRule { label, expr, span: self.since(start) });
            }
        }
        Ok(rules)
    }

    fn subtype_constraint(&mut self, start: Span) -> Parsed<SubtypeConstraintDecl> {
        let name = self.ident()?;
        self.expect(K::For)?;
        let entity = self.ident()?;
        self.expect(Token::Semicolon)?;
        let is_abstract = self.after(K::Abstract, |parser| parser.end(K::Supertype))?.is_some();
        let (mut total_over, mut expr) = (Vec::new(), None);
        if self.eat_word("TOTAL_OVER") {
            total_over = self.list(Self::ident)?;
            self.expect(Token::Semicolon)?;
        }
        if !self.eat_word("END_SUBTYPE_CONSTRAINT") {
            expr = Some(self.supertype_expr()?);
            self.expect(Token::Semicolon)?;
            if !self.eat_word("END_SUBTYPE_CONSTRAINT") {
                return Err(self.expected("`END_SUBTYPE_CONSTRAINT`"));
            }
        }
        self.expect(Token::Semicolon)?;
        Ok(SubtypeConstraintDecl {
            name,
            entity,
            is_abstract,
            total_over,
            expr,
            span: self.since(start),
        })
    }

    fn supertype_expr(&mut self) -> Parsed<SupertypeExpr<Ident>> {
        let factor = |parser: &mut Self| {
            Ok(joined(parser.separated(K::And, Self::supertype_term)?, SupertypeExpr::And))
        };
        self.nested(|parser| Ok(joined(parser.separated(K::AndOr, factor)?, SupertypeExpr::AndOr)))
    }

    fn supertype_term(&mut self) -> Parsed<SupertypeExpr<Ident>> {
        if self.eat(K::OneOf) {
            self.list(Self::supertype_expr).map(SupertypeExpr::OneOf)
        } else if self.at(Token::Open) {
            self.parenthesized(Self::supertype_expr)
        } else {
            self.ident().map(SupertypeExpr::Entity)
        }
    }
}

/// A lone operand as it is, or several under their operator.
fn joined<T>(mut operands: Vec<T>, operator: fn(Vec<T>) -> T) -> T {
    if operands.len() == 1 { operands.remove(0) } else { operator(operands) }
}
