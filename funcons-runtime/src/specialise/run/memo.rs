//! Remembers the results of units that are functions of one value, by the identity of that value.

use crate::specialise::code::{Callee, Code, Input};
use crate::{Machine, Term};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const LEAST_ENTRIES: usize = 1 << 10;
const MOST_ENTRIES: usize = 1 << 16;
/// A unit that leads to more units than this is not looked into.
const MOST_UNITS: usize = 16;

/// Arguments and their results, placed by address. It is empty unless the callee is a function.
#[derive(Default)]
pub struct Memo {
    entries: RefCell<Vec<(Term, Term)>>,
    /// How many arguments that were still in use have been displaced since it last grew.
    displaced: Cell<usize>,
}

/// The place of `argument` among so many entries, which is zero or a power of two.
fn place(argument: &Term, entries: usize) -> Option<usize> {
    let Term::Data(row) = argument else { return None };
    let hash = (Rc::as_ptr(row) as usize as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    Some(hash as usize & entries.checked_sub(1)?)
}

impl Memo {
    pub fn enable(&self) {
        self.entries.borrow_mut().resize(LEAST_ENTRIES, Default::default());
    }

    pub fn recall(&self, argument: &Term) -> Option<Term> {
        let entries = self.entries.borrow();
        let (known, result) = &entries[place(argument, entries.len())?];
        known.is_identical(argument).then(|| result.clone())
    }

    pub fn remember(&self, argument: &Term, result: &Term) {
        let mut entries = self.entries.borrow_mut();
        let size = entries.len();
        let Some(index) = place(argument, size) else { return };
        let (old, _) = std::mem::replace(&mut entries[index], (argument.clone(), result.clone()));
        if matches!(&old, Term::Data(row) if Rc::strong_count(row) > 1) {
            self.displaced.set(self.displaced.get() + 1);
        }
        if self.displaced.get() > 4 * size && size < MOST_ENTRIES {
            *entries = vec![Default::default(); 4 * size];
            self.displaced.set(0);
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
