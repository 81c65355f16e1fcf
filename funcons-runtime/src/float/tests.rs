//! Floats against the processor, `rustc_apfloat`, and the reference values of `reference.txt`.

use num_bigint::BigInt;

use super::Format::{Binary32, Binary64, Binary128, Decimal64, Decimal128};
use super::{Exact, Float, Format, Function, Rounding};

const FUNCTIONS: [Function; 15] = {
    use Function::*;
    [Log, Log10, Exp, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh]
};

type Binary = fn(Float, Float) -> Float;
const BINARY_OPERATIONS: [(&str, Binary); 7] = [
    ("add", Float::add),
    ("subtract", Float::subtract),
    ("multiply", Float::multiply),
    ("divide", Float::divide),
    ("remainder", Float::remainder),
    ("power", Float::power),
    ("atan2", Float::atan2),
];

/// Reads a numeral such as `-1.5e3`, `inf` or `nan`.
fn number(format: Format, text: &str) -> Float {
    if text.ends_with("inf") {
        return Float::infinity(format, text.starts_with('-'));
    }
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, "0"));
    let result = Float::from_decimal(format, whole, fraction, exponent);
    assert_eq!(result.is_nan(), text == "nan", "{text}");
    result
}

fn evaluate(format: Format, operation: &str, operands: &[&str]) -> Float {
    let operand = |index: usize| number(format, operands[index]);
    if let Some((_, binary)) = BINARY_OPERATIONS.iter().find(|(name, _)| *name == operation) {
        return binary(operand(0), operand(1));
    }
    if let Some(function) = FUNCTIONS.iter().find(|f| format!("{f:?}").to_lowercase() == operation) {
        return operand(0).apply(*function);
    }
    match operation {
        "pi" => Float::pi(format),
        "e" => Float::e(format),
        "sqrt" => operand(0).square_root(),
        "multiply-add" => operand(0).multiply_add(operand(1), operand(2)),
        "integer-power" => operand(0).integer_power(&operands[1].parse().unwrap()),
        source => number(named(source), operands[0]).convert(format),
    }
}

fn named(name: &str) -> Format {
    Format::ALL.into_iter().find(|format| format.name() == name).unwrap()
}

/// Finite values spread over the whole format, from a fixed seed.
fn samples(format: Format) -> impl Iterator<Item = Float> {
    let mut state = 1u128;
    std::iter::repeat_with(move || {
        state = state.wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645).wrapping_add(1);
        let bits = state.rotate_left(64);
        Float { format, negative: state >> 127 == 1, rank: bits % format.infinity_rank() }
    })
}

