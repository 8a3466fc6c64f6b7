//! Rules of the published schemas that fail sound files.

use codegen::resolve::Schema;
use codegen::syntax::Span;

/// Why the rule is a known mistake, if it is one.
pub(super) fn erratum(_schema: &Schema, _rule: &str, _span: Span) -> Option<&'static str> {
    None
}
