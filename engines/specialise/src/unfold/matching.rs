//! Matching patterns against symbols. What is known is matched now, and the rest becomes tests.

use super::conditions::{Attempt, Trial};
use super::facts::Fact;
use super::{Around, Path, State, Unfolder};
use crate::ir::{Op, Reason, Reg};
use crate::symbol::{Run, Symbol, are_single, are_values};
use crate::tuning::MOST_ITEMS;
use funcons_runtime::ir::{Arity, Count, Id, Pattern, TypeTest};
use funcons_runtime::term::{Form, Part};
use funcons_runtime::{Term, known};

impl Unfolder<'_, '_> {
    /// The terms, with the items of each run whose length has become known.
    pub(super) fn resolved(&mut self, state: &mut State, terms: Vec<Symbol>) -> Vec<Symbol> {
        if are_single(&terms) {
            return terms;
        }
        let mut items = Vec::new();
        for term in terms {
            match term {
                Symbol::Run(run) if let Some(length @ ..=MOST_ITEMS) = state.facts.exact_length(run) => {
                    items.extend((0..length).map(|index| self.item(state, run, false, index)));
                }
                _ => items.push(term),
            }
        }
        items
    }

    fn item(&mut self, state: &mut State, run: Run, from_back: bool, index: usize) -> Symbol {
        let Part { fields, skip, leave } = run.part;
        let index = index + if from_back { leave } else { skip };
        let is_whole = !fields && state.facts.length(run.base, false) == Count::One.arity();
        let reg = state
            .facts
            .item(run.base, (fields, from_back, index))
            .or(is_whole.then_some(run.base))
            .unwrap_or_else(|| {
                let (view, of, at) = (run.view(), run.base.into(), index as u32);
                let reg = self.define(state, |dst| {
                    if from_back {
                        Op::ItemFromBack { dst, view, of, index: at }
                    } else {
                        Op::Item { dst, view, of, index: at }
                    }
                });
                self.learn(state, run.base, Fact::Item { fields, from_back, index, reg });
                if fields && !from_back {
                    self.learn_types_of_field(state, run.base, index, reg);
                }
                if fields
                    && state.facts.constructor(run.base) == Some(known::LIST)
                    && self.is_string(state, run.base)
                {
                    self.learn_type(state, &Symbol::Value(reg), known::CHARACTERS);
                }
                reg
            });
        if run.values { Symbol::Value(reg) } else { Symbol::Code(reg) }
    }

    pub(super) fn require_length(
        &mut self,
        mut state: State,
        run: Run,
        wanted: Arity,
        trial: &mut Trial,
    ) -> Option<State> {
        let (fields, outside) = (run.part.fields, run.part.skip + run.part.leave);
        let wanted = wanted.followed_by(Arity { least: outside, most: Some(outside) });
        let mut known = state.facts.length(run.base, fields);
        if !known.overlaps(wanted) {
            return trial.fail(state);
        }
        let (view, of) = (run.view(), run.base.into());
        let exactly = |length: usize| move |no| Op::HasLength { view, of, length: length as u32, no };
        let at_least = |length: usize| move |no| Op::HasAtLeast { view, of, length: length as u32, no };
        let learn = |this: &mut Self, state: &mut State, arity| {
            this.learn(state, run.base, Fact::Length { fields, arity })
        };
        if wanted.most == Some(wanted.least) && known != wanted {
            let mut failed = self.branch(&state, exactly(wanted.least));
            if known.least == wanted.least {
                learn(self, &mut failed, Arity { least: known.least + 1, ..known });
            } else if known.most == wanted.most {
                learn(self, &mut failed, Arity { most: Some(wanted.least - 1), ..known });
            }
            trial.failed.push(failed);
            known = wanted;
        }
        if known.least < wanted.least {
            let mut failed = self.branch(&state, at_least(wanted.least));
            learn(self, &mut failed, Arity { most: Some(wanted.least - 1), ..known });
            trial.failed.push(failed);
            known.least = wanted.least;
        }
        if let Some(most) = wanted.most.filter(|most| known.most.is_none_or(|known| known > *most)) {
            let within = self.branch(&state, at_least(most + 1));
            trial.failed.push(std::mem::replace(&mut state, within));
            known.most = Some(most);
        }
        learn(self, &mut state, known);
        Some(state)
    }

