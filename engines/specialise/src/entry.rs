//! Entering specialised code from the generated code, once a term has become hot.

use crate::Specialiser;
use crate::ir::{Key, UnitId};
use crate::tuning::{MOST_WIDENINGS, RECURSION_POWER};
use crate::usual::{Fit, Usual};
use funcons_runtime::ir::{Arity, Declaration, Entity, Id, Iteration};
use funcons_runtime::observation::{Holds, sealed_in_term};
use funcons_runtime::term::{Fact, Form, Row, Skeleton, SlotKind};
use funcons_runtime::tier::Flow;
use funcons_runtime::{Machine, Place, Term};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
pub struct Entries {
    by_anchor: FxHashMap<Anchor, Rc<RefCell<Entry>>>,
    /// How often each funcon that recurses on values was applied, since it has no part that gets hot.
    recursions: FxHashMap<Id, u32>,
}

impl Entries {
    /// Counts an application of a recursion, and tells whether it is worth a unit.
    fn warm(&mut self, head: Id, threshold: u8) -> bool {
        let count = self.recursions.entry(head).or_default();
        *count = count.saturating_add(1);
        *count > u32::from(threshold).pow(RECURSION_POWER)
    }

    pub fn clear(&mut self) {
        self.by_anchor.clear();
    }
}

/// What has become hot. The key of the entry keeps each address from being used again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Anchor {
    Term(*const Row),
    /// Each round of a loop is a new term, but its lazy arguments are the same.
    LoopArgument(*const Row),
    Recursion(Id),
}

/// The units for one hot term.
struct Entry {
    general: Key,
    /// For the contextual entities that held maps the first time.
    usual_contexts: Vec<(Entity, Usual)>,
    widenings: u8,
    usual_unit: Option<UnitId>,
    general_unit: Option<UnitId>,
}

impl Entry {
    fn new(machine: &Machine, anchor: Anchor, general: &Key) -> Entry {
        let sealed = match (&general.term, anchor) {
            (Skeleton::Fixed(term), _) => sealed_in_term(machine.library, term).unwrap_or_default(),
            // It is applied all over the program.
            (_, Anchor::Recursion(_)) => machine.entities.contextual().to_vec(),
            _ => Vec::new(),
        };
        let usual = |entity: &Entity| match &machine.entities[*entity] {
            Term::Map(map) if !sealed.contains(entity) => Some((*entity, Usual::new(map.clone()))),
            _ => None,
        };
        let usual_contexts = machine.entities.contextual().iter().filter_map(usual).collect();
        Entry { general: general.clone(), usual_contexts, widenings: 0, usual_unit: None, general_unit: None }
    }

    /// Whether the machine's contexts are the usual ones, with more `slots` for where they differ.
    fn fits(&mut self, machine: &Machine, slots: &mut Vec<Term>) -> bool {
        if self.widenings > MOST_WIDENINGS {
            return false;
        }
        for (entity, usual) in &mut self.usual_contexts {
            match usual.fit(&machine.entities[*entity], slots) {
                Fit::Yes => {}
                Fit::Widened => (self.usual_unit, self.widenings) = (None, self.widenings.saturating_add(1)),
                Fit::No => return false,
            }
        }
        self.widenings <= MOST_WIDENINGS
    }

    fn usual_key(&self) -> Key {
        let (mut key, mut slots) = (self.general.clone(), self.general.kinds.len());
        key.contexts.extend(self.usual_contexts.iter().map(|(entity, it)| (*entity, it.shape(&mut slots))));
        key.kinds.resize(slots, SlotKind::Value);
        key
    }
}

impl Specialiser {
    /// Evaluates `term` by specialised code, if it is worth having.
    #[inline]
    pub(crate) fn run_if_hot(&self, machine: &mut Machine, term: &Term, spread: bool) -> Option<Flow> {
        let Term::App(row) = term else { return None };
        let plan = &machine.library.declaration(row.head()).plan;
        if let Some(iteration) = plan.iteration
            && let Some(flow) = self.run_if_looping(machine, row, iteration, spread)
        {
            return Some(flow);
        }
        if plan.recursive
            && let Some(flow) = self.run_if_recurring(machine, row, spread)
        {
            return Some(flow);
        }
        if !self.is_hot_within(row.warm(), self.activations.get()) {
            return None;
        }
        let spread = spread && sealed_in_term(machine.library, term).is_none();
        let key =
            Key { term: Skeleton::Fixed(term.clone()), contexts: Vec::new(), kinds: Vec::new(), spread };
        self.enter(machine, Anchor::Term(Rc::as_ptr(row)), key, &[])
    }

