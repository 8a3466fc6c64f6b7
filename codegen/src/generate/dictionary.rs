//! The table of all entities, by which a document finds an attribute's place in a record.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Context;
use crate::resolve::{AttributeKind, EntityId};

pub(super) fn table(context: &Context) -> TokenStream {
    let rows = context.entities.iter().map(|&id| row(context, id));
    quote! {
        #[doc = " Every entity by name. A document must be read with it for these types to apply."]
        pub static DICTIONARY: part21::Dictionary = part21::Dictionary::new(&[#(#rows),*]);
    }
}

fn row(context: &Context, id: EntityId) -> TokenStream {
    let (schema, entity) = (context.schema, &context.schema[id]);
    let name = &entity.name;
    let lineage = entity.lineage.iter().map(|&ancestor| context.index(ancestor));
    let attributes = schema.own_parameters(id).map(|attribute| {
        let name = &schema[attribute].name;
        let kind =
            if schema[attribute].is_optional() { quote!(optional) } else { quote!(required) };
        quote!(part21::AttributeInfo::#kind(#name))
    });
    let derives = entity
        .attributes
        .iter()
        .filter(|&&attribute| matches!(schema[attribute].kind, AttributeKind::Derived(_)))
        .filter_map(|&attribute| schema[attribute].redeclares)
        .filter(|&original| schema[original].is_parameter())
        .map(|original| context.key(original));
    quote!(part21::EntityInfo::new(#name, &[#(#lineage),*], &[#(#attributes),*], &[#((#derives)),*]))
}
