//! How far the long stages of work on a file are, for whoever waits.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Work that goes item by item. A later one may start while an earlier one goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    MeasuringBodies,
    InspectingBodies,
    ComparingShapes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub stage: Stage,
    pub done: usize,
    pub total: usize,
}

/// The stages that are under way. Files that are worked on side by side add to one count.
#[derive(Default)]
pub(crate) struct Progress(Mutex<Vec<Count>>);

impl Progress {
    /// Announces items, and gives `work` back so that it counts each call as one of them.
    pub(crate) fn counting<I, T>(
        &self,
        stage: Stage,
        items: usize,
        work: impl Fn(I) -> T,
    ) -> impl Fn(I) -> T {
        self.add(stage, 0, items);
        move |item| {
            let result = work(item);
            self.add(stage, 1, 0);
            result
        }
    }

    /// The latest stage that is under way.
    pub(crate) fn latest(&self) -> Option<Count> {
        self.counts().iter().copied().max_by_key(|count| count.stage)
    }

    fn add(&self, stage: Stage, done: usize, total: usize) {
        let mut counts = self.counts();
        match counts.iter_mut().find(|count| count.stage == stage) {
            Some(count) => (count.done, count.total) = (count.done + done, count.total + total),
            None => counts.push(Count { stage, done, total }),
        }
        counts.retain(|count| count.done < count.total);
    }

    fn counts(&self) -> MutexGuard<'_, Vec<Count>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::Stage::*;
    use super::*;

    #[test]
    fn two_files_add_to_one_count_and_the_latest_stage_is_told() {
        let progress = Progress::default();
        let [a, b] = [1, 2].map(|items| progress.counting(MeasuringBodies, items, |()| ()));
        b(());
        let compare = progress.counting(ComparingShapes, 1, |()| progress.latest());
        assert_eq!(compare(()), Some(Count { stage: ComparingShapes, done: 0, total: 1 }));
        assert_eq!(progress.latest(), Some(Count { stage: MeasuringBodies, done: 1, total: 3 }));
        a(());
        b(());
        assert_eq!(progress.latest(), None);
    }
}
