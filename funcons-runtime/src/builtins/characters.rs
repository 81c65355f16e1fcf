//! Characters and their encodings. A surrogate is a code point like any other, so each is total.

use super::bits::from_word;
use crate::{Machine, Term};

pub fn unicode_character(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(Term::Char(code_point(arguments)?.into()))
}

pub fn utf_8(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let point = code_point(arguments)?;
    let (marker, continuations) = match point {
        ..0x80 => (0, 0),
        0x80..0x800 => (0xc0, 1),
        0x800..0x1_0000 => (0xe0, 2),
        _ => (0xf0, 3),
    };
    let first = marker | point >> (6 * continuations);
    let rest = (0..continuations).rev().map(|later| 0x80 | point >> (6 * later) & 0x3f);
    Some([first].into_iter().chain(rest).map(|byte| from_word(byte, 8)).collect())
}

pub fn utf_16(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let point = code_point(arguments)?;
    Some(match point.checked_sub(0x1_0000) {
        None => from_word(point, 16),
        Some(beyond) => {
            Term::pair(from_word(0xd800 | beyond >> 10, 16), from_word(0xdc00 | beyond & 0x3ff, 16))
        }
    })
}

pub fn utf_32(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(from_word(code_point(arguments)?, 32))
}

fn code_point(arguments: &[Term]) -> Option<u32> {
    let [Term::Int(point)] = arguments else { return None };
    u32::try_from(*point).ok().filter(|point| *point <= char::MAX.into())
}
