//! The result as ISO 10303-62 data.

use super::{assemblies, block, compare, constraints, content, open};
use crate::support::builder::Step;
use crate::support::{Scratch, run, shared};

fn written(a: &str, b: &str) -> String {
    compare(a, b, &[]).to_part62(&open(a), &open(b)).expect("the file is written")
}

/// A solid, a sheet, a wire, a point and a cloud, each of which `size` changes.
fn medley(size: f64) -> String {
    let mut step = Step::default();
    let solid = if size > 1. { step.spline_cylinder(size, 9.) } else { step.cylinder(size, 9.) };
    let face = step.disc(20. * size);
    let (wire, point) = (step.segment([0., 0., 30.], [size, 0., 30.]), step.point([size, 0., 40.]));
    let set = step.curve_set(&[wire, point]);
    let cloud = step.add("POINT_CLOUD_DATASET('',((0.,0.,9.),(0.,0.,50.)))");
    step.part("medley", &[solid.id, face, set, cloud]);
    step.text()
}

fn reports() -> Vec<String> {
    let racks = assemblies::changes().map(|(_, changed)| [assemblies::plain(), changed]);
    let constrained = constraints::cases().into_iter().map(|case| case.files(constraints::stack));
    let others = [
        [medley(1.), medley(2.)],
        [medley(1.), medley(1.)],
        [medley(1.), medley(1.).replace("=CYLINDRICAL_SURFACE", "=SOME_NEW_SURFACE")],
        [Step::default().text(), Step::default().text()],
        content::cases()[1].files(block),
    ];
    racks.into_iter().chain(constrained).chain(others).map(|[a, b]| written(&a, &b)).collect()
}

#[test]
fn every_iso_criterion_is_written_and_conforms_to_ap242_edition_4() {
    let (reports, empty) = (reports(), Step::default().text());
    for name in compare(&empty, &empty, &[]).criteria.iter().flat_map(|criterion| &criterion.iso) {
        let record = format!("={}(", name.to_uppercase());
        assert!(reports.iter().any(|report| report.contains(&record)), "{name}");
    }
    let Some(schema) = shared("schemas/ap242e4_mim_lf.exp") else { return };
    let folder = Scratch::default();
    for (number, report) in reports.iter().enumerate() {
        folder.write(&format!("{number}.stp"), report);
    }
    let conformed = run(["conform", &folder.path(""), "--schema", schema.to_str().unwrap()]);
    assert_eq!(conformed.status, 0, "{}", conformed.stdout);
}

#[test]
fn a_judgement_is_true_for_a_difference_and_absent_when_inconclusive() {
    let judgement = |b: &str| {
        let report = written(&medley(1.), b);
        let line = report.lines().find(|line| line.contains("('verdict'")).unwrap();
        [".T.", ".F."].into_iter().find(|truth| line.contains(truth))
    };
    assert_eq!(judgement(&medley(2.)), Some(".T."));
    assert_eq!(judgement(&medley(1.)), Some(".F."));
    assert_eq!(judgement(&medley(1.).replace("=CYLINDRICAL_SURFACE", "=SOME_NEW_SURFACE")), None);
}

#[test]
fn differing_elements_point_into_both_files() {
    let (a, b) = (medley(1.), medley(2.));
    let (comparison, report) = (compare(&a, &b, &[]), written(&a, &b));
    let worst = &comparison.criterion("G-MD-FA").unwrap().findings[0];
    for place in [&worst.a, &worst.b].map(|at| at.instances[0]) {
        assert!(report.contains(&format!("IDENTIFIER('#{}')", place.instance)));
    }
    assert!(report.contains("'worst point'"));
}
