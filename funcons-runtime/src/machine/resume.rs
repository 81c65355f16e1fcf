//! Single transitions whose cost does not depend on the depth of the term.
//!
//! The residual of a step keeps the frames on the way to its redex, with their contexts. So the next step,
//! as of a thread, starts there. The frames are persistent, since a premise may be taken back.

use super::arguments::first_wanted;
use super::hiding::hides_term;
use super::{Machine, Premises};
use crate::Term;
use crate::ir::Congruence;
use crate::term::{Contexts, Fact, Frame, Root};
use std::rc::Rc;

/// A place in a term.
struct Cursor {
    /// The contexts around the whole term.
    outside: Contexts,
    frame: Option<Rc<Frame>>,
    part: Term,
}

impl Cursor {
    fn contexts(&self) -> &Contexts {
        self.frame.as_ref().map_or(&self.outside, |frame| &frame.contexts)
    }
}

impl<'a> Machine<'a> {
    /// Whether frames may be passed over: no choice is open at them, and nothing is told of them.
    pub(super) fn may_resume(&self) -> bool {
        self.library.takes_shortcuts() && !self.is_choosing() && self.search.observer.is_none()
    }

    /// The same as `step`, for a term whose residual is likely to be stepped next.
    pub(super) fn step_resumably(&mut self, term: &Term) -> Option<Term> {
        if !self.may_resume() || term.funcon().is_none() {
            return self.step(term);
        }
        let mut cursor = match term.opened() {
            Some((frame, part)) if self.has_contexts(&frame.root.contexts) => Cursor {
                outside: frame.root.contexts.clone(),
                frame: Some(frame.clone()),
                part: part.clone(),
            },
            _ => Cursor { outside: self.contexts(), frame: None, part: term.clone() },
        };
        self.set_contexts(cursor.contexts());
        let residual = crate::with_stack(|| {
            let residual = self.step_within(&mut cursor);
            self.pass_outwards(residual, &mut cursor)
        });
        self.set_contexts(&cursor.outside);
        Some(Term::inside(cursor.frame, residual?))
    }

    /// Rewrites the part, and then each frame whose hole that has filled. Only the root is left as it is.
    pub(super) fn normalise_opened(&mut self, mut frame: Rc<Frame>, mut part: Term) -> Term {
        loop {
            part = self.normalise(part);
            if part.funcon().is_some() {
                let whole = Term::inside(Some(frame), part);
                if let (Term::App(row), false) = (&whole, self.is_halted()) {
                    row.learn(Fact::Normal);
                }
                return whole;
            }
            part = frame.around(part);
            let Some(outer) = frame.outer.clone() else { return part };
            frame = outer;
        }
    }

    /// Moves in to the leftmost redex, and gives the residual of that.
    fn step_within(&mut self, cursor: &mut Cursor) -> Option<Term> {
        loop {
            let is_nested = cursor.frame.is_some() && cursor.part.opened().is_some();
            let Some(head) = cursor.part.funcon().filter(|_| !is_nested) else {
                return self.step(&cursor.part);
            };
            let (arguments, parameters) = (cursor.part.fields(), &self.library.declaration(head).parameters);
            let is_strict = |index| parameters.is_strict(index, arguments.len());
            let (congruence, index) = match first_wanted(&arguments, 0, is_strict) {
                Some(index) => (None, index),
                None => {
                    self.drop_hidden_frames(cursor);
                    let Some((congruence, index)) = self.enter_congruence(head, &arguments) else {
                        return self.apply_transition_rules(head, &arguments, &mut Premises::default());
                    };
                    (Some(congruence), index)
                }
            };
            let entered = congruence.map_or(0, |congruence| congruence.contexts.len());
            self.outer_contexts.truncate(self.outer_contexts.len() - entered);
            let contexts = if entered > 0 { self.contexts() } else { cursor.contexts().clone() };
            let outer = cursor.frame.take();
            let new_root =
                || Rc::new(Root { head, length: arguments.len(), contexts: cursor.outside.clone() });
            cursor.frame = Some(Rc::new(Frame {
                head,
                before: arguments.slice(0..index),
                after: arguments.slice(index + 1..arguments.len()),
                focused: congruence.is_some(),
                handled: congruence.map_or(0, Congruence::handled_signals)
                    | outer.as_ref().map_or(0, |outer| outer.handled),
                contexts,
                root: outer.as_ref().map_or_else(new_root, |outer| outer.root.clone()),
                outer,
            }));
            cursor.part = self.normalise(arguments.at(index));
        }
    }

    fn drop_hidden_frames(&mut self, cursor: &mut Cursor) {
        while let Some(frame) = &cursor.frame
            && self.congruence_at(frame).is_some_and(|outer| hides_term(self.library, outer, &cursor.part))
        {
            cursor.frame = frame.outer.clone();
            self.set_contexts(cursor.contexts());
        }
    }

    /// Moves out for as long as no transition has been found, or a frame responds to its signals.
    fn pass_outwards(&mut self, mut residual: Option<Term>, cursor: &mut Cursor) -> Option<Term> {
        while let Some(frame) =
            cursor.frame.take_if(|frame| residual.is_none() || self.signalled() & frame.handled != 0)
        {
            cursor.frame = frame.outer.clone();
            self.set_contexts(cursor.contexts());
            let (head, arguments) = (frame.head, frame.arguments(std::mem::take(&mut cursor.part)));
            residual = match (residual, self.congruence_at(&frame)) {
                (None, None) => self.step_strict_argument(head, &arguments, frame.before.len() + 1),
                (None, Some(_)) => None,
                (Some(residual), Some(congruence)) => {
                    self.leave_congruence(head, &arguments, (congruence, frame.before.len()), residual)
                }
                (Some(residual), None) => Some(frame.around(residual)),
            };
            cursor.part = Term::app(head, arguments);
        }
        residual
    }

    fn congruence_at(&self, frame: &Frame) -> Option<&'a Congruence> {
        self.library.declaration(frame.head).plan.congruence.as_ref().filter(|_| frame.focused)
    }

    fn contexts(&self) -> Contexts {
        self.contextual.iter().map(|entity| self.entities[entity.0].clone()).collect()
    }

    fn has_contexts(&self, contexts: &Contexts) -> bool {
        self.contextual.iter().map(|entity| &self.entities[entity.0]).eq(contexts.iter())
    }

    fn set_contexts(&mut self, contexts: &Contexts) {
        for (entity, value) in self.contextual.iter().zip(contexts.iter()) {
            self.entities[entity.0] = value.clone();
        }
    }
}
