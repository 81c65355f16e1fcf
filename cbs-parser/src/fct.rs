//! Parses funcon terms: `.fct` files, the values in `.config` files, and values on an input stream.

use std::io::{BufRead, Read};

use crate::ast::{Term, TermKind};
use crate::build::term::TermBuilder;
use crate::grammar::{Rule, parse_at};
use crate::source::{too_large, unreadable};
use crate::{Diagnostic, MAX_FILE_BYTES, MAX_TERM_DEPTH, Source};

/// Parses a `.fct` file: one term.
pub fn parse_term(source: &Source) -> Result<Term, Diagnostic> {
    parse_until(source, 0, None).map(|(term, _)| term)
}

/// Parses from `offset` to the end of the text, or to `terminator`, whose offset is returned.
/// Before a terminator, `a, b` stands for `(a, b)`.
pub(crate) fn parse_until(
    source: &Source,
    mut offset: usize,
    terminator: Option<char>,
) -> Result<(Term, usize), Diagnostic> {
    let mut builder = TermBuilder::new(source, MAX_TERM_DEPTH);
    let mut earlier = Vec::new();
    while let Some(batch) = parse_at(source, Rule::batch, offset)?.next() {
        offset = batch.consumed().end as usize;
        if batch.children().next().is_none() {
            break;
        }
        for token in batch.children() {
            let start = token.consumed().start as usize;
            match token.rule() {
                Rule::comma if terminator.is_some() && !builder.in_brackets() => {
                    earlier.push(builder.finish(start)?)
                }
                _ => builder.push(&token).map_err(|error| missing(terminator, &builder, error))?,
            }
        }
    }
    if source.text()[offset..].chars().next() != terminator {
        return Err(missing(terminator, &builder, builder.unexpected(offset)));
    }
    let last = builder.finish(offset)?;
    let Some(span) = earlier.first().map(|first| first.span.to(last.span)) else { return Ok((last, offset)) };
    earlier.push(last);
    Ok((Term { kind: TermKind::Sequence(earlier), span }, offset))
}

fn missing(terminator: Option<char>, builder: &TermBuilder, error: Diagnostic) -> Diagnostic {
    match terminator {
        Some(terminator) if error.code == "syntax" && !builder.in_brackets() => {
            error.hint(format!("each setting is a term followed by `{terminator}`"))
        }
        _ => error,
    }
}

/// Reads the next term from standard input or the like, or `None` at its end.
///
/// White space outside brackets and quotes ends a term, and nothing after it is read. So `true false` is
/// two terms, and an application needs its brackets: `tuple(1, 2)`.
pub fn read_term(input: &mut dyn BufRead) -> Result<Option<(Source, Term)>, Diagnostic> {
    let path = std::path::Path::new("<stdin>");
    let mut text = Vec::new();
    let (mut depth, mut quote, mut escaped) = (0usize, None, false);
    for byte in input.bytes() {
        let byte = byte.map_err(|error| unreadable(path, &error))?;
        match (quote, byte) {
            (Some(_), b'\n') => break,
            (Some(_), _) if escaped => escaped = false,
            (Some(_), b'\\') => escaped = true,
            (Some(open), _) if byte == open => quote = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (None, _) if depth > 0 || !byte.is_ascii_whitespace() => {}
            (None, _) if text.is_empty() => continue,
            (None, _) => break,
        }
        text.push(byte);
        if text == "\u{feff}".as_bytes() {
            text.clear();
        } else if text.len() > MAX_FILE_BYTES {
            return Err(too_large(path));
        }
    }
    if text.is_empty() {
        return Ok(None);
    }
    let source = Source::decode(path, &text)?;
    parse_term(&source).map(|term| Some((source, term)))
}
