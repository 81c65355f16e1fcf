//! Running without stepping from the root: the path to the redex is kept as a stack of frames.
//!
//! A frame stands for congruence rules that only pass transitions on. It is visited again when its
//! argument is evaluated, or emits a signal that something responds to.

use super::arguments::Arguments;
use super::hiding::hides_term;
use super::{Machine, Premises};
use crate::Term;
use crate::ir::{Congruence, Id, Parameters};

/// Where evaluating a term in place has stopped.
pub(crate) enum Flow {
    /// It is no longer one computation: it is values, or a sequence to be spliced into its parent.
    Finished(Term),
    /// Its last transition left signals for the enclosing terms, and this residual.
    Signalled(Term),
    /// The residual can only go on, if at all, by a small step of the whole term.
    Blocked(Term),
}

struct Frame<'a> {
    head: Option<Id>,
    arguments: Arguments,
    kind: FrameKind<'a>,
}

enum FrameKind<'a> {
    /// Evaluates the strict arguments in turn.
    Strict(&'a Parameters),
    /// Evaluates all the arguments in turn, to their sequence.
    Collect,
    /// Evaluates one lazy argument. It holds the machine's sets of signals outside it.
    Focus { congruence: &'a Congruence, watched: u64, resumed: u64 },
}

impl Frame<'_> {
    fn next_argument(&mut self) -> Option<Term> {
        match self.kind {
            FrameKind::Strict(parameters) => {
                self.arguments.next(|index, length| parameters.is_strict(index, length))
            }
            FrameKind::Collect => self.arguments.next(|_, _| true),
            FrameKind::Focus { .. } => None,
        }
    }

    fn into_term(self) -> Term {
        let arguments = self.arguments.into_sequence();
        match (self.head, self.kind) {
            (Some(_), FrameKind::Collect) if arguments.is_values() => arguments,
            (Some(head), _) => Term::app(head, arguments),
            (None, _) => arguments,
        }
    }
}

type Next = Result<Term, Flow>;

impl<'a> Machine<'a> {
    /// Evaluates `term` in place. With `spread`, a sequence of computations is evaluated too.
    /// `handed_back` says that specialised code has declined the term, so it must not be offered again.
    pub(crate) fn evaluate(&mut self, mut term: Term, spread: bool, mut handed_back: bool) -> Flow {
        let mut frames = Vec::new();
        if spread {
            frames.push(Frame {
                head: None,
                arguments: Arguments::new(Term::Empty),
                kind: FrameKind::Collect,
            });
        }
        loop {
            let spreads = frames.last().is_some_and(|frame| !matches!(frame.kind, FrameKind::Focus { .. }));
            let specialised =
                if std::mem::take(&mut handed_back) { None } else { self.run_if_hot(&term, spreads) };
            let mut next = specialised.map_or_else(|| self.descend(term, &mut frames), Err);
            term = loop {
                match next {
                    Ok(term) => break term,
                    Err(flow) if frames.is_empty() => return flow,
                    Err(flow) => next = self.ascend(flow, &mut frames),
                }
            };
        }
    }

    /// Goes into an argument of `term`, or applies one of its rules.
    fn descend(&mut self, term: Term, frames: &mut Vec<Frame<'a>>) -> Next {
        let Term::App(row) = &term else { return Err(Flow::Finished(term)) };
        let (head, arguments) = (row.head(), term.fields());
        let declaration = self.library.declaration(head);
        if declaration.plan.collects {
            // In the last place of the same funcon, its arguments simply become that one's.
            let nested = |frame: &Frame| frame.head == Some(head) && frame.arguments.is_at_end();
            if !frames.last().is_some_and(nested) {
                let arguments = Arguments::new(Term::Empty);
                frames.push(Frame { head: Some(head), arguments, kind: FrameKind::Collect });
            }
            return Err(Flow::Finished(arguments));
        }
        if declaration.parameters.any_strict() && !arguments.is_values() {
            let kind = FrameKind::Strict(&declaration.parameters);
            let mut frame = Frame { head: Some(head), arguments: Arguments::new(arguments.clone()), kind };
            if let Some(argument) = frame.next_argument() {
                frames.push(frame);
                return Ok(argument);
            }
        }
        if let Some((congruence, index)) = self.enter_congruence(head, &arguments) {
            let (arguments, focus) = Arguments::at(&arguments, index);
            let kind = FrameKind::Focus { congruence, watched: self.watched, resumed: self.resumed };
            frames.push(Frame { head: Some(head), arguments, kind });
            self.watched |= congruence.handled_signals();
            self.resumed |= if congruence.resumes { congruence.handled_signals() } else { 0 };
            return Ok(focus);
        }
        self.reduce(head, arguments)
    }

