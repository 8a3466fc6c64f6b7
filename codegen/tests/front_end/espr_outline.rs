//! espr's syntax tree, in the notation of [`super::outline`].

use espr::ast::*;

use super::outline::{flag, list};

fn names<'a>(head: &str, names: impl IntoIterator<Item = &'a String>) -> String {
    list(head, names.into_iter().cloned())
}

fn exprs<'a>(head: &str, exprs: impl IntoIterator<Item = &'a Expression>) -> String {
    list(head, exprs.into_iter().map(expr))
}

/// Our name for one of espr's operators or constants.
fn ours(theirs: impl std::fmt::Debug) -> String {
    let theirs = format!("{theirs:?}");
    let ours = match theirs.as_str() {
        "Mul" => "Multiply",
        "RealDiv" => "Divide",
        "IntegerDiv" => "IntegerDivide",
        "Mod" => "Modulo",
        "ComplexEntityInstanceConstruction" => "Combine",
        "Sub" => "Subtract",
        "Lt" | "LessThan" => "Less",
        "Gt" => "Greater",
        "Leq" | "LessThanEqual" => "LessOrEqual",
        "Geq" => "GreaterOrEqual",
        "InstanceEqual" => "Same",
        "InstanceNotEqual" => "NotSame",
        "Napier" => "const_e",
        "Self_" => "self",
        "Indeterminate" => "?",
        "Boolen" => "Boolean",
        same => same,
    };
    ours.to_owned()
}

fn qualified(base: String, qualifiers: &[Qualifier]) -> String {
    qualifiers.iter().fold(base, |base, qualifier| match qualifier {
        Qualifier::Attribute(name) => format!("{base}.{name}"),
        Qualifier::Group(name) => format!("{base}\\{name}"),
        Qualifier::Index(index) => base + &exprs("at", [index]),
        Qualifier::Range { begin, end } => base + &exprs("at", [begin, end]),
    })
}

fn expr(expression: &Expression) -> String {
    match expression {
        Expression::Unary { op, arg } => exprs(&ours(op), [&**arg]),
        Expression::Binary { op, arg1, arg2 } => exprs(&ours(op), [&**arg1, arg2]),
        Expression::Relation { op, lhs, rhs } => exprs(&ours(op), [&**lhs, rhs]),
        Expression::Literal(Literal::Real(value)) => value.to_string(),
        Expression::Literal(Literal::String(text)) => format!("'{text}'"),
        Expression::Literal(Literal::Logial(value)) => ours(value),
        Expression::QualifiableFactor { factor, qualifiers } => {
            let base = match factor {
                QualifiableFactor::Reference(name) => name.clone(),
                QualifiableFactor::BuiltInConstant(constant) => ours(constant),
                QualifiableFactor::FunctionCall {
                    name: FunctionCallName::Reference(name),
                    args,
                } => exprs(name, args),
                QualifiableFactor::FunctionCall {
                    name: FunctionCallName::BuiltInFunction(name),
                    args,
                } => exprs(&ours(name), args),
            };
            qualified(base, qualifiers)
        }
        Expression::EntityConstructor { name, values } => exprs(name, values),
        Expression::Interval { op_low, op_high, high, low, item } => {
            exprs(&format!("{}-{}", ours(op_low), ours(op_high)), [&**low, item, high])
        }
        Expression::EnumerationReference { ty, enum_ref } => {
            ty.as_ref().map_or(enum_ref.clone(), |ty| format!("{ty}.{enum_ref}"))
        }
        Expression::AggregateInitializer { elements } => list(
            "aggregate",
            elements
                .iter()
                .map(|it| exprs("element", [&it.expr].into_iter().chain(&it.repetition))),
        ),
        Expression::Query { variable, source, expr: condition } => {
            list("query", [variable.clone(), expr(source), expr(condition)])
        }
    }
}

fn block<'a>(statements: impl IntoIterator<Item = &'a Statement>) -> String {
    list("block", statements.into_iter().map(statement))
}