    /// The path on which the number of `terms` is within `arity`, with them as items where possible.
    pub(super) fn require_items(
        &mut self,
        mut state: State,
        terms: Vec<Symbol>,
        arity: Arity,
        trial: &mut Trial,
    ) -> Option<Path> {
        let mut terms = self.resolved(&mut state, terms);
        let mut runs =
            terms.iter().filter_map(|term| if let Symbol::Run(run) = term { Some(*run) } else { None });
        let run = match (runs.next(), runs.next()) {
            (None, _) => {
                return trial.require(state, arity.admits(terms.len())).map(|state| Path { state, terms });
            }
            (Some(run), None) => run,
            (Some(_), Some(_)) => {
                let run = self.run_of(&mut state, &terms);
                terms = vec![Symbol::Run(run)];
                run
            }
        };
        let singles = terms.len() - 1;
        if arity.most.is_some_and(|most| most < singles) {
            return trial.fail(state);
        }
        let rest =
            Arity { least: arity.least.saturating_sub(singles), most: arity.most.map(|most| most - singles) };
        let mut state = self.require_length(state, run, rest, trial)?;
        let terms = self.resolved(&mut state, terms);
        Some(Path { state, terms })
    }

    /// Gives the first `front` and the last `back` terms a symbol each. There are that many.
    fn with_ends(
        &mut self,
        state: &mut State,
        mut terms: Vec<Symbol>,
        front: usize,
        back: usize,
    ) -> Vec<Symbol> {
        let Some(mut position) = terms.iter().position(|term| !term.is_single()) else { return terms };
        let mut after = terms.len() - 1 - position;
        // The run may be too short to supply the ends by itself.
        if (front > position && after > 0) || (back > after && position > 0) {
            let run = self.run_of(state, &terms);
            self.learn(
                state,
                run.base,
                Fact::Length { fields: false, arity: Arity { least: front + back, most: None } },
            );
            (terms, position, after) = (vec![Symbol::Run(run)], 0, 0);
        }
        let run = self.run_of(state, &terms[position..=position]);
        let (front, back) = (front.saturating_sub(position), back.saturating_sub(after));
        let mut items: Vec<Symbol> = (0..front).map(|index| self.item(state, run, false, index)).collect();
        items.push(Symbol::Run(Run {
            part: Part { skip: run.part.skip + front, leave: run.part.leave + back, ..run.part },
            ..run
        }));
        items.extend((0..back).rev().map(|index| self.item(state, run, true, index)));
        terms.splice(position..=position, items);
        terms
    }

    /// Matches a row of patterns. With `may_split`, nothing after it can fail, so its first split will do.
    pub(super) fn match_row(
        &mut self,
        patterns: &[Pattern],
        terms: &[Symbol],
        may_split: bool,
        mut attempt: Attempt,
        around: &Around,
        trial: &mut Trial,
    ) -> Option<Attempt> {
        let single = |pattern: &&Pattern| pattern.count() == Count::One;
        let front = patterns.iter().take_while(single).count();
        let back = patterns[front..].iter().rev().take_while(single).count();
        let spread;
        let terms = if are_single(terms) {
            attempt.state = trial.require(attempt.state, Pattern::arity(patterns).admits(terms.len()))?;
            terms
        } else {
            let mut path =
                self.require_items(attempt.state, terms.to_vec(), Pattern::arity(patterns), trial)?;
            spread = self.with_ends(&mut path.state, path.terms, front, back);
            attempt.state = path.state;
            &spread
        };
        let Some(middle) = split(patterns, terms, front, back, may_split) else {
            return trial.give_up(attempt.state);
        };
        let mut rest = terms;
        for (index, pattern) in patterns.iter().enumerate() {
            let (own, later) =
                rest.split_at(index.checked_sub(front).and_then(|it| middle.get(it)).map_or(1, |it| *it));
            attempt = self.match_one(pattern, own, attempt, around, trial)?;
            rest = later;
        }
        Some(attempt)
    }