    /// Applies a rule of `head`, whose strict arguments are values.
    fn reduce(&mut self, head: Id, arguments: Term) -> Next {
        let length = arguments.len();
        let arguments = self.inspect(self.library.declaration(head), arguments);
        if arguments.len() != length {
            return Ok(Term::app(head, arguments));
        }
        if let Some(next) = self.rewrite(head, &arguments) {
            // A sequence is rewritten before it is spliced, which may put its parts in lazy places.
            return Ok(if let Term::Seq(_) = next { self.normalise(next) } else { next });
        }
        let stepped =
            self.may_step().then(|| self.apply_transition_rules(head, &arguments, &mut Premises::default()));
        let Some(residual) = stepped.flatten() else { return Err(Flow::Blocked(Term::app(head, arguments))) };
        self.commit();
        self.after_transition(residual)
    }

    /// Goes on with the residual, unless a signal is for an enclosing term.
    fn after_transition(&mut self, residual: Term) -> Next {
        if self.signalled() & self.watched != 0 {
            return Err(Flow::Signalled(residual));
        }
        self.signals.clear();
        Ok(residual)
    }

    /// Hands what became of an argument to the innermost frame.
    fn ascend(&mut self, flow: Flow, frames: &mut Vec<Frame<'a>>) -> Next {
        let Some(mut frame) = frames.pop() else { return Err(flow) };
        let mut handled = 0;
        if let FrameKind::Focus { congruence, watched, resumed } = frame.kind {
            self.leave_contexts(congruence.contexts.len());
            (self.watched, self.resumed, handled) = (watched, resumed, congruence.handled_signals());
        }
        match (flow, frame.head) {
            (Flow::Finished(terms), _) => {
                frame.arguments.put(terms);
                if self.allow_length(frame.arguments.len()).is_none() {
                    return Err(Flow::Blocked(frame.into_term()));
                }
                match frame.next_argument() {
                    Some(argument) => {
                        frames.push(frame);
                        Ok(argument)
                    }
                    None => Ok(frame.into_term()),
                }
            }
            (Flow::Signalled(residual), Some(head)) if self.signalled() & handled != 0 => {
                // The argument before the transition is gone, and the rules only pass it to their premise.
                frame.arguments.put(Term::app(head, Term::Empty));
                let arguments = frame.arguments.into_sequence();
                match self.apply_transition_rules(head, &arguments, &mut Premises::answered(residual)) {
                    Some(next) => self.after_transition(next),
                    None => Err(Flow::Blocked(Term::app(head, arguments))),
                }
            }
            (Flow::Signalled(residual), _)
                if let FrameKind::Focus { congruence, .. } = frame.kind
                    && hides_term(self.library, congruence, &residual) =>
            {
                self.after_transition(residual)
            }
            (Flow::Signalled(residual), _) => {
                frame.arguments.put(residual);
                self.after_transition(frame.into_term())
            }
            // Nothing can go on from here, and the whole residual would take yet more memory.
            (flow @ Flow::Blocked(_), _) if matches!(self.meter.halt, Some(super::Halt::Memory(_))) => {
                Err(flow)
            }
            (Flow::Blocked(residual), _) => {
                frame.arguments.put(residual);
                Err(Flow::Blocked(frame.into_term()))
            }
        }
    }
}
