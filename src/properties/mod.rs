//! Stored validation properties: find, judge, write.
