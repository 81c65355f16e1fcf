//! Which registers are still to be read, at each point of a graph.

use super::{ExitId, Graph, HandoverId, Label, Op, Reg, Role, Status, Table, Tables, Unit};
use crate::symbol::{Frames, outwards};
use funcons_runtime::term::Skeleton;
use rustc_hash::FxHashMap;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// A sorted set of registers.
pub type Live = Vec<Reg>;

fn add(live: &mut Live, reg: Reg) {
    if let Err(index) = live.binary_search(&reg) {
        live.insert(index, reg);
    }
}

/// Most of the `others` are there already.
fn add_all(live: &mut Live, others: &[Reg]) {
    if live.is_empty() {
        return live.extend_from_slice(others);
    }
    let mut index = 0;
    for reg in others {
        index += live[index..].iter().take_while(|own| *own < reg).count();
        if live.get(index) != Some(reg) {
            live.insert(index, *reg);
        }
        index += 1;
    }
}

pub struct Liveness {
    /// The reachable blocks, as `Graph::successors_first` gives them.
    pub order: Vec<Label>,
    pub at_start: Table<Label, Live>,
    handovers: Table<HandoverId, OnceCell<Live>>,
    exits: Table<ExitId, OnceCell<Live>>,
    /// By address: what a frame and those around it hold.
    frames: RefCell<FxHashMap<usize, Live>>,
}

#[derive(Default)]
pub(crate) struct HandedOver {
    handovers: Table<HandoverId, OnceCell<Live>>,
    exits: Table<ExitId, OnceCell<Live>>,
}

impl Unit {
    /// Calls `read` with each register that the operation reads.
    pub fn reads(&self, op: &Op, mut read: impl FnMut(Reg)) {
        op.visit(|_, role| {
            let handed = match role {
                Role::Handover(handover) => &self.handed_over.handovers[handover],
                Role::Exit(exit) => &self.handed_over.exits[exit],
                other => return own_reads(&self.tables, other, &mut read),
            };
            handed.get().into_iter().flatten().for_each(|reg| read(self.placement[*reg]));
        });
    }
}

/// What a field of an operation reads, apart from what is handed over and what is live where it leads.
#[inline]
fn own_reads(tables: &Tables, role: Role, read: &mut impl FnMut(Reg)) {
    match role {
        Role::Operand(operand) => operand.reg().into_iter().for_each(read),
        Role::Updated(reg) => read(*reg),
        Role::Recipe(recipe) => slots(&tables.recipes[recipe], read),
        Role::Site(site) => {
            let site = &tables.sites[site];
            site.arguments.iter().filter_map(|argument| argument.reg()).for_each(&mut *read);
            site.contexts.iter().for_each(|(_, recipe)| slots(recipe, read));
        }
        Role::Target(_)
        | Role::Handover(_)
        | Role::Exit(_)
        | Role::Result(_)
        | Role::Guard(_)
        | Role::Entity(_)
        | Role::Funcon(_)
        | Role::Type(_)
        | Role::Number(_)
        | Role::View(_)
        | Role::Collection(_)
        | Role::Finder(_)
        | Role::Order(_)
        | Role::Bookkeeping => {}
    }
}

/// Drops the operations that only set a register which nothing reads.
pub fn remove_dead_code(graph: &mut Graph) -> Liveness {
    let liveness = Liveness::of(graph);
    for &block in &liveness.order {
        let mut needed = Vec::with_capacity(graph.blocks[block].len());
        liveness.walk(&graph.tables, &graph.blocks[block], |op, after| {
            needed.push(match *op {
                Op::InsertWith { entity, at, old, key, value, .. } => {
                    let old_is_dead = old != value && old.reg().is_some_and(|reg| !after.contains(&reg));
                    Op::InsertWith { entity, at, old, key, value, old_is_dead }
                }
                other => other,
            })
        });
        needed.reverse();
        graph.blocks[block] = needed;
    }
    graph.tables.inputs.retain(|(_, reg)| liveness.at_start[Graph::ENTRY].contains(reg));
    liveness
}

