//! Calls: finding the unit for a callee, passing it its inputs, and coming back.

use super::operations::operand;
use super::{Activation, Caller};
use crate::machine::Flow;
use crate::specialise::code::{Callee, Input, Key, Site, Target, Unit};
use crate::term::{Form, Items, Skeleton, Template};
use crate::{Machine, Term};
use std::rc::Rc;

/// The template of a computation that specialised code has built, and what it captured.
#[inline(always)]
fn instance(term: &Term) -> Option<(&Rc<Template>, &[Term])> {
    match term {
        Term::App(row) if let Items::Instance { template, captured, .. } = &row.items => {
            Some((template, captured))
        }
        _ => None,
    }
}

/// What identifies the code of a callee: all instances of a template share it.
#[inline(always)]
fn address(callee: &Term) -> usize {
    match (instance(callee), callee) {
        (Some((template, _)), _) => Rc::as_ptr(template) as usize,
        (None, Term::App(row)) => Rc::as_ptr(row) as usize,
        _ => usize::MAX,
    }
}

#[inline(always)]
fn string_address(argument: &Term) -> Option<usize> {
    match argument {
        Term::Data(row) if matches!(row.items, Items::Text { .. }) => Some(Rc::as_ptr(row) as usize),
        _ => None,
    }
}

/// The most strings that one site is specialised on.
const MOST_STRINGS: usize = 64;

/// The address that stands for the callee of a site that has only one.
const KNOWN: usize = 1;

/// The site's key with `callee` in its slot `hole`. The slots of an instance follow the site's own.
fn completed(key: &Key, hole: usize, callee: &Term) -> Key {
    let mut kinds = key.kinds.clone();
    let filling = match instance(callee) {
        Some((template, _)) => {
            kinds.extend(&template.kinds);
            let root = Skeleton::Node(Form::App(template.head), template.arguments.clone());
            root.substituted(&|slot| Skeleton::Slot(key.kinds.len() + slot))
        }
        None => Skeleton::Fixed(callee.clone()),
    };
    let term =
        key.term.substituted(&|slot| if slot == hole { filling.clone() } else { Skeleton::Slot(slot) });
    Key { term, contexts: key.contexts.clone(), kinds, spread: key.spread }
}

impl Site {
    #[inline(never)]
    fn context(&self, wanted: crate::ir::Entity, registers: &[Term]) -> Term {
        self.contexts
            .iter()
            .find(|(entity, _)| *entity == wanted)
            .map_or(Term::Empty, |(_, recipe)| recipe.fill(registers))
    }
}

