//! The table of units, and the stages that make one.

use crate::ir::{self, Key, Site, Unit, UnitId};
use crate::profile::Generation;
use crate::stats::Phase;
use crate::tuning::{EAGER_UNITS, FUEL_PER_EXIT, LEAST_EXITS, MOST_UNITS, UNITS_PER_DEGREE};
use crate::{Specialiser, assemble, unfold};
use funcons_runtime::Machine;
use funcons_runtime::reclaim::Tracer;
use funcons_runtime::sampling::Task;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

#[derive(Default)]
pub struct Units {
    all: RefCell<ir::Table<UnitId, Rc<Unit>>>,
    /// The latest for each key.
    by_key: RefCell<BTreeMap<Key, UnitId>>,
    retirements: Cell<u64>,
    /// Those that are retired and still have their code.
    retired: RefCell<Vec<UnitId>>,
    pub is_stale: Cell<bool>,
}

impl Units {
    #[inline(always)]
    pub fn get(&self, id: UnitId) -> Rc<Unit> {
        self.all.borrow()[id].clone()
    }

    #[inline]
    fn len(&self) -> usize {
        self.all.borrow().len()
    }

    #[inline(always)]
    pub fn is_retired(&self, id: UnitId) -> bool {
        self.all.borrow()[id].history.is_retired.get()
    }

    pub fn each(&self, mut visit: impl FnMut(&Unit)) {
        self.all.borrow().iter().for_each(|unit| visit(unit));
    }

    /// Frees the code of retired units that nothing is running. Their keys stay, and lead to their successors.
    fn strip_retired(&self) {
        let mut all = self.all.borrow_mut();
        self.retired.borrow_mut().retain(|id| {
            let Some(unit) = Rc::get_mut(&mut all[*id]) else { return true };
            (unit.ops, unit.tables, unit.handed_over, unit.sources) = Default::default();
            unit.history.work.set(0);
            false
        });
    }

    /// Shows `tracer` the terms of units that are under way, which all come from their keys and their guards by
    /// rules that make no atoms. Any other unit is only entered again on terms that the run has itself.
    pub fn trace(&self, under_way: impl Iterator<Item = UnitId>, tracer: &mut Tracer) {
        let mut is_traced = vec![false; self.len()];
        for id in under_way.filter(|id| !std::mem::replace(&mut is_traced[id.index()], true)) {
            let Unit { key, tables, .. } = &*self.get(id);
            let shapes = key.contexts.iter().map(|(_, shape)| shape).chain([&key.term]);
            shapes.for_each(|shape| tracer.trace_skeleton(shape));
            tables.constants.iter().for_each(|constant| tracer.trace(constant));
        }
    }
}

impl Specialiser {
    /// The unit for `key`, which is specialised now if it has not been.
    pub(crate) fn unit_for(&self, machine: &mut Machine, key: &Key) -> Option<UnitId> {
        let earlier = self.units.by_key.borrow().get(key).map(|id| self.units.get(*id));
        if earlier.as_ref().is_some_and(|it| !it.history.is_retired.get()) || self.units.len() >= MOST_UNITS {
            return earlier.filter(|it| !it.history.is_retired.get()).map(|it| it.id);
        }
        let generation = earlier.map(|it| it.history.generation.get()).unwrap_or_default();
        let before = self.recorder.switch(Phase::Specialising);
        self.units.strip_retired();
        let unit = machine.doing(Task::Specialising, |machine| self.make_unit(machine, key, generation));
        self.recorder.count_unit(unit.ops.len());
        self.recorder.switch(before);
        let id = self.units.all.borrow_mut().push(Rc::new(unit));
        self.units.by_key.borrow_mut().insert(key.clone(), id);
        Some(id)
    }

    /// The unit itself, or its successor if it has been retired.
    #[inline]
    pub(crate) fn current(&self, machine: &mut Machine, id: UnitId) -> Option<UnitId> {
        if self.units.is_retired(id) { self.unit_for(machine, &self.units.get(id).key) } else { Some(id) }
    }

