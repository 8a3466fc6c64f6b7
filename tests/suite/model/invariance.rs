//! A rigid motion, a change of unit, a renumbering or a split face changes nothing.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::solids::SHAPES;
use super::*;
use crate::support::builder::{Angle, Frame, HEAD, Length, ORIGIN, TAIL, frame};

fn motion() -> impl Strategy<Value = Frame> {
    ([-1e3..1e3, -1e3..1e3, -1e3..1e3], [-3.0..3., -3.0..3., -3.0..3.])
        .prop_map(|(shift, turn)| frame(shift, turn))
}

fn units() -> impl Strategy<Value = (Length, Angle)> {
    let lengths = prop::sample::select(&[Length::Millimetre, Length::Metre, Length::Inch][..]);
    (lengths, prop::sample::select(&[Angle::Radian, Angle::Degree][..]))
}

/// Gives the instances other numbers, by multiplying modulo a prime, and writes them in that order.
fn renumbered(mut step: Step, factor: u64) -> String {
    let renumber = |piece: &str| {
        let digits = piece.find(|c: char| !c.is_ascii_digit()).unwrap();
        format!(
            "#{}{}",
            piece[..digits].parse::<u64>().unwrap() * factor % 1_000_003,
            &piece[digits..]
        )
    };
    let mut lines: Vec<String> =
        step.drain().lines().map(|line| line.split('#').skip(1).map(renumber).collect()).collect();
    lines.sort();
    format!("{HEAD}{}\n{TAIL}", lines.join("\n"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn motions_and_units(shape in 0..SHAPES.len(), inner in motion(), outer in motion(), part in units(), assembly in units()) {
        let mut step = Step::in_units(part.0, part.1);
        let solid = step.moved(inner, SHAPES[shape]);
        let part = step.part("part", &[solid.id]);
        step.set_units(assembly.0, assembly.1);
        let (root, _) = step.assembly("root", &[(part, outer)]);
        assert_mass(&product(&step, root), solid.mass.moved(outer));
    }

    #[test]
    fn renumbering(shape in 0..SHAPES.len(), place in motion(), factor in 2..1_000_003u64) {
        let mut step = Step::default();
        let solid = SHAPES[shape](&mut step);
        let part = step.part("part", &[solid.id]);
        step.mapped_assembly("root", &[(part, place)]);
        let (before, after) = (measure(&step), measure_text(&renumbered(step, factor), &MeasureOptions::default()));
        for name in ["volume", "area", "centroid", "inertia", "bounding_box", "counts"] {
            prop_assert!(!before["products"][0][name].is_null());
            prop_assert_eq!(&before["products"][0][name], &after["products"][0][name]);
        }
    }

    #[test]
    fn a_split_face(height in 0.01..29.99f64, place in motion()) {
        let mut step = Step::default();
        let solid = step.moved(place, |step| {
            let (wall, rims) = (step.cylindrical_surface(ORIGIN, 6.), [0., height, 30.].map(|z| step.rim([0., 0., z], 6.).0));
            let mut faces = vec![step.cap(rims[0], 0., false), step.cap(rims[2], 30., true)];
            for band in rims.windows(2) {
                let bounds = [step.bound(&[(band[0], true)]), step.bound(&[(band[1], false)])];
                faces.push(step.face(wall, true, &bounds));
            }
            step.solid(faces, Step::default().cylinder(6., 30.).mass)
        });
        assert_mass(&part_of(&mut step, &[solid.id]), solid.mass);
    }
}
