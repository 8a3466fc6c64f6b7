//! Searches that end within a few bytes, where a call to `memchr` would cost more than the search.

use wide::u8x16;

/// The offset of the first byte that passes `test`, which sees 16 bytes at a time.
#[inline(always)]
pub(crate) fn first(bytes: &[u8], test: impl Fn(u8x16) -> u8x16) -> Option<usize> {
    let find = |lane| {
        let found = test(u8x16::from_array(lane)).to_bitmask();
        (found != 0).then(|| found.trailing_zeros() as usize)
    };
    let mut at = 0;
    while let Some(&lane) = bytes[at..].first_chunk() {
        if let Some(offset) = find(lane) {
            return Some(at + offset);
        }
        at += 16;
    }
    find(padded(&bytes[at..])).map(|offset| at + offset).filter(|&at| at < bytes.len())
}

#[cold]
fn padded(tail: &[u8]) -> [u8; 16] {
    std::array::from_fn(|index| tail.get(index).copied().unwrap_or(0))
}

#[inline(always)]
pub(crate) fn is(lane: u8x16, byte: u8) -> u8x16 {
    lane.simd_eq(u8x16::splat(byte))
}

#[inline(always)]
pub(crate) fn is_within(lane: u8x16, low: u8, high: u8) -> u8x16 {
    is((lane - u8x16::splat(low)).max(u8x16::splat(high - low)), high - low)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_byte_is_found_at_any_offset_and_never_in_the_padding() {
        for length in 0..50 {
            let bytes: Vec<u8> = (1..=length).collect();
            for low in [0, 1, 15, 16, 17, 33, 49] {
                let expected = bytes.iter().position(|byte| (low..=low + 2).contains(byte));
                assert_eq!(first(&bytes, |lane| is_within(lane, low, low + 2)), expected);
            }
        }
    }
}
