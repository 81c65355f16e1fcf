//! The parameters of the five formats, and the numbering of each format's values by rank.

/// A value of the datatype `float-formats`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Format {
    /// 24 bits of precision.
    Binary32,
    /// 53 bits of precision.
    Binary64,
    /// 113 bits of precision.
    Binary128,
    /// 16 digits of precision.
    Decimal64,
    /// 34 digits of precision.
    Decimal128,
}

struct Parameters {
    name: &'static str,
    radix: u32,
    precision: i64,
    emax: i64,
    least_normal: u128,
}

const fn parameters(name: &'static str, radix: u32, precision: u32, emax: i64) -> Parameters {
    let least_normal = (radix as u128).pow(precision - 1);
    Parameters { name, radix, precision: precision as i64, emax, least_normal }
}

const PARAMETERS: [Parameters; 5] = [
    parameters("binary32", 2, 24, 127),
    parameters("binary64", 2, 53, 1023),
    parameters("binary128", 2, 113, 16383),
    parameters("decimal64", 10, 16, 384),
    parameters("decimal128", 10, 34, 6144),
];

impl Format {
    /// Every format, in ascending order.
    pub const ALL: [Self; 5] =
        [Self::Binary32, Self::Binary64, Self::Binary128, Self::Decimal64, Self::Decimal128];

    /// The name of the constructor in CBS.
    pub fn name(self) -> &'static str {
        self.parameters().name
    }

    fn parameters(self) -> &'static Parameters {
        &PARAMETERS[self as usize]
    }

    pub(super) fn radix(self) -> u32 {
        self.parameters().radix
    }

    pub(super) fn precision(self) -> i64 {
        self.parameters().precision
    }

    /// The least exponent of an integer coefficient: that of the subnormal numbers.
    pub(super) fn min_exponent(self) -> i64 {
        2 - self.parameters().emax - self.precision()
    }

    pub(super) fn max_exponent(self) -> i64 {
        self.parameters().emax - self.precision() + 1
    }

    /// The least coefficient that has all its digits.
    pub(super) fn least_normal(self) -> u128 {
        self.parameters().least_normal
    }

    pub(super) fn ranks_per_exponent(self) -> u128 {
        self.least_normal() * u128::from(self.radix() - 1)
    }

    pub(super) fn infinity_rank(self) -> u128 {
        self.rank(self.least_normal(), self.max_exponent() + 1)
    }

    /// The coefficient must have all its digits, unless the exponent is the least.
    pub(super) fn rank(self, coefficient: u128, exponent: i64) -> u128 {
        (exponent - self.min_exponent()) as u128 * self.ranks_per_exponent() + coefficient
    }

    pub(super) fn coefficient_and_exponent(self, rank: u128) -> (u128, i64) {
        let steps = rank.saturating_sub(self.least_normal()) / self.ranks_per_exponent();
        (rank - steps * self.ranks_per_exponent(), self.min_exponent() + steps as i64)
    }
}
