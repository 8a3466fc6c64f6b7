//! The whole of `check` ends, without a panic, on any file.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use stepproof::{CheckOptions, StepFile};

const ODD_NUMBERS: [&str; 12] = [
    "0",
    "1",
    "-1",
    "2",
    "0.",
    "-1.",
    "1.E-300",
    "1.E-9",
    "1.E9",
    "1.E300",
    "3.14159265358979",
    "4294967297",
];

fuzz_target!(|bytes: &[u8]| {
    let Ok(file) = StepFile::from_bytes(bytes) else { return };
    drop(file.check(&CheckOptions::default()));
});

// Changed bytes seldom get past the syntax, so most steps swap one whole token for another.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let mut state = u64::from(seed);
    let mut below = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    let is_separator = |byte: &u8| b"(),;= \r\n".contains(byte);
    let pieces: Vec<&[u8]> =
        data[..size].chunk_by(|a, b| !is_separator(a) && !is_separator(b)).collect();
    let tokens: Vec<usize> =
        (0..pieces.len()).filter(|&at| !is_separator(&pieces[at][0])).collect();
    if tokens.is_empty() || below(8) == 0 {
        return fuzzer_mutate(data, size, max_size);
    }
    let target = tokens[below(tokens.len())];
    let class = |token: &[u8]| match token[0] {
        b'0'..=b'9' | b'-' => b'0',
        b'A'..=b'Z' => b'A',
        other => other,
    };
    let alike: Vec<&[u8]> = tokens
        .iter()
        .map(|&at| pieces[at])
        .filter(|token| class(token) == class(pieces[target]))
        .collect();
    let mut changed = pieces.clone();
    changed[target] = match below(2) {
        0 if class(pieces[target]) == b'0' => ODD_NUMBERS[below(ODD_NUMBERS.len())].as_bytes(),
        _ => alike[below(alike.len())],
    };
    let text = changed.concat();
    let length = text.len().min(max_size).min(data.len());
    data[..length].copy_from_slice(&text[..length]);
    length
});
