//! Signals: a transition that emits one is carried outwards until the rules of a frame respond to it.

use super::rules::Case;
use super::{Around, Escape, Path, State, Unfolder};
use crate::ir::{Entity, Id};
use crate::specialise::code::{Cause, Code, Op};
use crate::specialise::symbol::{Frames, Symbol, outwards, same_frames};
use std::rc::Rc;

/// A transition with signals.
pub struct Emission {
    pub signals: Vec<(Entity, Symbol)>,
    /// Where it happened, and what it left there.
    pub frames: Frames,
    pub residual: Vec<Symbol>,
    /// The residual as the frame that is responding sees it.
    pub seen_residual: Vec<Symbol>,
}

impl Unfolder<'_, '_> {
    /// The signals that the frames respond to, each once.
    pub(super) fn handled_signals(&self, frames: &Frames) -> Vec<Entity> {
        let congruences = outwards(frames).filter_map(|frame| frame.congruence(self.library));
        let mut handled: Vec<Entity> =
            congruences.flat_map(|congruence| congruence.handles.iter().copied()).collect();
        handled.sort_unstable();
        handled.dedup();
        handled
    }

    /// Gives the path on which evaluation goes on with `residual`, because nothing responds.
    pub(super) fn emit_signals(
        &mut self,
        state: State,
        signals: Vec<(Entity, Symbol)>,
        residual: Vec<Symbol>,
        around: &Around,
    ) -> Option<Path> {
        let unnoticed = match signals[..] {
            [] => return Some(Path { state, terms: residual }),
            [(entity, _)]
                if !self.machine.ends_runs[entity.0]
                    && !self.handled_signals(&around.frames).contains(&entity) =>
            {
                Some(Path {
                    state: self.branch(&state, Op::new(Code::IsWatched).with(entity.0)),
                    terms: residual.clone(),
                })
            }
            _ => None,
        };
        self.signalled.push((
            state,
            Rc::new(Emission { signals, frames: around.frames.clone(), residual, seen_residual: Vec::new() }),
        ));
        unnoticed
    }

    pub(super) fn escape_with(&mut self, emission: &Emission, cause: Cause) -> Rc<Escape> {
        let signals = emission.signals.iter().map(|(entity, value)| (*entity, self.recipe(value))).collect();
        Escape::new(cause, signals, &emission.frames, emission.residual.clone())
    }

    /// Applies the rules of `head(arguments)` to the transitions with signals that its focus made `inside`.
    pub(super) fn respond(
        &mut self,
        signalled: Vec<(State, Rc<Emission>)>,
        head: Id,
        arguments: &[Symbol],
        inside: &Around,
        around: &Around,
    ) -> Vec<Path> {
        let library = self.library;
        let Some(congruence) = &library.declaration(head).plan.congruence else { return Vec::new() };
        let (mut cases, arguments) = (Vec::new(), Rc::<[Symbol]>::from(arguments));
        for (state, mut emission) in signalled {
            if !emission.signals.iter().any(|(entity, _)| congruence.handles.contains(entity)) {
                self.signalled.push((state, emission));
                continue;
            }
            if congruence.resumes {
                let own = |frame: &&Rc<_>| !same_frames(&Some(Rc::clone(*frame)), &inside.frames);
                let inner_frames = outwards(&emission.frames).take_while(own);
                let seen_residual =
                    inner_frames.fold(emission.residual.clone(), |inner, frame| frame.around(inner, library));
                let (signals, frames, residual) =
                    (emission.signals.clone(), emission.frames.clone(), emission.residual.clone());
                emission = Rc::new(Emission { signals, frames, residual, seen_residual });
            }
            let escape = self.escape_with(&emission, Cause::Unwinding);
            cases.push(Case { state, arguments: arguments.clone(), escape, emission: Some(emission) });
        }
        if cases.is_empty() { Vec::new() } else { self.apply_rules(head, cases, around) }
    }
}
