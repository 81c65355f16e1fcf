//! `cbs check`: reports everything that is wrong with a specification.

use crate::failure::{self, Failure};
use crate::options::Specification;
use cbs_index::Document;
use cbs_parser::Diagnostic;
use cbs_parser::ast::File;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Arguments {
    /// .cbs files, or folders of them
    #[arg(required = true, value_name = "PATH", id = "files")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub specification: Specification,
    /// Accept built-in funcons that a Rust host is to implement
    #[arg(long)]
    pub host: bool,
}

impl Arguments {
    pub fn specification(&self) -> Specification {
        Specification { host_built_ins: self.host, ..self.specification.clone() }
    }
}

pub fn check(arguments: &Arguments) -> Result<(), Failure> {
    let specification = &arguments.specification();
    let (files, syntax_errors) = cbs_analysis::load(&[&specification.paths[..], &arguments.paths].concat());
    let diagnostics = findings(specification, &files, &syntax_errors);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics.into());
    }
    failure::show(&diagnostics);
    Ok(())
}

/// The findings on documents that are already parsed, for `cbs doc` and `cbs lsp`.
pub fn documents(specification: &Specification, documents: &[Arc<Document>]) -> Vec<Diagnostic> {
    let files: Vec<File> = documents.iter().map(|document| document.file.clone()).collect();
    let syntax_errors: Vec<_> =
        documents.iter().flat_map(|document| document.syntax_errors.clone()).collect();
    findings(specification, &files, &syntax_errors)
}

/// Every error and warning, starting with the syntax errors.
fn findings(specification: &Specification, files: &[File], syntax_errors: &[Diagnostic]) -> Vec<Diagnostic> {
    let analyse =
        |specification: &Specification| specification.analyse(files.to_vec(), syntax_errors.to_vec(), true);
    let loaded = match analyse(specification) {
        Ok(loaded) => loaded,
        Err(diagnostics) => return diagnostics,
    };
    let mut diagnostics = loaded.warnings;
    for name in loaded.unchosen {
        let specification = Specification { lang: Some(name), ..specification.clone() };
        let found = analyse(&specification).map_or_else(|errors| errors, |loaded| loaded.warnings);
        // What the languages have in common is analysed with each.
        let shown: Vec<String> = diagnostics.iter().map(Diagnostic::to_string).collect();
        diagnostics.extend(found.into_iter().filter(|diagnostic| !shown.contains(&diagnostic.to_string())));
    }
    diagnostics
}
