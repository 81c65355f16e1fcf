//! The operations of a unit, up to its next call, return or exit.

use super::{Activation, Transfer};
use crate::builtins::{self, BuiltIn};
use crate::ir::{Entity, Id};
use crate::specialise::code::{Code, FIRST_CONSTANT, LookupCache, NONE, Op, Operand, Unit};
use crate::term::{Map, unshared};
use crate::types::TypeId;
use crate::{Machine, Term, known};
use num_integer::Integer;
use std::rc::Rc;

#[inline(always)]
pub(super) fn operand<'t>(registers: &'t [Term], constants: &'t [Term], operand: Operand) -> &'t Term {
    registers
        .get(operand as usize)
        .filter(|_| operand < FIRST_CONSTANT)
        .unwrap_or_else(|| &constants[(operand - FIRST_CONSTANT) as usize])
}

#[inline(always)]
fn length(term: &Term, fields: bool) -> usize {
    match term {
        _ if !fields => term.len(),
        Term::Data(row) => row.len(),
        Term::Packed(_) => 2,
        _ => 0,
    }
}

/// The term at `index`, which is less than the `length`.
#[inline(always)]
fn item(term: &Term, fields: bool, index: usize) -> Term {
    match term {
        Term::Data(row) if fields => row.get(index),
        Term::Packed(packed) if fields && index == 0 => Term::Atom(packed.atom()),
        Term::Packed(packed) if fields => Term::Const(packed.constant()),
        _ => term.at(index),
    }
}

#[inline(always)]
fn collection(term: &Term) -> Option<&Map> {
    match term {
        Term::Map(entries) | Term::Set(entries) => Some(entries),
        _ => None,
    }
}

