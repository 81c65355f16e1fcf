//! Connects a run to stdin and stdout.

use crate::failure::Failure;
use crate::job::{self, Job};
use funcons_runtime::ir::Entity;
use funcons_runtime::{Halt, Io, Library, Term, known};
use std::collections::VecDeque;
use std::io::{self, BufWriter, StdoutLock, Write};

/// So many values from stdin are kept, for making a run again that has gone wrong.
const MOST_REMEMBERED: usize = 100_000;

pub struct Console<'a> {
    library: &'a Library,
    /// A config's input, which takes the place of stdin.
    inputs: Vec<(Entity, VecDeque<Term>)>,
    /// The rest of a sequence that was read from stdin.
    unread: VecDeque<Term>,
    remembered: VecDeque<Term>,
    standard_out: Option<Entity>,
    /// Flushed before reading, and every few milliseconds.
    out: BufWriter<StdoutLock<'static>>,
    at_line_start: bool,
    /// Why the console halted the run.
    pub failure: Option<Failure>,
}

impl<'a> Console<'a> {
    pub fn new(job: &'a Job) -> Self {
        Console {
            library: &job.library,
            inputs: job.inputs.clone(),
            unread: VecDeque::new(),
            remembered: VecDeque::new(),
            standard_out: job.library.find_entity(known::STANDARD_OUT),
            out: BufWriter::new(io::stdout().lock()),
            at_line_start: true,
            failure: None,
        }
    }

    /// One that reads, but writes no output.
    pub fn silent(job: &'a Job) -> Self {
        Console { standard_out: None, ..Console::new(job) }
    }

    /// The job's input, with what has been read from stdin.
    pub fn inputs_so_far(&self, job: &Job) -> Vec<(Entity, VecDeque<Term>)> {
        let stdin = self.library.find_entity(known::STANDARD_IN).filter(|_| !self.remembered.is_empty());
        job.inputs.iter().cloned().chain(stdin.map(|entity| (entity, self.remembered.clone()))).collect()
    }

    /// Ends the line of output, if one is begun, and flushes.
    pub fn end_line(&mut self) -> io::Result<()> {
        if !std::mem::replace(&mut self.at_line_start, true) {
            writeln!(self.out)?;
        }
        self.flush()
    }

    /// Writes `text` on a line of its own.
    pub fn write_line(&mut self, text: impl std::fmt::Display) -> io::Result<()> {
        let separator = if std::mem::replace(&mut self.at_line_start, true) { "" } else { "\n" };
        writeln!(self.out, "{separator}{text}")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    fn halt(&mut self, failure: impl Into<Failure>) -> Halt {
        self.failure = Some(failure.into());
        Halt::Host("the console failed".into())
    }

    fn read_stdin(&mut self) -> Result<Option<Term>, Failure> {
        self.out.flush()?;
        while self.unread.is_empty() {
            let Some((source, term)) = cbs_parser::read_term(&mut io::stdin().lock())? else {
                return Ok(None);
            };
            self.unread
                .extend(job::constant_values(&term, &source, self.library)?.as_slice().iter().cloned());
        }
        if self.remembered.len() < MOST_REMEMBERED {
            self.remembered.extend(self.unread.front().cloned());
        }
        Ok(self.unread.pop_front())
    }
}

impl Io for Console<'_> {
    fn read(&mut self, entity: Entity) -> Result<Option<Term>, Halt> {
        match job::next_input(&mut self.inputs, entity) {
            Some(supplied) => Ok(supplied),
            None if self.library.entity(entity).name != known::STANDARD_IN => Ok(None),
            None => self.read_stdin().map_err(|failure| self.halt(failure)),
        }
    }

    fn write(&mut self, entity: Entity, value: &Term) -> Result<(), Halt> {
        if Some(entity) != self.standard_out {
            return Ok(());
        }
        if value.as_string().is_none() && value.as_character().is_none() {
            // A value that shares its parts can have a text that is longer than the memory.
            self.at_line_start = false;
            return write!(self.out, "{}", value.display(self.library)).map_err(|error| self.halt(error));
        }
        let text = value.bare_text(self.library);
        self.at_line_start = text.chars().next_back().map_or(self.at_line_start, |last| last == '\n');
        self.out.write_all(text.as_bytes()).map_err(|error| self.halt(error))
    }

    fn poll(&mut self) -> Result<(), Halt> {
        self.out.flush().map_err(|error| self.halt(error))
    }
}
