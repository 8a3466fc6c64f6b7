//! Equivalence of two files, by ISO 10303-62 and the JAMA/JAPIA guideline.
//!
//! Components are paired first, then the faces and edges of paired shapes. Everything else is
//! compared through those pairs.

mod alignment;
mod assembly;
mod conclusion;
mod content;
mod counterparts;
mod criteria;
mod instances;
mod options;
mod pairing;
mod part62;
mod result;
mod shape;
mod tally;

use crate::StepFile;
pub(crate) use criteria::explanations;
use criteria::{CRITERIA, Method};
pub use criteria::{Category, Class, Selector, UnknownName};
use instances::Walker;
pub use options::{CompareLimits, CompareOptions};
pub use result::*;
use tally::Tallies;

impl StepFile {
    /// Says whether `other`, the translation, holds the same model as this file, the original.
    ///
    /// ```
    /// use stepproof::{CompareOptions, Equivalence, StepFile};
    ///
    /// let sent = StepFile::open("examples/assembly.stp")?;
    /// let returned = StepFile::open("examples/assembly.stp")?;
    /// let mut options = CompareOptions::default();
    /// options.select = vec!["default".parse()?, "V-DE-CT".parse()?];
    /// options.limits.distance_mm = 0.005;
    /// assert_eq!(sent.compare(&returned, &options).verdict, Equivalence::Equivalent);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn compare(&self, other: &Self, options: &CompareOptions) -> Comparison {
        let (files, limits) = ([self, other], options.limits);
        let mut tallies = Tallies::new(methods(options));
        let alignment = assembly::compare(files, &limits, &mut tallies);
        let mut walker = Walker::new(files.map(Self::document), &alignment.counterparts, &limits);
        assembly::constraints::compare(files, &mut walker, &mut tallies);
        content::compare(files, &alignment, &mut walker, &mut tallies);
        let criteria = conclusion::results(files, options, tallies);
        let (verdict, selection) = (conclusion::verdict(&criteria), options.selection());
        Comparison { verdict, selection, limits, criteria, notes: notes(files) }
    }
}

/// Those to run. Whether the distance of edges decides by default shows only afterwards.
fn methods(options: &CompareOptions) -> impl Iterator<Item = Method> {
    let tests = CRITERIA.iter().flat_map(|row| row.tests.iter().map(move |test| (row, test)));
    let may_decide =
        |method| options.has_default() && method == Method::Shape(shape::Check::EdgeDistance);
    tests
        .filter(move |&(row, test)| options.runs(row, test) || may_decide(test.method))
        .map(|(_, test)| test.method)
}

fn notes(files: [&StepFile; 2]) -> Vec<String> {
    let of = |side: usize| {
        files[side].model().notes.iter().map(move |note| content::in_file(side, note))
    };
    of(0).chain(of(1)).collect()
}
