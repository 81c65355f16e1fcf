//! Exact rational numbers, and the one place where they are rounded to a format.

use std::cmp::Ordering;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Pow, ToPrimitive, Zero};

use super::{Float, Format, signed};

/// `±numerator / denominator × radix^exponent`, with a radix of 2 or 10. Zero has a sign.
///
/// The operands of arithmetic have the same radix and the denominator 1, as finite floats do.
#[derive(Clone)]
pub(super) struct Exact {
    pub negative: bool,
    numerator: BigUint,
    denominator: BigUint,
    radix: u32,
    exponent: i64,
}

/// No coefficient that fits in memory brings an exponent beyond this back into the range of a format.
const EXPONENT_BOUND: i64 = 1 << 48;

pub(super) fn clamp_exponent(exponent: &BigInt) -> i64 {
    let beyond = if exponent.sign() == Sign::Minus { i64::MIN } else { i64::MAX };
    exponent.to_i64().unwrap_or(beyond).clamp(-EXPONENT_BOUND, EXPONENT_BOUND)
}

/// Whether `whole + rest / divisor` rounds to `whole + 1`, with ties to even.
pub(super) fn rounds_up(whole: &BigUint, rest: &BigUint, divisor: &BigUint) -> bool {
    match (rest * 2u8).cmp(divisor) {
        Ordering::Less => false,
        Ordering::Equal => whole.is_odd(),
        Ordering::Greater => true,
    }
}

fn scale(number: &BigUint, radix: u32, places: u64) -> BigUint {
    if radix == 2 { number << places } else { number * Pow::pow(BigUint::from(radix), places) }
}

fn scale_fraction((numerator, denominator): (BigUint, BigUint), radix: u32, by: i64) -> (BigUint, BigUint) {
    if by >= 0 {
        (scale(&numerator, radix, by.unsigned_abs()), denominator)
    } else {
        (numerator, scale(&denominator, radix, by.unsigned_abs()))
    }
}

impl Exact {
    pub fn new(negative: bool, coefficient: BigUint, radix: u32, exponent: i64) -> Self {
        Self { negative, numerator: coefficient, denominator: BigUint::one(), radix, exponent }
    }

    /// The magnitude as a numerator and a denominator.
    pub fn fraction(&self) -> (BigUint, BigUint) {
        scale_fraction((self.numerator.clone(), self.denominator.clone()), self.radix, self.exponent)
    }

    /// The logarithm of a non-zero magnitude, off by less than one binary place.
    fn rough_logarithm(&self, radix: u32) -> f64 {
        let bits = self.numerator.bits() as f64 - self.denominator.bits() as f64;
        (bits + self.exponent as f64 * f64::from(self.radix).log2()) / f64::from(radix).log2()
    }

    /// The nearest coefficient of `precision` digits, with its exponent, for a non-zero magnitude.
    /// The coefficient is shorter only where the exponent would fall below `min_exponent`.
    pub fn digits(&self, radix: u32, precision: i64, min_exponent: i64) -> (BigUint, i64) {
        let mut exponent = (self.rough_logarithm(radix).floor() as i64 - precision).max(min_exponent);
        let (numerator, mut denominator) = if radix == self.radix {
            let fraction = (self.numerator.clone(), self.denominator.clone());
            scale_fraction(fraction, radix, self.exponent - exponent)
        } else {
            scale_fraction(self.fraction(), radix, -exponent)
        };
        let too_long = scale(&BigUint::one(), radix, precision.unsigned_abs());
        loop {
            let (whole, rest) = numerator.div_rem(&denominator);
            let coefficient = u8::from(rounds_up(&whole, &rest, &denominator)) + whole;
            if coefficient < too_long {
                return (coefficient, exponent);
            }
            denominator *= radix;
            exponent += 1;
        }
    }

    pub fn round(&self, format: Format) -> Float {
        // Far outside the format's range, the powers that `digits` computes could be of any size.
        let size = self.rough_logarithm(format.radix());
        if self.numerator.is_zero() || size < (format.min_exponent() - 3) as f64 {
            return Float::zero(format, self.negative);
        }
        if size > (format.max_exponent() + format.precision() + 2) as f64 {
            return Float::infinity(format, self.negative);
        }
        let (coefficient, exponent) = self.digits(format.radix(), format.precision(), format.min_exponent());
        Float::from_digits(format, self.negative, &coefficient, exponent)
    }

    /// Both coefficients at the smaller exponent, and that exponent.
    fn align(&self, other: &Self) -> (BigUint, BigUint, i64) {
        let exponent = self.exponent.min(other.exponent);
        let lower = |x: &Self| scale(&x.numerator, x.radix, x.exponent.abs_diff(exponent));
        (lower(self), lower(other), exponent)
    }

    pub fn add(&self, other: &Self) -> Self {
        let (left, right, exponent) = self.align(other);
        let (sign, sum) = (signed(self.negative, left) + signed(other.negative, right)).into_parts();
        let negative = sign == Sign::Minus || (self.negative && other.negative);
        Self::new(negative, sum, self.radix, exponent)
    }

    pub fn multiply(&self, other: &Self) -> Self {
        let product = &self.numerator * &other.numerator;
        Self::new(self.negative != other.negative, product, self.radix, self.exponent + other.exponent)
    }

    /// The divisor must not be zero.
    pub fn divide(&self, divisor: &Self) -> Self {
        Self {
            negative: self.negative != divisor.negative,
            numerator: self.numerator.clone(),
            denominator: divisor.numerator.clone(),
            radix: self.radix,
            exponent: self.exponent - divisor.exponent,
        }
    }

    /// The remainder of truncating division. The divisor must not be zero.
    pub fn remainder(&self, divisor: &Self) -> Self {
        let (left, right, exponent) = self.align(divisor);
        Self::new(self.negative, left % right, self.radix, exponent)
    }

    /// A number that rounds to `precision` digits as the square root of the magnitude does.
    pub fn square_root(&self, precision: i64) -> Self {
        let places = 2 * (precision + 1) + (self.exponent & 1);
        let square = scale(&self.numerator, self.radix, places.unsigned_abs());
        let root = square.sqrt();
        // Any point strictly between two integers is on the same side of every rounding boundary.
        let halves = u8::from(&root * &root != square) + root * 2u8;
        let exponent = (self.exponent - places) / 2;
        Self { denominator: 2u8.into(), ..Self::new(false, halves, self.radix, exponent) }
    }
}
