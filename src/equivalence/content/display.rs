//! Pairs what two files draw, and measures how far apart it is.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::drawing::MOST_STROKES_KEPT;
use super::figures::{Figure, FigureReader};
use super::pmi_file::PmiFile;
use super::wording;
use crate::equivalence::alignment::Alignment;
use crate::equivalence::criteria::{Drawn, Method};
use crate::equivalence::instances::{Likeness, Walker};

use crate::equivalence::result::{Difference, DifferenceKind};
use crate::equivalence::tally::{Tallies, TestTally, on_side};
use crate::model::pairing::Pairing;
use crate::support::FaultLog;
use kernel::geometry::Transform;

/// For each annotation of A, by its label, that of B.
pub(super) type AnnotationPairs = FxHashMap<u64, u64>;

pub(super) fn compare<'a>(
    files: &[Vec<PmiFile<'a>>; 2],
    alignment: &Alignment<'_>,
    walker: &mut Walker<'a>,
    tallies: &mut Tallies,
) -> AnnotationPairs {
    let limit = walker.limits.distance_mm;
    let mut figures = |side: usize, needs_strokes| {
        let (mut figures, room) = (Vec::new(), &Cell::new(MOST_STROKES_KEPT));
        for of in &files[side] {
            let layout_faults = &FaultLog::default();
            figures
                .extend(FigureReader { of, layout_faults, limit, needs_strokes, room }.figures());
            for fault in layout_faults.unread() {
                let reason = on_side(side, &of.source.locate(&fault));
                tallies.with(Method::Display(Drawn::ViewLayout), |tally| tally.doubt(reason));
            }
        }
        figures
    };
    let count =
        |side: usize| files[side].iter().map(|file| file.pmi.annotations.len()).sum::<usize>();
    let sparser = usize::from(count(1) < count(0));
    let first = figures(sparser, true);
    let second = figures(1 - sparser, !first.is_empty());
    let [a, b] = if sparser == 0 { [first, second] } else { [second, first] };
    let pairing = pair(&a, &b, walker);
    for pair in pairing.pairs() {
        let places = [0, 1].map(|side| alignment.place(side, pair[side].owner));
        tallies.with(Method::Display(pair[0].class), |tally| judge(pair, places, walker, tally));
        if is_pmi(pair[0].class) {
            tallies.with(Method::MissingPmi, TestTally::agree);
            tallies.with(Method::PmiLinks, |tally| judge_pointing(pair, walker, tally));
        }
    }
    for (side, other) in [&b, &a].into_iter().enumerate() {
        let is_all = !other.iter().any(|figure| is_pmi(figure.class));
        for (_, only) in pairing.free(side) {
            let what = format!("the drawn {}", only.class.noun());
            let difference = Difference::one_sided(side, &only.name, &what, [only.label]);
            let message = difference.message.clone();
            let difference = match is_all && is_pmi(only.class) {
                true => difference.worded("drawn PMI", wording::wholesale(side)),
                false => difference.worded(only.title(), message),
            };
            let missing = is_pmi(only.class).then_some(Method::MissingPmi);
            for method in missing.into_iter().chain([Method::Display(only.class)]) {
                tallies.with(method, |tally| tally.differ(difference.clone()));
            }
        }
    }
    pairing.pairs().into_iter().map(|[a, b]| (a.label, b.label)).collect()
}

fn is_pmi(class: Drawn) -> bool {
    !matches!(class, Drawn::Wireframe2d | Drawn::ViewLayout | Drawn::Annotation2d)
}

/// An annotation may be classed differently where only one file says what it presents.
fn realm(figure: &Figure<'_>) -> Option<Drawn> {
    Some(figure.class).filter(|&class| !is_pmi(class))
}

fn pair<'l, 'a>(
    a: &'l [Figure<'a>],
    b: &'l [Figure<'a>],
    walker: &mut Walker<'a>,
) -> Pairing<'l, Figure<'a>> {
    let (limit, walker) = (walker.limits.distance_mm, RefCell::new(walker));
    let gap = |a: &Figure<'_>, b: &Figure<'_>| match (a.bounds.is_empty(), b.bounds.is_empty()) {
        (false, false) => {
            (a.bounds.min - b.bounds.min).norm() + (a.bounds.max - b.bounds.max).norm()
        }
        (true, true) => 0.,
        _ => f64::MAX,
    };
    // Among figures in one place, those that are the same come first.
    let alike = |a: &Figure<'a>, b: &Figure<'a>| {
        let same_rest = || undrawn([a, b], &mut walker.borrow_mut()).is_same();
        let within = |a: &Figure<'_>, b: &Figure<'_>| {
            a.drawing
                .strokes()
                .farthest_from(&b.drawing.strokes(), limit)
                .is_none_or(|far| far.lower <= limit)
        };
        (realm(a) == realm(b) && gap(a, b) <= 4. * limit && same_rest()).then(|| {
            let errors = [
                !within(a, b),
                a.place.0 != b.place.0,
                a.class != b.class,
                a.name != b.name,
                a.place.1 != b.place.1,
                a.presents != b.presents,
            ];
            errors.iter().fold(0., |cost, &error| 2. * cost + f64::from(error))
        })
    };
    let (mut pairing, files) = (Pairing::new(a, b), walker.borrow().counterparts.files);
    pairing.by_identifier(|side, one| Some((realm(one), files[side].identifier(one.label)?)));
    pairing.by_position(
        |one| (!one.bounds.is_empty()).then(|| one.bounds.centre()),
        2. * limit,
        alike,
    );
    pairing.by_cost(|one| one.bounds.is_empty().then_some(realm(one)), alike);
    pairing.by_cost(
        |one| (!one.name.is_empty()).then_some((realm(one), &one.name, one.place.0)),
        |a, b| Some(gap(a, b)),
    );
    pairing.by_cost(
        |one| (!one.place.1.is_empty()).then_some((one.class, &one.place)),
        |a, b| Some(gap(a, b)),
    );
    pairing.by_cost(
        |one| Some((one.class, one.place.0)),
        |a, b| Some(gap(a, b)).filter(|&gap| gap <= a.bounds.diagonal() || !is_pmi(a.class)),
    );
    pairing
}

