//! Parses CBS specifications (`.cbs`), funcon terms (`.fct`) and tests (`.config`) into syntax trees.

pub mod ast;
mod diagnostic;
mod escape;
mod source;
mod walk;

pub use diagnostic::{Diagnostic, Label, Severity};
pub use escape::{quoted, unescape};
pub use source::{Source, Span};
pub use walk::find_files;

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: usize = 64 << 20;

/// Parses a `.cbs` file. A declaration with a syntax error is reported and left out.
pub fn parse_cbs(source: &Source) -> (ast::File, Vec<Diagnostic>) {
    unimplemented!("{source:?}")
}

/// Parses a `.fct` file: one term.
pub fn parse_term(source: &Source) -> Result<ast::Term, Diagnostic> {
    unimplemented!("{source:?}")
}

/// Parses a `.config` file.
pub fn parse_config(source: &Source) -> Result<ast::Config, Diagnostic> {
    unimplemented!("{source:?}")
}

/// Reads the next white-space-separated term, consuming no more of `input` than it must.
pub fn read_term(input: &mut dyn std::io::BufRead) -> Result<Option<(Source, ast::Term)>, Diagnostic> {
    unimplemented!("{:?}", input.fill_buf())
}
