//! Remembers the results of units that are functions of one value, by the identity of that value.

use crate::specialise::code::{Callee, Code, Input};
use crate::term::Row;
use crate::{Machine, Term};
use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

const LEAST_ENTRIES: usize = 1 << 10;
/// A result can hold its argument, which then always seems to be in use.
const MOST_ENTRIES: usize = 1 << 18;
/// A unit that leads to more units than this is not looked into.
const MOST_UNITS: usize = 16;

/// Arguments and their results, placed by address. It is empty unless the callee is a function, and grows
/// with the number of arguments that are still in use.
#[derive(Default)]
pub struct Memo {
    entries: RefCell<Vec<Entry>>,
    /// How many results were added since the arguments in use were last counted.
    added: Cell<usize>,
}

#[derive(Clone, Default)]
struct Entry {
    /// Keeps the address from being reused, but does not keep the value alive.
    argument: Weak<Row>,
    result: Term,
}

/// The place of an argument among so many entries, which is zero or a power of two.
fn place(argument: *const Row, entries: usize) -> Option<usize> {
    let hash = (argument as usize as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
    Some(hash as usize & entries.checked_sub(1)?)
}

fn put(entries: &mut [Entry], entry: Entry) {
    if let Some(index) = place(entry.argument.as_ptr(), entries.len()) {
        entries[index] = entry;
    }
}

impl Memo {
    pub fn enable(&self) {
        self.entries.borrow_mut().resize(LEAST_ENTRIES, Entry::default());
    }

    pub fn recall(&self, argument: &Term) -> Option<Term> {
        let (Term::Data(row), entries) = (argument, self.entries.borrow()) else { return None };
        let entry = &entries[place(Rc::as_ptr(row), entries.len())?];
        (entry.argument.as_ptr() == Rc::as_ptr(row)).then(|| entry.result.clone())
    }

    pub fn remember(&self, argument: &Term, result: &Term) {
        let (Term::Data(row), mut entries) = (argument, self.entries.borrow_mut()) else { return };
        let size = entries.len();
        if size == 0 {
            return;
        }
        put(&mut entries, Entry { argument: Rc::downgrade(row), result: result.clone() });
        self.added.set(self.added.get() + 1);
        if self.added.get() > size / 2 && size < MOST_ENTRIES {
            self.added.set(0);
            let is_in_use = |entry: &Entry| entry.argument.strong_count() > 0;
            if entries.iter().filter(|entry| is_in_use(entry)).count() > size / 4 {
                let old = std::mem::replace(&mut *entries, vec![Entry::default(); 4 * size]);
                old.into_iter().filter(is_in_use).for_each(|entry| put(&mut entries, entry));
            }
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
