//! The funcons that CBS declares built-in, one function each, named like the funcon.
//!
//! Each takes evaluated arguments and gives a sequence of values, or `None` if it is stuck.
//! Generated code calls them as `builtins::integer_add`; `<:` is `is_subtype`, and the one lazy
//! built-in, `initialise-generating`, is part of the machine. The machine lends them `allow_size`,
//! `is_ground` (keys and elements must be), `choose` (for `some-element`), `datatype_value`,
//! `is_subtype` and `has_open_type`; `element-not-in(atoms, S)` is `Map::fresh_atom`.

use crate::ir::Id;
use crate::{Machine, Term};

/// The signature that all built-ins share.
pub type BuiltIn = fn(&mut Machine, &[Term]) -> Option<Term>;

/// The implementation of a known funcon.
pub fn find(_id: Id) -> Option<BuiltIn> {
    None
}

/// The constructor that names a float's format.
pub(crate) fn format_constructor(_float: &crate::float::Float) -> Id {
    crate::known::BINARY64
}
