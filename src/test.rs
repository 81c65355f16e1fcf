//! `cbs test`: runs configs and assertions on all cores, and reports them in order.

use crate::assertions::{self, Suite};
use crate::expectations::Expectations;
use crate::failure::Failure;
use crate::job::Job;
use crate::languages::Scope;
use crate::options::Execution;
use cbs_parser::Diagnostic;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

#[derive(clap::Args)]
pub struct Arguments {
    /// .config files, .cbs files with assertions, or folders of them
    #[arg(required = true, value_name = "PATH", id = "tests")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    execution: Execution,
}

enum Test<'a> {
    Config(PathBuf),
    Assertion(assertions::Test<'a>),
}

pub fn test(arguments: &Arguments) -> Result<(), Failure> {
    let library = arguments.execution.library()?;
    let is_specification = |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("cbs"));
    let mut specification = cbs_parser::find_files(&arguments.paths, "cbs")?;
    specification.retain(is_specification);
    let suite = Suite::load(&specification, &arguments.execution)?;
    let configs = cbs_parser::find_files(&arguments.paths, "config")?;
    let configs = configs.into_iter().filter(|path| !is_specification(path)).map(Test::Config);
    let tests: Vec<Test> = configs.chain(suite.tests().into_iter().map(Test::Assertion)).collect();
    if tests.is_empty() {
        let message = "there is no `.config` file and no `Assert` at or under the given paths";
        return Err(Diagnostic::error("no-tests", message).into());
    }
    let mut out = io::stdout().lock();
    let mut failed = 0;
    let report = |test: &Test, complaints: Vec<String>| {
        if !complaints.is_empty() {
            failed += 1;
            match test {
                Test::Config(path) => writeln!(out, "FAIL {}", path.display())?,
                Test::Assertion(test) => {
                    writeln!(out, "FAIL {}:{}", test.assertion.origin.file, test.assertion.origin.line)?
                }
            }
        }
        complaints
            .iter()
            .flat_map(|complaint| complaint.lines())
            .try_for_each(|line| writeln!(out, "  {line}"))
    };
    let work = |test: &Test| match test {
        Test::Config(path) => complaints(path, &library, &arguments.execution),
        Test::Assertion(test) => test.complaints(&arguments.execution),
    };
    in_parallel(&tests, work, report)?;
    writeln!(out, "{} passed, {failed} failed", tests.len() - failed)?;
    if failed == 0 { Ok(()) } else { Err(Failure::Run(None)) }
}

/// Why the test at `path` fails; nothing if it passes.
fn complaints(path: &Path, library: &Scope, execution: &Execution) -> Vec<String> {
    let attempt = || -> Result<_, Vec<Diagnostic>> {
        let job = Job::from_file(path, library, execution)?;
        let expectations = Expectations::of(&job)?;
        Ok(expectations.complaints(&job, &expectations.observe(&job)))
    };
    attempt().unwrap_or_else(|errors| errors.iter().map(Diagnostic::to_string).collect())
}

/// Does `work` on all cores, and calls `report` in the order of `items` as results become available.
fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
    mut report: impl FnMut(&T, R) -> io::Result<()>,
) -> io::Result<()> {
    let (next, (sender, results)) = (AtomicUsize::new(0), mpsc::channel());
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from).min(items.len()) {
            let (sender, next, work) = (sender.clone(), &next, &work);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                // Sending fails once reporting has, and there is then no point in going on.
                indices
                    .take_while(|index| *index < items.len())
                    .try_for_each(|index| sender.send((index, work(&items[index]))))
                    .is_ok()
            });
        }
        drop(sender);
        let (mut early, mut reported) = (BTreeMap::new(), 0);
        for (index, result) in results {
            early.insert(index, result);
            while let Some(result) = early.remove(&reported) {
                report(&items[reported], result)?;
                reported += 1;
            }
        }
        Ok(())
    })
}
