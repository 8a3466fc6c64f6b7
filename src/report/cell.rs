//! The values in a table, and how they are written for people.

use std::fmt;

/// One value in a row. Text, counts and `Option`s of anything convert with `.into()`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    Count(u64),
    Number { value: f64, digits: usize, unit: &'static str },
    Point([f64; 3]),
}

const FULL_DIGITS: usize = 7;
const ROUGH_DIGITS: usize = 3;

impl Cell {
    /// A measured value, shown to seven digits. The unit may be empty.
    pub(crate) fn number(value: impl Into<Option<f64>>, unit: &'static str) -> Self {
        value.into().map_or(Self::Empty, |value| Self::Number { value, digits: FULL_DIGITS, unit })
    }

    /// A deviation, limit or error, shown to three digits.
    pub(crate) fn rough(value: impl Into<Option<f64>>, unit: &'static str) -> Self {
        value.into().map_or(Self::Empty, |value| Self::Number { value, digits: ROUGH_DIGITS, unit })
    }

    pub(super) fn is_numeric(&self) -> bool {
        matches!(self, Self::Count(_) | Self::Number { .. } | Self::Point(_))
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Empty) || matches!(self, Self::Text(text) if text.is_empty())
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) => f.write_str(text),
            Self::Count(count) => write!(f, "{count}"),
            Self::Number { value, digits, unit: "" } => f.write_str(&significant(*value, *digits)),
            Self::Number { value, digits, unit } => {
                write!(f, "{} {unit}", significant(*value, *digits))
            }
            Self::Point(point) => {
                let [x, y, z] = point.map(coordinate);
                write!(f, "({x}, {y}, {z})")
            }
        }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<usize> for Cell {
    fn from(count: usize) -> Self {
        Self::Count(count as u64)
    }
}

impl From<[f64; 3]> for Cell {
    fn from(point: [f64; 3]) -> Self {
        Self::Point(point)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// As in "1 solid" and "3 solids", for a noun whose plural adds an s.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `value` to so many significant digits, with an exponent only when it is very small or large.
fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let magnitude = value.abs().log10().floor() as i32;
    if (-4..12).contains(&magnitude) {
        let decimals = (digits as i32 - 1 - magnitude).max(0) as usize;
        return without_trailing_zeros(&format!("{value:.decimals$}")).to_owned();
    }
    let text = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{}e{exponent}", without_trailing_zeros(mantissa))
}

/// A coordinate to a tenth of a micrometre, which hides the rounding noise around zero.
fn coordinate(value: f64) -> String {
    if value.abs() >= 1e12 {
        return significant(value, FULL_DIGITS);
    }
    match without_trailing_zeros(&format!("{value:.4}")) {
        "-0" => "0".to_owned(),
        text => text.to_owned(),
    }
}

fn without_trailing_zeros(number: &str) -> &str {
    if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_significant_digits() {
        for (value, text) in [
            (3392.920065, "3392.92 mm"),
            (123456789.4, "123456789 mm"),
            (100.0, "100 mm"),
            (-0.0, "0 mm"),
            (-0.00012345678, "-0.0001234568 mm"),
            (2.5e-9, "2.5e-9 mm"),
            (1e300, "1e300 mm"),
        ] {
            assert_eq!(Cell::number(value, "mm").to_string(), text);
        }
        assert_eq!(Cell::rough(0.016964, "").to_string(), "0.017");
    }

    #[test]
    fn points_hide_rounding_noise() {
        assert_eq!(Cell::from([-1e-15, 2.50004, -30.0]).to_string(), "(0, 2.5, -30)");
    }
}