    pub(crate) fn retire(&self, unit: &Unit, successor: Generation) {
        if self.units.len() < MOST_UNITS && !unit.history.is_retired.replace(true) {
            self.stop_ripening(unit);
            unit.history.work.set(0);
            unit.history.generation.set(successor);
            self.units.retired.borrow_mut().push(unit.id);
            self.units.retirements.update(|count| count + 1);
            self.recorder.count_discarded(1);
        }
        unit.history.code.set(0);
    }

    /// How many units have been retired.
    pub fn retirements(&self) -> u64 {
        self.units.retirements.get()
    }

    /// Leaves the unit to the back end, if there is one.
    pub(crate) fn stop_ripening(&self, unit: &Unit) {
        unit.history.is_ripening.set(false);
        unit.history.due.set(self.options.backend.as_ref().map_or(u64::MAX, |backend| backend.least_work()));
        unit.history.is_watched.set(self.is_watched());
    }

    fn make_unit(&self, machine: &mut Machine, key: &Key, generation: Generation) -> Unit {
        let mut graph = unfold::unfold(self, machine, key, generation);
        ir::remove_ground_tests(&mut graph);
        if cfg!(debug_assertions)
            && let Err(fault) = ir::verify(&graph, machine.library)
        {
            panic!("{fault}\n{}", ir::text(&graph, key, machine, &|_| None));
        }
        let liveness = ir::remove_dead_code(&mut graph);
        let name = UnitId::new(self.units.len());
        if let Some(dump) = &self.options.dump {
            (dump.write)(&format!("{name}: {}", ir::text(&graph, key, machine, &dump.locate)));
        }
        let exits =
            if self.is_eager() { name.index() % 2 } else { LEAST_EXITS + graph.fuel_used / FUEL_PER_EXIT };
        let unit = assemble::assemble(name, key.clone(), graph, liveness);
        unit.history.exits_left.set(exits);
        unit.history.generation.set(generation);
        if generation.ripens() {
            unit.history.is_ripening.set(true);
            unit.history.due.set(self.least_ripening());
        } else {
            self.stop_ripening(&unit);
        }
        unit
    }

    /// Discards all units if they are stale, as soon as none is running.
    pub(crate) fn discard_stale_code(&self) {
        if self.activations.get() == 0 && self.units.is_stale.take() {
            self.options.backend.iter().for_each(|backend| backend.discard());
            self.entries.borrow_mut().clear();
            self.units.by_key.take();
            self.units.retired.take();
            let current = self.units.all.take().iter().filter(|it| !it.history.is_retired.get()).count();
            self.recorder.count_discarded(current);
        }
    }

    /// Whether something that was used so often is worth a unit.
    #[inline]
    pub(crate) fn is_hot(&self, heat: u8) -> bool {
        heat > self.options.threshold
            && (heat == u8::MAX
                || self.stress.is_some()
                || usize::from(heat - self.options.threshold) > self.units.len() / UNITS_PER_DEGREE)
    }

    /// The same inside so many calls that units have left to the generated code. Each of those is to get its unit
    /// first, which may leave nothing for this one to do.
    #[inline]
    pub(crate) fn is_hot_within(&self, heat: u8, calls: usize) -> bool {
        let head_start = self.options.threshold / 4 * calls.min(3) as u8;
        self.is_hot(if heat == u8::MAX { heat } else { heat.saturating_sub(head_start) })
    }

    /// The same for the callee of a site.
    pub(crate) fn is_hot_callee(&self, heat: u8) -> bool {
        self.is_hot_within(heat, self.activations.get().saturating_sub(1))
    }

    /// Counts one more use, and tells whether it is time to specialise.
    pub(crate) fn warms(&self, heat: &Cell<u8>) -> bool {
        heat.set(heat.get().saturating_add(1));
        self.is_hot_callee(heat.get())
    }

    /// A call that hot code makes is likely to be hot. But a recursion may have a new shape at each level.
    pub(crate) fn is_worth_a_unit(&self, site: &Site) -> bool {
        self.units.len() < EAGER_UNITS
            || self.warms(&site.cache.heat)
            || self.units.by_key.borrow().contains_key(&site.key)
    }
}
