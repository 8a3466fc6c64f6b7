//! Entities: inheritance, attributes and their redeclarations, and subtype constraints.

use super::*;
use crate::syntax::{
    AttributeDecl, AttributeDeclKind, AttributeRef, EntityDecl, SubtypeConstraintDecl,
    SupertypeExpr, UniqueDecl,
};

/// How many ancestors an entity may have; the official schemas stay under 20.
const ANCESTOR_LIMIT: usize = 256;

/// The names in an entity that can be looked up only when every entity has its attributes.
#[derive(Default)]
struct Pending {
    redeclared: Vec<(AttributeId, Ident, Ident)>,
    inverted: Vec<(AttributeId, AttributeRef)>,
    unique_rules: Vec<UniqueDecl>,
}

impl Schema {
    pub(super) fn resolve_entities(
        &mut self,
        entities: Vec<(ScopeId, EntityDecl)>,
        constraints: Vec<(ScopeId, SubtypeConstraintDecl)>,
    ) -> Result<(), Error> {
        let add = |(scope, entity)| self.add_entity(scope, entity);
        let pending = entities.into_iter().map(add).collect::<Result<Vec<_>, _>>()?;
        for entity in self.inherit()? {
            for &(attribute, ancestor, name) in &pending[entity.index()].redeclared {
                self.attributes[attribute.index()].redeclares =
                    Some(self.redeclared(entity, ancestor, name)?);
            }
        }
        for (index, pending) in pending.into_iter().enumerate() {
            for (attribute, inverted) in pending.inverted {
                self.attributes[attribute.index()].kind = self.inverse(attribute, inverted)?;
            }
            for UniqueDecl { label, attributes, span } in pending.unique_rules {
                let find = |name| {
                    self.resolve_attribute(self.entities[index].scope, EntityId(index as u32), name)
                };
                let attributes = attributes.into_iter().map(find).collect::<Result<_, _>>()?;
                self.entities[index].unique_rules.push(UniqueRule { label, attributes, span });
            }
        }
        constraints
            .into_iter()
            .try_for_each(|(scope, constraint)| self.add_constraint(scope, &constraint))
    }

    fn add_entity(&mut self, scope: ScopeId, decl: EntityDecl) -> Result<Pending, Error> {
        let new_name = |attribute: &AttributeDecl| match attribute.name.entity {
            Some(_) => attribute.renamed,
            None => Some(attribute.name.name),
        };
        self.require_distinct(decl.attributes.iter().filter_map(new_name))?;
        let mut pending = Pending { unique_rules: decl.unique_rules, ..Pending::default() };
        let add = |attribute| self.add_attribute(scope, attribute, &mut pending);
        let attributes = decl.attributes.into_iter().map(add).collect::<Result<_, _>>()?;
        let expr = decl.supertype_of.map(|expr| self.supertype_expr(scope, &expr)).transpose()?;
        let clause = expr.map(|expr| SubtypeConstraint {
            name: None,
            total_over: Vec::new(),
            expr: Some(expr),
        });
        self.entities.push(Entity {
            name: self.name(decl.name),
            ident: decl.name,
            scope,
            is_abstract: decl.is_abstract,
            supertypes: self.resolve_entity_names(scope, &decl.subtype_of)?,
            subtypes: Vec::new(),
            lineage: Vec::new(),
            attributes,
            constraints: clause.into_iter().collect(),
            unique_rules: Vec::new(),
            where_rules: decl.where_rules,
            span: decl.span,
        });
        Ok(pending)
    }

    /// Adds an attribute of the entity that is added next.
    fn add_attribute(
        &mut self,
        scope: ScopeId,
        decl: AttributeDecl,
        pending: &mut Pending,
    ) -> Result<AttributeId, Error> {
        let (id, entity) =
            (AttributeId(self.attributes.len() as u32), EntityId(self.entities.len() as u32));
        pending.redeclared.extend(decl.name.entity.map(|ancestor| (id, ancestor, decl.name.name)));
        let kind = match decl.kind {
            AttributeDeclKind::Explicit { optional } => AttributeKind::Explicit { optional },
            AttributeDeclKind::Derived(expr) => AttributeKind::Derived(expr),
            AttributeDeclKind::Inverse(inverted) => {
                pending.inverted.push((id, inverted));
                AttributeKind::Inverse { entity, attribute: id }
            }
        };
        let (ident, ty) =
            (decl.renamed.unwrap_or(decl.name.name), self.resolve_type(scope, decl.ty)?);
        let name = self.name(ident);
        self.attributes.push(Attribute {
            name,
            ident,
            entity,
            ty,
            kind,
            redeclares: None,
            span: decl.span,
        });
        Ok(id)
    }