impl Liveness {
    pub fn of(graph: &Graph) -> Liveness {
        let mut liveness = Liveness {
            order: graph.successors_first(),
            at_start: Table::filled(graph.blocks.len(), Live::new()),
            handovers: Table::filled(graph.tables.handovers.len(), OnceCell::new()),
            exits: Table::filled(graph.tables.exits.len(), OnceCell::new()),
            frames: RefCell::default(),
        };
        let has_loops = graph.blocks.iter().any(|ops| matches!(ops.last(), Some(Op::Loop { .. })));
        loop {
            let mut changed = false;
            for &block in &liveness.order {
                let live = liveness.walk(&graph.tables, &graph.blocks[block], |_, _| {});
                changed |= live != liveness.at_start[block];
                liveness.at_start[block] = live;
            }
            if !changed || !has_loops {
                return liveness;
            }
        }
    }

    /// Goes through a block backwards, and gives what is live at its start. `visit` gets each operation
    /// that is needed, with what is live after it.
    pub fn walk(&self, tables: &Tables, ops: &[Op], mut visit: impl FnMut(&Op, &Live)) -> Live {
        let mut live = Live::new();
        for op in ops.iter().rev() {
            let result = op.result().map(|reg| live.binary_search(&reg));
            let is_unreachable =
                matches!(op, Op::Publish { atom, .. } if atom.reg().is_some_and(|reg| !live.contains(&reg)));
            if is_unreachable || (matches!(result, Some(Err(_))) && op.is_quiet()) {
                continue;
            }
            visit(op, &live);
            if let Some(Ok(position)) = result {
                live.remove(position);
            }
            self.add_reads(tables, op, &mut live);
        }
        live
    }

    /// Adds what the operation reads, and what is live wherever else it may go.
    pub fn add_reads(&self, tables: &Tables, op: &Op, live: &mut Live) {
        op.visit(|_, role| match role {
            Role::Target(label) => add_all(live, &self.at_start[*label]),
            Role::Handover(handover) => add_all(live, self.handed_over(tables, handover)),
            Role::Exit(exit) => add_all(live, self.at_exit(tables, exit)),
            other => own_reads(tables, other, &mut |reg| add(live, reg)),
        });
    }

    pub(crate) fn into_handed_over(self) -> HandedOver {
        HandedOver { handovers: self.handovers, exits: self.exits }
    }

    /// What is handed over, and the values of the private entries that this can reach.
    fn at_exit(&self, tables: &Tables, id: ExitId) -> &Live {
        self.exits[id].get_or_init(|| {
            let exit = &tables.exits[id];
            let (mut live, mut reached) = (self.handed_over(tables, exit.handover).clone(), Vec::new());
            let mut others: Vec<_> =
                exit.locals.iter().filter(|local| matches!(local.status, Status::Private(_))).collect();
            while let Some(index) = others.iter().position(|local| live.binary_search(&local.atom).is_ok()) {
                let local = others.swap_remove(index);
                if let Status::Private(value) = &local.status {
                    value.registers(&mut |reg| add(&mut live, reg));
                }
                reached.push(local.clone());
            }
            exit.reachable_locals.get_or_init(|| reached);
            live
        })
    }

    fn handed_over(&self, tables: &Tables, id: HandoverId) -> &Live {
        self.handovers[id].get_or_init(|| {
            let handover = &tables.handovers[id];
            let mut live = self.in_frames(&handover.position.frames);
            let signals = handover.signals.iter().map(|(_, value)| value);
            for symbol in
                handover.residual.iter().chain(signals).chain(handover.cause().map(|it| &it.arguments))
            {
                symbol.registers(&mut |reg| add(&mut live, reg));
            }
            live
        })
    }

    fn in_frames(&self, frames: &Frames) -> Live {
        let (address, mut known) = (|frame| Rc::as_ptr(frame) as usize, self.frames.borrow_mut());
        let unknown: Vec<_> =
            outwards(frames).take_while(|frame| !known.contains_key(&address(frame))).collect();
        for frame in unknown.into_iter().rev() {
            let mut live = frame.outer.as_ref().map_or(Live::new(), |outer| known[&address(outer)].clone());
            frame
                .before
                .iter()
                .chain(&frame.after)
                .for_each(|symbol| symbol.registers(&mut |reg| add(&mut live, reg)));
            known.insert(address(frame), live);
        }
        frames.as_ref().map_or(Live::new(), |frame| known[&address(frame)].clone())
    }
}

fn slots(recipe: &Skeleton, read: &mut impl FnMut(Reg)) {
    recipe.walk(&mut |part| {
        if let Skeleton::Slot(reg) | Skeleton::Part(reg, _) = part {
            read(Reg::new(*reg));
        }
    });
}