    fn match_one(
        &mut self,
        pattern: &Pattern,
        terms: &[Symbol],
        mut attempt: Attempt,
        around: &Around,
        trial: &mut Trial,
    ) -> Option<Attempt> {
        if pattern.needs_values() && !are_values(terms) {
            // A constructor is a value as soon as its fields turn out to be.
            let is_computation = terms
                .iter()
                .filter_map(Symbol::funcon)
                .any(|head| !self.library.declaration(head).constructs());
            return if is_computation { trial.fail(attempt.state) } else { trial.give_up(attempt.state) };
        }
        let (var, test) = match pattern {
            Pattern::Bind { var, test, .. } => (var, test),
            Pattern::Literal(literal) => {
                attempt.state = self.require_equal(
                    attempt.state,
                    terms.to_vec(),
                    vec![Symbol::Const(Term::literal(literal))],
                    trial,
                )?;
                return Some(attempt);
            }
            Pattern::Construct(head, patterns) => {
                let Path { state, terms } = match *head {
                    known::DATATYPE_VALUE => self.deconstruct(attempt.state, &terms[0], trial),
                    _ if known::is_pattern(*head) => trial.give_up(attempt.state),
                    _ => self.require_constructor(attempt.state, &terms[0], *head, trial),
                }?;
                return self.match_row(patterns, &terms, false, Attempt { state, ..attempt }, around, trial);
            }
        };
        attempt.state = match test {
            TypeTest::None | TypeTest::Values => attempt.state,
            TypeTest::Computation if let [Symbol::Code(unknown)] = terms => {
                trial.given_up.push((attempt.state, Some(*unknown)));
                return None;
            }
            TypeTest::Computation => trial.require(attempt.state, !are_values(terms))?,
            TypeTest::Closed(ty) => {
                let ty = self.statics.typing().closed_type(*ty);
                self.require_type(attempt.state, terms, ty, trial)?
            }
            TypeTest::Open(ty) => {
                let ty =
                    self.joined_values(attempt.state, std::slice::from_ref(ty), &attempt.bindings, around)?;
                self.require_type_of(ty.state, terms, &Symbol::sequence(&ty.terms), trial)?
            }
        };
        if let Some(var) = var {
            attempt.bindings[var.0] = terms.to_vec();
        }
        Some(attempt)
    }

    /// The constructor of a value, if it is known.
    pub(super) fn constructor_of(&self, state: &State, value: &Symbol) -> Option<Id> {
        if let Symbol::Value(reg) = value { state.facts.constructor(*reg) } else { value.constructor() }
    }

    /// The fields of a value that is known to have the constructor `head`.
    pub(super) fn fields_of(&mut self, state: &mut State, value: &Symbol, head: Id) -> Vec<Symbol> {
        let parameters = &self.library.declaration(head).parameters;
        match value {
            Symbol::Node(node) => node.parts.clone(),
            Symbol::Const(term) if term.fields().len() <= MOST_ITEMS => Symbol::constants(&term.fields()),
            _ => {
                let base = self.register(state, value);
                if state.facts.length(base, true) == Count::Star.arity() {
                    self.learn(state, base, Fact::Length { fields: true, arity: parameters.arity() });
                }
                let run =
                    Run { base, part: Part { fields: true, ..Part::WHOLE }, values: !parameters.any_lazy() };
                self.resolved(state, vec![Symbol::Run(run)])
            }
        }
    }

    /// The path on which `value` has the constructor `head`, with its fields.
    pub(super) fn require_constructor(
        &mut self,
        mut state: State,
        value: &Symbol,
        head: Id,
        trial: &mut Trial,
    ) -> Option<Path> {
        match (self.constructor_of(&state, value), value) {
            (Some(known), _) if known == head => {}
            (None, Symbol::Value(reg)) if self.may_have_constructor(&state, *reg, head) => {
                let is_constant = self.library.declaration(head).parameters.arity().most == Some(0);
                let value = (*reg).into();
                let mut failed = self.branch(&state, |no| {
                    if is_constant {
                        Op::IsConstant { value, head, no }
                    } else {
                        Op::HasConstructor { value, head, no }
                    }
                });
                self.learn(&mut failed, *reg, Fact::Constructor(head, false));
                self.learn(&mut state, *reg, Fact::Constructor(head, true));
                trial.failed.push(failed);
            }
            _ => return trial.fail(state),
        }
        let terms = self.fields_of(&mut state, value, head);
        Some(Path { state, terms })
    }

    fn may_have_constructor(&mut self, state: &State, reg: Reg, head: Id) -> bool {
        let excluded = state
            .facts
            .about(reg)
            .any(|fact| matches!(fact, Fact::Constructor(other, false) if *other == head));
        !excluded && !self.is_primitive(state, reg)
    }

