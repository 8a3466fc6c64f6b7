//! Every entity and type of the schema that `SCHEMA` named at build time.

include!(concat!(env!("OUT_DIR"), "/entities.rs"));
