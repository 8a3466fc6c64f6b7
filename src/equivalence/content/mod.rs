//! Everything but shape and structure: styles, PMI, views, attributes and identification.

mod attributes;
mod definitions;
mod display;
mod drawing;
mod figures;
mod identity;
mod links;
mod names;
mod pmi;
mod pmi_file;
mod strokes;
mod styles;
mod views;
mod wording;

use super::alignment::Alignment;
use super::criteria::Method;
use super::instances::{self, Walker};
use super::tally::Tallies;

pub(super) fn compare<'a>(
    alignment: &Alignment<'a>,
    walker: &mut Walker<'a>,
    tallies: &mut Tallies,
) {
    styles::compare(alignment, walker.limits, tallies);
    identity::compare(alignment, tallies);
    tallies.with(Method::Names, |tally| names::compare(alignment, tally));
    pmi::compare(alignment, walker, tallies);
    for (method, tally) in tallies.iter_mut() {
        if let Method::Instances(kind) = method {
            tally.absorb(instances::compare(kind, walker));
        }
    }
}
