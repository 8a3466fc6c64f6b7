//! The shape criteria, for one pair of shapes.

mod outcome;

pub(crate) use outcome::{
    Check, Compared, Difference, DifferenceKind, Judgement, Match, Outcome, Tolerances,
};
