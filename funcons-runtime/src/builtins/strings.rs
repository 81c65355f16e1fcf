//! `to-string`.

use crate::term::Fact;
use crate::{Machine, Term, known};
use std::fmt::{self, Write};

/// Strings and characters bare, and any other ground value in `.fct` notation.
pub fn to_string(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    match arguments {
        [character @ Term::Char(_)] => Some(Term::data(known::LIST, character.clone())),
        [Term::Int(number)] => {
            let digits = number.to_string();
            machine.allow_size(digits.len())?;
            machine.meter.allow_length(digits.len())?;
            Some(Term::string(&digits))
        }
        [text @ Term::Data(row)] if row.knows(Fact::Text) => Some(text.clone()),
        [string] if machine.typing().is_string(string) => Some(string.clone()),
        [value] if machine.is_ground(value) => {
            let notation = value.display(machine.library());
            let mut text = LimitedText { machine, text: String::new(), length: 0 };
            write!(text, "{notation}").ok()?;
            text.machine.allow_size(text.length)?;
            Some(Term::string(&text.text))
        }
        _ => None,
    }
}

/// Stops at the size limit: a value that shares its parts can have a text exponentially longer than itself.
struct LimitedText<'a, 'b> {
    machine: &'a mut Machine<'b>,
    text: String,
    length: usize,
}

impl Write for LimitedText<'_, '_> {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        self.length += more.chars().count();
        self.machine.meter.allow_length(self.length).ok_or(fmt::Error)?;
        self.text.write_str(more)
    }
}
