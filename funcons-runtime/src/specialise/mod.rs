//! Specialises the parts of a program that run often against the rules of its funcons.
//!
//! `unfold` applies rules to a term whose values are not known yet, and leaves operations on registers
//! for just the tests and effects that depend on those values. `assemble` makes them a unit of code, and
//! `run` executes units. Whatever a unit does not expect, it hands back as the residual term that the
//! rules would have had at that point, so the result is always the same as without it.

mod assemble;
mod code;
mod entry;
mod liveness;
mod predictions;
mod run;
mod skeletons;
mod symbol;
mod unfold;

use crate::Machine;
use code::{Key, Unit};
use skeletons::Templates;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// How often a term is evaluated by the generated code before it is specialised.
const DEFAULT_THRESHOLD: u8 = 16;
/// Up to this many units, a known callee is specialised when it is first called.
const EAGER_UNITS: usize = 128;
/// Beyond this many units, a program is making new code faster than it can pay off.
const MOST_UNITS: usize = 20_000;

/// A machine's specialised code.
pub(crate) struct Specialised {
    threshold: u8,
    units: Vec<Rc<Unit>>,
    by_key: BTreeMap<Key, usize>,
    /// By the address of a hot term, or of a hot argument of a loop.
    entries: HashMap<(usize, bool), entry::Entry>,
    /// For each funcon that recurses on values, a term that stands for all its applications.
    anchors: BTreeMap<crate::ir::Id, crate::Term>,
    templates: Templates,
    predictions: predictions::Predictions,
    /// How many activations are under way.
    activations: usize,
    reclaiming: run::Reclaiming,
    /// Register stacks for reuse.
    spare_stacks: Vec<Vec<crate::Term>>,
}

impl Default for Specialised {
    fn default() -> Self {
        Specialised {
            threshold: DEFAULT_THRESHOLD,
            units: Vec::new(),
            by_key: BTreeMap::new(),
            entries: HashMap::new(),
            anchors: BTreeMap::new(),
            templates: Templates::default(),
            predictions: Default::default(),
            activations: 0,
            reclaiming: run::Reclaiming::default(),
            spare_stacks: Vec::new(),
        }
    }
}

impl Specialised {
    /// Counts one more use, and tells whether it is time to specialise. The more units there are,
    /// the longer that takes, so that specialising stays a bounded share of the work.
    fn warms(&self, heat: &std::cell::Cell<u8>) -> bool {
        heat.set(heat.get().saturating_add(1));
        self.is_hot(heat.get())
    }

    /// A call that hot code makes is likely to be hot. But a recursion may have a new shape at each level.
    fn is_worth_a_unit(&self, site: &code::Site) -> bool {
        self.units.len() < EAGER_UNITS || self.warms(&site.heat) || self.by_key.contains_key(&site.key)
    }

    /// After a wrong prediction, starts afresh as soon as no unit is running.
    fn discard_stale_code(&mut self) {
        if self.predictions.is_stale && self.activations == 0 {
            self.predictions.is_stale = false;
            self.units.clear();
            self.by_key.clear();
            self.entries.clear();
        }
    }

    fn is_hot(&self, heat: u8) -> bool {
        heat == u8::MAX || usize::from(heat) > usize::from(self.threshold) + self.units.len() / 32
    }
}

impl Machine<'_> {
    /// Sets how often a term is evaluated before it is specialised. Tests use 0, to specialise everything.
    #[doc(hidden)]
    pub fn set_specialisation_threshold(&mut self, threshold: u8) {
        self.specialised.threshold = threshold;
    }

    /// The index of the unit for `key`, which is specialised now if it has not been.
    fn unit_for(&mut self, key: &Key) -> Option<usize> {
        if let Some(known) = self.specialised.by_key.get(key) {
            return Some(*known);
        }
        let index = self.specialised.units.len();
        if index >= MOST_UNITS {
            return None;
        }
        let unit = assemble::assemble(unfold::unfold(self, key));
        self.specialised.units.push(Rc::new(unit));
        self.specialised.by_key.insert(key.clone(), index);
        Some(index)
    }
}
