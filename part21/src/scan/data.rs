//! Runs of instances in a data section, on one thread or several.

use rayon::prelude::*;

use super::Refusal;
use super::index::{Entry, Index, MAX_HEAD};
use super::statement::{Scanned, Scanner, Stop};
use super::tidy::{Tidied, skip_trivia};
use crate::Limits;
use crate::departure::Kinds;

/// The text that one thread takes at a time.
const STRETCH: usize = 512 << 10;
/// Stretches scanned before their indexes are joined, which bounds the memory held twice.
const STRETCHES_AT_ONCE: usize = 128;

pub(super) struct DataScanner<'a> {
    pub(super) text: &'a [u8],
    pub(super) limits: &'a Limits,
}

impl DataScanner<'_> {
    /// Indexes instances from `at` on, and returns the offset of the first statement that is not a
    /// sound one. The result is the same for any number of threads.
    pub(super) fn run(&self, mut at: usize, index: &mut Index) -> usize {
        if rayon::current_num_threads() > 1 {
            // One stretch alone first: a file of many short runs then never pays for guessing.
            let mut goal = at + STRETCH / 8;
            at = self.sequence(at, goal, index);
            while at >= goal && self.text.len() - at > STRETCH {
                goal = self.text.len().min(at + STRETCH * STRETCHES_AT_ONCE);
                at = self.in_parallel(at, goal, index);
            }
        }
        self.sequence(at, self.text.len(), index)
    }

    /// Each stretch starts at a guess, which could lie inside a string or a comment. Its index is
    /// used only if the text before it ends exactly there.
    fn in_parallel(&self, mut at: usize, goal: usize, index: &mut Index) -> usize {
        let guesses = (at..goal).step_by(STRETCH).skip(1).filter_map(|from| self.guess_start(from));
        let starts: Vec<usize> = [at].into_iter().chain(guesses).chain([goal]).collect();
        let stretches: Vec<(usize, Index)> = starts
            .par_windows(2)
            .map(|bounds| {
                let mut own = Index::default();
                (self.sequence(bounds[0], bounds[1], &mut own), own)
            })
            .collect();
        for (bounds, (end, own)) in starts.windows(2).zip(stretches) {
            let joined = at == bounds[0] && index.append(own).is_some();
            at = if joined { end } else { self.sequence(at, bounds[1], index) };
            if at < bounds[1] {
                break;
            }
        }
        at
    }

    fn guess_start(&self, from: usize) -> Option<usize> {
        let near = &self.text[..self.text.len().min(from + STRETCH)];
        memchr::memchr_iter(b';', &near[from..]).find_map(|semicolon| {
            let after = near[from + semicolon + 1..].trim_ascii_start();
            after.starts_with(b"#").then_some(near.len() - after.len())
        })
    }

    /// Indexes the instances that start before `goal`.
    pub(super) fn sequence(&self, mut at: usize, goal: usize, index: &mut Index) -> usize {
        let mut scanner = Scanner::new(self.text, self.limits.nesting);
        loop {
            at = skip_trivia(self.text, at);
            at =
                skip_trivia(self.text, index.patterns.run(self.text, at, goal, &mut index.entries));
            if at >= goal || self.text.get(at) != Some(&b'#') {
                return at;
            }
            scanner.at = at;
            let end = match scanner.instance() {
                Ok(scanned) if scanned.body - at <= MAX_HEAD => {
                    add(index, &scanner, &scanned, at, scanned.body - at).map(|(shape, kinds)| {
                        if kinds.is_empty() {
                            index.patterns.add(self.text, [at, scanner.at], &scanned, shape);
                        }
                        scanner.at
                    })
                }
                _ => Tidied::at(self.text, at)
                    .and_then(|tidied| self.add_tidied(&tidied, index).ok().map(|()| tidied.end)),
            };
            let Some(end) = end else { return at };
            at = end;
        }
    }

    pub(super) fn add_tidied(&self, tidied: &Tidied, index: &mut Index) -> Result<(), Refusal> {
        self.add_copy(&tidied.bytes, tidied.start, index)
            .map_err(|(offset, stop)| tidied.refusal(self.text, offset, stop, self.limits))
    }

    /// Indexes an instance whose text is `copy`, as starting at `start` in the file.
    pub(super) fn add_copy(
        &self,
        copy: &[u8],
        start: usize,
        index: &mut Index,
    ) -> Result<(), (usize, Stop)> {
        let mut scanner = Scanner::new(copy, self.limits.nesting);
        let scanned = scanner.instance().map_err(|stop| (scanner.at, stop))?;
        let too_many = Stop::Expected("at most 2^20 different entity names");
        add(index, &scanner, &scanned, start, 0).ok_or((0, too_many))?;
        index.keep_copy(start, &copy[scanned.body..]);
        Ok(())
    }
}

/// Returns its shape, and how it departs.
#[inline(always)]
fn add(
    index: &mut Index,
    scanner: &Scanner,
    scanned: &Scanned,
    start: usize,
    head: usize,
) -> Option<(u32, Kinds)> {
    let (shape, mut kinds) =
        index.shape(scanner.short_spelling(scanned), || scanner.spelling(scanned))?;
    kinds.join(scanner.kinds);
    index.note(kinds, start, Some(scanned.number));
    index.entries.push(Entry::new(scanned.number, start, head, shape));
    Some((shape, kinds))
}
