//! Colour, visibility, layer, line type and line width of paired elements.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::names::Owners;
use crate::equivalence::alignment::Alignment;
use crate::equivalence::criteria::{Method, Style};
use crate::equivalence::options::CompareLimits;
use crate::equivalence::result::{Difference, DifferenceKind};
use crate::equivalence::tally::{Tallies, TestTally, on_side, side_name};
use crate::model::pairing::{Group, Sources};
use crate::model::presentation::{Element, Exception, Look, Part, Setting};
use crate::support::Unread;

pub(super) fn compare(alignment: &Alignment<'_>, limits: &CompareLimits, tallies: &mut Tallies) {
    if !tallies.wants(|method| matches!(method, Method::Style(_))) {
        return;
    }
    let (shown, owners) = (alignment.files().each_ref().map(Looks::of), OnceCell::new());
    for (method, tally) in tallies.iter_mut() {
        let Method::Style(style) = method else { continue };
        let aspect = Aspect { style, limits, shown: &shown, alignment, owners: &owners };
        if aspect.has_data() {
            aspect.compare_paired(tally);
            aspect.compare_unpaired(tally);
            aspect.compare_exceptions(tally);
        }
        if style == Style::Visibility {
            compare_occurrences(alignment, tally);
        }
        for (side, shown) in shown.iter().enumerate() {
            shown.faults.iter().take(1).for_each(|fault| tally.doubt(on_side(side, fault)));
        }
    }
}

/// The looks in all the files of one model, by label.
#[derive(Default)]
struct Looks {
    elements: BTreeMap<u64, Element>,
    exceptions: Vec<Exception>,
    faults: Vec<Unread>,
}

impl Looks {
    fn of(files: &Sources<'_>) -> Self {
        let mut looks = Self::default();
        for source in files.iter() {
            let own = source.file.presentation();
            looks.faults.extend(own.log.unread().iter().map(|fault| source.locate(fault)));
            looks
                .elements
                .extend(own.elements.into_iter().map(|(number, one)| (source.label(number), one)));
            looks.exceptions.extend(own.exceptions.into_iter().map(|one| Exception {
                label: source.label(one.label),
                anchors: one.anchors.iter().map(|&number| source.label(number)).collect(),
                ..one
            }));
        }
        looks
    }

    /// Those of the elements that are such parts, once for each that is shared.
    fn shared(&self, is_wanted: fn(Part) -> bool) -> impl Iterator<Item = &Look> {
        let mut seen = FxHashSet::default();
        let looks = self.elements.values().filter(move |one| is_wanted(one.part));
        looks.map(|one| &*one.look).filter(move |&look| seen.insert(std::ptr::from_ref(look)))
    }
}

/// One aspect of an element's look. Empty where the element has none.
type Value = Vec<Setting>;

struct Aspect<'a> {
    style: Style,
    limits: &'a CompareLimits,
    shown: &'a [Looks; 2],
    alignment: &'a Alignment<'a>,
    owners: &'a OnceCell<Owners>,
}

