//! The view of one entity.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::{Context, doc};
use super::names::Namespace;
use crate::resolve::{AttributeId, AttributeKind, EntityId, Member};

pub(super) fn view(context: &Context, id: EntityId) -> TokenStream {
    let entity = &context.schema[id];
    let (name, index) = (context.entity_name(id), context.index(id));
    let (inner, wrapped, untyped) = match entity.supertypes.first() {
        Some(&first) => {
            let first = context.entity_name(first);
            (quote!(#first<'a>), quote!(part21::Entity::wrap(instance)), quote!(self.0.untyped()))
        }
        None => (quote!(part21::Instance<'a>), quote!(instance), quote!(self.0)),
    };
    let doc = doc(&description(context, id));
    let lineage = entity.lineage.iter().map(|&ancestor| context.entity_name(ancestor));
    let attributes = attributes(context, id);
    let serialize = context.serialize(quote!(#name<'_>), quote!(&self.0));
    quote! {
        #doc
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct #name<'a>(#inner);
        #attributes
        impl<'a> part21::Entity<'a> for #name<'a> {
            const DICTIONARY: &'static part21::Dictionary = &DICTIONARY;
            const INDEX: u16 = #index;
            #[inline]
            fn wrap(instance: part21::Instance<'a>) -> Self { Self(#wrapped) }
            #[inline]
            fn untyped(self) -> part21::Instance<'a> { #untyped }
        }
        impl<'a> std::ops::Deref for #name<'a> {
            type Target = #inner;
            #[inline]
            fn deref(&self) -> &Self::Target { &self.0 }
        }
        #(impl part21::Accepts<#name<'_>> for #lineage<'_> {})*
        #serialize
    }
}

fn description(context: &Context, id: EntityId) -> String {
    let entity = &context.schema[id];
    let kind = if entity.is_abstract { "abstract entity" } else { "entity" };
    let mut text = format!("The {kind} `{}`", entity.name);
    if !entity.supertypes.is_empty() {
        let supertypes = entity.supertypes.iter().map(|&id| Member::Entity(id));
        text += &format!(", a subtype of {}", context.links(supertypes));
    }
    text + "."
}

/// Accessors for the entity's own explicit attributes, and for inherited ones that it renames. A plain
/// redeclaration gets none: the ancestor's accessor reads it, and also reads a file that breaks it.
fn attributes(context: &Context, id: EntityId) -> Option<TokenStream> {
    let schema = context.schema;
    let has_accessor = |&attribute: &AttributeId| {
        let (own, original) = (&schema[attribute], &schema[schema.original(attribute)]);
        matches!(own.kind, AttributeKind::Explicit { .. })
            && original.is_parameter()
            && (own.redeclares.is_none() || own.name != original.name)
    };
    let mut namespace = Namespace::of_members();
    let own = schema[id].attributes.iter().copied().filter(has_accessor);
    let members: Vec<_> =
        own.map(|attribute| accessor(context, attribute, &mut namespace)).collect();
    let name = context.entity_name(id);
    (!members.is_empty()).then(|| quote!(impl<'a> #name<'a> { #(#members)* }))
}

fn accessor(context: &Context, id: AttributeId, namespace: &mut Namespace) -> TokenStream {
    let (schema, attribute) = (context.schema, &context.schema[id]);
    let written = schema.text(attribute.ident.span);
    let (constant, method) = (namespace.constant(written), namespace.method(written));
    let ty = context.rust_type(&attribute.ty, &quote!('a));
    let key = context.key(schema.original(id));
    let (result, read, optional) = if attribute.is_optional() {
        (quote!(Option<#ty>), quote!(read_optional), "OPTIONAL ")
    } else {
        (ty.clone(), quote!(read), "")
    };
    let key_doc = doc(&format!("The key with which a builder sets `{}`.", attribute.name));
    let doc = doc(&format!("`{} : {optional}{}`", attribute.name, schema.type_text(&attribute.ty)));
    quote! {
        #key_doc
        pub const #constant: part21::Attribute<#ty> = part21::Attribute::new(#key);
        #doc
        #[inline]
        pub fn #method(&self) -> Result<#result, part21::Fault> { Self::#constant.#read(self) }
    }
}