fn undrawn<'a>(pair: [&Figure<'a>; 2], walker: &mut Walker<'a>) -> Likeness<'a> {
    if pair.iter().all(|one| one.undrawn.is_empty()) {
        return Likeness::Same;
    }
    walker.links(pair.map(|one| one.instance), pair.map(|one| one.undrawn.clone()))
}

/// An annotation that presents an element has that element's geometry, which is judged there.
fn judge_pointing(pair: [&Figure<'_>; 2], walker: &Walker<'_>, tally: &mut TestTally) {
    let [a, b] = pair;
    if pair.iter().any(|one| !one.presents.is_empty()) {
        return;
    }
    let message = match pair.map(|one| one.place.1.is_empty()) {
        [true, true] => return,
        _ if a.place.1 == b.place.1 => return tally.agree(),
        _ if walker.counterparts.is_partial => {
            return tally.doubt("not all of the linked geometry could be paired");
        }
        [false, true] => "it points at geometry only in A",
        [true, false] => "it points at geometry only in B",
        [false, false] => "it points at other geometry",
    };
    let difference = Difference::new(DifferenceKind::Changed, &a.name, message);
    let difference = difference.between([a.label], [b.label]).worded(a.title(), message);
    tally.differ(difference.following_shape(Default::default()));
}

fn judge<'a>(
    pair: [&Figure<'a>; 2],
    places: [Transform; 2],
    walker: &mut Walker<'a>,
    tally: &mut TestTally,
) {
    let [a, b] = pair;
    let difference = |kind, message: &str| {
        let difference = Difference::new(kind, &a.name, message);
        difference.between([a.label], [b.label]).worded(a.title(), message)
    };
    for (side, figure) in pair.iter().enumerate() {
        figure.fault.iter().for_each(|fault| tally.doubt(on_side(side, fault)));
    }
    match undrawn(pair, walker) {
        Likeness::Same => tally.agree(),
        Likeness::Unknown(reason) => return tally.doubt(reason),
        Likeness::Different { .. } if a.undrawn.is_empty() != b.undrawn.is_empty() => {
            let cited = walker.cite(0, a.instance);
            return tally.doubt(format!(
                "{cited} of A is text or a symbol in one file and curves in the other"
            ));
        }
        Likeness::Different { message, .. } => {
            return tally.differ(difference(DifferenceKind::Changed, &message));
        }
    }
    let strokes = pair.map(|one| one.drawing.strokes());
    let (limit, sag) = (walker.limits.distance_mm, strokes[0].sag + strokes[1].sag);
    let there = strokes[0].farthest_from(&strokes[1], limit);
    let Some((there, mut back)) = there.zip(strokes[1].farthest_from(&strokes[0], limit)) else {
        let one_is_blank = a.bounds.is_empty() != b.bounds.is_empty();
        return tally.judge(
            one_is_blank
                .then(|| difference(DifferenceKind::Changed, "only one file draws anything")),
        );
    };
    back.points.reverse();
    let upper = there.upper.max(back.upper);
    let worst = if back.lower > there.lower { back } else { there };
    let is_identical = upper == 0.;
    if !is_identical && worst.lower - sag <= limit && upper + sag > limit {
        return tally.doubt(format!(
            "the distance of {} of A is too near the limit",
            walker.cite(0, a.instance)
        ));
    }
    tally.measure(worst.lower, limit, || {
        let points = [0, 1].map(|side| Some(places[side].point(worst.points[side])));
        difference(DifferenceKind::Apart, "it is drawn otherwise or elsewhere").at(points)
    });
    if strokes[0].has_fill != strokes[1].has_fill && worst.lower <= limit {
        tally.differ(difference(DifferenceKind::Changed, "it is filled in only one file"));
    }
}
