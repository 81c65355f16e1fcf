//! The operations that IEEE 754 requires to be correctly rounded.
//!
//! The processor does `binary32` and `binary64`, and `rustc_apfloat` the sums, products and quotients of
//! `binary128`. The rest is computed exactly and rounded once. `binary32` goes through `f64`, which has
//! more than twice its digits, so that rounding twice does no harm except to a fused multiply-add.

use rustc_apfloat::Float as _;
use rustc_apfloat::ieee::Quad;

use super::{Exact, Float, Format};

impl Float {
    #[inline]
    pub(crate) fn add(self, other: Self) -> Self {
        self.combine(other, |x, y| x + y, |x, y| (x + y).value, Exact::add)
    }

    #[inline]
    pub(crate) fn subtract(self, other: Self) -> Self {
        self.add(other.negate())
    }

    #[inline]
    pub(crate) fn multiply(self, other: Self) -> Self {
        self.combine(other, |x, y| x * y, |x, y| (x * y).value, Exact::multiply)
    }

    #[inline]
    pub(crate) fn divide(self, divisor: Self) -> Self {
        if divisor.is_zero() {
            return Self::from_f64(self.format, self.stand_in() / divisor.stand_in());
        }
        self.combine(divisor, |x, y| x / y, |x, y| (x / y).value, Exact::divide)
    }

    /// The remainder of truncating division, which has the dividend's sign.
    pub(crate) fn remainder(self, divisor: Self) -> Self {
        match (self.narrow(), divisor.narrow()) {
            (Some(x), Some(y)) => Self::from_f64(self.format, x % y),
            _ if !self.is_finite() || divisor.is_nan() || divisor.is_zero() => Self::quiet_nan(self.format),
            _ if divisor.is_infinite() => self,
            _ => self.exact().remainder(&divisor.exact()).round(self.format),
        }
    }

    /// `self × factor + addend`, rounded once.
    pub(crate) fn multiply_add(self, factor: Self, addend: Self) -> Self {
        let operands = [self, factor, addend];
        let result = match operands.map(Self::narrow) {
            [Some(x), Some(y), Some(z)] if self.format == Format::Binary64 => libm::fma(x, y, z),
            [Some(x), Some(y), Some(z)] => libm::fmaf(x as f32, y as f32, z as f32).into(),
            _ if operands.into_iter().all(Self::is_finite) => {
                return self.exact().multiply(&factor.exact()).add(&addend.exact()).round(self.format);
            }
            _ => self.stand_in() * factor.stand_in() + addend.stand_in(),
        };
        Self::from_f64(self.format, result)
    }

    pub(crate) fn square_root(self) -> Self {
        match self.narrow() {
            Some(number) => Self::from_f64(self.format, number.sqrt()),
            None if self.is_finite() && !self.negative => {
                self.exact().square_root(self.format.precision()).round(self.format)
            }
            None => Self::from_f64(self.format, self.stand_in().sqrt()),
        }
    }

    #[inline]
    fn combine(
        self,
        other: Self,
        native: impl Fn(f64, f64) -> f64,
        quad: fn(Quad, Quad) -> Quad,
        exact: fn(&Exact, &Exact) -> Exact,
    ) -> Self {
        match (self.narrow(), other.narrow()) {
            (Some(x), Some(y)) => Self::from_f64(self.format, native(x, y)),
            _ if !self.is_finite() || !other.is_finite() => {
                Self::from_f64(self.format, native(self.stand_in(), other.stand_in()))
            }
            _ if self.format == Format::Binary128 => Self::from_quad(quad(self.quad(), other.quad())),
            _ => exact(&self.exact(), &other.exact()).round(self.format),
        }
    }

    fn quad(self) -> Quad {
        Quad::from_bits(u128::from(self.negative) << 127 | self.rank)
    }

    fn from_quad(number: Quad) -> Self {
        Self { format: Format::Binary128, negative: number.is_negative(), rank: number.abs().to_bits() }
    }
}
