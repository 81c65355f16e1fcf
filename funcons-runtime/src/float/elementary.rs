//! Constants, powers, logarithms, and the circular and hyperbolic functions.
//!
//! `binary32` and `binary64` use `libm`, whose results are the same on every platform. The wide formats
//! take their special cases from it, and compute everything else as a [`Real`].

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::real::{PI, Real};
use super::{Float, Format, signed};

/// A transcendental function of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Log,
    Log10,
    Exp,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// Below 2 to this power, an odd hyperbolic function rounds to its argument in every format.
const NEGLIGIBLE_SIZE: i64 = -128;

/// 2 to this power exceeds every finite float by more than the range of any format.
const INFINITE_SIZE: i64 = 1 << 16;

impl Function {
    fn native(self, x: f64) -> f64 {
        match self {
            Self::Log => libm::log(x),
            Self::Log10 => libm::log10(x),
            Self::Exp => libm::exp(x),
            Self::Sin => libm::sin(x),
            Self::Cos => libm::cos(x),
            Self::Tan => libm::tan(x),
            Self::Asin => libm::asin(x),
            Self::Acos => libm::acos(x),
            Self::Atan => libm::atan(x),
            Self::Sinh => libm::sinh(x),
            Self::Cosh => libm::cosh(x),
            Self::Tanh => libm::tanh(x),
            Self::Asinh => libm::asinh(x),
            Self::Acosh if x < 1.0 => f64::NAN,
            Self::Acosh => libm::acosh(x),
            Self::Atanh => libm::atanh(x),
        }
    }

    /// The value at an argument that is inside the domain and no special case.
    fn approximate(self, argument: Float) -> Real {
        let x = argument.magnitude();
        let with_sign = |y: Real| if argument.negative { -y } else { y };
        let other_leg = || x.square().plus(-1).sqrt();
        match self {
            Self::Log => x.ln(),
            Self::Log10 => x.ln() / &Real::from(10).ln(),
            Self::Exp => with_sign(x).exp(),
            Self::Sin => Real::sin_cos(&argument.exact()).0,
            Self::Cos => Real::sin_cos(&argument.exact()).1,
            Self::Tan => {
                let (sin, cos) = Real::sin_cos(&argument.exact());
                sin / &cos
            }
            Self::Asin => with_sign(angle(x.clone(), &other_leg(), false)),
            Self::Acos => angle(other_leg(), &x, argument.negative),
            Self::Atan => with_sign(x.atan()),
            Self::Sinh | Self::Tanh | Self::Asinh | Self::Atanh if x.size() < NEGLIGIBLE_SIZE => with_sign(x),
            Self::Sinh => with_sign((x.exp() - &(-x).exp()).shift(-1)),
            Self::Cosh => (x.exp() + &(-x).exp()).shift(-1),
            Self::Tanh => {
                let growth = x.shift(1).exp();
                with_sign(growth.plus(-1) / &growth.plus(1))
            }
            Self::Asinh => with_sign((x.square().plus(1).sqrt() + &x).ln()),
            Self::Acosh => (other_leg() + &x).ln(),
            Self::Atanh => with_sign((x.plus(1) / &(-x).plus(1)).ln().shift(-1)),
        }
    }
}

/// The angle of a point in the upper half plane, from the magnitudes of its coordinates.
fn angle(y: Real, x: &Real, leftwards: bool) -> Real {
    let acute = match (y.is_zero(), x.is_zero()) {
        (true, _) => y,
        (false, true) => PI.clone().shift(-1),
        (false, false) => (y / x).atan(),
    };
    if leftwards { PI.clone() - &acute } else { acute }
}

/// Whether this is a result that `libm` gives for stand-ins only in the special cases of IEEE 754.
fn is_special(number: f64) -> bool {
    !number.is_finite() || number == 0.0 || number.abs() == 1.0
}

/// An `f64` with the sign and parity of an integer exponent.
fn integer_stand_in(exponent: &BigInt) -> f64 {
    let magnitude = match exponent {
        _ if exponent.is_zero() => 0.0,
        _ if exponent.is_odd() => 3.0,
        _ => 2.0,
    };
    if exponent.is_negative() { -magnitude } else { magnitude }
}

impl Float {
    pub(crate) fn pi(format: Format) -> Self {
        match format {
            Format::Binary32 | Format::Binary64 => Self::from_f64(format, std::f64::consts::PI),
            _ => PI.round(format),
        }
    }

    pub(crate) fn e(format: Format) -> Self {
        match format {
            Format::Binary32 | Format::Binary64 => Self::from_f64(format, std::f64::consts::E),
            _ => Real::from(1).exp().round(format),
        }
    }

    pub(crate) fn apply(self, function: Function) -> Self {
        if let Some(x) = self.narrow() {
            return Self::from_f64(self.format, function.native(x));
        }
        match function.native(self.stand_in()) {
            result if is_special(result) => Self::from_f64(self.format, result),
            _ => function.approximate(self).round(self.format),
        }
    }

    /// The angle of the point with the ordinate `self` and the abscissa `x`.
    pub(crate) fn atan2(self, x: Self) -> Self {
        if let (Some(y), Some(x)) = (self.narrow(), x.narrow()) {
            return Self::from_f64(self.format, libm::atan2(y, x));
        }
        if self.is_nan() || x.is_nan() {
            return Self::quiet_nan(self.format);
        }
        let upper = angle(self.magnitude(), &x.magnitude(), x.negative).round(self.format);
        Self { negative: self.negative, ..upper }
    }

    pub(crate) fn power(self, exponent: Self) -> Self {
        if let (Some(x), Some(y)) = (self.narrow(), exponent.narrow()) {
            return Self::from_f64(self.format, libm::pow(x, y));
        }
        if !exponent.is_finite() {
            return Self::from_f64(self.format, libm::pow(self.stand_in(), exponent.stand_in()));
        }
        let exact = exponent.exact();
        let (numerator, denominator) = exact.fraction();
        match numerator.div_rem(&denominator) {
            (whole, rest) if rest.is_zero() => self.integer_power(&signed(exponent.negative, whole)),
            _ => self.real_power(&Real::from(&exact), 0.5f64.copysign(exponent.stand_in())),
        }
    }

    pub(crate) fn integer_power(self, exponent: &BigInt) -> Self {
        match (self.narrow(), exponent.to_i32()) {
            (Some(x), Some(n)) => Self::from_f64(self.format, libm::pow(x, n.into())),
            _ => self.real_power(&Real::new(exponent.clone(), 0), integer_stand_in(exponent)),
        }
    }

    /// `exponent_stand_in` has the exponent's sign, and is zero, odd, even or fractional as that is.
    fn real_power(self, exponent: &Real, exponent_stand_in: f64) -> Self {
        let likeness = libm::pow(self.stand_in(), exponent_stand_in);
        if is_special(likeness) {
            return Self::from_f64(self.format, likeness);
        }
        let magnitude = (self.magnitude().ln() * exponent).exp().round(self.format);
        Self { negative: likeness < 0.0, ..magnitude }
    }

    /// The absolute value of anything but a NaN.
    fn magnitude(self) -> Real {
        if self.is_infinite() {
            Real::from(1).shift(INFINITE_SIZE)
        } else {
            Real::from(&self.absolute().exact())
        }
    }
}
