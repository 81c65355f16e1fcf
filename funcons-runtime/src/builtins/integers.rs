//! Unbounded integers. Machine words take an inlined path, and overflow falls back to `BigInt`.

use super::is_natural;
use crate::{Machine, Term};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Pow, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;

#[inline]
pub fn natural_successor(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    match arguments {
        [number] if is_natural(number) => integer_add(machine, &[number.clone(), Term::Int(1)]),
        _ => None,
    }
}

#[inline]
pub fn natural_predecessor(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    match arguments {
        [Term::Int(0)] => Some(Term::Empty),
        [number] if is_natural(number) => integer_subtract(machine, &[number.clone(), Term::Int(1)]),
        _ => None,
    }
}

#[inline]
pub fn integer_add(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    fold_words(arguments, 0, i64::checked_add).or_else(|| big_sum(machine, arguments))
}

#[inline]
pub fn integer_multiply(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    fold_words(arguments, 1, i64::checked_mul).or_else(|| big_product(machine, arguments))
}

#[inline]
pub fn integer_subtract(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    match arguments {
        [Term::Int(a), Term::Int(b)] if let Some(difference) = a.checked_sub(*b) => {
            Some(Term::Int(difference))
        }
        _ => big_binary(machine, arguments, |a, b| a - b),
    }
}

/// Rounds down.
#[inline]
pub fn integer_divide(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    divide(machine, arguments, Integer::div_floor, Integer::div_floor)
}

/// The result has the divisor's sign.
#[inline]
pub fn integer_modulo(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    divide(machine, arguments, Integer::mod_floor, Integer::mod_floor)
}

pub fn integer_power(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [base, exponent] = arguments else { return None };
    if let (Term::Int(base), Term::Int(exponent)) = (base, exponent)
        && let Some(power) = exponent.to_u32().and_then(|exponent| base.checked_pow(exponent))
    {
        return Some(Term::Int(power));
    }
    let (base, exponent) = (base.as_integer()?, exponent.as_integer()?.to_biguint()?);
    if base.bits() <= 1 {
        // The exponent is large, and only its parity matters to -1, 0 and 1.
        return Some(Term::integer(if exponent.is_odd() { base.into_owned() } else { base.abs() }));
    }
    let base_bits = base.magnitude().to_f64()?.log2().min(base.bits() as f64);
    machine.allow_size((base_bits * exponent.to_f64()? / 8.0) as usize)?;
    Some(Term::integer(Pow::pow(&*base, exponent)))
}

#[inline]
pub fn integer_absolute_value(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    match arguments {
        [Term::Int(number)] if let Some(magnitude) = number.checked_abs() => Some(Term::Int(magnitude)),
        [number] => big_binary(machine, &[number.clone(), Term::Int(0)], |number, _| number.abs()),
        _ => None,
    }
}

#[inline]
pub fn integer_is_less(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(Term::boolean(compare(arguments)?.is_lt()))
}

#[inline]
pub fn integer_is_less_or_equal(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(Term::boolean(compare(arguments)?.is_le()))
}

#[inline]
pub fn integer_is_greater(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(Term::boolean(compare(arguments)?.is_gt()))
}

#[inline]
pub fn integer_is_greater_or_equal(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(Term::boolean(compare(arguments)?.is_ge()))
}

pub fn binary_natural(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    read_digits(arguments, 2)
}

pub fn octal_natural(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    read_digits(arguments, 8)
}

pub fn decimal_natural(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    read_digits(arguments, 10)
}

pub fn hexadecimal_natural(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    read_digits(arguments, 16)
}

#[inline]
fn fold_words(arguments: &[Term], unit: i64, operation: impl Fn(i64, i64) -> Option<i64>) -> Option<Term> {
    let step = |total, argument: &Term| match argument {
        Term::Int(word) => operation(total, *word),
        _ => None,
    };
    arguments.iter().try_fold(unit, step).map(Term::Int)
}

fn big_sum(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let sum = arguments.iter().try_fold(BigInt::ZERO, |sum, term| Some(sum + &*term.as_integer()?))?;
    allow_bits(machine, sum.bits())?;
    Some(Term::integer(sum))
}

fn big_product(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let factors: Vec<_> = arguments.iter().map(Term::as_integer).collect::<Option<_>>()?;
    if factors.iter().any(|factor| factor.is_zero()) {
        return Some(Term::Int(0));
    }
    allow_bits(machine, factors.iter().map(|factor| factor.bits() - 1).sum())?;
    Some(Term::integer(factors.iter().map(|factor| &**factor).product()))
}

fn allow_bits(machine: &mut Machine, bits: u64) -> Option<()> {
    machine.allow_size(usize::try_from(bits / 8).unwrap_or(usize::MAX))
}

fn big_binary(
    machine: &mut Machine,
    arguments: &[Term],
    operation: fn(&BigInt, &BigInt) -> BigInt,
) -> Option<Term> {
    let [left, right] = arguments else { return None };
    let result = operation(&*left.as_integer()?, &*right.as_integer()?);
    allow_bits(machine, result.bits())?;
    Some(Term::integer(result))
}

#[inline]
fn divide(
    machine: &mut Machine,
    arguments: &[Term],
    words: impl Fn(&i64, &i64) -> i64,
    big: fn(&BigInt, &BigInt) -> BigInt,
) -> Option<Term> {
    match arguments {
        [Term::Int(_) | Term::Big(_), Term::Int(0)] => Some(Term::Empty),
        [Term::Int(a), Term::Int(b)] if *a != i64::MIN => Some(Term::Int(words(a, b))),
        _ => big_binary(machine, arguments, big),
    }
}

#[inline]
fn compare(arguments: &[Term]) -> Option<Ordering> {
    match arguments {
        [Term::Int(a), Term::Int(b)] => Some(a.cmp(b)),
        [a @ (Term::Int(_) | Term::Big(_)), b @ (Term::Int(_) | Term::Big(_))] => Some(a.cmp(b)),
        _ => None,
    }
}

fn read_digits(arguments: &[Term], radix: u32) -> Option<Term> {
    let [digits] = arguments else { return None };
    let digits = digits.as_string()?;
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Some(Term::Empty);
    }
    match i64::from_str_radix(&digits, radix) {
        Ok(word) => Some(Term::Int(word)),
        Err(_) => BigInt::parse_bytes(digits.as_bytes(), radix).map(Term::integer),
    }
}
