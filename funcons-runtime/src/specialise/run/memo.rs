//! Remembers the results of units that are functions of one value, by the identity of that value.

use crate::specialise::code::{Callee, Code, Input};
use crate::{Machine, Term};
use std::cell::RefCell;
use std::rc::Rc;

const ENTRIES: usize = 1 << 10;
/// A unit that leads to more units than this is not looked into.
const MOST_UNITS: usize = 16;

/// Arguments and their results, placed by address. It is empty unless the callee is a function.
#[derive(Default)]
pub struct Memo(RefCell<Vec<(Term, Term)>>);

fn place(argument: &Term) -> Option<usize> {
    let Term::Data(row) = argument else { return None };
    Some((Rc::as_ptr(row) as usize / 16).wrapping_mul(0x9e37_79b9) / 64 % ENTRIES)
}

impl Memo {
    pub fn enable(&self) {
        self.0.borrow_mut().resize(ENTRIES, Default::default());
    }

    pub fn recall(&self, argument: &Term) -> Option<Term> {
        let entries = self.0.borrow();
        entries
            .get(place(argument)?)
            .filter(|(known, _)| known.is_identical(argument))
            .map(|(_, result)| result.clone())
    }

    pub fn remember(&self, argument: &Term, result: &Term) {
        let mut entries = self.0.borrow_mut();
        if let Some(entry) = place(argument).and_then(|place| entries.get_mut(place)) {
            *entry = (argument.clone(), result.clone());
        }
    }
}

impl Machine<'_> {
    /// Whether the unit's result depends on nothing but what is in `slot`, and it has no effect.
    pub(super) fn is_function_of(&mut self, unit: usize, slot: usize) -> bool {
        use Code::*;
        let only_input = |(input, _): &(Input, _)| matches!(input, Input::Slot(other) if *other == slot);
        let (mut reached, mut next) = (vec![unit], 0);
        while let Some(unit) = reached.get(next).map(|index| self.specialised.units[*index].clone()) {
            for op in &unit.ops {
                let site = match op.code {
                    Load | Contains | FreshAtom | IsKeyedByAtoms | IsCollection | Insert | Update | Read
                    | Write | Output | IsWatched | Tick => {
                        return false;
                    }
                    Call => &unit.sites[op.data as usize],
                    _ => continue,
                };
                let is_known =
                    matches!(site.callee, Callee::Known | Callee::Value(_)) && reached.len() < MOST_UNITS;
                match is_known.then(|| self.unit_for(&site.key)).flatten() {
                    Some(callee) if reached.contains(&callee) => {}
                    Some(callee) => reached.push(callee),
                    None => return false,
                }
            }
            next += 1;
        }
        self.specialised.units[unit].inputs.iter().all(only_input)
    }
}
