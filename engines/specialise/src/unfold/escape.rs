//! Points at which the generated code can take over. One is only added to the graph if something leaves by it.

use super::Around;
use crate::ir::{ExitId, Handover, HandoverId, Label, Leaving, Position};
use crate::symbol::{Frames, Symbol};
use funcons_runtime::Place;
use funcons_runtime::ir::Id;
use funcons_runtime::term::Form;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub struct Escape {
    state: Handed,
    pub id: Cell<Option<HandoverId>>,
    pub exits: RefCell<Vec<(ExitId, Label)>>,
}

enum Handed {
    Whole(Box<Handover>),
    /// Each funcon that is unfolded has one of these, and few are used.
    Application {
        head: Id,
        arguments: Rc<[Symbol]>,
        place: Place,
        frames: Frames,
    },
}

impl Escape {
    pub fn new(handover: Handover) -> Rc<Escape> {
        Escape::of(Handed::Whole(Box::new(handover)))
    }

    fn of(state: Handed) -> Rc<Escape> {
        Rc::new(Escape { state, id: Cell::new(None), exits: RefCell::default() })
    }

    pub fn handover(&self) -> Handover {
        match &self.state {
            Handed::Whole(handover) => Handover::clone(handover),
            Handed::Application { head, arguments, place, frames } => {
                let term = Symbol::node(Form::App(*head, *place), arguments.to_vec());
                Handover::new(Leaving::Blocked, Position::new(*place, frames), vec![term])
            }
        }
    }
}

impl Around {
    /// The way to hand `terms` back to the generated code, or in a condition the term of the rule.
    pub(super) fn escape(&self, terms: impl FnOnce() -> Vec<Symbol>) -> Rc<Escape> {
        self.condition
            .clone()
            .unwrap_or_else(|| Escape::new(Handover::new(Leaving::Blocked, self.position(), terms())))
    }

    /// The same for the funcon that is being unfolded, with its arguments as they are now.
    pub(super) fn escape_at(&self, head: Id, arguments: &[Symbol]) -> Rc<Escape> {
        self.condition.clone().unwrap_or_else(|| self.escape_with(head, &arguments.into()))
    }

    pub(super) fn escape_with(&self, head: Id, arguments: &Rc<[Symbol]>) -> Rc<Escape> {
        self.condition.clone().unwrap_or_else(|| {
            let (place, frames) = (self.place, self.frames.clone());
            Escape::of(Handed::Application { head, arguments: arguments.clone(), place, frames })
        })
    }
}
