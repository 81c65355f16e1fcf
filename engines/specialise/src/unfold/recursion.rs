//! Recursive funcons: unfolded while their arguments get smaller, and otherwise a loop or a call.

use super::conditions::Trial;
use super::facts::{Fact, Facts};
use super::{Around, Path, State, Unfolder, go_on};
use crate::ir::{Label, Op, Operand, Reason, Reg, Updated};
use crate::symbol::{Frames, Symbol, are_same, are_single, are_values, same_frames};
use crate::tuning::{
    LONGEST_GUESS, MOST_GROWING, MOST_MEASURED, MOST_NESTED_UNROLLINGS, MOST_UNROLLED, STRUCTURE_WEIGHT,
};
use funcons_runtime::Term;
use funcons_runtime::ir::{Id, Idiom, Iteration};
use funcons_runtime::term::{Items, SlotKind, with_stack};
use std::rc::Rc;

/// An application of a recursive funcon that is being unfolded.
pub struct Occurrence {
    head: Id,
    computations: Vec<Symbol>,
    /// The size of the values, and of all the arguments.
    measure: usize,
    size: usize,
    /// Those of the values, where they are known.
    constructors: Vec<Option<Id>>,
    header: Option<Header>,
    outer: Option<Rc<Occurrence>>,
}

/// The start of a loop.
struct Header {
    block: Label,
    /// Where the strict arguments go.
    variables: Vec<Reg>,
    /// If the last of them is a sequence that is gone through.
    tail: Option<Rc<super::tails::Tail>>,
    locals: super::loop_locals::LoopLocals,
    frames: Frames,
    /// A condition has no frame, yet a recursion inside one is not the last thing to do.
    waiting_rules: usize,
    /// The collector, and the register with the values of the rounds so far.
    collected: Option<(Id, Reg)>,
}

fn measure(symbol: &Symbol, facts: &Facts) -> usize {
    match symbol {
        Symbol::Node(node) => node
            .parts
            .iter()
            .fold(STRUCTURE_WEIGHT, |total, part| total + with_stack(|| measure(part, facts))),
        Symbol::Const(term) => {
            let (mut total, mut pending) = (0, vec![term.clone()]);
            for _ in 0..MOST_MEASURED {
                match pending.pop() {
                    Some(Term::Data(row)) if row.len() <= MOST_MEASURED => {
                        total += STRUCTURE_WEIGHT;
                        pending.extend_from_slice(row.as_slice());
                    }
                    Some(Term::Map(map)) => total += 1 + map.len().min(MOST_MEASURED),
                    Some(_) => total += 1,
                    None => break,
                }
            }
            total
        }
        // Whatever is known of a sequence is less than a sequence of unknown length.
        Symbol::Run(run) => facts.exact_length(*run).unwrap_or(STRUCTURE_WEIGHT * MOST_MEASURED),
        _ => 1,
    }
}

/// A recursion that follows names, as from a class to its superclass, ends though they get no smaller.
/// So does one that compares them.
fn is_known_name(values: &[Symbol]) -> bool {
    let is_name = |value: &Symbol| matches!(value, Symbol::Const(Term::Data(row)) if matches!(row.items, Items::Text { .. }));
    !values.is_empty() && values.iter().all(is_name)
}

impl Unfolder<'_, '_> {
    /// Goes on with a recursive funcon whose strict arguments are evaluated.
    pub(super) fn recurse(&mut self, head: Id, mut paths: Vec<Path>, around: &Around) -> Vec<Path> {
        let declaration = self.library.declaration(head);
        if paths.len() > 1 && (around.condition.is_none() || !declaration.plan.pure) {
            paths = Vec::from_iter(self.join(paths));
        }
        let paths = go_on(paths, |path| self.guess_equal_strings(head, path, around));
        go_on(paths, |path| self.recurse_on(head, path, around))
    }

    /// A recursion on a value and a known string goes through them character by character. They are
    /// often equal, and on the path where they are it all unfolds.
    fn guess_equal_strings(&mut self, head: Id, Path { state, terms }: Path, around: &Around) -> Vec<Path> {
        let text = match &terms[..] {
            [Symbol::Value(_), text @ Symbol::Const(Term::Data(row))]
            | [text @ Symbol::Const(Term::Data(row)), Symbol::Value(_)]
                if matches!(row.items, Items::Text { .. })
                    && row.len() <= LONGEST_GUESS
                    && !self.library.declaration(head).plan.pure =>
            {
                text.clone()
            }
            _ => return vec![Path { state, terms }],
        };
        let mut trial = Trial::new(&around.escape_at(head, &terms));
        let equal = self.require_equal(state, vec![terms[0].clone()], vec![terms[1].clone()], &mut trial);
        let equal = equal.map(|state| Path { state, terms: vec![text.clone(), text] });
        let mut unequal = self.join_states(trial.failed);
        if let Some(reason) = self.predict_text(head) {
            let (strings, value) =
                (self.string_type(), &terms[usize::from(matches!(terms[0], Symbol::Const(_)))..][..1]);
            unequal = unequal.and_then(|state| {
                self.or_else_escape(&trial.escape, reason, |this, trial| {
                    this.require_type(state, value, strings, trial)
                })
            });
        }
        equal.into_iter().chain(unequal.map(|state| Path { state, terms })).collect()
    }

