//! Questions about where things are: closest points, points in faces and shells, and distances.

pub mod distance;
mod face;
mod grid;
mod inside;
mod locator;
mod samples;
mod sharp;
mod stroke;
mod tree;

pub use face::{Side, TrimmedFace};
pub use inside::Enclosure;
pub use locator::{Closest, Element, Locator};
pub use stroke::Stroke;
pub use tree::BoxTree;
