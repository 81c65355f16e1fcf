//! The options that several commands share, and the library that they select.

use crate::languages::{Scope, Selection};
use cbs_analysis::{Options, analyse, load};
use cbs_index::{Class, tokenise};
use cbs_language::Language;
use cbs_parser::Diagnostic;
use cbs_parser::ast::File;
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
    /// A bundled language; by default it follows from the file's extension
    #[arg(long, value_name = "NAME")]
    pub lang: Option<String>,
    #[arg(skip)]
    pub host_built_ins: bool,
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
    #[command(flatten)]
    pub resources: crate::resources::Resources,
}

/// The files of a specification, analysed.
pub struct Loaded {
    pub base: Library,
    pub layer: Layer,
    pub files: Vec<File>,
    /// After `load`, only warnings.
    pub diagnostics: Vec<Diagnostic>,
    pub language: Option<Language>,
    /// The languages in the files, if there are several and none was chosen.
    pub unchosen: Vec<String>,
}

/// Whether a file could not be read, or has this syntax error in its grammar.
fn may_lose_productions(error: &Diagnostic) -> bool {
    error.labels.first().is_none_or(|place| {
        let before = place.source.text().get(..place.span.start as usize).unwrap_or("");
        let keyword = tokenise(before).into_iter().rfind(|token| token.class == Class::Keyword);
        keyword.is_none_or(|keyword| matches!(&before[keyword.span.range()], "Syntax" | "Lexis" | "SDF"))
    })
}

impl Specification {
    /// The paths and texts of the bundled language that `--lang` names.
    pub fn language_sources(&self) -> &'static [(&'static str, &'static str)] {
        let wanted = self.lang.as_deref().map(cbs_language::LanguageFiles::normalise);
        let bundled = crate::dropped_in::LANGUAGES.iter().find(|known| Some(known.name) == wanted.as_deref());
        bundled.map_or(&[], |language| language.files)
    }

    /// The paths and texts of the compiled funcons that a specification extends.
    pub fn library_sources(&self) -> Vec<(&'static str, &'static str)> {
        if self.no_std {
            Vec::new()
        } else {
            [funcons_generated::SOURCES, crate::dropped_in::SOURCES].concat()
        }
    }

    /// Analyses the `--spec` files and `more`, with or without what was `dropped_in` at build time.
    pub fn load(&self, more: &[PathBuf], dropped_in: bool) -> Result<Loaded, Vec<Diagnostic>> {
        let (files, syntax_errors) = load(&[&self.paths, more].concat());
        let loaded = self.analyse(files, syntax_errors, dropped_in)?;
        if loaded.diagnostics.iter().any(Diagnostic::is_error) { Err(loaded.diagnostics) } else { Ok(loaded) }
    }

    /// Analyses parsed files, going on after errors. `diagnostics` are those from reading and parsing them.
    pub fn analyse(
        &self,
        mut files: Vec<File>,
        mut diagnostics: Vec<Diagnostic>,
        dropped_in: bool,
    ) -> Result<Loaded, Vec<Diagnostic>> {
        let mut base = Library::default();
        let (parsed, standard) = (
            !diagnostics.iter().any(may_lose_productions),
            !self.no_std && !files.iter().any(File::stands_alone),
        );
        let selection = Selection::new(&mut files, self.lang.as_deref(), standard && dropped_in)?;
        if standard {
            base = funcons_generated::library();
            if dropped_in {
                base.add_compiled(&crate::dropped_in::LAYER);
            }
        }
        selection.bundled.inspect(|language| base.add_compiled(language.funcons));
        base.set_interpreter(cbs_reference::INTERPRETER);
        let mut layer = Layer::default();
        if !files.is_empty() {
            let mut options = Options::default();
            options.shadows = selection.specified;
            options.host_built_ins = self.host_built_ins;
            let analysis = analyse(&files, &base, options);
            diagnostics.extend(analysis.diagnostics);
            layer = analysis.layer;
        }
        let mut language = None;
        // With a production lost to a syntax error, every rule that uses it would be reported too.
        if parsed && (selection.specified || selection.bundled.is_some()) {
            let mut library = base.clone();
            library.add(layer.clone());
            let (checked, problems) = selection.language(&files, &library);
            language = checked;
            diagnostics.extend(problems);
        }
        Ok(Loaded { base, layer, files, diagnostics, language, unchosen: selection.unchosen })
    }

    /// The library to run terms with. Warnings are left to `cbs check`.
    pub fn library(&self) -> Result<Scope, Vec<Diagnostic>> {
        let Loaded { mut base, layer, language, unchosen, .. } = self.load(&[], true)?;
        base.add(layer);
        Ok(Scope::new(base, language, unchosen))
    }
}

impl Execution {
    pub fn library(&self) -> Result<Scope, Vec<Diagnostic>> {
        let mut scope = self.specification.library()?;
        if self.engine == Engine::Reference {
            scope.library.interpret_only();
        }
        Ok(scope)
    }

    pub fn limits(&self) -> Limits {
        let mut limits = self.resources.limits();
        limits.steps = self.max_steps;
        limits
    }
}
