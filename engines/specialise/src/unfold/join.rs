//! Joining paths. What they agree on stays known; the rest goes into new registers.

use super::facts::{Fact, Facts};
use super::maps::{Entries, entries_of, entries_symbol, layers_of};
use super::{Path, State, Unfolder};
use crate::ir::Op;
use crate::symbol::{Node, Symbol, are_single, are_values};
use crate::tuning::MOST_APART;
use funcons_runtime::term::{Form, SlotKind, with_stack};
use funcons_runtime::{Term, known};
use std::rc::Rc;

/// Results that a rule can probably tell apart without a test.
#[derive(PartialEq)]
enum Class {
    Nothing,
    Constant(funcons_runtime::ir::Id),
    Single,
    Other,
}

fn class(terms: &[Symbol]) -> Class {
    match terms {
        [] => Class::Nothing,
        [Symbol::Const(Term::Const(id))] => Class::Constant(*id),
        [only] if only.is_single() => Class::Single,
        _ => Class::Other,
    }
}

/// Whether the two have single terms, and runs, in the same places.
fn are_alike(these: &[Symbol], those: &[Symbol]) -> bool {
    these.iter().zip(those).all(|pair| {
        matches!(pair, (Symbol::Run(_), Symbol::Run(_))) || (pair.0.is_single() && pair.1.is_single())
    })
}

/// Whether the computations among them differ only in the values that they hold.
fn have_same_code(these: &[Symbol], those: &[Symbol]) -> bool {
    these.len() == those.len()
        && these.iter().zip(those).all(|pair| match pair {
            (this, that) if this.is_values() && that.is_values() => true,
            (Symbol::Node(this), Symbol::Node(that)) => {
                this.form == that.form && with_stack(|| have_same_code(&this.parts, &that.parts))
            }
            (this, that) => this.is_same(that),
        })
}

impl Unfolder<'_, '_> {
    pub(super) fn join_states(&mut self, mut states: Vec<State>) -> Option<State> {
        if states.len() <= 1 {
            return states.pop();
        }
        let locals = self.join_locals(&mut states);
        let (mut facts, mut changed) = (states[0].facts.clone(), false);
        for state in &states[1..] {
            let (shared, changes) = facts.shared_with(&state.facts);
            (facts, changed) = (shared, changed | changes);
        }
        let built = self.join_built(&states, &facts);
        let latest = |state: &State| state.latest.as_ref().map(|(applied, _)| Rc::as_ptr(applied));
        let agree = states.iter().all(|state| latest(state) == latest(&states[0]));
        let mut joined = State {
            block: self.new_block(),
            facts,
            latest: states[0].latest.clone().filter(|_| agree),
            locals,
            tails: super::tails::common(&states),
        };
        for (reg, ty) in std::mem::take(&mut self.joined_types) {
            self.learn(&mut joined, reg, Fact::Type(ty, true));
        }
        built.into_iter().for_each(|fact| self.note(&mut joined, fact));
        states.into_iter().for_each(|state| self.jump(state, joined.block));
        if changed {
            self.note(&mut joined, Fact::Clobbered);
        }
        Some(joined)
    }

    /// Gives one register to each value that all the states have built since they parted, with the `shared` facts.
    fn join_built(&mut self, states: &[State], shared: &Facts) -> Vec<Fact> {
        let mut join = |node: &Rc<Node>| {
            let sources: Vec<_> = states.iter().map(|it| it.facts.built(node)).collect::<Option<_>>()?;
            let dst = self.fresh();
            states
                .iter()
                .zip(sources)
                .for_each(|(state, from)| self.push(state, Op::Move { dst, from: from.into() }));
            Some(Fact::Built(node.clone(), dst))
        };
        states[0].facts.built_since(shared).filter_map(&mut join).collect()
    }

    pub(super) fn join(&mut self, mut paths: Vec<Path>) -> Option<Path> {
        if paths.len() <= 1 {
            return paths.pop();
        }
        let (mut states, rows): (Vec<State>, Vec<Vec<Symbol>>) =
            paths.into_iter().map(|path| (path.state, path.terms)).unzip();
        let terms = self.join_rows(&mut states, &rows.iter().map(Vec::as_slice).collect::<Vec<_>>());
        Some(Path { state: self.join_states(states)?, terms })
    }

    /// Joins the paths whose results are alike, so that a test of the result need not be made again.
    pub(super) fn join_alike(&mut self, paths: Vec<Path>) -> Vec<Path> {
        if paths.len() <= 1 {
            return paths;
        }
        let mut groups: Vec<Vec<Path>> = Vec::new();
        for path in paths {
            match groups.iter_mut().find(|group| class(&group[0].terms) == class(&path.terms)) {
                Some(group) => group.push(path),
                None => groups.push(vec![path]),
            }
        }
        if groups.len() > MOST_APART {
            groups = vec![groups.into_iter().flatten().collect()];
        }
        groups.into_iter().filter_map(|group| self.join(group)).collect()
    }

