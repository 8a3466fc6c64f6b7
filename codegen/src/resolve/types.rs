//! Defined types: what they are made of, and the items that extension adds.

use std::hash::Hash;

use rustc_hash::FxHashSet;

use super::*;
use crate::syntax::{
    Aggregate, AggregateKind, Choices, SimpleType, TypeDecl, UnderlyingDecl, Width, normalized,
};

/// How many aggregates and defined types may lie between a type and what it is finally made of.
const CHAIN_LIMIT: usize = 128;

impl Schema {
    pub(super) fn resolve_type(&self, scope: ScopeId, ty: TypeExpr) -> Result<Type, Error> {
        Ok(match ty {
            TypeExpr::Simple(simple) => Type::Simple(simple),
            TypeExpr::Generic(_) => Type::Generic,
            TypeExpr::GenericEntity(_) => Type::GenericEntity,
            TypeExpr::Named(name) => match self.resolve_member(scope, name)? {
                Member::Entity(entity) => Type::Entity(entity),
                Member::Type(defined) => Type::Defined(defined),
            },
            TypeExpr::Aggregate(aggregate) => {
                let Aggregate { kind, bounds, optional, unique, element } = *aggregate;
                let element = self.resolve_type(scope, element)?;
                Type::Aggregate(Box::new(Aggregate { kind, bounds, optional, unique, element }))
            }
        })
    }

    fn resolve_member(&self, scope: ScopeId, name: Ident) -> Result<Member, Error> {
        match self.resolve_name(scope, name)? {
            Item::Entity(entity) => Ok(Member::Entity(entity)),
            Item::Type(defined) => Ok(Member::Type(defined)),
            _ => Err(self.name_error(name, "is not an entity or a type")),
        }
    }

    pub(super) fn resolve_types(
        &mut self,
        declarations: Vec<(ScopeId, TypeDecl)>,
    ) -> Result<(), Error> {
        let mut entities_only = FxHashSet::default();
        for (scope, TypeDecl { name: ident, underlying, where_rules, span }) in declarations {
            let underlying = match underlying {
                UnderlyingDecl::Type(ty) => Underlying::Type(self.resolve_type(scope, ty)?),
                UnderlyingDecl::Enumeration(choices) => {
                    self.require_distinct(choices.items.iter().copied())?;
                    Underlying::Enumeration(
                        self.domain(scope, &choices, |item| Ok(self.name(item)))?,
                    )
                }
                UnderlyingDecl::Select(choices) => {
                    entities_only.extend(choices.entities_only.then_some(self.types.len()));
                    Underlying::Select(
                        self.domain(scope, &choices, |item| self.resolve_member(scope, item))?,
                    )
                }
            };
            self.types.push(DefinedType {
                name: self.name(ident),
                ident,
                scope,
                underlying,
                where_rules,
                span,
            });
        }
        self.types.iter().try_for_each(|defined| self.require_finite(defined))?;
        self.extend_domains()?;
        (0..self.types.len()).filter(|index| entities_only.contains(index)).try_for_each(|index| {
            let only_entities = self
                .select_leaves(TypeId(index as u32))
                .iter()
                .all(|m| matches!(m, Member::Entity(_)));
            let complaint =
                "is a GENERIC_ENTITY select, but it or an extension has a member that is no entity";
            if only_entities {
                Ok(())
            } else {
                Err(self.name_error(self.types[index].ident, complaint))
            }
        })
    }

    fn domain<T>(
        &self,
        scope: ScopeId,
        choices: &Choices,
        item: impl Fn(Ident) -> Result<T, Error>,
    ) -> Result<Domain<T>, Error> {
        let base = |name| match self.resolve_name(scope, name)? {
            Item::Type(base) => Ok(base),
            _ => Err(self.name_error(name, "is not a type")),
        };
        let items = choices.items.iter().copied().map(item).collect::<Result<_, _>>()?;
        Ok(Domain {
            extensible: choices.extensible,
            based_on: choices.based_on.map(base).transpose()?,
            items,
        })
    }

    fn require_finite(&self, defined: &DefinedType) -> Result<(), Error> {
        let (mut current, mut links) = (defined, 0);
        while links <= CHAIN_LIMIT {
            let next = match &current.underlying {
                Underlying::Type(ty) => {
                    let mut ty = ty;
                    while let Type::Aggregate(aggregate) = ty {
                        (ty, links) = (&aggregate.element, links + 1);
                    }
                    if let Type::Defined(next) = ty { Some(*next) } else { None }
                }
                Underlying::Enumeration(domain) => domain.based_on,
                Underlying::Select(domain) => domain.based_on,
            };
            let Some(next) = next else { return Ok(()) };
            (current, links) = (&self[next], links + 1);
        }
        let complaint =
            format!("is defined in terms of itself, or through more than {CHAIN_LIMIT} types");
        Err(self.name_error(defined.ident, &complaint))
    }

