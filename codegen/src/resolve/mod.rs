//! Syntax trees to one flat model in which every declaration refers to others by index.

mod model;
mod schema;

pub use model::*;
pub use schema::Schema;