impl Machine<'_> {
    /// Makes the call at the current position. `unit` becomes the callee, if that is specialised.
    #[inline(always)]
    pub(super) fn call(&mut self, unit: &mut Rc<Unit>, activation: &mut Activation) {
        let site = &unit.sites[unit.ops[activation.position].data as usize];
        let base = activation.base;
        let address = match site.callee {
            Callee::Slot(hole) => {
                address(operand(&activation.stack[base..], &unit.constants, site.arguments[hole]))
            }
            Callee::Known => KNOWN,
            Callee::Value(slot) => {
                let argument = operand(&activation.stack[base..], &unit.constants, site.arguments[slot]);
                if let Some(result) = site.memo.recall(argument) {
                    activation.stack[base + unit.ops[activation.position].dst as usize].assign(result);
                    activation.position += 1;
                    return;
                }
                string_address(argument).unwrap_or(KNOWN)
            }
            Callee::Generic => usize::MAX,
        };
        let target = match site.last.get() {
            (last, target) if last == address => Some(target),
            _ => self.choose_target(site, &mut activation.stack[base..]),
        };
        if site.watched | site.resumed != 0 {
            activation.outer_signals.push((self.watched, self.resumed));
            self.watched |= site.watched;
            self.resumed |= site.resumed;
        }
        let Some(target) = target else { return self.call_generic(unit, site, activation) };
        let next = self.specialised.units[target.unit as usize].clone();
        activation.reserve(base + site.kept + next.size);
        let (own, new) = activation.stack[base..].split_at_mut(site.kept);
        for (input, reg) in &next.inputs {
            let register = &mut new[*reg as usize];
            match (*input, site.callee) {
                (Input::Slot(slot), _) if let Some(argument) = site.arguments.get(slot) => {
                    register.assign(operand(own, &unit.constants, *argument).clone());
                }
                (Input::Slot(slot), Callee::Slot(hole)) => {
                    if let Some((_, captured)) = instance(operand(own, &unit.constants, site.arguments[hole]))
                    {
                        register.assign(captured[slot - site.arguments.len()].clone());
                    }
                }
                (Input::Context(entity), _) => *register = site.context(entity, own),
                (Input::Slot(_), _) => {}
            }
        }
        let distance = site.kept;
        if target.replaces {
            // The inputs are in ascending order, so none is overwritten before it is moved.
            next.inputs.iter().for_each(|(_, reg)| {
                activation.stack.swap(base + *reg as usize, base + distance + *reg as usize)
            });
            *unit = next;
        } else {
            let unit = std::mem::replace(unit, next);
            activation.callers.push(Caller {
                unit,
                position: activation.position as u32,
                distance: distance as u32,
            });
            activation.base += distance;
        }
        activation.position = 0;
    }

    /// The target for a callee other than the last one.
    #[inline(never)]
    fn choose_target(&mut self, site: &Site, registers: &mut [Term]) -> Option<Target> {
        let callee = match site.callee {
            Callee::Slot(hole) => registers.get_mut(site.arguments[hole] as usize)?,
            Callee::Known => return self.find_target(site, KNOWN, &Term::Empty),
            Callee::Value(slot) => {
                let argument = registers.get(site.arguments[slot] as usize)?;
                let has_room = |address: &usize| {
                    site.targets.borrow().len() < MOST_STRINGS || site.targets.borrow().contains_key(address)
                };
                return match string_address(argument).filter(has_room) {
                    Some(address) => self.find_target(site, address, argument),
                    None => self.find_target(site, KNOWN, &Term::Empty),
                };
            }
            Callee::Generic => return None,
        };
        let target = self.find_target(site, address(callee), callee);
        if target.is_some() || instance(callee).is_some() || !self.specialised.warms(&site.heat) {
            return target;
        }
        // A site whose callees are new each time may still see the same shape each time.
        *callee = self.specialised.templates.instance_of(callee, self.library)?;
        self.find_target(site, address(callee), callee)
    }

    fn find_target(&mut self, site: &Site, address: usize, callee: &Term) -> Option<Target> {
        let known = site.targets.borrow().get(&address).map(|(target, _)| *target);
        let target = match known {
            Some(target) => target,
            None => {
                let unit = match (site.callee, instance(callee), callee) {
                    (Callee::Known, ..) if self.specialised.is_worth_a_unit(site) => self.unit_for(&site.key),
                    (Callee::Value(slot), _, Term::Data(_)) => {
                        self.unit_for(&completed(&site.key, slot, callee))
                    }
                    (Callee::Value(slot), ..) => self.unit_for(&site.key).inspect(|unit| {
                        if self.is_function_of(*unit, slot) {
                            site.memo.enable();
                        }
                    }),
                    (Callee::Slot(hole), Some((template, _)), _)
                        if self.specialised.warms(&template.heat) =>
                    {
                        self.unit_for(&completed(&site.key, hole, callee))
                    }
                    (Callee::Slot(hole), None, Term::App(row)) if self.specialised.warms(&row.heat) => {
                        self.unit_for(&completed(&site.key, hole, callee))
                    }
                    _ => None,
                }?;
                let sealed = &self.specialised.units[unit].sealed;
                let replaces = site.tail.as_ref().is_some_and(|left| {
                    left.is_empty()
                        || sealed
                            .as_ref()
                            .is_some_and(|sealed| left.iter().all(|entity| sealed.contains(entity)))
                });
                let target = Target { unit: unit as u32, replaces };
                // The machine keeps its templates alive.
                let anchor = if instance(callee).is_some() { Term::Empty } else { callee.clone() };
                site.targets.borrow_mut().insert(address, (target, anchor));
                target
            }
        };
        site.last.set((address, target));
        Some(target)
    }

    /// Has the generated code evaluate the term of a call.
    #[inline(never)]
    fn call_generic(&mut self, unit: &Unit, site: &Site, activation: &mut Activation) {
        let registers = &activation.stack[activation.base..];
        let slots: Vec<Term> = site
            .arguments
            .iter()
            .map(|argument| operand(registers, &unit.constants, *argument).clone())
            .collect();
        let term = site.key.term.fill(&slots);
        site.contexts.iter().for_each(|(entity, recipe)| self.enter_context(*entity, recipe.fill(registers)));
        site.key.contexts.iter().for_each(|(entity, shape)| self.enter_context(*entity, shape.fill(&slots)));
        let flow = crate::with_stack(|| self.evaluate(term, site.key.spread, true));
        self.leave_contexts(site.contexts.len() + site.key.contexts.len());
        let result = match flow {
            Flow::Finished(values) if values.is_values() => Some(values),
            Flow::Signalled(residual) => {
                (activation.residual, activation.blocked) = (residual, false);
                None
            }
            Flow::Finished(residual) | Flow::Blocked(residual) => {
                (activation.residual, activation.blocked) = (residual, true);
                None
            }
        };
        self.end_call(unit, result, activation);
    }

    /// Goes on after the call at the current position, which gave `result` unless it was cut short.
    #[inline(always)]
    pub(super) fn end_call(&mut self, unit: &Unit, result: Option<Term>, activation: &mut Activation) {
        let op = &unit.ops[activation.position];
        let site = &unit.sites[op.data as usize];
        if site.watched | site.resumed != 0
            && let Some(outer) = activation.outer_signals.pop()
        {
            (self.watched, self.resumed) = outer;
        }
        match result {
            Some(values) => {
                if let Callee::Value(slot) = site.callee {
                    site.memo.remember(
                        operand(&activation.stack[activation.base..], &unit.constants, site.arguments[slot]),
                        &values,
                    );
                }
                activation.stack[activation.base + op.dst as usize].assign(values);
                activation.position += 1;
            }
            None => activation.position = op.fail as usize,
        }
    }
}