    fn extend_domains(&mut self) -> Result<(), Error> {
        self.extend_kind("an extensible enumeration", |underlying| match underlying {
            Underlying::Enumeration(domain) => Some(domain),
            _ => None,
        })?;
        self.extend_kind("an extensible select", |underlying| match underlying {
            Underlying::Select(domain) => Some(domain),
            _ => None,
        })
    }

    /// Gives each domain the items of its bases and of its extensions, but not those of its siblings.
    fn extend_kind<T: Clone + Eq + Hash>(
        &mut self,
        kind: &str,
        domain_of: fn(&mut Underlying) -> Option<&mut Domain<T>>,
    ) -> Result<(), Error> {
        let own: Vec<Option<Domain<T>>> =
            self.types.iter_mut().map(|ty| domain_of(&mut ty.underlying).cloned()).collect();
        let mut contributors = vec![Vec::new(); own.len()];
        for (index, domain) in own.iter().enumerate() {
            let mut based_on = domain.as_ref().and_then(|domain| domain.based_on);
            while let Some(base) = based_on {
                let Some(base_domain) =
                    own[base.index()].as_ref().filter(|domain| domain.extensible)
                else {
                    let complaint =
                        format!("is based on `{}`, which is not {kind}", self[base].name);
                    return Err(self.name_error(self.types[index].ident, &complaint));
                };
                contributors[index].insert(0, (false, base.index()));
                contributors[base.index()].push((true, index));
                based_on = base_domain.based_on;
            }
        }
        for (index, related) in contributors.iter().enumerate() {
            let Some(domain) = domain_of(&mut self.types[index].underlying) else { continue };
            let those = |extension| {
                related.iter().filter(move |entry| entry.0 == extension).map(|entry| entry.1)
            };
            let sources = those(false)
                .chain([index])
                .chain(those(true))
                .filter_map(|source| own[source].as_ref());
            let mut seen = FxHashSet::default();
            domain.items = sources
                .flat_map(|source| &source.items)
                .filter(|&item| seen.insert(item))
                .cloned()
                .collect();
        }
        Ok(())
    }

    /// A type as EXPRESS, in one layout whatever the source's: `SET [1:?] OF product`.
    pub fn type_text(&self, ty: &Type) -> String {
        let expr = |expr: &syntax::Expr| normalized(self.text(expr.span));
        let sized = |name: &str, width: &Option<Box<Width>>| match width {
            Some(width) => format!(
                "{name}({}){}",
                expr(&width.length),
                if width.fixed { " FIXED" } else { "" }
            ),
            None => name.to_owned(),
        };
        match ty {
            Type::Simple(SimpleType::Integer) => "INTEGER".to_owned(),
            Type::Simple(SimpleType::Real(None)) => "REAL".to_owned(),
            Type::Simple(SimpleType::Real(Some(precision))) => format!("REAL({})", expr(precision)),
            Type::Simple(SimpleType::Number) => "NUMBER".to_owned(),
            Type::Simple(SimpleType::Boolean) => "BOOLEAN".to_owned(),
            Type::Simple(SimpleType::Logical) => "LOGICAL".to_owned(),
            Type::Simple(SimpleType::String(width)) => sized("STRING", width),
            Type::Simple(SimpleType::Binary(width)) => sized("BINARY", width),
            Type::Entity(entity) => self[*entity].name.clone(),
            Type::Defined(defined) => self[*defined].name.clone(),
            Type::Generic => "GENERIC".to_owned(),
            Type::GenericEntity => "GENERIC_ENTITY".to_owned(),
            Type::Aggregate(aggregate) => {
                let kind = match aggregate.kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::List => "LIST",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::Set => "SET",
                    AggregateKind::Any => "AGGREGATE",
                };
                let bounds = aggregate
                    .bounds
                    .as_ref()
                    .map(|(lower, upper)| format!(" [{}:{}]", expr(lower), expr(upper)));
                let bounds = bounds.filter(|bounds| bounds != " [0:?]").unwrap_or_default();
                let optional = if aggregate.optional { "OPTIONAL " } else { "" };
                let unique = if aggregate.unique { "UNIQUE " } else { "" };
                format!(
                    "{kind}{bounds} OF {optional}{unique}{}",
                    self.type_text(&aggregate.element)
                )
            }
        }
    }
}