    /// One sequence for the `rows`, of which each state has one.
    fn join_rows(&mut self, states: &mut [State], rows: &[&[Symbol]]) -> Vec<Symbol> {
        let first = rows[0];
        if rows.iter().all(|row| row.len() == first.len()) {
            let column = |index: usize| rows.iter().map(|row| row[index].clone()).collect::<Vec<_>>();
            return (0..first.len()).map(|index| self.join_symbols(states, &column(index))).collect();
        }
        let shortest = rows.iter().map(|row| row.len()).min().unwrap_or(0);
        let front = (0..shortest)
            .take_while(|index| rows.iter().all(|row| row[*index].is_same(&first[*index])))
            .count();
        let agree_at_back =
            |back: &usize| rows.iter().all(|row| row[row.len() - back].is_same(&first[first.len() - back]));
        let back = (1..=shortest - front).take_while(agree_at_back).count();
        let middles: Vec<Symbol> =
            rows.iter().map(|row| Symbol::sequence(&row[front..row.len() - back])).collect();
        [&first[..front], &[self.join_in_register(states, &middles)], &first[first.len() - back..]].concat()
    }

    pub(super) fn join_symbols(&mut self, states: &mut [State], symbols: &[Symbol]) -> Symbol {
        if symbols.iter().all(|symbol| symbol.is_same(&symbols[0])) {
            return symbols[0].clone();
        }
        if let Symbol::Node(node) = &symbols[0]
            && matches!(node.form, Form::App(..) | Form::Data(_) | Form::Entries(_))
            && let Some(rows) =
                symbols.iter().map(|symbol| symbol.parts_of(&node.form)).collect::<Option<Vec<_>>>()
            && rows.iter().all(|row| row.len() == node.parts.len() && are_alike(row, &node.parts))
        {
            // Closures with different code stay instances of their own templates, which calls are specialised on.
            if matches!(node.form, Form::Data(_)) && !rows.iter().all(|row| have_same_code(row, &node.parts))
            {
                let column = |index: usize| Vec::from_iter(rows.iter().map(|row| row[index].clone()));
                let mut join = |column: Vec<Symbol>| match are_values(&column) {
                    true => with_stack(|| self.join_symbols(states, &column)),
                    false => self.join_in_register(states, &column),
                };
                return Symbol::node(
                    node.form.clone(),
                    (0..node.parts.len()).map(column).map(&mut join).collect(),
                );
            }
            return Symbol::node(node.form.clone(), with_stack(|| self.join_rows(states, &rows)));
        }
        self.join_maps(states, symbols).unwrap_or_else(|| self.join_in_register(states, symbols))
    }

    /// The names that all the maps have on top stay known, as where one branch has set one more variable.
    /// The rest is built, which is dead code unless another name is looked up.
    fn join_maps(&mut self, states: &mut [State], maps: &[Symbol]) -> Option<Symbol> {
        let mut tops: Vec<_> =
            maps.iter().map(|map| entries_of(layers_of(map).first()?)).collect::<Option<_>>()?;
        let has_value =
            |top: &Entries, key: &Term| top.iter().any(|(other, value)| other == key && value.is_single());
        let common: Vec<Term> = tops[0]
            .iter()
            .map(|(key, _)| key.clone())
            .filter(|key| tops.iter().all(|top| has_value(top, key)))
            .collect();
        (!common.is_empty()).then_some(())?;
        let (mut shared, mut rests) = (Vec::new(), Vec::new());
        let (strings, mut has_only_names) = (self.string_type(), true);
        for ((top, map), state) in tops.iter_mut().zip(maps).zip(states.iter_mut()) {
            shared.push(entries_symbol(top.extract_if(.., |(key, _)| common.contains(key)).collect()));
            let lower = &layers_of(map)[1..];
            has_only_names &=
                lower.is_empty() && top.iter().all(|(key, _)| self.statics.typing().is_in(key, strings));
            let own = (!top.is_empty()).then(|| entries_symbol(std::mem::take(top)));
            rests.push(self.overriding(state, &[own.as_slice(), lower].concat()));
        }
        let shared = self.join_symbols(states, &shared);
        if rests.iter().all(|rest| rest.is_same(&rests[0])) {
            return Some(Symbol::node(Form::Override, [&[shared], layers_of(&rests[0])].concat()));
        }
        let rest = self.join_in_register(states, &rests);
        if let Symbol::Value(reg) = rest {
            let keys = if has_only_names {
                self.statics.typing().get(strings).term.clone()
            } else {
                Term::Const(known::WILDCARD)
            };
            let range = Term::data(known::OPTIONAL, Term::Const(known::VALUES));
            let types = [
                self.map_type(),
                self.statics.typing().type_id(&Term::data(known::MAPS, Term::pair(keys, range))),
            ];
            self.joined_types.extend(types.map(|ty| (reg, ty)));
        }
        Some(Symbol::node(Form::Override, vec![shared, rest]))
    }

    fn join_in_register(&mut self, states: &mut [State], symbols: &[Symbol]) -> Symbol {
        let dst = self.fresh();
        for (state, symbol) in states.iter_mut().zip(symbols) {
            let from = self.operand(state, symbol);
            self.push(state, Op::Move { dst, from });
        }
        let kind = SlotKind::new(are_single(symbols), are_values(symbols));
        if kind == SlotKind::Value {
            let types = self.common_types(states, symbols);
            self.joined_types.extend(types.into_iter().map(|ty| (dst, ty)));
        }
        Symbol::of_kind(kind, dst)
    }
}
