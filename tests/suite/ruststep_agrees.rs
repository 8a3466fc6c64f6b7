//! ruststep as a second opinion on the reader, through the conversions to and from its `Exchange`.

use part21::{Dictionary, Document, Limits};
use ruststep::ast::{EntityInstance, Exchange, Parameter, Record};

use crate::support::shared;

fn parse(text: &str) -> Document {
    Document::parse(text.into(), Dictionary::empty(), &Limits::default()).unwrap()
}

#[test]
fn an_exchange_survives_the_round_trip() {
    let text = r"ISO-10303-21; HEADER; FILE_SCHEMA(('S')); ENDSEC;
        ANCHOR; <top> = #1; ENDSEC; REFERENCE; #9 = <other.stp#a>; ENDSEC;
        DATA('a',('S')); #1 = A($,*,-2,0.5,'caf\X\E9',.T.,#9,(1,2),T(1.E-7)); ENDSEC;
        DATA('b',('S')); #2 = (B(1) C(#1)); ENDSEC; END-ISO-10303-21;";
    let theirs: Exchange = text.parse().unwrap();
    assert_eq!(parse(text).to_exchange().unwrap(), theirs);
    let back = Document::from_exchange(&theirs, Dictionary::empty()).unwrap();
    assert_eq!(back.to_exchange().unwrap(), theirs);
}

#[test]
fn a_binary_is_refused_with_its_line() {
    let error = parse(&crate::reader::file("#1=A(\"0F\");")).to_exchange().unwrap_err();
    assert_eq!(error.to_string(), "line 7: ruststep cannot hold a binary value");
}

#[test]
#[ignore = "ruststep needs 20 s for the corpus; .ci/run includes it"]
fn ruststep_agrees_on_every_corpus_file_that_it_accepts() {
    let Some(corpus) = shared("corpus") else { return };
    let paths = walkdir::WalkDir::new(corpus).into_iter().map(|entry| entry.unwrap().into_path());
    let (mut files, mut compared) = (0, 0);
    for path in paths
        .filter(|path| path.is_file() && path.extension().is_some_and(|ending| ending != "tsv"))
    {
        let ours = Document::read(&path, Dictionary::empty(), &Limits::default());
        let ours = ours
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
            .to_exchange()
            .unwrap();
        let text = std::fs::read_to_string(&path).ok();
        let Some(theirs) = text.and_then(|text| text.parse::<Exchange>().ok()) else { continue };
        let (ours, theirs) = (instances(&ours), instances(&theirs));
        assert_eq!(ours.len(), theirs.len(), "{}", path.display());
        for (a, b) in ours.iter().zip(&theirs) {
            let same_record =
                |(a, b): (&Record, &Record)| a.name == b.name && same(&a.parameter, &b.parameter);
            let agree =
                a.0 == b.0 && a.1.len() == b.1.len() && a.1.iter().zip(b.1).all(same_record);
            assert!(agree, "{}: {a:?} against {b:?}", path.display());
        }
        (files, compared) = (files + 1, compared + ours.len());
    }
    println!("{compared} instances of {files} files agree");
    assert!(files > 0);
}

fn instances(exchange: &Exchange) -> Vec<(u64, &[Record])> {
    let all = exchange.data.iter().flat_map(|section| &section.entities);
    all.map(|instance| match instance {
        EntityInstance::Simple { id, record } => (*id, std::slice::from_ref(record)),
        EntityInstance::Complex { id, subsuper } => (*id, &subsuper.0[..]),
    })
    .collect()
}

/// ruststep keeps line breaks in strings, and multiplies by a power of ten where we round once.
fn same(ours: &Parameter, theirs: &Parameter) -> bool {
    match (ours, theirs) {
        (Parameter::String(a), Parameter::String(b)) => *a == b.replace(['\r', '\n'], ""),
        (Parameter::Real(a), Parameter::Real(b)) => (a - b).abs() <= 4. * f64::EPSILON * a.abs(),
        (Parameter::List(a), Parameter::List(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        (
            Parameter::Typed { keyword, parameter },
            Parameter::Typed { keyword: other, parameter: inner },
        ) => keyword == other && same(parameter, inner),
        _ => ours == theirs,
    }
}
