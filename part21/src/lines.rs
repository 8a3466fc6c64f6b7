//! Line numbers from offsets.

use std::sync::{Mutex, PoisonError};

const BLOCK: usize = 2048;

pub(crate) struct Lines {
    separator: u8,
    /// The count of line breaks before each block of the text, as far as one was asked for.
    before_block: Mutex<Vec<u64>>,
}

impl Lines {
    pub(crate) fn new(text: &[u8]) -> Self {
        let separator = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        Self { separator, before_block: Mutex::new(vec![0]) }
    }

    pub(crate) fn line(&self, text: &[u8], offset: usize) -> u64 {
        let offset = offset.min(text.len());
        let block = offset / BLOCK;
        1 + self.before(text, block) + count(self.separator, &text[block * BLOCK..offset])
    }

    fn before(&self, text: &[u8], block: usize) -> u64 {
        let mut known = self.before_block.lock().unwrap_or_else(PoisonError::into_inner);
        for last in known.len() - 1..block {
            let total = known[last] + count(self.separator, &text[last * BLOCK..][..BLOCK]);
            known.push(total);
        }
        known[block]
    }
}

fn count(separator: u8, text: &[u8]) -> u64 {
    memchr::memchr_iter(separator, text).count() as u64
}
