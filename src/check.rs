//! `cbs check`: reports everything that is wrong with a specification.

use crate::failure::{self, Failure};
use crate::options::Specification;
use cbs_parser::Diagnostic;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// .cbs files, or folders of them
    #[arg(required = true, value_name = "PATH", id = "files")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub specification: Specification,
}

pub fn check(arguments: &Arguments) -> Result<(), Failure> {
    let loaded = arguments.specification.load(&arguments.paths, true)?;
    let mut diagnostics = loaded.warnings;
    for name in loaded.unchosen {
        let specification = Specification { lang: Some(name), ..arguments.specification.clone() };
        let found =
            specification.load(&arguments.paths, true).map_or_else(|errors| errors, |loaded| loaded.warnings);
        // What the languages have in common is analysed with each.
        let shown: Vec<String> = diagnostics.iter().map(Diagnostic::to_string).collect();
        diagnostics.extend(found.into_iter().filter(|diagnostic| !shown.contains(&diagnostic.to_string())));
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Err(diagnostics.into());
    }
    failure::show(&diagnostics);
    Ok(())
}
