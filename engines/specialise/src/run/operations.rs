//! What each operation does, on the registers of any tier.

use super::{are_same_code, instance};
use crate::Specialiser;
use crate::ir::{Collection, Label, Op, Operand, Order, Reg, Unit, Updated, View};
use funcons_runtime::builtins::{self, BuiltIn};
use funcons_runtime::ir::Id;
use funcons_runtime::term::{Finder, Map, Slots, unshared};
use funcons_runtime::{Library, Machine, Term, known};
use num_integer::Integer;
use std::rc::Rc;

/// The registers of a running unit.
pub trait Registers: Slots {
    fn read<'r>(&'r self, operand: Operand, constants: &'r [Term]) -> &'r Term;
    fn set(&mut self, reg: Reg, value: Term);
    /// The value of a register that nothing reads again.
    fn take(&mut self, reg: Reg) -> Term;
}

/// Where an operation leads.
pub enum Next {
    On,
    Go(Label),
    /// It has not been done, since it changes which unit runs or the run has been halted.
    Transfer,
}

#[inline(always)]
fn length(term: &Term, view: View) -> usize {
    match (view, term) {
        (View::Terms, _) => term.len(),
        (View::Fields, Term::Data(row)) => row.len(),
        (View::Fields, Term::Packed(_)) => 2,
        (View::Fields, _) => 0,
    }
}

/// The term at `index`, which is less than the `length`.
#[inline(always)]
fn item(term: &Term, view: View, index: usize) -> Term {
    match (view, term) {
        (View::Fields, Term::Data(row)) => row.get(index),
        (View::Fields, Term::Packed(packed)) if index == 0 => Term::Atom(packed.atom()),
        (View::Fields, Term::Packed(packed)) => packed.second(),
        _ => term.at(index),
    }
}

#[inline(always)]
fn tail_start(terms: &Term, left: &Term) -> usize {
    terms.len() - small(left)
}

#[inline(always)]
fn small(count: &Term) -> usize {
    if let Term::Int(count) = count { *count as usize } else { 0 }
}

#[inline(always)]
fn collection(term: &Term) -> Option<&Map> {
    match term {
        Term::Map(entries) | Term::Set(entries) => Some(entries),
        _ => None,
    }
}

#[inline(always)]
fn find(map: &Term, key: &Finder) -> Option<Term> {
    if let Term::Map(map) = map { key.find(map) } else { None }
}

#[inline(never)]
fn with(mut map: Term, key: &Finder, value: Term) -> Term {
    if let Term::Map(entries) = &mut map {
        key.put(entries, value);
    }
    map
}

/// `old` is what `store` has for `at`. If nothing else holds that, it is changed in place.
#[inline(never)]
fn insert_with(store: &mut Rc<Map>, at: &Term, old: Term, key: &Finder, value: Term) {
    let store = unshared(store);
    if let Term::Atom(atom) = at
        && let Some(Term::Map(held)) = store.value_of_atom_mut(*atom)
    {
        drop(old);
        return drop(key.put(held, value));
    }
    store.insert(at.clone(), with(old, key, value));
}

/// The next atom for the entity's map or set, unless it has been fresh before.
#[inline(always)]
fn new_atom(machine: &mut Machine, entity: funcons_runtime::ir::Entity) -> Option<u64> {
    collection(&machine.entities[entity])
        .and_then(Map::fresh_atom)
        .filter(|atom| machine.collector.note_fresh(entity, *atom))
}

#[inline(never)]
fn under_any_key(entries: &mut Rc<Map>, key: &Term, value: &Term) {
    unshared(entries).insert(key.clone(), value.clone());
}

/// Tells whether the key is an atom that has an entry, which is then set.
#[inline(always)]
fn overwrite(entries: &mut Rc<Map>, key: &Term, value: &Term) -> bool {
    let Term::Atom(atom) = key else { return false };
    let Some(place) = unshared(entries).value_of_atom_mut(*atom) else { return false };
    place.assign(value.clone());
    true
}

