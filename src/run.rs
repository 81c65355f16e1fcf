//! `cbs run`: runs one term on the console.

use crate::console::Console;
use crate::failure::Failure;
use crate::job::Job;
use crate::options::Execution;
use cbs_parser::Source;
use funcons_runtime::{Library, Outcome, Term};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("program").required(true))]
pub struct Arguments {
    /// A .fct file, a .config file, or a program
    #[arg(group = "program")]
    file: Option<PathBuf>,
    /// A term in .fct notation
    #[arg(short = 'e', long = "eval", value_name = "TERM", group = "program", allow_hyphen_values = true)]
    term: Option<String>,
    /// Print the result of a program, as for a term
    #[arg(long)]
    result: bool,
    #[command(flatten)]
    execution: Execution,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let execution = &arguments.execution;
    let library = execution.library()?;
    let job = match (&arguments.file, &arguments.term) {
        (Some(path), _) => Job::from_file(path, &library, execution)?,
        (None, term) => {
            Job::from_term(Source::new("<term>", term.as_deref().unwrap_or_default()), &library, execution)?
        }
    };
    let mut console = Console::new(&job);
    let mut machine = job.machine(&mut console);
    let outcome = machine.run(job.term.clone());
    // The process is about to end, and freeing a large store would only delay that.
    std::mem::forget(machine);
    if let Outcome::Values(result) = &outcome
        && *result != Term::NULL
        && (arguments.result || !job.translated)
    {
        console.write_line(result.display(&job.library))?;
    }
    console.flush()?;
    match (console.failure, abnormal_end(&outcome, &job.library)) {
        (Some(failure), _) => Err(failure),
        (None, Some(message)) => Err(Failure::Run(Some(message))),
        (None, None) => Ok(()),
    }
}

/// What to tell the user, unless the run computed values.
pub fn abnormal_end(outcome: &Outcome, library: &Library) -> Option<String> {
    Some(match outcome {
        Outcome::Values(_) => return None,
        Outcome::Signal(entity, value) => {
            format!(
                "the run ended on the unhandled signal {}({})",
                library.entity(*entity).name,
                abridged(value, library)
            )
        }
        Outcome::Stuck(term) => {
            format!("the run got stuck: no rule applies to {}", abridged(&redex(term, library), library))
        }
        Outcome::Halted(reason) => format!("the run {reason}{}", crate::resources::remedy(reason)),
    })
}

/// The innermost computation that evaluation of a stuck term is waiting for.
fn redex(term: &Term, library: &Library) -> Term {
    let mut term = term.clone();
    loop {
        let (parts, awaited) = match term.funcon() {
            Some(head) => (term.fields(), library.declaration(head).awaited(&term.fields())),
            None => (term.clone(), term.first_computation(0)),
        };
        match awaited {
            Some(index) => term = parts.at(index),
            None => return term,
        }
    }
}

/// The term in `.fct` notation, cut short if it would fill a screen.
pub fn abridged(term: &Term, library: &Library) -> String {
    const MOST_BYTES: usize = 1000;
    struct Bounded(String);
    impl std::fmt::Write for Bounded {
        fn write_str(&mut self, text: &str) -> std::fmt::Result {
            self.0.push_str(&text[..text.floor_char_boundary(MOST_BYTES)]);
            if self.0.len() < MOST_BYTES { Ok(()) } else { Err(std::fmt::Error) }
        }
    }
    let mut text = Bounded(String::new());
    if std::fmt::write(&mut text, format_args!("{}", term.display(library))).is_err() {
        text.0.push_str(" ...");
    }
    text.0
}