impl Aspect<'_> {
    fn noun(&self) -> &'static str {
        match self.style {
            Style::Visibility => "visibility",
            Style::Colour => "colour",
            Style::Layer => "layer",
            Style::LineType => "line type",
            Style::LineWidth => "line width",
        }
    }

    fn value(&self, look: &Look) -> Value {
        let is_given = |setting: &&Setting| match setting {
            Setting::Name(name) => self.style != Style::LineType || name != "continuous",
            Setting::Numbers(numbers) => numbers != &[0.],
        };
        let lists: [&[Setting]; 2] = match self.style {
            Style::Visibility if look.hidden => return vec![Setting::Name("hidden".into())],
            Style::Visibility => [&[], &[]],
            Style::Colour => [&look.colour, &look.transparency],
            Style::Layer => [&look.layers, &[]],
            Style::LineType => [&look.font, &[]],
            Style::LineWidth => [&look.width, &[]],
        };
        lists.into_iter().flatten().filter(is_given).cloned().collect()
    }

    fn has_data(&self) -> bool {
        let states = |look: &Look| {
            !self.value(look).is_empty() || (self.style == Style::LineType && !look.font.is_empty())
        };
        self.shown.iter().any(|shown| {
            shown.shared(|_| true).any(states)
                || shown.exceptions.iter().any(|exception| states(&exception.look))
        })
    }

    fn same(&self, a: &Value, b: &Value) -> bool {
        let limit = match self.style {
            Style::Colour => self.limits.colour_percent / 100.,
            _ => self.limits.distance_mm,
        };
        let same = |(a, b): (&Setting, &Setting)| match (a, b) {
            (Setting::Numbers(a), Setting::Numbers(b)) => {
                a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= limit)
            }
            _ => a == b,
        };
        a.len() == b.len() && a.iter().zip(b).all(same)
    }

    fn words(&self, values: &[Value]) -> String {
        const MOST: usize = 4;
        let rounded = |number: &f64| ((number * 1e3).round() / 1e3).to_string();
        let setting = |setting: &Setting| match (setting, self.style) {
            (Setting::Name(name), Style::Visibility) => name.clone(),
            (Setting::Name(name), _) => format!("'{name}'"),
            (Setting::Numbers(one), Style::Colour) if one.len() == 1 => {
                format!("transparency {}", rounded(&one[0]))
            }
            (Setting::Numbers(numbers), style) => {
                let numbers = numbers.iter().map(rounded).collect::<Vec<_>>().join(", ");
                if style == Style::Colour { format!("RGB ({numbers})") } else { numbers + " mm" }
            }
        };
        let value = |value: &Value| match (value.is_empty(), self.style) {
            (true, Style::Visibility) => "visible".into(),
            (true, Style::LineType) => "'continuous'".into(),
            (true, _) => "none".into(),
            (false, _) => value.iter().take(MOST).map(setting).collect::<Vec<_>>().join(" with "),
        };
        values.iter().take(MOST).map(value).collect::<Vec<String>>().join(" and ")
    }

    fn distinct(&self, values: impl Iterator<Item = Value>) -> Vec<Value> {
        let mut values: Vec<_> = values.collect();
        values.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        values.dedup();
        values
    }

    /// What differs between two sets of values, if anything.
    fn contrast(&self, [a, b]: &[Vec<Value>; 2]) -> Option<String> {
        let within =
            |own: &[Value], other: &[Value]| own.iter().all(|one| self.is_among(one, other));
        let same = within(a, b) && within(b, a);
        (!same).then(|| format!("{} in A, {} in B", self.words(a), self.words(b)))
    }

    fn is_among(&self, value: &Value, others: &[Value]) -> bool {
        others.iter().any(|other| self.same(value, other))
    }

    fn value_of(&self, side: usize, label: u64) -> Value {
        self.shown[side].elements.get(&label).map_or_else(Value::new, |one| self.value(&one.look))
    }

    /// Elements that differ in the same way make one finding.
    fn compare_paired(&self, tally: &mut TestTally) {
        let mut changes: BTreeMap<String, [BTreeSet<u64>; 2]> = BTreeMap::new();
        for paired in &self.alignment.matches {
            let labels = [&paired.a, &paired.b];
            let values = [0, 1].map(|side| {
                self.distinct(labels[side].iter().map(|&one| self.value_of(side, one)))
            });
            match self.contrast(&values) {
                Some(message) => {
                    let listed = changes.entry(message).or_default();
                    listed.iter_mut().zip(labels).for_each(|(listed, more)| listed.extend(more));
                }
                None => tally.agree(),
            }
        }
        for (message, [a, b]) in changes {
            let cause = format!("{}: {message}", self.noun());
            let subject = self.owners.get_or_init(|| Owners::of(self.alignment)).name(&a);
            let difference = Difference::new(DifferenceKind::Changed, "", message);
            tally.differ(difference.between(a, b).worded(subject, cause));
        }
    }

    /// An element with no counterpart differs if nothing in the other file looks like it.
    fn compare_unpaired(&self, tally: &mut TestTally) {
        let counterparts = &self.alignment.counterparts;
        let elements = |side: usize| {
            self.shown[side].elements.iter().filter(|(_, element)| element.part != Part::Whole)
        };
        let in_use = [0, 1].map(|side| {
            let given =
                self.shown[side].shared(|part| part != Part::Whole).map(|look| self.value(look));
            self.distinct(given.filter(|value| !value.is_empty()))
        });
        let leaves = self.shown.iter().flat_map(|shown| shown.shared(|part| part == Part::Leaf));
        let looks = self.distinct(leaves.map(|look| self.value(look)));
        let is_uniform = looks.iter().all(|look| self.same(look, &looks[0]));
        for side in 0..2 {
            let mut strangers: BTreeMap<String, Vec<u64>> = BTreeMap::new();
            for (&label, element) in elements(side) {
                let value =
                    counterparts.of(side, label).is_none().then(|| self.value(&element.look));
                let Some(value) = value.filter(|value| !value.is_empty()) else { continue };
                if !self.is_among(&value, &in_use[1 - side]) {
                    strangers.entry(self.words(&[value])).or_default().push(label);
                } else if element.part == Part::Leaf && !is_uniform {
                    let cited = counterparts.files[side].cite(label);
                    tally.doubt(format!("{cited} of {} has no counterpart", side_name(side)));
                } else {
                    tally.agree();
                }
            }
            for (words, labels) in strangers {
                let mut unpaired: [Vec<u64>; 2] = Default::default();
                unpaired[side].clone_from(&labels);
                let only = Difference::one_sided(side, "", &words, labels);
                let cause = format!("{}: {}", self.noun(), only.message);
                tally.differ(only.worded("", cause).following_shape(unpaired));
            }
        }
    }

    /// Looks that hold in one occurrence are paired by what they are confined to.
    fn compare_exceptions(&self, tally: &mut TestTally) {
        let mut by_place: BTreeMap<BTreeSet<Group>, [Vec<(u64, Value)>; 2]> = BTreeMap::new();
        for (side, files) in self.alignment.files().iter().enumerate() {
            for exception in &self.shown[side].exceptions {
                let value = self.value(&exception.look);
                let groups = |&anchor: &u64| {
                    self.alignment.counterparts.within(side, files.instance(anchor))
                };
                let groups: Vec<_> = exception.anchors.iter().map(groups).collect();
                if value.is_empty() {
                    continue;
                } else if groups.iter().any(BTreeSet::is_empty) {
                    let (cited, file) = (files.cite(exception.label), side_name(side));
                    tally.doubt(format!("what {cited} of {file} styles has no counterpart"));
                } else {
                    let place = groups.into_iter().flatten().collect();
                    by_place.entry(place).or_default()[side].push((exception.label, value));
                }
            }
        }
        for styled in by_place.into_values() {
            let values = styled.each_ref().map(|styled| {
                let given = styled.iter().map(|(_, value)| value.clone());
                self.distinct(given.chain(styled.is_empty().then(Value::new)))
            });
            let [a, b] = styled.map(|styled| styled.into_iter().map(|(label, _)| label));
            tally.judge(self.contrast(&values).map(|message| {
                Difference::new(DifferenceKind::Changed, "one occurrence", message).between(a, b)
            }));
        }
    }
}

fn compare_occurrences(alignment: &Alignment<'_>, tally: &mut TestTally) {
    for [a, b] in &alignment.occurrences {
        if a.hidden || b.hidden {
            let message =
                if a.hidden { "hidden in A, visible in B" } else { "visible in A, hidden in B" };
            tally.judge((a.hidden != b.hidden).then(|| {
                Difference::new(DifferenceKind::Changed, a.name, message)
                    .between([a.label], [b.label])
            }));
        }
    }
}