    fn recurse_on(&mut self, head: Id, Path { mut state, terms }: Path, around: &Around) -> Vec<Path> {
        let declaration = self.library.declaration(head);
        let arguments = self.resolved(&mut state, terms);
        if declaration.plan.pure
            && let Some(terms) = self.fold(head, &mut state, &arguments)
        {
            return vec![Path { state, terms }];
        }
        match (declaration.plan.idiom, &arguments[..]) {
            (Some(Idiom::Length), _) => {
                return vec![self.length(state, &arguments, &around.escape_at(head, &arguments))];
            }
            (Some(Idiom::CountDown { floor: floor @ 0..=1000, selects: true }), [number, _, ..])
                if number.is_single() && !(matches!(number, Symbol::Const(_)) && are_single(&arguments)) =>
            {
                return self.select(state, head, &arguments, floor as u32, around);
            }
            (Some(Idiom::Range | Idiom::Repetition), _) if are_values(&arguments) => {
                return self.rewrite_natively(state, head, &arguments, around);
            }
            _ => {}
        }
        let (computations, values): (Vec<Symbol>, Vec<Symbol>) = match declaration.plan.iteration {
            Some(Iteration { lazy, .. }) if lazy <= arguments.len() => {
                (arguments[..lazy].to_vec(), arguments[lazy..].to_vec())
            }
            _ => arguments.iter().cloned().partition(|argument| !argument.is_values()),
        };
        let measure = values.iter().map(|value| measure(value, &state.facts)).sum();
        let size = computations.iter().map(Symbol::size).fold(measure, usize::saturating_add);
        let outer =
            std::iter::successors(around.recursion.as_deref(), |occurrence| occurrence.outer.as_deref());
        let mut earlier: Vec<&Occurrence> = outer.filter(|other| other.head == head).collect();
        if earlier.iter().filter(|other| other.size <= size).count() > MOST_GROWING {
            return self.call_known(state, &Symbol::app(head, arguments), around);
        }
        earlier.retain(|other| are_same(&other.computations, &computations));
        let constructors: Vec<_> = values.iter().map(|value| self.constructor_of(&state, value)).collect();
        // Another rule will then apply, as when calling a class comes to calling its initialiser.
        let is_unlike = |other: &&Occurrence| {
            other
                .constructors
                .iter()
                .zip(&constructors)
                .any(|pair| matches!(pair, (Some(this), Some(that)) if this != that))
        };
        let is_new_case = matches!(&earlier[..], [only] if is_unlike(only));
        let occurrence = Occurrence {
            head,
            measure,
            size,
            constructors,
            computations,
            header: None,
            outer: around.recursion.clone(),
        };
        let is_short = declaration.parameters.arity().most.is_none()
            && are_single(&values)
            && values.len() <= MOST_UNROLLED;
        let no_smaller = earlier.iter().filter(|other| other.measure <= occurrence.measure).count();
        let unfolds =
            match (declaration.plan.iteration, earlier.iter().find_map(|other| other.header.as_ref())) {
                (_, Some(header)) => match self.repeat(state, head, &values, header, around) {
                    Ok(()) => return Vec::new(),
                    Err(unchanged) => {
                        state = unchanged;
                        false
                    }
                },
                (Some(_), None) if is_short && no_smaller < MOST_NESTED_UNROLLINGS => true,
                (Some(iteration), None) => match self.loop_variables(head, &values) {
                    Some(initial) => return self.start_loop(state, &initial, iteration, occurrence, around),
                    None => no_smaller == 0,
                },
                (None, None) => {
                    (no_smaller == 0 || is_new_case || is_known_name(&values))
                        && (self.fuel > 0 || earlier.is_empty())
                }
            };
        if !unfolds {
            return self.call_known(state, &Symbol::app(head, arguments), around);
        }
        self.reduce(
            head,
            vec![Path { state, terms: arguments }],
            &Around { recursion: Some(Rc::new(occurrence)), ..around.clone() },
        )
    }

    /// The strict arguments as one symbol for each fixed parameter, and one for the rest if there may be more.
    fn loop_variables(&self, head: Id, values: &[Symbol]) -> Option<Vec<(Symbol, SlotKind)>> {
        let declaration = self.library.declaration(head);
        let (arity, lazy) = (declaration.parameters.arity(), declaration.plan.iteration?.lazy);
        let (fixed, rest) = values
            .split_at_checked(arity.least - lazy)
            .filter(|(fixed, _)| are_single(fixed) && are_values(values))?;
        let mut variables: Vec<_> = fixed.iter().map(|value| (value.clone(), SlotKind::Value)).collect();
        match arity.most == Some(arity.least) {
            true => rest.is_empty().then_some(variables),
            false => {
                variables.push((Symbol::sequence(rest), SlotKind::Values));
                Some(variables)
            }
        }
    }

