//! Checks a file against an EXPRESS schema, rules included.
