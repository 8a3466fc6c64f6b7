//! Typed entities for the parts of STEP that stepproof reads and writes.
