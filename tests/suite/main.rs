//! The integration tests, in one binary so that they link once.

mod support;

mod batches;
mod bindings;
mod check;
mod ci_servers;
mod compare;
mod conform_command;
mod conformance;
mod damage;
mod docs;
mod examples;
mod features;
mod formats;
mod generator;
mod input_limits;
mod library;
mod lint;
mod model;
mod pmi;
mod progress;
mod quality;
mod reader;
mod ruststep_agrees;
mod schema_diff;
mod shapes;
mod show;
mod tidy;
mod typed_entities;
