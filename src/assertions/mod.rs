//! Tries the `Assert` declarations of a specification on generated values.

mod samples;

use crate::job::Disconnected;
use crate::languages::Scope;
use crate::options::Execution;
use crate::run::{abnormal_end, abridged};
use cbs_parser::Diagnostic;
use cbs_parser::ast::{DeclarationKind, File};
use funcons_runtime::ir::{Assertion, Claim, Expr};
use funcons_runtime::{Library, Limits, Machine, Outcome, Term};
use samples::Samples;
use std::path::PathBuf;

/// An assertion passes after this many cases, or after as many as can be found in `MOST_ATTEMPTS`.
const CASES: usize = 100;
const MOST_ATTEMPTS: usize = 3000;
/// The limit for one side of one case, unless `--max-steps` sets another.
const STEPS: u64 = 100_000;

/// An assertion, and the library that it is about.
pub struct Test<'a> {
    pub assertion: &'a Assertion,
    library: &'a Library,
}

/// The assertions in some `.cbs` files, and what those files define.
#[derive(Default)]
pub struct Suite {
    files: Vec<PathBuf>,
    /// One for each language in the files.
    scopes: Vec<Scope>,
}

impl Suite {
    /// Loads `files` beside those of `--spec`, unless they assert nothing.
    pub fn load(files: &[PathBuf], execution: &Execution) -> Result<Self, Vec<Diagnostic>> {
        let (parsed, errors) = cbs_analysis::load(files);
        let mut declarations = parsed.iter().flat_map(File::declarations);
        if errors.is_empty() && !declarations.any(|it| matches!(it.kind, DeclarationKind::Assert(_))) {
            return Ok(Suite::default());
        }
        let mut execution = execution.clone();
        // A file that is reached twice keeps its first path, by which its assertions are known.
        execution.specification.paths.splice(..0, files.iter().cloned());
        let mut scopes = vec![execution.library()?];
        for language in scopes[0].unchosen.clone() {
            execution.specification.lang = Some(language);
            scopes.push(execution.library()?);
        }
        Ok(Suite { files: files.to_vec(), scopes })
    }

    pub fn tests(&self) -> Vec<Test<'_>> {
        let mut tests: Vec<Test> = Vec::new();
        for library in self.scopes.iter().map(|scope| &scope.library) {
            // Later layers come first, so that a loaded file hides its compiled copy.
            for assertion in library.assertions().iter().rev() {
                let test = Test { assertion, library };
                let is_wanted = self.files.iter().any(|file| file.as_os_str() == &*assertion.origin.file);
                if is_wanted && tests.iter().all(|other| other.key() != test.key()) {
                    tests.push(test);
                }
            }
        }
        tests.sort_by_key(Test::key);
        tests
    }
}

enum Verdict {
    Holds,
    /// The values are outside the domain of the funcons.
    Undefined(String),
    Fails(String),
}

impl<'a> Test<'a> {
    fn key(&self) -> (&'a str, usize, &'a str) {
        let origin = &self.assertion.origin;
        (&origin.file, origin.line, &origin.text)
    }

    /// Why the assertion fails; nothing if it holds in every case tried.
    pub fn complaints(&self, execution: &Execution) -> Vec<String> {
        let variables = &self.assertion.variables;
        let mut limits = execution.limits();
        limits.steps.get_or_insert(STEPS);
        let mut io = Disconnected;
        let mut samples = Samples::new(Machine::new(self.library, &mut io, limits), execution.seed);
        let (mut held, mut obstacle) = (0, "no values of its variables' types could be generated".to_owned());
        for attempt in 0..if variables.is_empty() { 1 } else { MOST_ATTEMPTS } {
            // Values grow slowly, so that the first counterexample is a small one.
            let Some(values) = samples.bindings(variables, attempt / 8) else { continue };
            let named = variables.iter().zip(&values);
            let case =
                named.map(|(it, value)| format!("with {} = {}", it.name, abridged(value, self.library)));
            match self.verdict(&values, limits) {
                Verdict::Holds => held += 1,
                Verdict::Undefined(reason) => obstacle = format!("no case could be evaluated: {reason}"),
                Verdict::Fails(reason) => {
                    return [self.text()].into_iter().chain(case).chain([reason]).collect();
                }
            }
            if held == CASES {
                break;
            }
        }
        if held == 0 { vec![self.text(), obstacle] } else { Vec::new() }
    }

    fn text(&self) -> String {
        format!("Assert {}", self.assertion.origin.text)
    }

    fn verdict(&self, bindings: &[Term], limits: Limits) -> Verdict {
        let (assertion, library) = (self.assertion, self.library);
        let run = |side: &[Expr]| {
            Machine::new(library, &mut Disconnected, limits).run(library.instantiate(side, bindings))
        };
        let (left, right) = (run(&assertion.left), run(&assertion.right));
        let describe = |side, outcome: &Outcome| match outcome {
            Outcome::Values(values) => format!("the {side} side gives {}", abridged(values, library)),
            _ => format!("on the {side} side, {}", abnormal_end(outcome, library).unwrap_or_default()),
        };
        let sides = || format!("{}\n{}", describe("left", &left), describe("right", &right));
        let is_stuck = |outcome| matches!(outcome, &Outcome::Stuck(_));
        // A variable without a type ranges over whatever values make both sides meaningful.
        let is_untyped = assertion.variables.iter().any(|variable| variable.ty.is_none());
        let holds = match (&left, assertion.claim, &right) {
            (Outcome::Halted(_), ..) | (.., Outcome::Halted(_)) => false,
            _ if is_stuck(&left) && is_stuck(&right) => return Verdict::Undefined(sides()),
            _ if is_stuck(&left) || is_stuck(&right) => match is_untyped {
                true => return Verdict::Undefined(sides()),
                false => false,
            },
            (_, Claim::Equal, _) => left == right,
            (_, Claim::Unequal, _) => left != right,
            (Outcome::Values(values), Claim::HasType, Outcome::Values(ty)) => {
                Machine::new(library, &mut Disconnected, limits).has_open_type(values, ty.clone())
            }
            (_, Claim::HasType, _) => false,
        };
        if holds { Verdict::Holds } else { Verdict::Fails(sides()) }
    }
}
