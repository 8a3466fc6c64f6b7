//! Expressions.

use super::{Keyword as K, Kind, Parsed, Parser, Token};
use crate::syntax::*;

/// An operator and its precedence; a higher one binds more tightly.
fn operator(kind: Kind) -> Option<(BinaryOp, u8)> {
    Some(match kind {
        Kind::Token(Token::Equal) => (BinaryOp::Equal, RELATION),
        Kind::Token(Token::NotEqual) => (BinaryOp::NotEqual, RELATION),
        Kind::Token(Token::Less) => (BinaryOp::Less, RELATION),
        Kind::Token(Token::LessOrEqual) => (BinaryOp::LessOrEqual, RELATION),
        Kind::Token(Token::Greater) => (BinaryOp::Greater, RELATION),
        Kind::Token(Token::GreaterOrEqual) => (BinaryOp::GreaterOrEqual, RELATION),
        Kind::Token(Token::Same) => (BinaryOp::Same, RELATION),
        Kind::Token(Token::NotSame) => (BinaryOp::NotSame, RELATION),
        Kind::Keyword(K::In) => (BinaryOp::In, RELATION),
        Kind::Keyword(K::Like) => (BinaryOp::Like, RELATION),
        Kind::Token(Token::Plus) => (BinaryOp::Add, SUM),
        Kind::Token(Token::Minus) => (BinaryOp::Subtract, SUM),
        Kind::Keyword(K::Or) => (BinaryOp::Or, SUM),
        Kind::Keyword(K::Xor) => (BinaryOp::Xor, SUM),
        Kind::Token(Token::Star) => (BinaryOp::Multiply, PRODUCT),
        Kind::Token(Token::Slash) => (BinaryOp::Divide, PRODUCT),
        Kind::Keyword(K::Div) => (BinaryOp::IntegerDivide, PRODUCT),
        Kind::Keyword(K::Mod) => (BinaryOp::Modulo, PRODUCT),
        Kind::Keyword(K::And) => (BinaryOp::And, PRODUCT),
        Kind::Token(Token::Combine) => (BinaryOp::Combine, PRODUCT),
        Kind::Token(Token::Power) => (BinaryOp::Power, POWER),
        _ => return None,
    })
}