    /// Fills in subtypes and lineages, and returns the entities with supertypes first.
    fn inherit(&mut self) -> Result<Vec<EntityId>, Error> {
        let ids = (0..self.entities.len() as u32).map(EntityId);
        for id in ids.clone() {
            for supertype in self[id].supertypes.clone() {
                if self[supertype].subtypes.last() == Some(&id) {
                    return Err(self.name_error(self[id].ident, "lists a supertype twice"));
                }
                self.entities[supertype.index()].subtypes.push(id);
            }
        }
        let mut waiting: Vec<usize> =
            self.entities.iter().map(|entity| entity.supertypes.len()).collect();
        let mut order: Vec<EntityId> = ids.clone().filter(|id| waiting[id.index()] == 0).collect();
        let mut done = 0;
        while let Some(&id) = order.get(done) {
            self.entities[id.index()].lineage = self.lineage(id)?;
            for &subtype in &self[id].subtypes {
                waiting[subtype.index()] -= 1;
                order.extend((waiting[subtype.index()] == 0).then_some(subtype));
            }
            done += 1;
        }
        let unfinished = |id: &EntityId| waiting[id.index()] > 0;
        let upward = |&id: &EntityId| self[id].supertypes.iter().copied().find(unfinished);
        // Going up for long enough from any unfinished entity ends on the circle itself.
        match std::iter::successors(ids.clone().find(unfinished), upward).nth(self.entities.len()) {
            Some(id) => Err(self.name_error(self[id].ident, "is its own supertype")),
            None => Ok(order),
        }
    }

    fn lineage(&self, entity: EntityId) -> Result<Vec<EntityId>, Error> {
        let mut lineage = Vec::new();
        for &ancestor in
            self[entity].supertypes.iter().flat_map(|&supertype| &self[supertype].lineage)
        {
            if !lineage.contains(&ancestor) {
                lineage.push(ancestor);
            }
            if lineage.len() > ANCESTOR_LIMIT {
                return Err(self.name_error(
                    self[entity].ident,
                    &format!("has more than {ANCESTOR_LIMIT} ancestors"),
                ));
            }
        }
        lineage.push(entity);
        Ok(lineage)
    }

    fn redeclared(
        &self,
        entity: EntityId,
        ancestor: Ident,
        name: Ident,
    ) -> Result<AttributeId, Error> {
        let scope = self[entity].scope;
        if self.resolve_entity_name(scope, ancestor)? == entity {
            return Err(self.name_error(
                ancestor,
                "is not its own supertype, so it cannot redeclare its own attribute",
            ));
        }
        self.resolve_attribute(scope, entity, AttributeRef { entity: Some(ancestor), name })
    }

    /// The first declaration of an attribute of `entity`.
    fn resolve_attribute(
        &self,
        scope: ScopeId,
        entity: EntityId,
        name: AttributeRef,
    ) -> Result<AttributeId, Error> {
        let mut owner = entity;
        if let Some(ancestor) = name.entity {
            owner = self.resolve_entity_name(scope, ancestor)?;
            if !self.is_a(entity, owner) {
                return Err(self.name_error(
                    ancestor,
                    &format!("is not a supertype of `{}`", self[entity].name),
                ));
            }
        }
        match self.attribute(owner, name.name.symbol) {
            Some(attribute) => Ok(self.original(attribute)),
            None => Err(self
                .name_error(name.name, &format!("is not an attribute of `{}`", self[owner].name))),
        }
    }

    fn inverse(
        &self,
        inverse: AttributeId,
        inverted: AttributeRef,
    ) -> Result<AttributeKind, Error> {
        let inverse = &self[inverse];
        let user = if let Type::Aggregate(aggregate) = &inverse.ty {
            &aggregate.element
        } else {
            &inverse.ty
        };
        let Type::Entity(entity) = *user else {
            return Err(self.name_error(
                inverse.ident,
                "is inverse, so it must be an entity, or a set or bag of one",
            ));
        };
        let attribute = self.resolve_attribute(self[inverse.entity].scope, entity, inverted)?;
        Ok(AttributeKind::Inverse { entity, attribute })
    }

    fn add_constraint(
        &mut self,
        scope: ScopeId,
        decl: &SubtypeConstraintDecl,
    ) -> Result<(), Error> {
        let constraint = SubtypeConstraint {
            name: Some(self.name(decl.name)),
            total_over: self.resolve_entity_names(scope, &decl.total_over)?,
            expr: decl.expr.as_ref().map(|expr| self.supertype_expr(scope, expr)).transpose()?,
        };
        let entity = self.resolve_entity_name(scope, decl.entity)?.index();
        self.entities[entity].is_abstract |= decl.is_abstract;
        self.entities[entity].constraints.push(constraint);
        Ok(())
    }

    fn supertype_expr(
        &self,
        scope: ScopeId,
        expr: &SupertypeExpr<Ident>,
    ) -> Result<SupertypeExpr<EntityId>, Error> {
        let all = |operands: &[SupertypeExpr<Ident>]| -> Result<Vec<_>, Error> {
            operands.iter().map(|operand| self.supertype_expr(scope, operand)).collect()
        };
        Ok(match expr {
            SupertypeExpr::Entity(name) => {
                SupertypeExpr::Entity(self.resolve_entity_name(scope, *name)?)
            }
            SupertypeExpr::OneOf(operands) => SupertypeExpr::OneOf(all(operands)?),
            SupertypeExpr::And(operands) => SupertypeExpr::And(all(operands)?),
            SupertypeExpr::AndOr(operands) => SupertypeExpr::AndOr(all(operands)?),
        })
    }
}
