//! Line numbers from offsets.

const BLOCK: usize = 2048;

/// The count of line breaks before each block of the text.
pub(crate) struct Lines {
    separator: u8,
    before_block: Vec<u64>,
}

impl Lines {
    pub(crate) fn new(text: &[u8]) -> Self {
        let separator = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        let mut before_block = vec![0];
        let mut total = 0;
        for block in text.chunks(BLOCK) {
            total += count(separator, block);
            before_block.push(total);
        }
        Self { separator, before_block }
    }

    pub(crate) fn line(&self, text: &[u8], offset: usize) -> u64 {
        let offset = offset.min(text.len());
        let block = offset / BLOCK;
        1 + self.before_block[block] + count(self.separator, &text[block * BLOCK..offset])
    }
}

fn count(separator: u8, text: &[u8]) -> u64 {
    memchr::memchr_iter(separator, text).count() as u64
}
