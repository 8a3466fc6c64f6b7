//! The integration tests, in one binary so that they link once.

mod examples;
mod model;
pub mod support;

mod conform_command;
mod conformance;
mod generator;
mod quality;
mod reader;
mod ruststep_agrees;
mod schema_diff;
mod typed_entities;
