//! Checks STEP files: validation properties, schema conformance, shape quality and equivalence.

mod cli;
mod conformance;
mod equivalence;
mod geometry;
mod measure;
mod model;
mod properties;
mod quality;
mod report;