fn statement(it: &Statement) -> String {
    match it {
        Statement::Alias { name, dest, qualifiers, statements } => {
            list("alias", [name.clone(), qualified(dest.clone(), qualifiers), block(statements)])
        }
        Statement::Assignment { name, qualifiers, expr: value } => {
            list("assign", [qualified(name.clone(), qualifiers), expr(value)])
        }
        Statement::Compound { statements } => block(statements),
        Statement::If { condition, then_branch, else_branch } => {
            list("if", [expr(condition), block(then_branch), block(else_branch.iter().flatten())])
        }
        Statement::Case { selector, actions, otherwise } => {
            let actions =
                actions.iter().map(|(labels, action)| exprs("when", labels) + &statement(action));
            list(
                "case",
                [expr(selector)]
                    .into_iter()
                    .chain(actions)
                    .chain(otherwise.as_deref().map(statement)),
            )
        }
        Statement::Repeat { control, statements } => {
            let count = control.increment.iter().map(|by| {
                exprs(&by.variable, [&by.begin, &by.end].into_iter().chain(&by.increment))
            });
            list(
                "repeat",
                count.chain([
                    exprs("while", &control.while_),
                    exprs("until", &control.until),
                    block(statements),
                ]),
            )
        }
        Statement::Return { value } => exprs("return", value),
        Statement::ProcedureCall { procedure: ProcedureCallName::Reference(name), parameters } => {
            exprs(name, parameters.iter().flatten())
        }
        Statement::ProcedureCall { procedure, parameters } => {
            exprs(&ours(procedure), parameters.iter().flatten())
        }
        Statement::Skip => "skip".to_owned(),
        Statement::Escape => "escape".to_owned(),
        Statement::Null => block([]),
    }
}

fn aggregate(
    kind: &str,
    bound: &Option<Bound>,
    [optional, unique]: [bool; 2],
    element: String,
) -> String {
    let bounds = exprs("bounds", bound.iter().flat_map(|it| [&it.lower, &it.upper]));
    list(kind, [bounds, flag("optional", optional), flag("unique", unique), element])
}

fn ty(it: &Type) -> String {
    let sized = |head, width: &Option<WidthSpec>| {
        list(head, width.iter().flat_map(|it| [it.width.to_string(), flag("fixed", it.fixed)]))
    };
    let choices = |head, open: &Extensibility, items| {
        list(head, [flag("extensible", *open != Extensibility::None), names("items", items)])
    };
    match it {
        Type::Simple(SimpleType::String_ { width_spec }) => sized("string", width_spec),
        Type::Simple(SimpleType::Binary { width_spec }) => sized("binary", width_spec),
        Type::Simple(simple) => ours(simple),
        Type::Named(name) => name.clone(),
        Type::Set { base, bound } => aggregate("set", bound, [false; 2], ty(base)),
        Type::Bag { base, bound } => aggregate("bag", bound, [false; 2], ty(base)),
        Type::List { base, bound, unique } => aggregate("list", bound, [false, *unique], ty(base)),
        Type::Array { base, bound, unique, optional } => {
            aggregate("array", bound, [*optional, *unique], ty(base))
        }
        Type::Aggregate { base, .. } => aggregate("any", &None, [false; 2], ty(base)),
        Type::Enumeration { extensibility, items } => choices("enumeration", extensibility, items),
        Type::Select { extensibility, types } => choices("select", extensibility, types),
        Type::GenericEntity(label) => names("generic_entity", label),
        Type::Generic(label) => names("generic", label),
    }
}

fn rules(clause: Option<&WhereClause>) -> String {
    list(
        "where",
        clause
            .iter()
            .flat_map(|it| &it.rules)
            .map(|rule| names("label", &rule.label) + &expr(&rule.expr)),
    )
}

fn supertypes(it: &SuperTypeExpression) -> String {
    match it {
        SuperTypeExpression::Reference(name) => name.clone(),
        SuperTypeExpression::AndOr { factors } => list("andor", factors.iter().map(supertypes)),
        SuperTypeExpression::And { terms } => list("and", terms.iter().map(supertypes)),
        SuperTypeExpression::OneOf { exprs } => list("oneof", exprs.iter().map(supertypes)),
    }
}

fn attribute_name(it: &AttributeDecl) -> String {
    match it {
        AttributeDecl::Reference(name) => names("name", [name]),
        AttributeDecl::Qualified { group, attribute, rename } => {
            names("name", [group, attribute].into_iter().chain(rename))
        }
    }
}

