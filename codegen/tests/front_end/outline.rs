//! Our syntax tree as nested lists, to be compared with what is expected and with espr's.

use stepproof_codegen::syntax::*;

/// `(head part part …)`, without the parts that are empty.
pub fn list(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    let parts = parts.into_iter().filter(|part| !part.is_empty());
    format!("({})", std::iter::once(head.to_owned()).chain(parts).collect::<Vec<_>>().join(" "))
}

pub fn flag(name: &str, is_set: bool) -> String {
    if is_set { name.to_owned() } else { String::new() }
}

pub struct Outline<'a>(pub &'a Names);

impl Outline<'_> {
    fn name(&self, ident: &Ident) -> String {
        self.0[ident.symbol].to_owned()
    }

    fn names<'i>(&self, head: &str, idents: impl IntoIterator<Item = &'i Ident>) -> String {
        list(head, idents.into_iter().map(|ident| self.name(ident)))
    }

    fn exprs<'e>(&self, head: &str, exprs: impl IntoIterator<Item = &'e Expr>) -> String {
        list(head, exprs.into_iter().map(|expr| self.expr(expr)))
    }

    pub fn expr(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Integer(value) => value.to_string(),
            ExprKind::Real(value) => value.to_string(),
            ExprKind::String(text) => format!("'{text}'"),
            ExprKind::Binary(bits) => format!("%{bits}"),
            ExprKind::Logical(value) => {
                value.map_or("unknown".to_owned(), |value| value.to_string())
            }
            ExprKind::Indeterminate => "?".to_owned(),
            ExprKind::This => "self".to_owned(),
            ExprKind::Name(name) => self.0[*name].to_owned(),
            ExprKind::Call(name, arguments) => self.exprs(&self.0[*name], arguments),
            ExprKind::Unary(op, operand) => self.exprs(&format!("{op:?}"), [&**operand]),
            ExprKind::Chain(first, rest) => {
                rest.iter().fold(self.expr(first), |left, (op, right)| {
                    list(&format!("{op:?}"), [left, self.expr(right)])
                })
            }
            ExprKind::Qualified(base, qualifiers) => {
                qualifiers.iter().fold(self.expr(base), |base, qualifier| match qualifier {
                    Qualifier::Attribute(name) => format!("{base}.{}", self.name(name)),
                    Qualifier::Group(name) => format!("{base}\\{}", self.name(name)),
                    Qualifier::Index(first, last) => {
                        base + &self.exprs("at", [&**first].into_iter().chain(last.as_deref()))
                    }
                })
            }
            ExprKind::Aggregate(elements) => list(
                "aggregate",
                elements.iter().map(|(element, count)| {
                    self.exprs("element", [element].into_iter().chain(count))
                }),
            ),
            ExprKind::Interval(it) => self
                .exprs(&format!("{:?}-{:?}", it.low_op, it.high_op), [&it.low, &it.item, &it.high]),
            ExprKind::Query(it) => list(
                "query",
                [self.name(&it.variable), self.expr(&it.source), self.expr(&it.condition)],
            ),
        }
    }

    fn block(&self, statements: &[Statement]) -> String {
        list("block", statements.iter().map(|statement| self.statement(statement)))
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Alias { name, target, body } => {
                list("alias", [self.name(name), self.expr(target), self.block(body)])
            }
            Statement::Assign { target, value } => self.exprs("assign", [target, value]),
            Statement::Case { selector, actions, otherwise } => {
                let actions = actions
                    .iter()
                    .map(|(labels, action)| self.exprs("when", labels) + &self.statement(action));
                list(
                    "case",
                    [self.expr(selector)]
                        .into_iter()
                        .chain(actions)
                        .chain(otherwise.iter().map(|it| self.statement(it))),
                )
            }
            Statement::Compound(statements) => self.block(statements),
            Statement::Escape => "escape".to_owned(),
            Statement::If { condition, then, otherwise } => {
                list("if", [self.expr(condition), self.block(then), self.block(otherwise)])
            }
            Statement::Call { procedure, arguments } => {
                self.exprs(&self.name(procedure), arguments)
            }
            Statement::Repeat(it) => {
                let count = it.increment.iter().map(|by| {
                    self.exprs(
                        &self.name(&by.variable),
                        [&by.from, &by.to].into_iter().chain(&by.step),
                    )
                });
                list(
                    "repeat",
                    count.chain([
                        self.exprs("while", &it.while_condition),
                        self.exprs("until", &it.until_condition),
                        self.block(&it.body),
                    ]),
                )
            }
            Statement::Return(value) => self.exprs("return", value),
            Statement::Skip => "skip".to_owned(),
        }
    }

    fn ty(&self, ty: &TypeExpr) -> String {
        let sized = |head, width: &Option<Box<Width>>| {
            list(head, width.iter().flat_map(|it| [self.expr(&it.length), flag("fixed", it.fixed)]))
        };
        match ty {
            TypeExpr::Simple(SimpleType::String(width)) => sized("string", width),
            TypeExpr::Simple(SimpleType::Binary(width)) => sized("binary", width),
            TypeExpr::Simple(SimpleType::Real(_)) => "Real".to_owned(),
            TypeExpr::Simple(simple) => format!("{simple:?}"),
            TypeExpr::Named(name) => self.name(name),
            TypeExpr::Generic(label) => self.names("generic", label),
            TypeExpr::GenericEntity(label) => self.names("generic_entity", label),
            TypeExpr::Aggregate(it) => {
                let bounds = self
                    .exprs("bounds", it.bounds.iter().flat_map(|(lower, upper)| [lower, upper]));
                list(
                    &format!("{:?}", it.kind),
                    [
                        bounds,
                        flag("optional", it.optional),
                        flag("unique", it.unique),
                        self.ty(&it.element),
                    ],
                )
            }
        }
    }

    fn rules(&self, rules: &[DomainRule]) -> String {
        list(
            "where",
            rules.iter().map(|rule| self.names("label", &rule.label) + &self.expr(&rule.expr)),
        )
    }

    fn supertypes(&self, expr: &SupertypeExpr<Ident>) -> String {
        let (head, operands) = match expr {
            SupertypeExpr::Entity(name) => return self.name(name),
            SupertypeExpr::OneOf(operands) => ("oneof", operands),
            SupertypeExpr::And(operands) => ("and", operands),
            SupertypeExpr::AndOr(operands) => ("andor", operands),
        };
        list(head, operands.iter().map(|operand| self.supertypes(operand)))
    }

    fn attribute_name(&self, name: &AttributeRef, renamed: &Option<Ident>) -> String {
        self.names("name", name.entity.iter().chain([&name.name]).chain(renamed))
    }

    fn entity(&self, it: &EntityDecl) -> String {
        let attribute = |it: &AttributeDecl| {
            let kind = match &it.kind {
                AttributeDeclKind::Explicit { optional } => flag("optional", *optional),
                AttributeDeclKind::Derived(expr) => self.expr(expr),
                AttributeDeclKind::Inverse(inverted) => self.attribute_name(inverted, &None),
            };
            list("attribute", [self.attribute_name(&it.name, &it.renamed), self.ty(&it.ty), kind])
        };
        let unique = |rule: &UniqueDecl| {
            self.names("label", &rule.label)
                + &list("of", rule.attributes.iter().map(|name| self.attribute_name(name, &None)))
        };
        let parts = [
            self.name(&it.name),
            flag("abstract", it.is_abstract),
            list("supertype", it.supertype_of.iter().map(|expr| self.supertypes(expr))),
            self.names("subtype", &it.subtype_of),
            list("attributes", it.attributes.iter().map(attribute)),
            list("unique", it.unique_rules.iter().map(unique)),
            self.rules(&it.where_rules),
        ];
        list("entity", parts)
    }

    fn algorithm(&self, it: &AlgorithmDecl) -> String {
        let variable = |it: &Variable<TypeExpr>| {
            list(
                &self.name(&it.name),
                [flag("var", it.by_reference), self.ty(&it.ty), self.exprs("is", &it.initial)],
            )
        };
        let parts = [
            self.name(&it.name),
            list("parameters", it.parameters.iter().map(variable)),
            list("result", it.result.iter().map(|ty| self.ty(ty))),
            self.names("for", &it.populations),
            list("declarations", it.declarations.iter().map(|inner| self.declaration(inner))),
            list("locals", it.locals.iter().map(variable)),
            self.block(&it.body),
            self.rules(&it.where_rules),
        ];
        list(&format!("{:?}", it.kind), parts)
    }

    pub fn declaration(&self, declaration: &Declaration) -> String {
        let choices = |head, it: &Choices| {
            list(head, [flag("extensible", it.extensible), self.names("items", &it.items)])
        };
        match declaration {
            Declaration::Constant(it) => {
                list("constant", [self.name(&it.name), self.ty(&it.ty), self.expr(&it.value)])
            }
            Declaration::Entity(it) => self.entity(it),
            Declaration::Algorithm(it) => self.algorithm(it),
            Declaration::Type(it) => {
                let underlying = match &it.underlying {
                    UnderlyingDecl::Type(ty) => self.ty(ty),
                    UnderlyingDecl::Enumeration(items) => choices("enumeration", items),
                    UnderlyingDecl::Select(items) => choices("select", items),
                };
                list("type", [self.name(&it.name), underlying, self.rules(&it.where_rules)])
            }
            Declaration::SubtypeConstraint(it) => {
                let head = [
                    self.name(&it.name),
                    self.name(&it.entity),
                    flag("abstract", it.is_abstract),
                    self.names("total", &it.total_over),
                ];
                list(
                    "constraint",
                    head.into_iter().chain(it.expr.iter().map(|expr| self.supertypes(expr))),
                )
            }
        }
    }
}
