//! Compiles EXPRESS schemas into typed Rust entities.

mod error;
mod generate;
pub mod resolve;
pub mod syntax;

pub use error::Error;
pub use generate::Generator;
