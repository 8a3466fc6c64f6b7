//! Compiles EXPRESS schemas into typed Rust entities.

mod error;
pub mod resolve;
pub mod syntax;

pub use error::Error;
