//! Why a piece of geometry cannot be used.

use std::fmt;

/// The class of a [`Flaw`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FlawKind {
    /// A B-spline whose degree, knots, weights and control points do not fit together.
    BadSpline,
    /// A zero direction, a radius that is not positive, an empty range.
    Degenerate,
    /// The file's record is broken.
    Unreadable,
    /// Valid, but beyond this program or its work limits.
    Unsupported,
    /// The loops of a face enclose no region of its surface.
    BadBoundary,
}

/// Why a curve, surface or face cannot be used.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Flaw {
    pub kind: FlawKind,
    /// The item at fault, once it is known.
    pub label: Option<u64>,
    pub message: String,
}

impl Flaw {
    pub fn new(kind: FlawKind, message: impl Into<String>) -> Self {
        Self { kind, label: None, message: message.into() }
    }

    pub(super) fn degenerate(message: impl Into<String>) -> Self {
        Self::new(FlawKind::Degenerate, message)
    }

    pub(super) fn bad_spline(message: impl Into<String>) -> Self {
        Self::new(FlawKind::BadSpline, message)
    }

    /// Names the item at fault, unless a more specific one is named already.
    pub fn at(mut self, label: u64) -> Self {
        self.label.get_or_insert(label);
        self
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            Some(label) => write!(f, "#{label}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for Flaw {}

pub(super) fn positive(what: &str, value: f64) -> Result<f64, Flaw> {
    if value > 0. && value.is_finite() {
        Ok(value)
    } else {
        Err(Flaw::degenerate(format!("the {what} is {value}, and must be positive")))
    }
}
