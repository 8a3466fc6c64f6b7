//! espr, an independent parser, builds the same tree of each declaration that it accepts.

use stepproof_codegen::syntax::{self, AlgorithmKind, Declaration, Names, Source};

use super::outline::Outline;
use super::{EVERYTHING, espr_outline, official_sources};

/// espr's outline of a declaration, if it reads all of its text.
fn second_opinion(declaration: &Declaration, source: &Source) -> Option<String> {
    let text = |span: syntax::Span| &source.text()[span.range()];
    let span = match declaration {
        Declaration::Constant(it) => {
            let block = format!("CONSTANT {} END_CONSTANT;", text(it.span));
            return espr::parser::constant_decl(&block)
                .ok()
                .map(|(_, (constants, _))| espr_outline::constant(&constants[0]));
        }
        Declaration::Algorithm(it) if it.kind == AlgorithmKind::Rule => {
            let (_, (rule, _)) = espr::parser::rule_decl(text(it.span)).ok()?;
            return Some(espr_outline::declaration(&espr::ast::Declaration::Rule(rule)));
        }
        Declaration::Entity(it) => it.span,
        Declaration::Type(it) => it.span,
        Declaration::SubtypeConstraint(it) => it.span,
        Declaration::Algorithm(it) => it.span,
    };
    let (rest, (parsed, _)) = espr::parser::declaration(text(span)).ok()?;
    rest.is_empty().then(|| espr_outline::declaration(&parsed))
}

/// Compares every `stride`th declaration.
fn compare(source: &Source, stride: usize) {
    let mut names = Names::default();
    let schemas = syntax::parse(source, 0, &mut names).unwrap();
    let (mut accepted, mut tried, mut differences) = (0, 0, Vec::new());
    for declaration in schemas.iter().flat_map(|schema| &schema.declarations).step_by(stride) {
        tried += 1;
        let Some(theirs) = second_opinion(declaration, source) else { continue };
        accepted += 1;
        let ours = Outline(&names).declaration(declaration);
        if !ours.eq_ignore_ascii_case(&theirs) {
            differences.push(format!("ours: {ours}\nespr: {theirs}"));
        }
    }
    println!("{}: espr accepts {accepted} of {tried} declarations", source.name());
    assert!(
        differences.is_empty(),
        "{}: {} differ\n{}",
        source.name(),
        differences.len(),
        differences.join("\n")
    );
    assert!(accepted > 0);
}

#[test]
fn on_our_own_schema() {
    compare(&Source::new("everything.exp", EVERYTHING), 1);
}

#[test]
fn on_a_sample_of_the_official_schemas() {
    official_sources().iter().for_each(|source| compare(source, 97));
}

#[test]
#[ignore = "espr is slow; CI runs it"]
fn on_all_of_the_official_schemas() {
    official_sources().iter().for_each(|source| compare(source, 1));
}
