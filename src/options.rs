//! The options that several commands share, and the library that they select.

use cbs_analysis::{Options, analyse, load};
use cbs_parser::Diagnostic;
use cbs_parser::ast::{DeclarationKind, File};
use clap::{Args, ValueEnum};
use funcons_runtime::ir::Layer;
use funcons_runtime::{Library, Limits};
use std::path::PathBuf;

#[derive(Args, Clone, Default)]
pub struct Specification {
    /// Load these .cbs files or folders as well
    #[arg(long = "spec", value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Leave out the standard library; the built-ins remain for other files to declare
    #[arg(long)]
    pub no_std: bool,
}

#[derive(ValueEnum, Clone, Copy, Default, PartialEq)]
pub enum Engine {
    /// Generated Rust, with congruences refocused and hot terms specialised
    #[default]
    Compiled,
    /// The rules, literally, one small step at a time
    Reference,
}

#[derive(Args, Clone, Default)]
pub struct Execution {
    #[command(flatten)]
    pub specification: Specification,
    /// What applies the rules
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    /// Resolve nondeterminism pseudo-randomly
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Stop after N transitions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

/// The files of a specification, analysed.
pub struct Loaded {
    pub base: Library,
    pub layer: Layer,
    pub warnings: Vec<Diagnostic>,
}

/// Whether the files declare built-in types, as only a library that stands alone does.
fn stands_alone(files: &[File]) -> bool {
    let mut declarations = files.iter().flat_map(File::declarations);
    declarations
        .any(|declaration| declaration.built_in && matches!(declaration.kind, DeclarationKind::Type(_)))
}

impl Specification {
    /// Analyses the `--spec` files and `more`, with or without what was `dropped_in` at build time.
    pub fn load(&self, more: &[PathBuf], dropped_in: bool) -> Result<Loaded, Vec<Diagnostic>> {
        let (files, mut diagnostics) = load(&[&self.paths, more].concat());
        let mut base = Library::default();
        if !self.no_std && !stands_alone(&files) {
            base = funcons_generated::library();
            if dropped_in {
                base.add_compiled(&crate::dropped_in::LAYER);
            }
        }
        base.set_interpreter(cbs_reference::INTERPRETER);
        let mut layer = Layer::default();
        if !files.is_empty() {
            let analysis = analyse(&files, &base, Options::default());
            diagnostics.extend(analysis.diagnostics);
            layer = analysis.layer;
        }
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(diagnostics);
        }
        Ok(Loaded { base, layer, warnings: diagnostics })
    }

    /// The library to run terms with. Warnings are left to `cbs check`.
    pub fn library(&self) -> Result<Library, Vec<Diagnostic>> {
        let Loaded { mut base, layer, .. } = self.load(&[], true)?;
        base.add(layer);
        Ok(base)
    }
}

impl Execution {
    pub fn library(&self) -> Result<Library, Vec<Diagnostic>> {
        let mut library = self.specification.library()?;
        if self.engine == Engine::Reference {
            library.interpret_only();
        }
        Ok(library)
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.steps = self.max_steps;
        limits
    }
}
