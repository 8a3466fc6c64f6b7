//! Shape data quality, by ISO 10303-59.
