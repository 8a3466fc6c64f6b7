//! What every part of the generator needs: names, dictionary indexes, and Rust types for EXPRESS types.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashMap;

use super::names::Namespace;
use crate::Error;
use crate::resolve::{AttributeId, EntityId, Member, Schema, Type, TypeId, Underlying};
use crate::syntax::{self, SimpleType};

pub(super) struct Context<'s> {
    pub(super) schema: &'s Schema,
    /// Sorted by name, which is the dictionary's order.
    pub(super) entities: Vec<EntityId>,
    /// Sorted by name.
    pub(super) types: Vec<TypeId>,
    serde: bool,
    names: FxHashMap<Member, Ident>,
    indexes: FxHashMap<EntityId, u16>,
}

impl<'s> Context<'s> {
    pub(super) fn new(schema: &'s Schema, serde: bool) -> Result<Self, Error> {
        let entities =
            schema.entity_ids().map(|id| (&schema[id].name, &schema[id].ident, Member::Entity(id)));
        let types =
            schema.type_ids().map(|id| (&schema[id].name, &schema[id].ident, Member::Type(id)));
        let mut declared: Vec<(&String, &syntax::Ident, Member)> = entities.chain(types).collect();
        declared.sort_by_key(|&(name, ..)| name);
        if let Some([_, (name, again, _)]) = declared.windows(2).find(|pair| pair[0].0 == pair[1].0)
        {
            let message = format!(
                "`{name}` is declared in two schemas, which share one namespace in Rust and in a file"
            );
            return Err(schema.error(again.span, message));
        }

        let mut context = Self {
            schema,
            entities: Vec::new(),
            types: Vec::new(),
            serde,
            names: FxHashMap::default(),
            indexes: FxHashMap::default(),
        };
        let mut namespace = Namespace::of_types();
        for (_, ident, member) in declared {
            context.names.insert(member, namespace.camel(schema.text(ident.span)));
            match member {
                Member::Type(id) => context.types.push(id),
                Member::Entity(id) => {
                    let index =
                        u16::try_from(context.entities.len().max(schema[id].attributes.len()))
                            .map(|_| context.entities.len() as u16)
                            .map_err(|_| {
                                schema.error(ident.span, "more than 65,535 entities or attributes")
                            })?;
                    context.indexes.insert(id, index);
                    context.entities.push(id);
                }
            }
        }
        Ok(context)
    }

    pub(super) fn name(&self, member: Member) -> &Ident {
        &self.names[&member]
    }

    pub(super) fn entity_name(&self, id: EntityId) -> &Ident {
        self.name(Member::Entity(id))
    }

    pub(super) fn index(&self, id: EntityId) -> Literal {
        Literal::u16_unsuffixed(self.indexes[&id])
    }

    /// `entity, position` of an explicit attribute's first declaration.
    pub(super) fn key(&self, attribute: AttributeId) -> TokenStream {
        let entity = self.schema[attribute].entity;
        let position =
            self.schema.own_parameters(entity).take_while(|&own| own != attribute).count();
        let (entity, position) = (self.index(entity), Literal::usize_unsuffixed(position));
        quote!(#entity, #position)
    }

    /// What a value of the type reads as. A defined type reads as what it is defined from.
    pub(super) fn rust_type(&self, ty: &Type, life: &TokenStream) -> TokenStream {
        match ty {
            Type::Simple(SimpleType::Integer) => quote!(i64),
            Type::Simple(SimpleType::Real(_) | SimpleType::Number) => quote!(f64),
            Type::Simple(SimpleType::Boolean) => quote!(bool),
            Type::Simple(SimpleType::Logical) => quote!(part21::Logical),
            Type::Simple(SimpleType::String(_)) => quote!(std::borrow::Cow<#life, str>),
            Type::Simple(SimpleType::Binary(_)) => quote!(part21::Bits),
            Type::Entity(id) => {
                let name = self.entity_name(*id);
                quote!(#name<#life>)
            }
            Type::Defined(id) => {
                let name = self.name(Member::Type(*id));
                match &self.schema[*id].underlying {
                    Underlying::Type(inner) => self.rust_type(inner, life),
                    Underlying::Enumeration(_) => quote!(#name),
                    Underlying::Select(_) => quote!(#name<#life>),
                }
            }
            Type::Aggregate(aggregate) => {
                let element = self.rust_type(&aggregate.element, life);
                if aggregate.optional {
                    return quote!(part21::List<#life, part21::Maybe<#element>>);
                }
                quote!(part21::List<#life, #element>)
            }
            Type::Generic | Type::GenericEntity => quote!(part21::Value<#life>),
        }
    }

    /// `Serialize` for `ty` by way of `inner`, if it was asked for.
    pub(super) fn serialize(&self, ty: TokenStream, inner: TokenStream) -> Option<TokenStream> {
        self.serde.then(|| {
            quote! {
                impl part21::serde::Serialize for #ty {
                    fn serialize<S: part21::serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                        part21::serde::Serialize::serialize(#inner, serializer)
                    }
                }
            }
        })
    }

    /// The members as rustdoc links.
    pub(super) fn links(&self, members: impl Iterator<Item = Member>) -> String {
        members.map(|member| format!("[`{}`]", self.name(member))).collect::<Vec<_>>().join(", ")
    }
}

/// A doc comment, wrapped.
pub(super) fn doc(text: &str) -> TokenStream {
    let mut lines = vec![String::new()];
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.is_empty() || line.len() + word.len() < 96 => {
                *line += &format!(" {word}")
            }
            _ => lines.push(format!(" {word}")),
        }
    }
    quote!(#(#[doc = #lines])*)
}