impl Specialiser {
    /// Does any operation.
    #[inline(never)]
    pub fn operate(
        &self,
        op: &Op,
        unit: &Unit,
        registers: &mut (impl Registers + ?Sized),
        machine: &mut Machine,
    ) -> Next {
        self.operate_in_line::<false>(op, unit, unit.tables.constants.as_slice(), registers, machine)
    }

    /// With `SMALL`, the code of the long and the rare operations stays out of the caller, whose loop is then faster.
    #[inline(always)]
    pub(super) fn operate_in_line<const SMALL: bool>(
        &self,
        op: &Op,
        unit: &Unit,
        constants: &[Term],
        registers: &mut (impl Registers + ?Sized),
        machine: &mut Machine,
    ) -> Next {
        let tables = &unit.tables;
        macro_rules! read {
            ($operand:expr) => {
                registers.read(*$operand, constants)
            };
        }
        macro_rules! go {
            ($label:expr) => {
                return Next::Go(*$label)
            };
        }
        macro_rules! set {
            ($dst:expr, $value:expr) => {{
                let value = $value;
                registers.set(*$dst, value);
            }};
        }
        macro_rules! set_or {
            ($dst:expr, $value:expr, $label:expr) => {
                match $value {
                    Some(value) => set!($dst, value),
                    None => go!($label),
                }
            };
        }
        macro_rules! require {
            ($test:expr, $label:expr) => {
                if !$test {
                    go!($label)
                }
            };
        }
        macro_rules! decide {
            ($answer:expr, $no:expr, $stuck:expr) => {
                match $answer {
                    Some(true) => {}
                    Some(false) => go!($no),
                    None => go!($stuck),
                }
            };
        }
        // For a key that is not there.
        macro_rules! miss {
            ($key:expr, $no:expr, $stuck:expr) => {
                go!(if machine.is_ground(read!($key)) { $no } else { $stuck })
            };
        }
        macro_rules! found {
            ($dst:expr, $found:expr, $missing:expr, $valueless:expr) => {
                match $found {
                    Some(Term::Empty) => go!($valueless),
                    found => set_or!($dst, found, $missing),
                }
            };
        }
        macro_rules! arithmetic {
            ($dst:expr, $left:expr, $right:expr, $stuck:expr, $word:expr, $general:expr) => {
                match (read!($left), read!($right)) {
                    (Term::Int(a), Term::Int(b)) if let Some(result) = $word(*a, *b) => {
                        set!($dst, Term::Int(result))
                    }
                    (a, b) => {
                        set_or!($dst, apply_to_two(machine, $general, a, b).filter(Term::is_value), $stuck)
                    }
                }
            };
        }
        macro_rules! compare {
                ($left:expr, $operator:tt, $right:expr, $no:expr, $stuck:expr) => {
                    match (read!($left), read!($right)) {
                        (Term::Int(a), Term::Int(b)) => require!(*a $operator *b, $no),
                        (a, b) => decide!(compare_integers(a, b).map(|order| (order as i8) $operator 0), $no, $stuck),
                    }
                };
            }
        macro_rules! on_doubles {
                ($dst:expr, $left:expr, $operator:tt, $right:expr, $stuck:expr) => {
                    match (read!($left), read!($right)) {
                        (Term::Double(a), Term::Double(b)) => set!($dst, Term::double(f64::from_bits(*a) $operator f64::from_bits(*b))),
                        _ => go!($stuck),
                    }
                };
            }
        // A term that is too long halts the run, which ends at the next loop, call or exit.
        macro_rules! set_bounded {
            ($dst:expr, $value:expr) => {{
                let value = $value;
                machine.meter.allow_term(&value);
                set!($dst, value)
            }};
        }
        match op {
            Op::Append { .. }
            | Op::ItemFromBack { .. }
            | Op::Tail { .. }
            | Op::Name { .. }
            | Op::Find { .. }
            | Op::With { .. }
            | Op::BuiltIn { .. }
            | Op::BuiltInOnSequence { .. }
            | Op::Rewrite { .. }
            | Op::GuardNewAtom { .. }
            | Op::Reserve { .. }
            | Op::Read { .. }
            | Op::Write { .. }
            | Op::Output { .. }
            | Op::TakeSignal { .. }
            | Op::LeaveTrail { .. }
            | Op::Stress { .. }
            | Op::FreshAtom { .. }
            | Op::Publish { .. }
            | Op::InsertWith { .. }
                if SMALL =>
            {
                return self.operate(op, unit, registers, machine);
            }
            Op::Move { dst, from } => set!(dst, read!(from).clone()),
            Op::Build { dst, recipe } => set_bounded!(dst, tables.recipes[*recipe].fill_from(registers)),
            Op::Pair { dst, head, first, second } => {
                set_bounded!(dst, Term::data_of_two(*head, read!(first).clone(), read!(second).clone()))
            }
            Op::Append { to: Updated(to), more } => {
                let more = read!(more).clone();
                set_bounded!(to, registers.take(*to).followed_by(more));
            }
            Op::Item { dst, view, of, index } => set!(dst, item(read!(of), *view, *index as usize)),
            Op::ItemFromBack { dst, view, of, index } => {
                set!(dst, item(read!(of), *view, length(read!(of), *view) - 1 - *index as usize))
            }
            Op::Select { dst, view, of, number, first, outside } => match (read!(of), read!(number)) {
                (terms, Term::Int(number))
                    if let Ok(index) = usize::try_from(number.saturating_sub(i64::from(*first)))
                        && index < length(terms, *view) =>
                {
                    set!(dst, item(terms, *view, index))
                }
                _ => go!(outside),
            },
            Op::Length { dst, view, of, less } => {
                set!(dst, Term::Int((length(read!(of), *view) - *less as usize) as i64))
            }
            Op::Tail { dst, of, left } => {
                set!(dst, read!(of).slice(tail_start(read!(of), read!(left))..read!(of).len()))
            }
            Op::TailItem { dst, of, left, index } => {
                set!(dst, read!(of).at(tail_start(read!(of), read!(left)) + *index as usize))
            }
            Op::Lessen { dst, count, by } => {
                set!(dst, Term::Int((small(read!(count)) - small(read!(by))) as i64))
            }
            Op::Captured { dst, of, index, .. } => {
                set!(dst, instance(read!(of)).map_or(Term::Empty, |(_, all)| all[*index as usize].clone()))
            }
            Op::Name { dst, of } => set!(
                dst,
                read!(of)
                    .constructor()
                    .and_then(|head| machine.typing().constructor_name(head))
                    .unwrap_or_default()
            ),

            Op::Add { dst, left, right, stuck } => {
                arithmetic!(dst, left, right, stuck, i64::checked_add, builtins::integer_add)
            }
            Op::Subtract { dst, left, right, stuck } => {
                arithmetic!(dst, left, right, stuck, i64::checked_sub, builtins::integer_subtract)
            }
            Op::Multiply { dst, left, right, stuck } => {
                arithmetic!(dst, left, right, stuck, i64::checked_mul, builtins::integer_multiply)
            }
            Op::Divide { dst, left, right, stuck } => {
                arithmetic!(dst, left, right, stuck, quotient, builtins::integer_divide)
            }
            Op::Modulo { dst, left, right, stuck } => {
                arithmetic!(dst, left, right, stuck, remainder, builtins::integer_modulo)
            }
            Op::IsLess { left, right, no, stuck } => compare!(left, <, right, no, stuck),
            Op::IsAtMost { left, right, no, stuck } => compare!(left, <=, right, no, stuck),

            Op::AddDoubles { dst, left, right, stuck } => on_doubles!(dst, left, +, right, stuck),
            Op::SubtractDoubles { dst, left, right, stuck } => on_doubles!(dst, left, -, right, stuck),
            Op::MultiplyDoubles { dst, left, right, stuck } => on_doubles!(dst, left, *, right, stuck),
            Op::DivideDoubles { dst, left, right, stuck } => on_doubles!(dst, left, /, right, stuck),
            Op::CompareDoubles { order, left, right, no, stuck } => match (read!(left), read!(right)) {
                (Term::Double(a), Term::Double(b)) => {
                    let (a, b) = (f64::from_bits(*a), f64::from_bits(*b));
                    require!(
                        match order {
                            Order::Less => a < b,
                            Order::AtMost => a <= b,
                            Order::Equal => a == b,
                        },
                        no
                    );
                }
                _ => go!(stuck),
            },

            Op::IsDouble { value, no } => require!(matches!(read!(value), Term::Double(_)), no),
            Op::IsEqual { left, right, no } => match (read!(left), read!(right)) {
                (Term::Int(a), Term::Int(b)) => require!(a == b, no),
                (a, b) => require!(a == b, no),
            },
            Op::IsConstant { value, head, no } => {
                require!(matches!(read!(value), Term::Const(id) if id == head), no)
            }
            Op::HasConstructor { value, head, no } => {
                require!(read!(value).constructor() == Some(*head), no)
            }
            Op::Open { dst, value, head, index, no } => match read!(value) {
                Term::Data(row) if row.head() == *head => set!(dst, row.get(*index as usize)),
                whole @ Term::Packed(packed) if packed.head() == *head => {
                    set!(dst, item(whole, View::Fields, *index as usize))
                }
                _ => go!(no),
            },
            Op::IsAlgebraic { value, no, stuck } => {
                decide!(is_plainly_algebraic(machine.library, read!(value)), no, stuck)
            }
            Op::HasLength { view, of, length: wanted, no } => {
                require!(length(read!(of), *view) == *wanted as usize, no)
            }
            Op::HasAtLeast { view, of, length: wanted, no } => {
                require!(length(read!(of), *view) >= *wanted as usize, no)
            }
            Op::IsInteger { value, no } => {
                require!(matches!(read!(value), Term::Int(_) | Term::Big(_)), no)
            }
            Op::IsAtom { value, no } => require!(matches!(read!(value), Term::Atom(_)), no),
            Op::IsMap { value, no } => require!(matches!(read!(value), Term::Map(_)), no),
            Op::IsGround { value, no } => require!(machine.is_ground(read!(value)), no),
            Op::HasType { values, ty, no } => require!(machine.typing().is_in(read!(values), *ty), no),
            Op::HasTypeOf { values, ty, no } => match (read!(values), read!(ty)) {
                (Term::Int(_), Term::Const(known::INTEGERS)) => {}
                (values, Term::Const(known::VALUES)) => require!(values.is_value(), no),
                (values, ty) => {
                    let ty = machine.typing().type_id(ty);
                    require!(machine.typing().is_in(values, ty), no);
                }
            },

            Op::Find { dst, map, key, missing, valueless } => found!(
                dst,
                collection(read!(map)).and_then(|map| map.get(read!(key)).cloned()),
                missing,
                valueless
            ),
            Op::FindKnown { dst, map, key, missing, valueless } => {
                found!(dst, find(read!(map), &tables.finders[*key]), missing, valueless)
            }
            Op::With { dst, map, key, value } => {
                set!(dst, with(read!(map).clone(), &tables.finders[*key], read!(value).clone()))
            }
            Op::BuiltIn { dst, head, first, second, stuck } => set_or!(
                dst,
                builtins::find(*head).and_then(|it| apply_to_two(machine, it, read!(first), read!(second))),
                stuck
            ),
            Op::BuiltInOnSequence { dst, head, arguments, stuck } => set_or!(
                dst,
                builtins::find(*head).and_then(|it| it(machine, read!(arguments).as_slice())),
                stuck
            ),
            Op::Rewrite { dst, head, arguments, stuck } => {
                set_or!(dst, rewrite(machine, *head, read!(arguments)), stuck)
            }

            Op::Load { dst, entity, key, none, stuck } => {
                match collection(&machine.entities[*entity]).and_then(|entries| entries.get(read!(key))) {
                    Some(Term::Empty) => go!(none),
                    Some(value) => set!(dst, value.clone()),
                    None => miss!(key, none, stuck),
                }
            }
            Op::Contains { entity, key, no, stuck } => {
                if !collection(&machine.entities[*entity]).is_some_and(|entries| entries.contains(read!(key)))
                {
                    miss!(key, no, stuck);
                }
            }
            Op::FreshAtom { dst, entity, stuck } => {
                let atom = collection(&machine.entities[*entity]).and_then(Map::fresh_atom);
                atom.map(|atom| machine.collector.note_fresh(*entity, atom));
                if matches!(machine.entities[*entity], Term::Map(_)) {
                    machine.collector.count_entry();
                }
                set_or!(dst, atom.map(Term::Atom), stuck);
            }
            Op::GuardNewAtom { dst, entity, wrong, .. } => {
                set_or!(dst, new_atom(machine, *entity).map(Term::Atom), wrong)
            }
            Op::Allocate { dst, entity, set, wrong } => match new_atom(machine, *entity) {
                Some(atom) => {
                    if let Term::Map(entries) = &mut machine.entities[*entity] {
                        unshared(entries).reserve(atom);
                    }
                    if let Term::Map(entries) | Term::Set(entries) = &mut machine.entities[*set] {
                        match unshared(entries).last_of_first_atoms() {
                            Some(last) if *last + 1 == atom => *last = atom,
                            _ => under_any_key(entries, &Term::Atom(atom), &Term::Empty),
                        }
                    }
                    set!(dst, Term::Atom(atom));
                }
                None => go!(wrong),
            },
            Op::Reserve { entity, atom } => {
                if let (Term::Map(entries), Term::Atom(atom)) = (&mut machine.entities[*entity], read!(atom))
                {
                    unshared(entries).reserve(*atom);
                }
            }
            Op::Publish { entity, atom, value } => {
                machine.collector.count_entry();
                if let Term::Map(entries) = &mut machine.entities[*entity] {
                    under_any_key(entries, read!(atom), read!(value));
                }
            }
            Op::InsertWith { entity, at, old, key, value, old_is_dead } => {
                let old = match old.reg().filter(|_| *old_is_dead) {
                    Some(reg) => registers.take(reg),
                    None => read!(old).clone(),
                };
                if let Term::Map(store) = &mut machine.entities[*entity] {
                    insert_with(store, read!(at), old, &tables.finders[*key], read!(value).clone());
                }
            }
            Op::Insert { entity, key, value } => {
                if let Term::Map(entries) | Term::Set(entries) = &mut machine.entities[*entity]
                    && !overwrite(entries, read!(key), read!(value))
                {
                    under_any_key(entries, read!(key), read!(value));
                }
            }
            Op::Update { entity, key, value, no, stuck } => {
                let (Term::Map(entries) | Term::Set(entries)) = &mut machine.entities[*entity] else {
                    miss!(key, no, stuck)
                };
                if !overwrite(entries, read!(key), read!(value)) {
                    if !entries.contains(read!(key)) {
                        miss!(key, no, stuck);
                    }
                    under_any_key(entries, read!(key), read!(value));
                }
            }
            Op::Read { dst, entity } => set!(dst, machine.entity(*entity)),
            Op::Write { entity, value } => machine.entities[*entity].assign(read!(value).clone()),
            Op::Output { entity, values } => machine.write(*entity, read!(values)),
            Op::Tick { .. } if machine.meter.may_step() => machine.meter.count_transition(),

            Op::TakeSignal { dst, signal, other } => {
                let is_only = matches!(machine.signals.emitted[..], [(entity, _)] if entity == *signal);
                set_or!(dst, machine.signals.emitted.pop_if(|_| is_only).map(|(_, value)| value), other);
            }
            Op::IsWatched { signal, no } => {
                require!(machine.signals.listeners.watched & signal.bit() != 0, no)
            }
            Op::LeaveTrail { of, handler } => {
                self.emit_signals(machine, unit, &tables.handovers[*of], registers);
                machine.signals.emitted.clear();
                machine.trail.stop(*handler);
            }

            Op::GuardKind { entity, kind, wrong, .. } => require!(
                matches!(
                    (kind, &machine.entities[*entity]),
                    (Collection::Map, Term::Map(_)) | (Collection::Set, Term::Set(_))
                ),
                wrong
            ),
            Op::GuardAtomKeys { entity, wrong, .. } => require!(
                collection(&machine.entities[*entity])
                    .is_some_and(|it| it.is_keyed_by_atoms() || it.is_empty()),
                wrong
            ),
            Op::GuardSame { value, expected, wrong, .. } => match (read!(value), read!(expected)) {
                (Term::Data(a), Term::Data(b)) => require!(Rc::ptr_eq(a, b), wrong),
                (a, b) => require!(a.is_identical(b), wrong),
            },
            Op::GuardCode { value, like, wrong, .. } | Op::IsCode { value, like, no: wrong } => {
                require!(are_same_code(read!(value), read!(like)), wrong)
            }
            Op::IsCurrent { no } => require!(!unit.history.is_retired.get(), no),
            Op::GuardMissing { map, key, wrong, .. } => {
                require!(find(read!(map), &tables.finders[*key]).is_none(), wrong)
            }
            Op::Stress { leave } => {
                require!(self.stress.as_ref().is_none_or(|stress| !stress.leaves()), leave)
            }
            Op::Assume { .. } | Op::From { .. } | Op::Applies { .. } => {}

            Op::Jump { to } => go!(to),
            Op::Loop { .. }
            | Op::Tick { .. }
            | Op::Call { .. }
            | Op::Residual { .. }
            | Op::Return { .. }
            | Op::Exit { .. } => return Next::Transfer,
        }
        Next::On
    }
}

