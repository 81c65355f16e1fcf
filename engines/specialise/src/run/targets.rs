//! Finds the unit for a callee, by way of a cache at the site.

use super::memo::Memo;
use crate::Specialiser;
use crate::ir::{Callee, Input, Key, Site, Tables, UnitId};
use crate::tuning::MOST_STRINGS;
use funcons_runtime::term::{Form, Items, Skeleton, Template};
use funcons_runtime::{Machine, Term};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Default)]
pub struct SiteCache {
    /// How often a callee was evaluated without a unit.
    pub heat: Cell<u8>,
    /// That of the unit for its own key, if that is a function.
    pub memo: std::cell::OnceCell<Rc<Memo>>,
    /// Whether a memo relies on the site always calling the unit for its own key.
    pub(super) is_pinned: Cell<bool>,
    pub(super) last: Cell<Option<(Identity, Target)>>,
    /// The callee of the newest target, and how often the callee has changed since.
    newest: RefCell<Option<(Term, Target)>>,
    changes: Cell<u32>,
    /// Each keeps its callee alive, so that the address is not reused.
    pub(super) targets: RefCell<FxHashMap<Identity, (Target, Term)>>,
}

impl SiteCache {
    /// The target that has been found for a callee before.
    #[inline]
    pub fn known(&self, callee: Identity) -> Option<Target> {
        match self.last.get() {
            Some((last, target)) if last == callee => Some(target),
            _ => self.targets.borrow().get(&callee).map(|(target, _)| *target),
        }
    }

    #[inline]
    pub fn remember(&self, argument: &Term, result: &Term) {
        // A string has a unit of its own, which has not been shown to be a function.
        if Identity::of_argument(argument) == Identity::OWN {
            self.memo.get().inspect(|memo| memo.remember(argument, result));
        }
    }

    /// The computation or the string of its newest target, if that is the only one since; or else up to `most` of all.
    /// An instance has nothing in its slots.
    pub(crate) fn recent(&self, most: usize) -> Option<Vec<(Term, Target)>> {
        let newest = self.newest.borrow().clone()?;
        if self.changes.get() == 0 {
            return Some(vec![newest]);
        }
        let mut all = self.all();
        all.sort_by_key(|(_, target, _)| target.unit);
        // A callee without a target is one more.
        all.extend((all.len() == 1).then(|| (Identity::NONE, newest.1, Term::Empty)));
        Some(all.into_iter().take(most).map(|(_, target, callee)| (callee, target)).collect())
    }

    pub(crate) fn has_called(&self) -> bool {
        self.changes.get() > 0 || self.last.get().is_some()
    }

    pub fn is_pinned(&self) -> bool {
        self.is_pinned.get()
    }

    /// Each target so far, the latest first, with its callee unless that is the site's own. An instance is blank.
    pub fn all(&self) -> Vec<(Identity, Target, Term)> {
        let targets = self.targets.borrow();
        let mut all: Vec<_> =
            targets.iter().map(|(it, (target, callee))| (*it, *target, callee.clone())).collect();
        all.sort_by_key(|(it, target, _)| (self.last.get().is_none_or(|(last, _)| last != *it), target.unit));
        all
    }

    /// The identity under which a site of `Callee::Value` has its target for `argument`.
    #[inline]
    pub fn identity_of_argument(&self, argument: &Term) -> Identity {
        let string = Identity::of_argument(argument);
        let has_room = || self.targets.borrow().len() < MOST_STRINGS || self.known(string).is_some();
        if string != Identity::OWN && !self.is_pinned.get() && has_room() { string } else { Identity::OWN }
    }
}

/// What tells apart the callees of one site: mostly an address.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity(std::num::NonZeroUsize);

impl Identity {
    /// Stands for the site's own key.
    pub const OWN: Identity = Identity(std::num::NonZeroUsize::MIN);
    /// Stands for what no unit is made for.
    pub const NONE: Identity = Identity(std::num::NonZeroUsize::MAX);

    pub fn address(self) -> usize {
        self.0.get()
    }

    #[inline(always)]
    fn at<T>(shared: &Rc<T>) -> Identity {
        std::num::NonZeroUsize::new(Rc::as_ptr(shared).addr()).map_or(Identity::NONE, Identity)
    }

    /// All the instances of a template share their code.
    #[inline(always)]
    pub fn of_code(callee: &Term) -> Identity {
        match (instance(callee), callee) {
            (Some((template, _)), _) => Identity::at(template),
            (None, Term::App(row)) => Identity::at(row),
            _ => Identity::NONE,
        }
    }

