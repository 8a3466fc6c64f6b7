//! Functions, procedures, rules and their statements.

use super::{Keyword as K, Kind, Parsed, Parser, Token};
use crate::syntax::*;

impl Parser<'_> {
    pub(super) fn algorithm(&mut self, kind: AlgorithmKind) -> Parsed<AlgorithmDecl> {
        let start = self.current.span;
        self.advance();
        let name = self.ident()?;
        let (mut parameters, mut result, mut populations) = (Vec::new(), None, Vec::new());
        if kind == AlgorithmKind::Rule {
            self.expect(K::For)?;
            populations = self.list(Self::ident)?;
        } else if self.at(Token::Open) {
            let groups = self.parenthesized(|parser| {
                parser.separated(Token::Semicolon, |p| p.parameters(kind))
            })?;
            parameters = groups.into_iter().flatten().collect();
        }
        if kind == AlgorithmKind::Function {
            self.expect(Token::Colon)?;
            result = Some(self.type_expr()?);
        }
        self.expect(Token::Semicolon)?;
        let mut declarations = Vec::new();
        while self.nested(|parser| parser.declaration(&mut declarations))? {}
        let locals = self.after(K::Local, Self::locals)?.unwrap_or_default();
        let body = self.statements()?;
        let where_rules =
            if kind == AlgorithmKind::Rule { self.where_clause(K::EndRule)? } else { Vec::new() };
        self.end(match kind {
            AlgorithmKind::Function => K::EndFunction,
            AlgorithmKind::Procedure => K::EndProcedure,
            AlgorithmKind::Rule => K::EndRule,
        })?;
        let span = self.since(start);
        Ok(AlgorithmDecl {
            kind,
            name,
            parameters,
            result,
            populations,
            declarations,
            locals,
            body,
            where_rules,
            span,
        })
    }

    fn parameters(&mut self, kind: AlgorithmKind) -> Parsed<Vec<Variable<TypeExpr>>> {
        let by_reference = kind == AlgorithmKind::Procedure && self.eat(K::Var);
        self.variables(by_reference)
    }

    /// `a, b : type`
    fn variables(&mut self, by_reference: bool) -> Parsed<Vec<Variable<TypeExpr>>> {
        let names = self.separated(Token::Comma, Self::ident)?;
        self.expect(Token::Colon)?;
        let ty = self.type_expr()?;
        Ok(names
            .into_iter()
            .map(|name| Variable { name, ty: ty.clone(), by_reference, initial: None })
            .collect())
    }

    fn locals(&mut self) -> Parsed<Vec<Variable<TypeExpr>>> {
        let mut locals = Vec::new();
        while self.at_name() {
            let group = self.variables(false)?;
            let initial = self.after(Token::Assign, Self::expression)?;
            self.expect(Token::Semicolon)?;
            locals.extend(
                group.into_iter().map(|local| Variable { initial: initial.clone(), ..local }),
            );
        }
        self.end(K::EndLocal)?;
        Ok(locals)
    }

    fn statements(&mut self) -> Parsed<Vec<Statement>> {
        let mut statements = Vec::new();
        while matches!(
            self.current.kind,
            Kind::Name(_)
                | Kind::Token(Token::Semicolon)
                | Kind::Keyword(
                    K::Alias
                        | K::Begin
                        | K::Case
                        | K::Escape
                        | K::If
                        | K::Repeat
                        | K::Return
                        | K::Skip
                )
        ) {
            statements.push(self.statement()?);
        }
        Ok(statements)
    }

    /// Statements, and the keyword that closes them.
    fn block(&mut self, end: K) -> Parsed<Vec<Statement>> {
        let statements = self.statements()?;
        self.expect(end)?;
        Ok(statements)
    }

    fn statement(&mut self) -> Parsed<Statement> {
        let first = self.current.kind;
        let statement = self.nested(|parser| match first {
            Kind::Token(Token::Semicolon) => Ok(Statement::Compound(Vec::new())),
            Kind::Name(_) => parser.assignment_or_call(),
            _ if parser.eat(K::Alias) => parser.alias(),
            _ if parser.eat(K::Begin) => parser.block(K::End).map(Statement::Compound),
            _ if parser.eat(K::Case) => parser.case(),
            _ if parser.eat(K::Escape) => Ok(Statement::Escape),
            _ if parser.eat(K::If) => parser.conditional(),
            _ if parser.eat(K::Repeat) => parser.repeat(),
            _ if parser.eat(K::Return) => Ok(Statement::Return(if parser.at(Token::Semicolon) {
                None
            } else {
                Some(parser.expression()?)
            })),
            _ if parser.eat(K::Skip) => Ok(Statement::Skip),
            _ => Err(parser.expected("a statement")),
        })?;
        self.expect(Token::Semicolon)?;
        Ok(statement)
    }

    fn assignment_or_call(&mut self) -> Parsed<Statement> {
        if matches!(self.next.kind, Kind::Token(Token::Open | Token::Semicolon)) {
            let procedure = self.ident()?;
            let arguments = if self.at(Token::Open) { self.arguments()? } else { Vec::new() };
            return Ok(Statement::Call { procedure, arguments });
        }
        let target = self.qualified()?;
        self.expect(Token::Assign)?;
        Ok(Statement::Assign { target, value: self.expression()? })
    }

    fn alias(&mut self) -> Parsed<Statement> {
        let name = self.ident()?;
        self.expect(K::For)?;
        let target = self.qualified()?;
        self.expect(Token::Semicolon)?;
        Ok(Statement::Alias { name, target, body: self.block(K::EndAlias)? })
    }

    fn case(&mut self) -> Parsed<Statement> {
        let selector = self.expression()?;
        self.expect(K::Of)?;
        let mut actions = Vec::new();
        while !self.at(K::Otherwise) && !self.at(K::EndCase) {
            let labels = self.separated(Token::Comma, Self::expression)?;
            self.expect(Token::Colon)?;
            actions.push((labels, self.statement()?));
        }
        let otherwise = self.after(K::Otherwise, |parser| {
            parser.expect(Token::Colon)?;
            parser.statement().map(Box::new)
        })?;
        self.expect(K::EndCase)?;
        Ok(Statement::Case { selector, actions, otherwise })
    }

    fn conditional(&mut self) -> Parsed<Statement> {
        let condition = self.expression()?;
        self.expect(K::Then)?;
        let then = self.statements()?;
        let otherwise = self.after(K::Else, Self::statements)?.unwrap_or_default();
        self.expect(K::EndIf)?;
        Ok(Statement::If { condition, then, otherwise })
    }

    fn repeat(&mut self) -> Parsed<Statement> {
        let increment = if self.at_name() { Some(self.increment()?) } else { None };
        let while_condition = self.after(K::While, Self::expression)?;
        let until_condition = self.after(K::Until, Self::expression)?;
        self.expect(Token::Semicolon)?;
        let body = self.block(K::EndRepeat)?;
        Ok(Statement::Repeat(Box::new(Repeat {
            increment,
            while_condition,
            until_condition,
            body,
        })))
    }

    fn increment(&mut self) -> Parsed<Increment> {
        let variable = self.ident()?;
        self.expect(Token::Assign)?;
        let from = self.expression()?;
        self.expect(K::To)?;
        Ok(Increment {
            variable,
            from,
            to: self.expression()?,
            step: self.after(K::By, Self::expression)?,
        })
    }
}
