//! What every room may use: limits, words, the records of faults and progress, and plain files.

pub(crate) mod atomic;
pub(crate) mod digest;
mod explanation;
mod faults;
pub(crate) mod limits;
pub(crate) mod progress;
pub(crate) mod text_file;
pub(crate) mod time_stamp;
mod tolerance;
mod words;

pub(crate) use explanation::Explanation;
pub use faults::Unread;
pub(crate) use faults::{FaultLog, OrRecord};
pub(crate) use tolerance::Limit;
pub(crate) use words::{Number, coordinate, count, letters_of, printable, validation_family};
