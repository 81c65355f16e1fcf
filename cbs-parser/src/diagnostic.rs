//! Errors and warnings that point into source text.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Source, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    Error,
}

/// A place that a diagnostic points at.
#[derive(Clone, Debug)]
pub struct Label {
    pub source: Source,
    pub span: Span,
    pub message: String,
}

/// An error or a warning. `Display` renders it without colour.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for this kind of problem, such as `unknown-name`.
    pub code: &'static str,
    pub message: String,
    /// The first label is the place of the problem; the others are related places.
    pub labels: Vec<Label>,
    pub hints: Vec<String>,
}

impl Diagnostic {
    pub fn error(code: &'static str, message: impl Into<String>) -> Self {
        let message = message.into();
        Diagnostic { severity: Severity::Error, code, message, labels: Vec::new(), hints: Vec::new() }
    }

    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Self::error(code, message) }
    }

    /// Adds a place, with a message that may be empty.
    #[must_use]
    pub fn label(mut self, source: &Source, span: Span, message: impl Into<String>) -> Self {
        self.labels.push(Label { source: source.clone(), span, message: message.into() });
        self
    }

    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message with `file:line:column` and the source lines, without a final line end.
    pub fn render(&self, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(&self.message).id(self.code));
        let mut kind = AnnotationKind::Primary;
        for labels in self.labels.chunk_by(|a, b| a.source == b.source) {
            let source = &labels[0].source;
            let (text, first_line, offset) = source.lines_around(labels.iter().map(|label| label.span));
            let mut snippet =
                Snippet::source(text).line_start(first_line).path(source.path().to_string_lossy());
            for label in labels {
                let within = |at: u32| text.floor_char_boundary((at as usize).saturating_sub(offset));
                let message = Some(label.message.as_str()).filter(|message| !message.is_empty());
                let range = within(label.span.start)..within(label.span.end);
                snippet = snippet.annotation(kind.span(range).label(message));
                kind = AnnotationKind::Context;
            }
            group = group.element(snippet);
        }
        let group = group.elements(self.hints.iter().map(|hint| Level::HELP.message(hint)));
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}
