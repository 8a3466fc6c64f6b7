//! The bytes of a file in memory.

use std::io::{self, Read};
use std::ops::Deref;
use std::sync::Mutex;

use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
/// From about this size on, clearing one huge page costs less than a fault for each small one.
const LARGE: usize = 384 << 10;
/// No more memory than this is kept for the next file.
const MOST_KEPT: usize = 8 << 20;

/// The pages of a file that was dropped. The system would clear fresh ones, which takes as long as
/// filling them.
static SPARE: Mutex<Option<MmapMut>> = Mutex::new(None);

pub(crate) enum Buffer {
    Heap(Vec<u8>),
    /// Memory of our own, not a view of the file, which another program could cut short.
    Pages {
        pages: Pages,
        length: usize,
    },
}

/// Empty only while it is dropped.
pub(crate) struct Pages(Option<MmapMut>);

impl Drop for Pages {
    fn drop(&mut self) {
        if let Some(pages) = self.0.take().filter(|pages| pages.len() <= MOST_KEPT)
            && let Ok(mut spare) = SPARE.lock()
        {
            *spare = Some(pages);
        }
    }
}

impl Buffer {
    /// Reads to the end, which need not be where it is expected.
    pub(crate) fn read(mut source: impl Read, expected: usize) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if let Some(mut pages) = huge_pages(expected) {
            let length = fill(&mut source, &mut pages)?;
            if length < pages.len() {
                return Ok(Self::Pages { pages: Pages(Some(pages)), length });
            }
            bytes.extend_from_slice(&pages);
        } else {
            bytes.try_reserve_exact(expected)?;
        }
        source.read_to_end(&mut bytes)?;
        Ok(Self::Heap(bytes))
    }
}

/// Room for more than `size` bytes, where that is the faster way to get it.
fn huge_pages(size: usize) -> Option<MmapMut> {
    if size < LARGE || !cfg!(target_os = "linux") {
        return None;
    }
    if let Some(spare) = SPARE.lock().ok()?.take().filter(|spare| spare.len() > size) {
        return Some(spare);
    }
    let pages = MmapMut::map_anon((size / HUGE_PAGE + 1).checked_mul(HUGE_PAGE)?).ok()?;
    #[cfg(target_os = "linux")]
    pages.advise(memmap2::Advice::HugePage).ok()?;
    Some(pages)
}

/// Reads until the source ends or the room is full, and returns the count of bytes.
fn fill(source: &mut impl Read, room: &mut [u8]) -> io::Result<usize> {
    let mut length = 0;
    while length < room.len() {
        match source.read(&mut room[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(length)
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Heap(bytes) => bytes,
            Self::Pages { pages, length } => &pages.0.as_deref().unwrap_or_default()[..*length],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_is_read_whatever_size_was_expected() {
        let bytes: Vec<u8> = (0..HUGE_PAGE + 9).map(|index| (index % 251) as u8).collect();
        for length in [0, LARGE, HUGE_PAGE - 1, HUGE_PAGE, HUGE_PAGE + 9] {
            for expected in [0, LARGE, length, 2 * HUGE_PAGE] {
                let (first, second) = bytes[..length].split_at(length / 3);
                let buffer = Buffer::read(first.chain(second), expected).unwrap();
                assert!(*buffer == bytes[..length], "{length} bytes for {expected}");
            }
        }
    }
}
