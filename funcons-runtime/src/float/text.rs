//! Reading floats from decimal digits, and writing them in `.fct` notation.

use std::fmt;

use num_bigint::{BigInt, BigUint};

use super::exact::{Exact, clamp_exponent};
use super::{Float, Format};

/// The standard library reads numerals up to this length; it caps the exponent, which longer ones can offset.
const SHORT_NUMERAL: usize = 1000;

/// Enough decimal digits to tell any two values of a format apart.
const DISTINGUISHING_DIGITS: i64 = 36;

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

impl Float {
    /// The value nearest to `whole.fraction × 10^exponent`, as `decimal-float` gives it.
    ///
    /// Each part is one or more digits, and the first and last may have a sign. Anything else gives the
    /// quiet NaN.
    pub fn from_decimal(format: Format, whole: &str, fraction: &str, exponent: &str) -> Self {
        Self::read(format, whole, fraction, exponent).unwrap_or(Self::quiet_nan(format))
    }

    fn read(format: Format, whole: &str, fraction: &str, exponent: &str) -> Option<Self> {
        if ![unsigned(whole), fraction, unsigned(exponent)].into_iter().all(is_digits) {
            return None;
        }
        if format == Format::Binary64 && whole.len() + fraction.len() <= SHORT_NUMERAL {
            return format!("{whole}.{fraction}e{exponent}").parse::<f64>().ok().map(Self::from);
        }
        let coefficient: BigUint = [unsigned(whole), fraction].concat().parse().ok()?;
        let exponent = clamp_exponent(&(exponent.parse::<BigInt>().ok()? - fraction.len()));
        Some(Exact::new(whole.starts_with('-'), coefficient, 10, exponent).round(format))
    }

    /// The fewest digits that read back as this finite value, and the power of ten of the first.
    fn shortest_digits(self) -> (String, i64) {
        if self.is_zero() {
            return ("0".to_owned(), 0);
        }
        let exact = self.exact();
        let mut length = 1;
        loop {
            let (coefficient, exponent) = exact.digits(10, length, i64::MIN);
            let digits = coefficient.to_string();
            if length == DISTINGUISHING_DIGITS
                || Exact::new(self.negative, coefficient, 10, exponent).round(self.format) == self
            {
                return (digits, exponent + length - 1);
            }
            length += 1;
        }
    }
}

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let format = self.format.name();
        if !self.is_finite() {
            let funcon = match self {
                _ if *self == Self::signaling_nan(self.format) => "signaling-not-a-number",
                _ if self.is_nan() => "quiet-not-a-number",
                Self { negative: true, .. } => "negative-infinity",
                Self { negative: false, .. } => "positive-infinity",
            };
            return write!(f, "{funcon}({format})");
        }
        if self.format == Format::Binary64 {
            // A literal has a point and no exponent.
            let number = self.to_f64();
            return write!(f, "{number}{}", if number.fract() == 0.0 { ".0" } else { "" });
        }
        let sign = if self.negative { "-" } else { "" };
        let (digits, exponent) = self.shortest_digits();
        let (whole, fraction) = digits.split_at(1);
        write!(f, r#"decimal-float({format},"{sign}{whole}","{fraction:0<1}","{exponent}")"#)
    }
}

impl fmt::Debug for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
