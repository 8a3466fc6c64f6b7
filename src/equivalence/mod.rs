//! Equivalence of two files, by ISO 10303-62.

mod shape;