    /// The identifier and the fields of a value, as the pattern `datatype-value` sees them.
    fn deconstruct(&mut self, mut state: State, value: &Symbol, trial: &mut Trial) -> Option<Path> {
        let (name, fields) = match (self.constructor_of(&state, value), value) {
            (Some(head), _) if self.library.declaration(head).is_type() => return trial.fail(state),
            (Some(head), _) => {
                let is_plain =
                    self.library.is_algebraic(head) && !self.library.declaration(head).parameters.any_lazy();
                match is_plain.then(|| self.statics.typing().constructor_name(head)).flatten() {
                    Some(name) => (Symbol::Const(name), self.fields_of(&mut state, value, head)),
                    None => return trial.give_up(state),
                }
            }
            (None, Symbol::Value(base)) if !self.is_primitive(&state, *base) => {
                let (value, stuck) =
                    ((*base).into(), self.exit(&state, &trial.escape, Reason::UnusualConstructor));
                trial.failed.push(self.branch(&state, |no| Op::IsAlgebraic { value, no, stuck }));
                let name = self.define(&state, |dst| Op::Name { dst, of: value });
                self.learn(&mut state, name, Fact::NameOf(*base));
                let strings = self.string_type();
                self.learn(&mut state, name, Fact::Type(strings, true));
                (
                    Symbol::Value(name),
                    vec![Symbol::Run(Run {
                        base: *base,
                        part: Part { fields: true, ..Part::WHOLE },
                        values: true,
                    })],
                )
            }
            _ => return trial.fail(state),
        };
        Some(Path { state, terms: [vec![name], fields].concat() })
    }

    /// The symbol with as much of its known structure as it takes to show the register `wanted`.
    pub(super) fn exposing(&self, state: &State, symbol: &Symbol, wanted: Reg) -> Option<Symbol> {
        let (form, mut parts) = match symbol {
            Symbol::Code(reg) => return (*reg == wanted).then(|| symbol.clone()),
            Symbol::Node(node) => (node.form.clone(), node.parts.clone()),
            Symbol::Value(base) => {
                let head = state.facts.constructor(*base)?;
                let lazy = self.library.declaration(head).parameters.any_lazy();
                let length = state.facts.exact_length(Run {
                    base: *base,
                    part: Part { fields: true, ..Part::WHOLE },
                    values: true,
                })?;
                let item = |index| {
                    state.facts.item(*base, (true, false, index)).map(if lazy {
                        Symbol::Code
                    } else {
                        Symbol::Value
                    })
                };
                (Form::Data(head), (0..length).map(item).collect::<Option<_>>()?)
            }
            _ => return None,
        };
        let exposed = |(index, part)| {
            Some((index, funcons_runtime::with_stack(|| self.exposing(state, part, wanted))?))
        };
        let (index, part) = parts.iter().enumerate().find_map(exposed)?;
        parts[index] = part;
        Some(Symbol::node(form, parts))
    }
}

/// How many symbols each pattern takes, apart from those at the `front` and the `back`,
/// if there is only one way that matters.
fn split(
    patterns: &[Pattern],
    terms: &[Symbol],
    front: usize,
    back: usize,
    may_split: bool,
) -> Option<Vec<usize>> {
    let (middle, available) =
        (&patterns[front..patterns.len() - back], terms.len().checked_sub(front + back)?);
    let is_plain = |pattern: &Pattern| matches!(pattern, Pattern::Bind { test: TypeTest::None, .. });
    let is_computation = |term: &Symbol| !term.is_values();
    Some(match middle {
        [] if available == 0 => Vec::new(),
        [_] => vec![available],
        _ if !are_single(terms) || middle.is_empty() => return None,
        [first, Pattern::Bind { test: TypeTest::Computation, .. }, last]
            if [first.count(), last.count()] == [Count::Star; 2] =>
        {
            let own = &terms[front..front + available];
            let position = match (first.needs_values(), last.needs_values()) {
                (true, _) => own.iter().position(is_computation)?,
                (false, true) => own.iter().rposition(is_computation)?,
                (false, false) => return None,
            };
            // An unknown term may be a value after all.
            own[position].funcon()?;
            vec![position, 1, available - position - 1]
        }
        _ if may_split && patterns.iter().all(is_plain) => {
            let mut left = available;
            let shortest = |index: usize| {
                let later = Pattern::arity(&middle[index + 1..]).most;
                let length = middle[index]
                    .count()
                    .arity()
                    .least
                    .max(later.map_or(0, |most| left.saturating_sub(most)));
                left -= length;
                length
            };
            (0..middle.len()).map(shortest).collect()
        }
        _ => return None,
    })
}