    fn run_if_looping(
        &self,
        machine: &mut Machine,
        row: &Rc<Row>,
        iteration: Iteration,
        spread: bool,
    ) -> Option<Flow> {
        let (arguments, lazy) = (Row::sequence(row), iteration.lazy);
        let arity = Some(machine.library.declaration(row.head()).parameters.arity())
            .filter(|it| it.admits(row.len()))?;
        // The loop is specialised before its parts are, which would be in vain.
        let anchor = (0..lazy).find_map(|index| match arguments.at(index) {
            Term::App(part) if self.is_hot(part.heat().saturating_mul(2)) => {
                Some(Anchor::LoopArgument(Rc::as_ptr(&part)))
            }
            _ => None,
        })?;
        let mut slots = (lazy..arity.least)
            .map(|index| Some(machine.normalise(arguments.at(index))).filter(Term::is_value))
            .collect::<Option<Vec<_>>>()?;
        let mut kinds = vec![SlotKind::Value; slots.len()];
        if arity.most != Some(arity.least) {
            slots.push(Some(arguments.slice(arity.least..arguments.len())).filter(Term::is_values)?);
            kinds.push(SlotKind::Values);
        }
        let parts = (0..lazy)
            .map(|index| Skeleton::Fixed(arguments.at(index)))
            .chain((0..slots.len()).map(Skeleton::Slot));
        let term = Skeleton::Node(Form::App(row.head(), Place::NONE), parts.collect());
        self.enter(machine, anchor, Key { term, contexts: Vec::new(), kinds, spread }, &slots)
    }

    fn run_if_recurring(&self, machine: &mut Machine, row: &Rc<Row>, spread: bool) -> Option<Flow> {
        let (head, library) = (row.head(), machine.library);
        let Declaration { plan, parameters, .. } = library.declaration(head);
        let is_fixed = parameters.arity() == Arity { least: row.len(), most: Some(row.len()) };
        // The generated code of a pure funcon builds no terms as it is.
        let is_direct = plan.pure && library.native(head).is_some();
        if parameters.any_lazy()
            || !is_fixed
            || is_direct
            || !row.knows(Fact::Values)
            || !self.entries.borrow_mut().warm(head, self.options.threshold)
        {
            return None;
        }
        let term = Skeleton::Node(Form::App(head, Place::NONE), (0..row.len()).map(Skeleton::Slot).collect());
        let key = Key { term, contexts: Vec::new(), kinds: vec![SlotKind::Value; row.len()], spread };
        self.enter(machine, Anchor::Recursion(head), key, row.as_slice())
    }

    fn enter(&self, machine: &mut Machine, anchor: Anchor, general: Key, slots: &[Term]) -> Option<Flow> {
        if self.activations.get() == 0 && !holds_what_the_rules_keep(machine) {
            return None;
        }
        self.discard_stale_code();
        let known = self.entries.borrow().by_anchor.get(&anchor).cloned();
        let is_first = known.is_none();
        let entry = known.unwrap_or_else(|| {
            let entry = Rc::new(RefCell::new(Entry::new(machine, anchor, &general)));
            self.entries.borrow_mut().by_anchor.insert(anchor, entry.clone());
            entry
        });
        // The second time shows which entries differ, as the parameters of a function do.
        if is_first && self.options.threshold > 0 && !entry.borrow().usual_contexts.is_empty() {
            return None;
        }
        let mut slots = slots.to_vec();
        let unit = self.unit_to_enter(machine, &mut entry.borrow_mut(), &general, &mut slots)?;
        Some(funcons_runtime::with_stack(|| self.run_unit(machine, unit, &slots)))
    }

    fn unit_to_enter(
        &self,
        machine: &mut Machine,
        entry: &mut Entry,
        general: &Key,
        slots: &mut Vec<Term>,
    ) -> Option<UnitId> {
        // The anchor may be shared with another loop, whose parts can be specialised by themselves.
        (entry.general.term == general.term).then_some(())?;
        if entry.general.spread != general.spread {
            return self.unit_for(machine, general);
        }
        let is_usual = entry.fits(machine, slots);
        let unit = match if is_usual { entry.usual_unit } else { entry.general_unit } {
            Some(unit) => self.current(machine, unit)?,
            None if is_usual => self.unit_for(machine, &entry.usual_key())?,
            None => self.unit_for(machine, general)?,
        };
        *(if is_usual { &mut entry.usual_unit } else { &mut entry.general_unit }) = Some(unit);
        Some(unit)
    }
}

/// The rules keep each entity within what `Observers::holds` says, but a tool may have set it to anything.
fn holds_what_the_rules_keep(machine: &Machine) -> bool {
    machine.entities.all().iter().enumerate().all(|(entity, value)| {
        match machine.library.observers().holds(Entity(entity)) {
            Holds::Map => matches!(value, Term::Map(_)),
            Holds::Set => matches!(value, Term::Set(_)),
            Holds::AtMostOne => value.len() <= 1,
            Holds::Anything => true,
        }
    })
}
