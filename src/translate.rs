//! `cbs translate`: prints the funcon term of a program.

use crate::failure::Failure;
use crate::options::{Execution, Specification};
use cbs_parser::Source;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// A program in a specified language
    file: PathBuf,
    #[command(flatten)]
    specification: Specification,
}

pub fn translate(Arguments { file, specification }: &Arguments) -> Result<(), Failure> {
    let execution = Execution { specification: specification.clone(), ..Execution::default() };
    let (scope, program) = (execution.library()?, Source::read(file)?);
    let scope = scope.for_program(file, &execution)?.unwrap_or(&scope);
    let translation = scope.translate(&program)?.translation;
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "{}", translation.term().display(scope))?;
    // The process is about to end, and freeing a large term would only delay that.
    std::mem::forget(translation);
    Ok(out.flush()?)
}
