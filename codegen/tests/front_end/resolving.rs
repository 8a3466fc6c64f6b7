//! Trees to the resolved schema, and errors of meaning.

use stepproof_codegen::resolve::{AttributeKind, Item, Member, Schema, Type, Underlying};
use stepproof_codegen::syntax::{self, Declaration, Names};

use super::{EVERYTHING, official_sources, resolve};

/// The items of an enumeration, or the leaves of a select.
fn choices(schema: &Schema, name: &str) -> Vec<String> {
    let Some(Item::Type(id)) = schema.find(name) else { panic!("{name} is no type") };
    if let Underlying::Enumeration(domain) = &schema[id].underlying {
        return domain.items.clone();
    }
    let name = |member| match member {
        Member::Entity(entity) => schema[entity].name.clone(),
        Member::Type(ty) => schema[ty].name.clone(),
    };
    schema.select_leaves(id).into_iter().map(name).collect()
}

#[test]
fn a_diamond_has_each_attribute_once_in_part_21_order() {
    let schema = resolve(EVERYTHING).unwrap();
    let parameters = schema.parameters(schema.find_entity("POWER_drill").unwrap());
    let names: Vec<&str> = parameters.map(|attribute| schema[attribute].name.as_str()).collect();
    assert_eq!(names, ["name", "maker", "weight", "volts", "speed", "is_cordless"]);
}

#[test]
fn redeclarations_and_inverses_point_at_the_first_declaration() {
    let schema = resolve(EVERYTHING).unwrap();
    let entity = |name| schema.find_entity(name).unwrap();
    let attribute =
        |owner, name| schema.attribute(entity(owner), schema.names.find(name).unwrap()).unwrap();
    let (weight, derived) = (attribute("tool", "weight"), attribute("power_drill", "mass"));
    assert_eq!(schema[attribute("powered", "mass")].redeclares, Some(weight));
    assert_eq!(
        (schema[derived].redeclares, schema.effective(entity("power_drill"), weight)),
        (Some(weight), derived)
    );
    assert!(matches!(schema[derived].kind, AttributeKind::Derived(_)));
    let racks = &schema[attribute("powered", "racks")];
    assert!(
        matches!(racks.kind, AttributeKind::Inverse { attribute: tools, .. } if tools == attribute("rack", "tools"))
    );
    assert_eq!(schema.type_text(&racks.ty), "SET [0:1] OF rack");
    assert_eq!(schema[entity("tool")].constraints[1].total_over, [entity("saw"), entity("drill")]);
}

#[test]
fn an_extension_adds_to_its_bases_but_not_to_its_siblings() {
    let schema = resolve(EVERYTHING).unwrap();
    assert_eq!(choices(&schema, "metal"), ["iron", "tin", "brass", "gold"]);
    assert_eq!(choices(&schema, "alloy"), ["iron", "tin", "brass"]);
    assert_eq!(choices(&schema, "thing"), ["tool", "bin", "code"]);
}

#[test]
fn use_passes_an_item_on_and_reference_does_not() {
    let chain = |interface| {
        resolve(&format!(
            "SCHEMA a; USE FROM b; ENTITY user; used : renamed; END_ENTITY; END_SCHEMA;
             SCHEMA b; {interface} FROM c (e AS renamed); USE FROM a; END_SCHEMA;
             SCHEMA c; ENTITY e; END_ENTITY; END_SCHEMA;"
        ))
    };
    let schema = chain("USE").unwrap();
    assert!(matches!(schema.attributes[0].ty, Type::Entity(used) if schema[used].name == "e"));
    assert_eq!(
        chain("REFERENCE").unwrap_err().message(),
        "`renamed` is not declared or interfaced here"
    );
}

#[test]
fn errors_name_their_cause() {
    let cases = [
        ("ENTITY e; a : nothing; END_ENTITY;", "`nothing` is not declared"),
        ("ENTITY e; END_ENTITY; TYPE E = REAL; END_TYPE;", "`E` is declared twice"),
        ("ENTITY e; a, a : REAL; END_ENTITY;", "`a` is declared twice"),
        (
            "ENTITY z SUBTYPE OF (e); END_ENTITY; ENTITY e SUBTYPE OF (e); END_ENTITY;",
            "`e` is its own supertype",
        ),
        ("TYPE t = REAL; END_TYPE; ENTITY e SUBTYPE OF (t); END_ENTITY;", "`t` is not an entity"),
        ("TYPE t = LIST OF u; END_TYPE; TYPE u = t; END_TYPE;", "in terms of itself"),
        (
            r"ENTITY e; a : REAL; END_ENTITY; ENTITY f; SELF\e.a : REAL; END_ENTITY;",
            "`e` is not a supertype of `f`",
        ),
        (
            r"ENTITY e; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.a : REAL; END_ENTITY;",
            "`a` is not an attribute",
        ),
        ("ENTITY e; INVERSE i : REAL FOR i; END_ENTITY;", "must be an entity"),
        ("ENTITY e; UNIQUE a; END_ENTITY;", "`a` is not an attribute"),
        (
            "TYPE t = ENUMERATION OF (a); END_TYPE; TYPE u = ENUMERATION BASED_ON t; END_TYPE;",
            "not an extensible",
        ),
        (
            "TYPE r = REAL; END_TYPE; TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT (r); END_TYPE;",
            "no entity",
        ),
        ("USE FROM missing;", "`missing` is not among the schemas"),
        ("USE FROM other (y);", "`y` is neither declared nor USEd in `other`"),
        ("USE FROM other (c);", "cannot be USEd"),
        ("USE FROM other (x); ENTITY x; END_ENTITY;", "a second meaning"),
    ];
    let other =
        "SCHEMA other; CONSTANT c : REAL := 1; END_CONSTANT; ENTITY x; END_ENTITY; END_SCHEMA;";
    for (declarations, expected) in cases {
        let error =
            resolve(&format!("SCHEMA s;\n{declarations}\nEND_SCHEMA; {other}")).unwrap_err();
        assert!(error.message().contains(expected) && error.line() == Some(2), "{error}");
    }
}

#[test]
fn official_schemas_parse_and_long_forms_resolve() {
    for source in official_sources() {
        let trees = syntax::parse(&source, 0, &mut Names::default()).unwrap();
        let declarations = trees.iter().flat_map(|tree| &tree.declarations);
        let entities = declarations
            .filter(|declaration| matches!(declaration, Declaration::Entity(_)))
            .count();
        assert_eq!(entities, source.text().matches("END_ENTITY;").count(), "{}", source.name());
        if trees.iter().all(|tree| tree.interfaces.is_empty()) {
            assert_eq!(Schema::parse(vec![source]).unwrap().entity_ids().count(), entities);
        }
    }
}
