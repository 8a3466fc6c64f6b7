//! Compiles EXPRESS schemas into typed Rust entities; see [`Generator`].

mod error;
mod generate;

// Public only for stepproof's rule evaluator. They change in any release.
#[doc(hidden)]
pub mod resolve;
#[doc(hidden)]
pub mod syntax;

pub use error::Error;
pub use generate::Generator;
