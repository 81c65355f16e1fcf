//! Which language a command works with, and the translation of its programs.

use crate::dropped_in::LANGUAGES;
use crate::options::Execution;
use crate::places::Program;
use cbs_language::{Language, LanguageFiles};
use cbs_parser::ast::File;
use cbs_parser::{Diagnostic, Source, one_of};
use funcons_runtime::{CompiledLanguage, Library};
use std::path::Path;
use std::sync::OnceLock;

type Errors = Vec<Diagnostic>;

/// What `--lang` and the `--spec` files make of the languages at hand.
#[derive(Default)]
pub struct Selection {
    /// Whether the files to analyse include those of a language.
    pub specified: bool,
    /// A bundled language whose compiled funcons can be used.
    pub bundled: Option<&'static CompiledLanguage>,
    /// The languages in the files, if there are several and none was chosen.
    pub unchosen: Vec<String>,
}

impl Selection {
    /// Leaves in `files` what is to be analysed: the plain funcons and at most one language.
    pub fn new(files: &mut Vec<File>, wanted: Option<&str>, can_use_compiled: bool) -> Result<Self, Errors> {
        let wanted = wanted.map(LanguageFiles::normalise);
        let mut languages = LanguageFiles::extract(files);
        let mut selection = Selection::default();
        let names: Vec<String> = languages.iter().map(|language| language.name.clone()).collect();
        if languages.iter().filter(|language| language.is_complete()).count() > 1 {
            languages.retain(|language| Some(&language.name) == wanted.as_ref());
            selection.unchosen = if wanted.is_none() { names.clone() } else { Vec::new() };
        }
        if let Some(wanted) = wanted.filter(|_| !languages.iter().any(LanguageFiles::is_complete)) {
            match LANGUAGES.iter().find(|language| language.name == wanted) {
                Some(bundled) if can_use_compiled && languages.is_empty() => {
                    selection.bundled = Some(bundled)
                }
                // Its compiled funcons depend on the standard library, and on nothing being added.
                Some(bundled) => languages.insert(0, LanguageFiles { name: wanted, files: parse(bundled) }),
                None if names.contains(&wanted) => {}
                None => {
                    let error =
                        Diagnostic::error("unknown-language", format!("there is no language `{wanted}`"));
                    return Err(vec![error.hint(how_to_choose(&names))]);
                }
            }
        }
        selection.specified = !languages.is_empty();
        files.extend(languages.into_iter().flat_map(|language| language.files));
        Ok(selection)
    }

    /// The chosen language, given the analysed `files` and a library with their funcons.
    pub fn language(&self, files: &[File], library: &Library) -> (Option<Language>, Vec<Diagnostic>) {
        match self.bundled {
            Some(bundled) => Language::new(&parse(bundled), library),
            None => Language::new(files, library),
        }
    }
}

/// The build has already checked these files.
fn parse(bundled: &CompiledLanguage) -> Vec<File> {
    bundled.files.iter().map(|(path, text)| cbs_parser::parse_cbs(&Source::new(path, text)).0).collect()
}

fn with_bundled(names: &[String]) -> impl Iterator<Item = &str> {
    names.iter().map(String::as_str).chain(LANGUAGES.iter().map(|language| language.name))
}

fn how_to_choose(names: &[String]) -> String {
    let choices: Vec<String> = with_bundled(names).map(|name| format!("`--lang {name}`")).collect();
    format!("name the language with {}", one_of(&[&choices[..], &["`--spec PATH`".to_owned()]].concat()))
}

/// A library, and the language whose funcons it includes, if any.
pub struct Scope {
    pub library: Library,
    pub language: Option<Language>,
    pub unchosen: Vec<String>,
    /// For each language that a file's extension can select, its own scope once that is needed.
    by_extension: Vec<OnceLock<Result<Scope, Errors>>>,
}

impl std::ops::Deref for Scope {
    type Target = Library;

    fn deref(&self) -> &Library {
        &self.library
    }
}

impl Scope {
    pub fn new(library: Library, language: Option<Language>, unchosen: Vec<String>) -> Self {
        let by_extension = with_bundled(&unchosen).map(|_| OnceLock::new()).collect();
        Scope { library, language, unchosen, by_extension }
    }

    /// The scope with the language of the program at `path`, or `None` if it is no program.
    pub fn for_program(&self, path: &Path, execution: &Execution) -> Result<Option<&Scope>, Errors> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if extension == "fct" || extension == "config" {
            return Ok(None);
        } else if self.language.is_some() {
            return Ok(Some(self));
        }
        let Some(index) = with_bundled(&self.unchosen).position(|name| name == extension) else {
            return Ok(None);
        };
        let scope = self.by_extension[index].get_or_init(|| {
            let mut execution = execution.clone();
            execution.specification.lang = Some(extension);
            execution.library()
        });
        scope.as_ref().map(Some).map_err(Clone::clone)
    }

    pub fn translate(&self, program: &Source) -> Result<Program<'_>, Diagnostic> {
        let language = self.language.as_ref().ok_or_else(|| self.no_language(program.path()))?;
        Ok(Program {
            source: program.clone(),
            language,
            translation: language.translate(program, &self.library)?,
        })
    }

    pub fn no_language(&self, path: &Path) -> Diagnostic {
        let message = format!("`{}` is not a program of any language that is known", path.display());
        Diagnostic::error("unknown-language", message).hint(how_to_choose(&self.unchosen))
    }
}
