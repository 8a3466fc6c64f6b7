//! Integrals over geometry, each with its error.