    #[inline(always)]
    pub fn of_argument(argument: &Term) -> Identity {
        match argument {
            Term::Data(row) if matches!(row.items, Items::Text { .. }) => Identity::at(row),
            _ => Identity::OWN,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Target {
    pub unit: UnitId,
    /// Whether the callee can take the place of the caller.
    pub replaces: bool,
    /// Whether it is sealed against the contexts that the site withholds, and does without its unneeded slots.
    pub is_sealed: bool,
}

/// The template of a computation that specialised code has built, and what it captured.
#[inline(always)]
pub fn instance(term: &Term) -> Option<(&Rc<Template>, &[Term])> {
    match term {
        Term::App(row) if let Items::Instance { template, captured, .. } = &row.items => {
            Some((template, captured))
        }
        _ => None,
    }
}

/// Whether they are one allocation, or instances of one template.
#[inline]
pub fn are_same_code(this: &Term, that: &Term) -> bool {
    match (instance(this), instance(that)) {
        (Some((this, _)), Some((that, _))) => Rc::ptr_eq(this, that),
        _ => this.is_identical(that),
    }
}

/// The site's key with `callee` in its slot `hole`. The slots of an instance follow the site's own.
fn completed(key: &Key, hole: usize, callee: &Term) -> Key {
    let mut kinds = key.kinds.clone();
    let filling = match instance(callee) {
        Some((template, _)) => {
            kinds.extend(&template.kinds);
            let root = Skeleton::Node(Form::App(template.head, template.place), template.arguments.clone());
            root.substituted(&|slot| Skeleton::Slot(key.kinds.len() + slot))
        }
        None => Skeleton::Fixed(callee.clone()),
    };
    let term =
        key.term.substituted(&|slot| if slot == hole { filling.clone() } else { Skeleton::Slot(slot) });
    Key { term, contexts: key.contexts.clone(), kinds, spread: key.spread }
}

impl Specialiser {
    /// The target for a callee other than the last one.
    #[inline(never)]
    pub(super) fn choose_target(
        &self,
        machine: &mut Machine,
        site: &Site,
        registers: &mut [Term],
    ) -> Option<Target> {
        site.cache.changes.update(|changes| changes.saturating_add(1));
        let callee = match site.callee {
            Callee::Slot(hole) => &mut registers[site.arguments[hole].reg()?.index()],
            Callee::Known => return self.find_target(machine, site, Identity::OWN, &Term::Empty),
            Callee::Value(slot) => {
                let argument = &registers[site.arguments[slot].reg()?.index()];
                return match site.cache.identity_of_argument(argument) {
                    Identity::OWN => self.find_target(machine, site, Identity::OWN, &Term::Empty),
                    string => self.find_target(machine, site, string, argument),
                };
            }
            Callee::Generic => return None,
        };
        let target = self.find_target(machine, site, Identity::of_code(callee), callee);
        if target.is_some() || instance(callee).is_some() || !self.warms(&site.cache.heat) {
            return target;
        }
        // A site whose callees are new each time may still see the same shape each time.
        *callee = self.templates.borrow_mut().instance_of(callee, machine.library)?;
        self.find_target(machine, site, Identity::of_code(callee), callee)
    }

    fn find_target(
        &self,
        machine: &mut Machine,
        site: &Site,
        identity: Identity,
        callee: &Term,
    ) -> Option<Target> {
        let known = site.cache.targets.borrow().get(&identity).map(|(target, _)| *target);
        let target = known.filter(|it| !self.units.is_retired(it.unit)).or_else(|| {
            let unit = match known {
                Some(retired) => self.current(machine, retired.unit)?,
                None => self.unit_for_callee(machine, site, callee)?,
            };
            let Tables { sealed, spared_handler, inputs, .. } = &self.units.get(unit).tables;
            let needs_more = inputs
                .iter()
                .any(|(input, _)| matches!(input, Input::Slot(slot) if site.unneeded.contains(slot)));
            let hides = |left: &Vec<_>| {
                left.is_empty()
                    || sealed.as_ref().is_some_and(|sealed| left.iter().all(|entity| sealed.contains(entity)))
            };
            let target = Target {
                unit,
                replaces: site.tail.as_ref().is_some_and(|tail| {
                    hides(&tail.contexts) && tail.handler.is_none_or(|it| Some(it) == *spared_handler)
                }),
                is_sealed: hides(&site.withheld) && !needs_more,
            };
            let anchor = instance(callee).map_or_else(|| callee.clone(), |(template, _)| template.blank());
            site.cache.targets.borrow_mut().insert(identity, (target, anchor.clone()));
            if known.is_none() && identity != Identity::OWN {
                site.cache.newest.replace(Some((anchor, target)));
                site.cache.changes.set(0);
            } else if known.is_some() && site.cache.last.get().is_some_and(|(last, _)| last == identity) {
                site.cache.changes.update(|changes| changes.saturating_sub(1));
            }
            Some(target)
        })?;
        site.cache.last.set(Some((identity, target)));
        Some(target)
    }

    fn unit_for_callee(&self, machine: &mut Machine, site: &Site, callee: &Term) -> Option<UnitId> {
        let hole = match (site.callee, instance(callee), callee) {
            (Callee::Known, ..) => {
                return self.is_worth_a_unit(site).then(|| self.unit_for(machine, &site.key))?;
            }
            (Callee::Value(slot), _, Term::Empty) => {
                let unit = self.unit_for(machine, &site.key)?;
                if self.is_function_of(machine, unit, slot) {
                    site.cache
                        .memo
                        .get_or_init(|| self.units.get(unit).memo.get_or_init(Rc::default).clone());
                }
                return Some(unit);
            }
            (Callee::Value(slot), ..) => slot,
            (Callee::Slot(hole), Some((template, _)), _) if self.warms(&template.heat) => hole,
            (Callee::Slot(hole), None, Term::App(row)) if self.is_hot_callee(row.warm()) => hole,
            (Callee::Slot(_) | Callee::Generic, ..) => return None,
        };
        self.unit_for(machine, &completed(&site.key, hole, callee))
    }
}