/// Looks a constant key up. An environment is usually the same map as last time.
#[inline(always)]
fn find_cached(map: &Rc<Map>, key: &Term, cache: &LookupCache) -> Option<Term> {
    if let Some((last, found)) = &*cache.borrow()
        && Rc::ptr_eq(last, map)
    {
        return found.clone();
    }
    let found = map.get(key).cloned();
    *cache.borrow_mut() = Some((map.clone(), found.clone()));
    found
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn execute(&mut self, unit: &Unit, activation: &mut Activation) -> Transfer {
        let registers = &mut activation.stack[activation.base..][..unit.size];
        let (ops, constants) = (&unit.ops[..], &unit.constants[..]);
        let mut position = activation.position;
        loop {
            let op = &ops[position];
            position += 1;
            macro_rules! read {
                ($field:ident) => {
                    match registers.get(op.$field as usize) {
                        Some(term) => term,
                        None => &constants[(op.$field - FIRST_CONSTANT) as usize],
                    }
                };
            }
            macro_rules! write {
                ($value:expr) => {{
                    let value = $value;
                    registers[op.dst as usize].assign(value);
                }};
            }
            // Writes the value, or jumps if there is none.
            macro_rules! write_or {
                ($value:expr, $target:ident) => {
                    match $value {
                        Some(value) => write!(value),
                        None => position = op.$target as usize,
                    }
                };
            }
            macro_rules! require {
                ($test:expr) => {
                    if !$test {
                        position = op.fail as usize;
                    }
                };
            }
            // Fails if the answer is no, and is stuck if there is none.
            macro_rules! decide {
                ($answer:expr) => {
                    match $answer {
                        Some(true) => {}
                        Some(false) => position = op.fail as usize,
                        None => position = op.stuck as usize,
                    }
                };
            }
            macro_rules! arithmetic {
                ($word:expr, $general:expr) => {
                    match (read!(a), read!(b)) {
                        (Term::Int(a), Term::Int(b)) if let Some(result) = $word(*a, *b) => {
                            write!(Term::Int(result))
                        }
                        (a, b) => write_or!(self.apply_to_two($general, a, b).filter(Term::is_value), stuck),
                    }
                };
            }
            macro_rules! compare {
                ($operator:tt) => {
                    match (read!(a), read!(b)) {
                        (Term::Int(a), Term::Int(b)) => require!(*a $operator *b),
                        (a, b) => decide!(compare_integers(a, b).map(|order| (order as i8) $operator 0)),
                    }
                };
            }
            let data = op.data as usize;
            match op.code {
                Code::Move => write!(read!(a).clone()),
                Code::Build => write!(unit.recipes[data].fill(registers)),
                Code::Pair => write!(Term::data_of_two(Id(data), read!(a).clone(), read!(b).clone())),
                Code::Append => {
                    let more = read!(a).clone();
                    write!(std::mem::take(&mut registers[op.dst as usize]).followed_by(more));
                    self.allow_term(&registers[op.dst as usize]);
                }
                Code::Item => write!(item(read!(a), op.fields, data)),
                Code::ItemFromBack => {
                    write!(item(read!(a), op.fields, length(read!(a), op.fields) - 1 - data))
                }
                Code::Select => match (read!(a), read!(b)) {
                    (terms, Term::Int(number))
                        if let Ok(index) = usize::try_from(number.saturating_sub(data as i64))
                            && index < length(terms, op.fields) =>
                    {
                        write!(item(terms, op.fields, index));
                    }
                    _ => position = op.fail as usize,
                },
                Code::Length => write!(Term::Int((length(read!(a), op.fields) - data) as i64)),
                Code::Name => write!(
                    read!(a).constructor().and_then(|head| self.constructor_name(head)).unwrap_or_default()
                ),

                Code::Add => arithmetic!(i64::checked_add, builtins::integer_add),
                Code::Subtract => arithmetic!(i64::checked_sub, builtins::integer_subtract),
                Code::Multiply => arithmetic!(i64::checked_mul, builtins::integer_multiply),
                Code::Divide => {
                    arithmetic!(|a, b| (b > 0).then(|| Integer::div_floor(&a, &b)), builtins::integer_divide)
                }
                Code::Modulo => {
                    arithmetic!(|a, b| (b > 0).then(|| Integer::mod_floor(&a, &b)), builtins::integer_modulo)
                }
                Code::Less => compare!(<),
                Code::LessOrEqual => compare!(<=),

                Code::Equal => match (read!(a), read!(b)) {
                    (Term::Int(a), Term::Int(b)) => require!(a == b),
                    (a, b) => require!(a == b),
                },
                Code::Identical => match (read!(a), read!(b)) {
                    (Term::Data(a), Term::Data(b)) => require!(Rc::ptr_eq(a, b)),
                    (a, b) => require!(a.is_identical(b)),
                },
                Code::Mispredicted => self.specialised.predictions.note_wrong(data, read!(a)),
                Code::Open => match read!(a) {
                    Term::Data(row) if row.head().0 == data => write!(row.get(op.b as usize)),
                    Term::Packed(packed) if packed.head().0 == data => {
                        write!(item(read!(a), true, op.b as usize))
                    }
                    _ => position = op.fail as usize,
                },
                Code::IsConstant => require!(matches!(read!(a), Term::Const(id) if id.0 == data)),
                Code::HasConstructor => require!(read!(a).constructor() == Some(Id(data))),
                Code::IsAlgebraic => decide!(match read!(a).constructor() {
                    Some(head) if self.library.declaration(head).is_type() => Some(false),
                    Some(head) => (head != known::DATATYPE_VALUE && self.is_algebraic(head)).then_some(true),
                    None => Some(false),
                }),
                Code::HasLength => require!(length(read!(a), op.fields) == data),
                Code::HasAtLeast => require!(length(read!(a), op.fields) >= data),
                Code::IsInteger => require!(matches!(read!(a), Term::Int(_) | Term::Big(_))),
                Code::IsAtom => require!(matches!(read!(a), Term::Atom(_))),
                Code::IsMap => require!(matches!(read!(a), Term::Map(_))),
                Code::IsGround => require!(self.is_ground(read!(a))),
                Code::HasType => require!(self.is_in(read!(a), TypeId(op.data))),
                Code::HasTypeOf => match (read!(a), read!(b)) {
                    (Term::Int(_), Term::Const(known::INTEGERS)) => {}
                    (values, Term::Const(known::VALUES)) => require!(values.is_value()),
                    (values, ty) => {
                        let ty = self.type_id(ty);
                        require!(self.is_in(values, ty));
                    }
                },

                Code::Find => {
                    let found = match read!(a) {
                        Term::Map(map) if op.data != NONE => find_cached(map, read!(b), &unit.caches[data]),
                        other => collection(other).and_then(|map| map.get(read!(b)).cloned()),
                    };
                    match found {
                        Some(Term::Empty) => position = op.stuck as usize,
                        found => write_or!(found, fail),
                    }
                }
                Code::BuiltIn | Code::BuiltInOnSequence | Code::Rewrite => {
                    let second = if op.b == NONE { &Term::Empty } else { read!(b) };
                    write_or!(self.apply_function(op, read!(a), second), stuck);
                }

                Code::Load => match collection(&self.entities[data]).map(|entries| entries.get(read!(a))) {
                    Some(Some(Term::Empty)) => position = op.fail as usize,
                    Some(Some(value)) => write!(value.clone()),
                    Some(None) => decide!(self.is_ground(read!(a)).then_some(false)),
                    None => position = op.stuck as usize,
                },
                Code::Contains => {
                    match collection(&self.entities[data]).map(|entries| entries.contains(read!(a))) {
                        Some(true) => {}
                        found => decide!(found.filter(|_| self.is_ground(read!(a)))),
                    }
                }
                Code::FreshAtom => match collection(&self.entities[data]).and_then(Map::fresh_atom) {
                    Some(atom) if activation.young.is_due(Entity(data), atom) => {
                        activation.position = position - 1;
                        return Transfer::Reclaim;
                    }
                    atom => write_or!(atom.map(Term::Atom), stuck),
                },
                Code::IsKeyedByAtoms => {
                    decide!(
                        collection(&self.entities[data])
                            .filter(|entries| entries.is_keyed_by_atoms() || entries.is_empty())
                            .map(|_| true)
                    );
                }
                Code::IsCollection => decide!(collection(&self.entities[data]).map(|_| true)),
                Code::Insert | Code::Update => match &mut self.entities[data] {
                    Term::Map(entries) | Term::Set(entries)
                        if op.code == Code::Insert || entries.contains(read!(a)) =>
                    {
                        match (unshared(entries), read!(a)) {
                            (entries, Term::Atom(atom)) => {
                                entries.insert(Term::Atom(*atom), read!(b).clone())
                            }
                            (entries, key) => insert(entries, key, read!(b)),
                        }
                    }
                    Term::Map(_) | Term::Set(_) => decide!(self.is_ground(read!(a)).then_some(false)),
                    _ => decide!(Some(true).filter(|_| op.stuck == NONE)),
                },
                Code::Read => write!(self.entities[data].clone()),
                Code::Write => self.entities[data].assign(read!(a).clone()),
                Code::Output => self.write(Entity(data), read!(a)),
                Code::TakeSignal => {
                    let only = matches!(self.signals[..], [(entity, _)] if entity.0 == data);
                    write_or!(self.signals.pop_if(|_| only).map(|(_, value)| value), fail);
                }
                Code::Residual => write!(std::mem::take(&mut activation.residual)),
                Code::IsWatched => require!(self.watched & Entity(data).bit() != 0),
                Code::Tick if self.may_step() => self.meter.count_transition(),
                Code::Tick => return Transfer::Halted,

                Code::Jump => position = op.fail as usize,
                Code::Loop | Code::Call if self.work().is_none() => return Transfer::Halted,
                Code::Loop => position = op.fail as usize,
                Code::Call => {
                    activation.position = position - 1;
                    return Transfer::Call;
                }
                Code::Return => return Transfer::Return(read!(a).clone()),
                Code::Exit => return Transfer::Exit(data),
            }
        }
    }

    #[inline(never)]
    fn apply_to_two(&mut self, function: BuiltIn, first: &Term, second: &Term) -> Option<Term> {
        function(self, &[first.clone(), second.clone()])
    }

    /// Applies a built-in, or the generated code of a pure funcon.
    #[inline(never)]
    fn apply_function(&mut self, op: &Op, first: &Term, second: &Term) -> Option<Term> {
        let head = Id(op.data as usize);
        match op.code {
            Code::BuiltIn => self.apply_to_two(builtins::find(head)?, first, second),
            Code::BuiltInOnSequence => builtins::find(head)?(self, first.as_slice()),
            _ if first.is_values() && self.library.declaration(head).plan.pure => {
                let rewritten = self.rewrite(head, first)?;
                self.values(rewritten)
            }
            _ => self.values(Term::app(head, first.clone())),
        }
    }
}

#[cold]
fn compare_integers(a: &Term, b: &Term) -> Option<std::cmp::Ordering> {
    Some(a.as_integer()?.cmp(&b.as_integer()?))
}

#[inline(never)]
fn insert(entries: &mut Map, key: &Term, value: &Term) {
    entries.insert(key.clone(), value.clone());
}