#[test]
fn results_match_the_reference_values() {
    let mut wrong = Vec::new();
    for line in include_str!("reference.txt").lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<_> = line.split(' ').collect();
        let [format, operation, operands @ .., "=", expected] = &words[..] else { panic!("{line}") };
        let format = named(format);
        let (actual, expected) = (evaluate(format, operation, operands), number(format, expected));
        let from_libm = format == Binary64
            && (operation.ends_with("power")
                || FUNCTIONS.iter().any(|f| operation.starts_with(&format!("{f:?}").to_lowercase())));
        if actual.negative != expected.negative || actual.rank.abs_diff(expected.rank) > from_libm.into() {
            wrong.push(format!("{line}, not {actual}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn exact_arithmetic_agrees_with_the_processor_and_apfloat() {
    for format in [Binary32, Binary64, Binary128] {
        let values: Vec<_> = samples(format).take(1500).collect();
        for pair in values.windows(2) {
            let x = pair[0];
            let nearby = Float { rank: x.rank ^ (pair[1].rank % (format.least_normal() * 2)), ..pair[1] };
            for y in [pair[1], nearby].into_iter().filter(|y| y.is_finite()) {
                let (a, b) = (x.exact(), y.exact());
                assert_eq!(a.add(&b).round(format), x.add(y));
                assert_eq!(a.multiply(&b).round(format), x.multiply(y));
                assert_eq!(a.divide(&b).round(format), x.divide(y));
                assert_eq!(a.remainder(&b).round(format), x.remainder(y));
                assert_eq!(a.multiply(&b).add(&a).round(format), x.multiply_add(y, x));
                assert_eq!(a.square_root(format.precision()).round(format), x.absolute().square_root());
            }
        }
    }
}

#[test]
fn wide_formats_have_the_special_cases_of_binary64() {
    let texts = ["nan", "inf", "-inf", "0", "-0", "1", "-1", "0.25", "-0.25", "3", "-3", "4", "-4"];
    let agree = |wide: Float, narrow: Float, case: String| {
        let wide = wide.convert(Binary64);
        let slack = if narrow.is_finite() && !narrow.is_zero() { 8 } else { 0 };
        assert!(
            wide.negative == narrow.negative && wide.rank.abs_diff(narrow.rank) <= slack,
            "{case}: {wide}"
        );
    };
    for format in [Binary128, Decimal64, Decimal128] {
        let values = texts.map(|text| (number(format, text), number(Binary64, text)));
        for (x, narrow_x) in values {
            agree(x.square_root(), narrow_x.square_root(), format!("sqrt {x}"));
            for function in FUNCTIONS {
                agree(x.apply(function), narrow_x.apply(function), format!("{function:?} {x}"));
            }
            for (y, narrow_y) in values {
                assert_eq!(x.compare(y), narrow_x.to_f64().partial_cmp(&narrow_y.to_f64()));
                for (name, operation) in BINARY_OPERATIONS {
                    agree(operation(x, y), operation(narrow_x, narrow_y), format!("{name} {x} {y}"));
                }
                for (z, narrow_z) in values {
                    agree(
                        x.multiply_add(y, z),
                        narrow_x.multiply_add(narrow_y, narrow_z),
                        format!("{x} {y} {z}"),
                    );
                }
            }
        }
    }
}

#[test]
fn rounding_to_integers() {
    use Rounding::*;
    let cases = [
        ("2.5", [2, 3, 2, 3, 2]),
        ("3.5", [4, 4, 3, 4, 3]),
        ("-2.5", [-2, -3, -3, -2, -2]),
        ("-0.25", [0, 0, -1, 0, 0]),
        ("0.75", [1, 1, 0, 1, 0]),
        ("-7e3", [-7000; 5]),
    ];
    for format in Format::ALL {
        for (text, expected) in cases {
            let actual =
                [TiesToEven, TiesAway, Floor, Ceiling, Truncate].map(|r| number(format, text).to_integer(r));
            assert_eq!(actual, expected.map(|n| Some(BigInt::from(n))), "{format:?} {text}");
        }
        assert_eq!(number(format, "inf").to_integer(Floor), None);
        assert_eq!(number(format, "nan").to_integer(Truncate), None);
    }
}

#[test]
fn parts_outside_the_format_are_rounded() {
    let float = |format, coefficient: u64, exponent: &str| {
        Float::from_parts(format, false, coefficient.into(), &exponent.parse().unwrap())
    };
    assert_eq!(float(Binary64, 3, "-1"), Float::from(1.5));
    assert_eq!(float(Binary64, (1 << 53) + 1, "0"), Float::from(9007199254740992.0));
    assert_eq!(float(Binary64, (1 << 53) - 1, "971"), Float::from(f64::MAX));
    assert_eq!(float(Binary64, (1 << 54) - 1, "970"), Float::from(f64::INFINITY));
    assert_eq!(float(Binary64, 1, "-1075"), Float::from(0.0));
    assert_eq!(float(Binary64, 3, "-1076"), Float::from(5e-324));
    assert_eq!(float(Decimal64, 10, "-1"), float(Decimal64, 1, "0"));
    for format in Format::ALL {
        assert_eq!(float(format, 1, "99999999999999999999999"), number(format, "inf"));
        assert_eq!(float(format, 0, "99999999999999999999999"), number(format, "0"));
        assert_eq!(number(format, "-1e-99999999999999999999999"), number(format, "-0"));
        assert_eq!(number(format, &format!("0.{}1e70001", "0".repeat(70_000))), number(format, "1"));
    }
}

#[test]
fn invalid_numerals_are_the_quiet_nan() {
    let invalid = [["", "0", "0"], ["1", "", "0"], ["1", "0", ""], ["1", "-0", "0"], ["1_0", "0", "0"]];
    for format in Format::ALL {
        for [whole, fraction, exponent] in invalid.into_iter().chain([["--1", "0", "0"], ["1", "0", "+"]]) {
            assert_eq!(Float::from_decimal(format, whole, fraction, exponent), Float::quiet_nan(format));
        }
        assert_eq!(Float::from_decimal(format, "+01", "50", "+01"), number(format, "15"));
    }
}

#[test]
fn notation() {
    for (float, text) in [
        (Float::from(0.1), "0.1"),
        (Float::from(-0.0), "-0.0"),
        (Float::from(1e21), "1000000000000000000000.0"),
        (number(Binary32, "0.1"), r#"decimal-float(binary32,"1","0","-1")"#),
        (number(Binary128, "-0"), r#"decimal-float(binary128,"-0","0","0")"#),
        (number(Decimal64, "-12.50"), r#"decimal-float(decimal64,"-1","25","1")"#),
        (number(Binary64, "-inf"), "negative-infinity(binary64)"),
        (Float::signaling_nan(Decimal128), "signaling-not-a-number(decimal128)"),
        (Float::signaling_nan(Binary32).add(number(Binary32, "1")), "quiet-not-a-number(binary32)"),
    ] {
        assert_eq!(float.to_string(), text);
    }
}

#[test]
fn notation_reads_back() {
    for format in Format::ALL {
        let extremes = [1, format.infinity_rank() - 1].map(|rank| Float { format, negative: false, rank });
        for float in samples(format).take(20).chain(extremes) {
            let text = float.to_string();
            let read = match text.split('"').collect::<Vec<_>>()[..] {
                [_, whole, _, fraction, _, exponent, _] => {
                    Float::from_decimal(format, whole, fraction, exponent)
                }
                _ => number(format, &text),
            };
            assert_eq!(read, float);
        }
    }
}

#[test]
fn values_are_totally_ordered() {
    let ascending = Format::ALL.map(|format| {
        let numbers = ["-inf", "-10", "-9.5", "-0", "0", "1e-40", "0.99", "1", "inf"];
        let mut values = numbers.map(|text| number(format, text)).to_vec();
        values.extend([Float::signaling_nan(format), Float::quiet_nan(format)]);
        values
    });
    assert!(ascending.concat().is_sorted_by(|x, y| x < y));
    assert_eq!(Float::from(-f64::NAN), Float::quiet_nan(Binary64).negate());
    assert_eq!(Exact::new(true, 1u8.into(), 10, 0).round(Decimal128), Float::one(Decimal128, true));
}
