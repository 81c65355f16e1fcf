//! IEEE 754 floating-point numbers in the five formats of `float-formats`.

use std::fmt;

/// A floating-point number. Equality and order are those of values, not of IEEE comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Float {
    bits: u64,
}

impl From<f64> for Float {
    fn from(number: f64) -> Self {
        Self { bits: number.to_bits() }
    }
}

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", f64::from_bits(self.bits))
    }
}
