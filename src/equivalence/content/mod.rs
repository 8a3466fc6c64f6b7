//! Everything but shape and structure: styles, PMI, views, attributes and identification.

mod attributes;
mod definitions;
mod display;
mod figures;
mod identity;
mod pmi;
mod strokes;
mod styles;
mod views;

use part21::Fault;

use super::alignment::Alignment;
use super::criteria::Method;
use super::instances::{self, Walker};
use super::tally::{Tallies, side_name};
use crate::StepFile;

/// Whether a method needs to know which faces and edges are each other's.
pub(super) fn needs_matches(method: Method) -> bool {
    !matches!(
        method,
        Method::Shape(_)
            | Method::Assembly(_)
            | Method::Identity(_)
            | Method::PmiCount
            | Method::ViewCount
    ) || matches!(method, Method::Assembly(check) if check.is_of_constraints())
}

pub(super) fn compare<'a>(
    files: [&'a StepFile; 2],
    alignment: &Alignment,
    walker: &mut Walker<'a>,
    tallies: &mut Tallies,
) {
    styles::compare(files, alignment, walker.limits, tallies);
    identity::compare(files, alignment, tallies);
    pmi::compare(files, alignment, walker, tallies);
    for (method, tally) in tallies.iter_mut() {
        if let Method::Instances(kind) = method {
            tally.absorb(instances::compare(kind, walker));
        }
    }
}

/// A fault with the file that it is in.
pub(super) fn in_file(side: usize, fault: &Fault) -> String {
    format!("{}: {fault}", side_name(side))
}
