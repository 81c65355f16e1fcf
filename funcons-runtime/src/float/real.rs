//! Approximate real numbers of 640 bits, with the series behind the wide formats' elementary functions.
//!
//! The widest format has 113 bits. The surplus absorbs cancellation, so callers use textbook identities.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::{Exact, Float, Format, signed};

const PRECISION: u64 = 640;

/// The natural logarithm of every finite non-zero float is smaller in magnitude than 2 to this power.
const LOGARITHM_BITS: i64 = 14;

pub(super) static PI: LazyLock<Real> = LazyLock::new(|| Real::new(scaled_pi(PRECISION), -(PRECISION as i64)));
static LN_2: LazyLock<Real> = LazyLock::new(|| (Real::from(1) / &Real::from(3)).odd_series(1).shift(1));

/// `mantissa × 2^exponent`.
#[derive(Clone)]
pub(super) struct Real {
    mantissa: BigInt,
    exponent: i64,
}

impl Real {
    pub fn new(mantissa: BigInt, exponent: i64) -> Self {
        let excess = mantissa.bits().saturating_sub(PRECISION);
        Self { mantissa: mantissa >> excess, exponent: exponent + excess as i64 }
    }

    /// Rounds in two stages, so that a result which is exactly a tie, as a power can be, is treated as
    /// one in spite of the error in its last bits.
    pub fn round(&self, format: Format) -> Float {
        if self.is_zero() {
            return Float::zero(format, false);
        }
        let negative = self.mantissa.is_negative();
        let trusted_digits = if format.radix() == 2 { 400 } else { 120 };
        let approximation = Exact::new(negative, self.mantissa.magnitude().clone(), 2, self.exponent);
        let (coefficient, exponent) = approximation.digits(format.radix(), trusted_digits, i64::MIN);
        Exact::new(negative, coefficient, format.radix(), exponent).round(format)
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// The least `n` for which a non-zero magnitude is below `2^n`.
    pub fn size(&self) -> i64 {
        self.mantissa.bits() as i64 + self.exponent
    }

    fn mantissa_at(&self, lower_exponent: i64) -> BigInt {
        &self.mantissa << self.exponent.abs_diff(lower_exponent)
    }

    /// Multiplies by `2^places`.
    pub fn shift(self, places: i64) -> Self {
        Self { exponent: self.exponent + places, ..self }
    }

    pub fn plus(&self, integer: i64) -> Self {
        Self::from(integer) + self
    }

    pub fn square(&self) -> Self {
        self.clone() * self
    }

    /// The square root of the magnitude.
    pub fn sqrt(&self) -> Self {
        let places = 2 * PRECISION as i64 + (self.exponent & 1);
        Self::new((self.mantissa.magnitude() << places).sqrt().into(), (self.exponent - places) / 2)
    }

    /// Saturates at a result that overflows or underflows every format.
    pub fn exp(&self) -> Self {
        if self.is_zero() {
            return Self::from(1);
        }
        if self.size() > LOGARITHM_BITS {
            return Self::new(self.mantissa.signum(), LOGARITHM_BITS).exp_in_range();
        }
        self.exp_in_range()
    }

    fn exp_in_range(&self) -> Self {
        let halvings = (self.size() + 8).max(0);
        let small = self.clone().shift(-halvings);
        let sum = series(Self::from(1), |term, n| term * &small / &Self::from(n));
        (0..halvings).fold(sum, |power, _| power.square())
    }

    /// The natural logarithm of a positive number.
    pub fn ln(&self) -> Self {
        // Scaling into [2/3, 4/3) leaves numbers near 1 alone, whose logarithms would cancel otherwise.
        let twos = (Self::from(3) * self).size() - 2;
        let near_one = self.clone().shift(-twos);
        (near_one.plus(-1) / &near_one.plus(1)).odd_series(1).shift(1) + &(Self::from(twos) * &LN_2)
    }

    pub fn atan(&self) -> Self {
        const HALVINGS: i64 = 4;
        let halve_angle = |tangent: Self, _| tangent.clone() / &tangent.square().plus(1).sqrt().plus(1);
        (0..HALVINGS).fold(self.clone(), halve_angle).odd_series(-1).shift(HALVINGS)
    }

    /// `x ± x³/3 + x⁵/5 ± …`: the inverse hyperbolic tangent for `sign` 1, the inverse tangent for -1.
    fn odd_series(&self, sign: i64) -> Self {
        let ratio = self.square() * &Self::from(sign);
        series(self.clone(), |term, n| term * &ratio * &Self::from(2 * n - 1) / &Self::from(2 * n + 1))
    }

    /// The sine and cosine. The angle is exact because reducing a huge one needs all its digits.
    pub fn sin_cos(angle: &Exact) -> (Self, Self) {
        let (quarter_turns, rest) = reduce_angle(angle);
        let ratio = -rest.square();
        let sin = series(rest, |term, n| term * &ratio / &Self::from(2 * n * (2 * n + 1)));
        let cos = series(Self::from(1), |term, n| term * &ratio / &Self::from(2 * n * (2 * n - 1)));
        match (quarter_turns.bit(1), quarter_turns.bit(0)) {
            (false, false) => (sin, cos),
            (false, true) => (cos, -sin),
            (true, false) => (-sin, -cos),
            (true, true) => (-cos, sin),
        }
    }
}

/// Sums shrinking terms; `next` makes the `n`th from the one before.
fn series(first: Real, next: impl Fn(Real, i64) -> Real) -> Real {
    let mut sum = first.clone();
    let mut term = first;
    for n in 1.. {
        term = next(term, n);
        if term.is_zero() || term.size() < sum.size() - PRECISION as i64 {
            break;
        }
        sum = sum + &term;
    }
    sum
}

/// The nearest number of quarter turns, and the angle left over.
fn reduce_angle(angle: &Exact) -> (BigInt, Real) {
    let approximation = Real::from(angle);
    if approximation.size() < 0 {
        return (BigInt::ZERO, approximation);
    }
    let places = PRECISION + approximation.size().unsigned_abs();
    let (numerator, denominator) = angle.fraction();
    let scaled = signed(angle.negative, (numerator << places) / denominator);
    let quarter_turn = scaled_pi(places - 1);
    let turns = (&scaled + (&quarter_turn >> 1u8)).div_floor(&quarter_turn);
    let rest = scaled - &turns * quarter_turn;
    (turns, Real::new(rest, -(places as i64)))
}

/// `π × 2^places`, by Machin's formula.
fn scaled_pi(places: u64) -> BigInt {
    const GUARD_BITS: u64 = 32;
    let arccot = |x: i32| {
        let mut power = (BigInt::from(1) << (places + GUARD_BITS)) / x;
        let mut sum = BigInt::ZERO;
        let mut divisor = 1;
        while !power.is_zero() {
            sum += &power / divisor;
            power /= -x * x;
            divisor += 2;
        }
        sum
    };
    (arccot(5) * 16 - arccot(239) * 4) >> GUARD_BITS
}

impl From<i64> for Real {
    fn from(integer: i64) -> Self {
        Self::new(integer.into(), 0)
    }
}

impl From<&Exact> for Real {
    fn from(number: &Exact) -> Self {
        let (numerator, denominator) = number.fraction();
        let denominator = BigInt::from_biguint(Sign::Plus, denominator);
        Self::new(signed(number.negative, numerator), 0) / &Self::new(denominator, 0)
    }
}

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Add<&Self> for Real {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        let exponent = self.exponent.min(other.exponent);
        Self::new(self.mantissa_at(exponent) + other.mantissa_at(exponent), exponent)
    }
}

impl Sub<&Self> for Real {
    type Output = Self;

    fn sub(self, other: &Self) -> Self {
        self + &-other.clone()
    }
}

impl Mul<&Self> for Real {
    type Output = Self;

    fn mul(self, other: &Self) -> Self {
        Self::new(self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }
}

impl Div<&Self> for Real {
    type Output = Self;

    fn div(self, divisor: &Self) -> Self {
        let places = PRECISION + divisor.mantissa.bits() - self.mantissa.bits().min(PRECISION);
        let exponent = self.exponent - divisor.exponent - places as i64;
        Self::new((self.mantissa << places) / &divisor.mantissa, exponent)
    }
}