fn attributes(it: &Entity) -> String {
    let attribute = |name, ty, kind| list("attribute", [attribute_name(name), ty, kind]);
    let explicit = it
        .attributes
        .iter()
        .map(|it| attribute(&it.name, ty(&it.ty), flag("optional", it.optional)));
    let derived = it
        .derive_clause
        .iter()
        .flat_map(|it| &it.attributes)
        .map(|it| attribute(&it.attr, ty(&it.ty), expr(&it.expr)));
    let inverse = it.inverse_clause.iter().flat_map(|it| &it.attributes).map(|it| {
        let ty = match &it.dest_aggregation {
            AggregationOption::Set { bound } => {
                aggregate("set", bound, [false; 2], it.dest.clone())
            }
            AggregationOption::Bag { bound } => {
                aggregate("bag", bound, [false; 2], it.dest.clone())
            }
            AggregationOption::None => it.dest.clone(),
        };
        attribute(&it.name, ty, names("name", it.attribute_prefix.iter().chain([&it.attribute])))
    });
    list("attributes", explicit.chain(derived).chain(inverse))
}

fn entity(it: &Entity) -> String {
    let (is_abstract, subtypes) = match &it.constraint {
        Some(Constraint::AbstractEntity) => (true, None),
        Some(Constraint::AbstractSuperType(expr)) => (true, expr.as_ref()),
        Some(Constraint::SuperTypeRule(expr)) => (false, Some(expr)),
        None => (false, None),
    };
    let unique = |rule: &UniqueRule| {
        names("label", &rule.name) + &list("of", rule.attributes.iter().map(attribute_name))
    };
    let parts = [
        it.name.clone(),
        flag("abstract", is_abstract),
        list("supertype", subtypes.map(supertypes)),
        names("subtype", it.subtype_of.iter().flat_map(|it| &it.entity_references)),
        attributes(it),
        list("unique", it.unique_clause.iter().flat_map(|it| &it.rules).map(unique)),
        rules(it.where_clause.as_ref()),
    ];
    list("entity", parts)
}

pub fn constant(it: &Constant) -> String {
    list("constant", [it.name.clone(), ty(&it.ty), expr(&it.expr)])
}

/// espr's three kinds of algorithm have these fields, but no common type.
macro_rules! algorithm {
    ($kind:literal, $it:ident, $parameters:expr, $result:expr, $populations:expr, $rules:expr) => {{
        let parameter = |it: &FormalParameter| {
            list(&it.name, [flag("var", it.is_variable), ty(&it.ty), exprs("is", [])])
        };
        let parts = [
            $it.name.clone(),
            list("parameters", $parameters.iter().map(parameter)),
            list("result", $result),
            names("for", $populations),
            list(
                "declarations",
                $it.declarations.iter().map(declaration).chain($it.constants.iter().map(constant)),
            ),
            list(
                "locals",
                $it.variables.iter().map(|it| list(&it.name, [ty(&it.ty), exprs("is", &it.expr)])),
            ),
            block(&$it.statements),
            rules($rules),
        ];
        list($kind, parts)
    }};
}

pub fn declaration(declared: &Declaration) -> String {
    match declared {
        Declaration::Entity(it) => entity(it),
        Declaration::Type(it) => list(
            "type",
            [it.type_id.clone(), ty(&it.underlying_type), rules(it.where_clause.as_ref())],
        ),
        Declaration::Function(it) => {
            algorithm!("function", it, it.parameters, [ty(&it.return_type)], [], None)
        }
        Declaration::Procedure(it) => algorithm!("procedure", it, it.parameters, [], [], None),
        Declaration::Rule(it) => {
            algorithm!("rule", it, [], [], &it.references, Some(&it.where_clause))
        }
        Declaration::SubTypeConstraint(it) => {
            let head = [
                it.name.clone(),
                it.entity.clone(),
                flag("abstract", it.is_abstract),
                names("total", it.total_over.iter().flatten()),
            ];
            list("constraint", head.into_iter().chain(it.expr.iter().map(supertypes)))
        }
    }
}