    /// Sets all the registers at once.
    fn assign(&mut self, state: &mut State, values: &[(Reg, Symbol)]) {
        let mut sources: Vec<(Reg, Operand)> =
            values.iter().map(|(dst, value)| (*dst, self.operand(state, value))).collect();
        sources.retain(|(dst, from)| from.reg() != Some(*dst));
        for index in 0..sources.len() {
            let from = sources[index].1;
            if sources[..index].iter().any(|(overwritten, _)| from.reg() == Some(*overwritten)) {
                sources[index].1 = self.define(state, |dst| Op::Move { dst, from }).into();
            }
        }
        sources.into_iter().for_each(|(dst, from)| self.push(state, Op::Move { dst, from }));
    }

    fn start_loop(
        &mut self,
        mut state: State,
        initial: &[(Symbol, SlotKind)],
        iteration: Iteration,
        mut occurrence: Occurrence,
        around: &Around,
    ) -> Vec<Path> {
        let mut variables: Vec<Reg> = initial.iter().map(|_| self.fresh()).collect();
        self.assign(
            &mut state,
            &Vec::from_iter(variables.iter().copied().zip(initial.iter().map(|(value, _)| value.clone()))),
        );
        // A loop that collects goes through all of its sequence.
        let has_tail = iteration.collector.is_some()
            && matches!(initial, [.., (_, SlotKind::Values)])
            && self.may_count();
        let counted = variables.pop_if(|_| has_tail).map(|all| (all, self.count_terms(&state, all)));
        let locals = self.enter_loop(&mut state, around.contexts.iter().chain(&occurrence.computations));
        let collected = iteration
            .collector
            .map(|collector| (collector, self.register(&mut state, &Symbol::Const(Term::Empty))));
        let so_far = Vec::from_iter(collected.map(|(_, reg)| Symbol::of_kind(SlotKind::Values, reg)));
        let mut inside = collected
            .map_or(around.clone(), |(collector, _)| around.inside(Some(collector), &so_far, &[], false));
        let mut body = self.fork(&state);
        self.jump(state, body.block);
        body.latest = None;
        self.note(&mut body, Fact::Clobbered);
        let tail = counted.map(|(all, left)| self.start_tail(&mut body, all, left));
        let registers = variables.iter().copied().chain(tail.as_ref().map(|tail| tail.rest));
        let strict = initial.iter().zip(registers).map(|((_, kind), reg)| Symbol::of_kind(*kind, reg));
        let (head, terms): (_, Vec<Symbol>) =
            (occurrence.head, occurrence.computations.iter().cloned().chain(strict).collect());
        occurrence.header = Some(Header {
            block: body.block,
            variables,
            tail,
            locals,
            frames: inside.frames.clone(),
            waiting_rules: around.waiting_rules,
            collected,
        });
        inside.place = around.place.derived();
        inside.recursion = Some(Rc::new(occurrence));
        let is_root = around.frames.is_none() && around.condition.is_none() && around.closures == 0;
        if is_root && self.generation.ripens() {
            let no = self.exit(&body, &inside.escape_at(head, &terms), Reason::Retired);
            self.push(&body, Op::IsCurrent { no });
        }
        let mut paths = self.reduce(head, vec![Path { state: body, terms }], &inside);
        paths.iter_mut().for_each(|path| drop(path.terms.splice(0..0, so_far.iter().cloned())));
        paths
    }

    /// Jumps back to the start of the loop, if nothing is left to do but collect. Otherwise gives the state back.
    fn repeat(
        &mut self,
        mut state: State,
        head: Id,
        values: &[Symbol],
        header: &Header,
        around: &Around,
    ) -> Result<(), State> {
        let Some(mut next) = self.loop_variables(head, values) else { return Err(state) };
        match (&around.frames, header.collected) {
            _ if around.waiting_rules != header.waiting_rules => return Err(state),
            _ if same_frames(&around.frames, &header.frames) => {}
            (Some(frame), Some((collector, dst)))
                if frame.head == Some(collector)
                    && frame.after.is_empty()
                    && same_frames(&frame.outer, &header.frames) =>
            {
                let more = self.operand(&mut state, &Symbol::sequence(&frame.before));
                self.push(&state, Op::Append { to: Updated(dst), more });
            }
            _ => return Err(state),
        }
        let rest = header.tail.as_ref().and_then(|tail| self.next_count(&state, tail, &next.pop()?.0));
        let mut next: Vec<_> =
            header.variables.iter().copied().zip(next.into_iter().map(|(value, _)| value)).collect();
        next.extend(rest);
        next.extend(self.next_round(&state, &header.locals));
        self.assign(&mut state, &next);
        self.check_round(&state, &header.locals);
        let at = self.graph.tables.positions.push(around.position());
        self.push(&state, Op::Loop { to: header.block, at });
        Ok(())
    }
}
