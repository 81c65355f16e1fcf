//! Values, terms, built-ins and the driver that execute funcons.

pub mod float;