const RELATION: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const POWER: u8 = 3;

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.operations(RELATION))
    }

    fn simple_expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| parser.operations(SUM))
    }

    /// Parses as far as operators of precedence `lowest` or higher reach.
    fn operations(&mut self, lowest: u8) -> Parsed<Expr> {
        let start = self.current.span;
        let mut left = self.unary()?;
        while let Some((_, level)) =
            operator(self.current.kind).filter(|&(_, level)| level >= lowest)
        {
            let mut rest = Vec::with_capacity(1);
            while let Some((op, _)) = operator(self.current.kind).filter(|&(_, next)| next == level)
            {
                if !rest.is_empty() && matches!(level, RELATION | POWER) {
                    return Err(self.error(format!(
                        "`{}` cannot be chained here: add parentheses",
                        self.text()
                    )));
                }
                self.advance();
                rest.push((op, self.operations(level + 1)?));
            }
            left = Expr {
                kind: ExprKind::Chain(Box::new(left), rest.into()),
                span: self.since(start),
            };
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let op = match self.current.kind {
            Kind::Token(Token::Plus) => UnaryOp::Plus,
            Kind::Token(Token::Minus) => UnaryOp::Minus,
            Kind::Keyword(K::Not) => UnaryOp::Not,
            _ => return self.qualified(),
        };
        let start = self.current.span;
        self.advance();
        let operand = self.nested(Self::unary)?;
        Ok(Expr { kind: ExprKind::Unary(op, Box::new(operand)), span: self.since(start) })
    }

    pub(super) fn qualified(&mut self) -> Parsed<Expr> {
        let start = self.current.span;
        let base = if self.at(Token::Open) {
            self.parenthesized(Self::expression)?
        } else {
            Expr { kind: self.primary()?, span: self.since(start) }
        };
        let mut qualifiers = Vec::new();
        while let Some(qualifier) = self.qualifier()? {
            qualifiers.push(qualifier);
        }
        if qualifiers.is_empty() {
            return Ok(base);
        }
        Ok(Expr {
            kind: ExprKind::Qualified(Box::new(base), qualifiers.into()),
            span: self.since(start),
        })
    }

    fn qualifier(&mut self) -> Parsed<Option<Qualifier>> {
        if self.eat(Token::Dot) {
            return Ok(Some(Qualifier::Attribute(self.ident()?)));
        }
        if self.eat(Token::Backslash) {
            return Ok(Some(Qualifier::Group(self.ident()?)));
        }
        self.after(Token::OpenBracket, |parser| {
            let first = parser.expression()?;
            let last = parser.after(Token::Colon, Self::expression)?;
            parser.expect(Token::CloseBracket)?;
            Ok(Qualifier::Index(Box::new(first), last.map(Box::new)))
        })
    }

    fn primary(&mut self) -> Parsed<ExprKind> {
        match self.current.kind {
            Kind::Name(symbol) => {
                self.advance();
                if self.at(Token::Open) {
                    return Ok(ExprKind::Call(symbol, self.arguments()?.into()));
                }
                Ok(ExprKind::Name(symbol))
            }
            Kind::Token(Token::String | Token::EncodedString) => {
                Ok(ExprKind::String(self.string()?.into()))
            }
            Kind::Token(Token::OpenBracket) => self.aggregate_initializer(),
            Kind::Token(Token::OpenBrace) => self.interval(),
            Kind::Keyword(K::Query) => self.query(),
            _ => self.literal(),
        }
    }

    fn literal(&mut self) -> Parsed<ExprKind> {
        let too_large = || self.error("this number is too large".to_owned());
        let kind = match self.current.kind {
            Kind::Token(Token::Integer) => {
                ExprKind::Integer(self.text().parse().map_err(|_| too_large())?)
            }
            Kind::Token(Token::Real) => ExprKind::Real(
                self.text()
                    .parse()
                    .ok()
                    .filter(|real: &f64| real.is_finite())
                    .ok_or_else(too_large)?,
            ),
            Kind::Token(Token::Binary) => ExprKind::Binary(self.text()[1..].into()),
            Kind::Token(Token::Question) => ExprKind::Indeterminate,
            Kind::Keyword(K::True) => ExprKind::Logical(Some(true)),
            Kind::Keyword(K::False) => ExprKind::Logical(Some(false)),
            Kind::Keyword(K::Unknown) => ExprKind::Logical(None),
            Kind::Keyword(K::This) => ExprKind::This,
            _ => return Err(self.expected("an expression")),
        };
        self.advance();
        Ok(kind)
    }

    /// Takes the simple or encoded string at the cursor.
    pub(super) fn string(&mut self) -> Parsed<String> {
        let inner = &self.text()[1..self.text().len() - 1];
        let text = if self.at(Token::String) {
            inner.replace("''", "'")
        } else {
            let character =
                |at| char::from_u32(u32::from_str_radix(inner.get(at..at + 8)?, 16).ok()?);
            let decoded: Option<String> = (0..inner.len()).step_by(8).map(character).collect();
            decoded.ok_or_else(|| {
                self.error("an encoded string needs 8 hex digits for each character".to_owned())
            })?
        };
        self.advance();
        Ok(text)
    }

    pub(super) fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        self.parenthesized(|parser| {
            if parser.at(Token::Close) {
                Ok(Vec::new())
            } else {
                parser.separated(Token::Comma, Self::expression)
            }
        })
    }

    fn aggregate_initializer(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let element = |parser: &mut Self| {
            Ok((parser.expression()?, parser.after(Token::Colon, Self::expression)?))
        };
        let elements = if self.at(Token::CloseBracket) {
            Vec::new()
        } else {
            self.separated(Token::Comma, element)?
        };
        self.expect(Token::CloseBracket)?;
        Ok(ExprKind::Aggregate(elements.into()))
    }

    fn interval(&mut self) -> Parsed<ExprKind> {
        self.advance();
        let (low, low_op) = (self.simple_expression()?, self.interval_operator()?);
        let (item, high_op) = (self.simple_expression()?, self.interval_operator()?);
        let high = self.simple_expression()?;
        self.expect(Token::CloseBrace)?;
        Ok(ExprKind::Interval(Box::new(Interval { low, low_op, item, high_op, high })))
    }

    fn interval_operator(&mut self) -> Parsed<BinaryOp> {
        if self.eat(Token::Less) {
            Ok(BinaryOp::Less)
        } else if self.eat(Token::LessOrEqual) {
            Ok(BinaryOp::LessOrEqual)
        } else {
            Err(self.expected("`<` or `<=`"))
        }
    }

    fn query(&mut self) -> Parsed<ExprKind> {
        self.advance();
        self.parenthesized(|parser| {
            let variable = parser.ident()?;
            parser.expect(Token::AllIn)?;
            let source = parser.simple_expression()?;
            parser.expect(Token::Bar)?;
            Ok(ExprKind::Query(Box::new(Query {
                variable,
                source,
                condition: parser.expression()?,
            })))
        })
    }
}
