//! Where things are: rules in their files, and terms in the text of a translated program.

use cbs_language::{Language, Translation};
use cbs_parser::{Diagnostic, Source, Span};
use funcons_runtime::Term;
use funcons_runtime::ir::Origin;

/// A program and its translation.
pub struct Program<'a> {
    pub source: Source,
    pub language: &'a Language,
    pub translation: Translation,
}

impl Program<'_> {
    /// The first line of the phrase that a subterm of the translation is for.
    pub fn phrase(&self, subterm: &Term) -> Option<Span> {
        let span = self.translation.origin(subterm)?;
        let (text, start) = (self.source.slice(span), span.start as usize);
        Some(Span::new(start, start + text.lines().next().unwrap_or(text).len()))
    }

    /// `--> file:line:column`, and the line with `span` underlined.
    pub fn excerpt(&self, span: Span) -> String {
        let shown = Diagnostic::error("", "").label(&self.source, span, "").render(false);
        shown.lines().skip(1).collect::<Vec<_>>().join("\n")
    }
}

/// The file of a rule. The standard library is compiled from a crate beside `cbs-src`.
pub fn file(origin: &Origin) -> &str {
    origin
        .file
        .strip_prefix("../")
        .filter(|path| path.starts_with("cbs-src/funcons/"))
        .unwrap_or(&origin.file)
}

pub fn place(origin: &Origin) -> String {
    format!("{}:{}", file(origin), origin.line)
}

/// Each line of `text` after `margin`.
pub fn indented(text: &str, margin: &str) -> String {
    text.lines().map(|line| format!("{margin}{line}").trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}