#[inline(always)]
fn quotient(a: i64, b: i64) -> Option<i64> {
    (b > 0).then(|| Integer::div_floor(&a, &b))
}

#[inline(always)]
fn remainder(a: i64, b: i64) -> Option<i64> {
    (b > 0).then(|| Integer::mod_floor(&a, &b))
}

/// No answer if the pattern `datatype-value` would have to do more than name the constructor.
#[inline]
fn is_plainly_algebraic(library: &Library, value: &Term) -> Option<bool> {
    let Some(head) = value.constructor().filter(|head| !library.declaration(*head).is_type()) else {
        return Some(false);
    };
    (head != known::DATATYPE_VALUE
        && library.is_algebraic(head)
        && !library.declaration(head).parameters.any_lazy())
    .then_some(true)
}

#[inline(never)]
fn apply_to_two(machine: &mut Machine, function: BuiltIn, first: &Term, second: &Term) -> Option<Term> {
    function(machine, &[first.clone(), second.clone()])
}

#[inline(never)]
fn rewrite(machine: &mut Machine, head: Id, arguments: &Term) -> Option<Term> {
    let term = match arguments.is_values() && machine.library.declaration(head).plan.pure {
        true => machine.rewrite(head, arguments)?,
        false => Term::app(head, arguments.clone()),
    };
    machine.values(term)
}

#[cold]
fn compare_integers(a: &Term, b: &Term) -> Option<std::cmp::Ordering> {
    Some(a.as_integer()?.cmp(&b.as_integer()?))
}
