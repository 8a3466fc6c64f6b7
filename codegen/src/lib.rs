//! Compiles EXPRESS schemas into typed Rust entities.
