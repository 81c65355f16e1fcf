//! Bit vectors: values of the constructor `bit-vector`, most significant bit first.

use super::as_count;
use crate::{Machine, Term, known};
use num_bigint::{BigInt, BigUint};
use std::iter::repeat_n;

pub fn bit_vector_not(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [vector] = arguments else { return None };
    Some(from_bits(to_bits(vector)?.into_iter().map(|bit| !bit)))
}

pub fn bit_vector_and(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    bitwise(arguments, |a, b| a & b)
}

pub fn bit_vector_or(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    bitwise(arguments, |a, b| a | b)
}

pub fn bit_vector_xor(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    bitwise(arguments, |a, b| a ^ b)
}

pub fn bit_vector_shift_left(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let (bits, places) = shift_operands(arguments)?;
    Some(from_bits(bits.into_iter().skip(places).chain(repeat_n(false, places))))
}

pub fn bit_vector_logical_shift_right(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let (bits, places) = shift_operands(arguments)?;
    Some(shift_right(&bits, places, false))
}

pub fn bit_vector_arithmetic_shift_right(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let (bits, places) = shift_operands(arguments)?;
    Some(shift_right(&bits, places, is_negative(&bits)))
}

pub fn integer_to_bit_vector(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [number, width] = arguments else { return None };
    let (number, width) = (number.as_integer()?, as_count(width)?);
    machine.allow_size(width)?;
    let bytes = number.to_signed_bytes_le();
    let sign_extension = if *number < BigInt::ZERO { 0xff } else { 0 };
    let bit = |place: usize| bytes.get(place / 8).unwrap_or(&sign_extension) >> (place % 8) & 1 == 1;
    Some(from_bits((0..width).rev().map(bit)))
}

pub fn bit_vector_to_integer(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [vector] = arguments else { return None };
    let bits = to_bits(vector)?;
    Some(Term::integer(unsigned(&bits)? - (BigInt::from(is_negative(&bits)) << bits.len())))
}

pub fn bit_vector_to_natural(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [vector] = arguments else { return None };
    unsigned(&to_bits(vector)?).map(Term::integer)
}

/// The low `width` bits of `word`.
pub(super) fn from_word(word: u32, width: u32) -> Term {
    from_bits((0..width).rev().map(|place| word >> place & 1 == 1))
}

fn from_bits(bits: impl Iterator<Item = bool>) -> Term {
    Term::data(known::BIT_VECTOR, Term::from_items(bits.map(Term::boolean).collect()))
}

fn to_bits(vector: &Term) -> Option<Vec<bool>> {
    vector.fields_of(known::BIT_VECTOR)?.as_slice().iter().map(Term::as_boolean).collect()
}

fn is_negative(bits: &[bool]) -> bool {
    bits.first() == Some(&true)
}

fn unsigned(bits: &[bool]) -> Option<BigInt> {
    let digits: Vec<u8> = bits.iter().copied().map(u8::from).collect();
    BigUint::from_radix_be(&digits, 2).map(BigInt::from)
}

fn bitwise(arguments: &[Term], operation: impl Fn(bool, bool) -> bool) -> Option<Term> {
    let [left, right] = arguments else { return None };
    let (left, right) = (to_bits(left)?, to_bits(right)?);
    (left.len() == right.len()).then(|| from_bits(left.into_iter().zip(right).map(|(a, b)| operation(a, b))))
}

/// The bits, and a distance of at most their number.
fn shift_operands(arguments: &[Term]) -> Option<(Vec<bool>, usize)> {
    let [vector, places] = arguments else { return None };
    let bits = to_bits(vector)?;
    let places = as_count(places)?.min(bits.len());
    Some((bits, places))
}

fn shift_right(bits: &[bool], places: usize, fill: bool) -> Term {
    from_bits(repeat_n(fill, places).chain(bits[..bits.len() - places].iter().copied()))
}
