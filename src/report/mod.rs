//! One result type, and the formats that it is written in.
