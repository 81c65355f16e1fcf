//! What machine code calls. Each keeps the invariant of `raw`.

use super::entries::{insert, insert_with};
use super::{Context, Frame, Point, Raw};
use cbs_specialise::ir::{Callee, Input, Op, Operand, Reg, Role, Site, State, View};
use cbs_specialise::run::{Identity, Next, Registers, Target, instance};
use funcons_runtime::ir::Entity;
use funcons_runtime::sampling::{MOST_PLACES, Task};
use funcons_runtime::term::Slots;
use funcons_runtime::types::TypeId;
use funcons_runtime::{Machine, Term, known};
use std::rc::Rc;

/// Does the operation of a point. It gives one of these two, or else the position to go to.
pub type Helper = extern "C" fn(&mut Context, Frame, &Point) -> i64;
pub const GO_ON: i64 = -1;
pub const STOP: i64 = -2;

/// The helper that can do all the cases of an operation.
pub fn for_operation(op: &Op) -> Helper {
    match op {
        Op::Build { .. } => build,
        Op::Append { .. } => append,
        Op::Pair { .. } => pair,
        Op::Item { view: View::Fields, .. } => field,
        Op::Residual { .. } => residual,
        Op::Publish { .. } | Op::Insert { .. } | Op::Update { .. } => insert,
        Op::InsertWith { .. } => insert_with,
        Op::Rewrite { .. } | Op::BuiltIn { head: known::ELEMENT_NOT_IN, .. } => on_entities,
        Op::BuiltInOnSequence { head: known::ELEMENT_NOT_IN, .. } => on_entities,
        _ if (op.effects().reads | op.effects().writes).intersects(State::ENTRIES | State::ENTITY) => {
            on_entities
        }
        _ => on_registers,
    }
}

/// Registers whose new values are held by the context.
struct Holding<'c>(&'c mut Context, Frame);

impl Slots for Holding<'_> {
    #[inline(always)]
    fn slot(&self, index: usize) -> &Term {
        self.1.slot(index)
    }
}

impl Registers for Holding<'_> {
    #[inline(always)]
    fn read<'r>(&'r self, operand: Operand, constants: &'r [Term]) -> &'r Term {
        self.1.read(operand, constants)
    }

    #[inline(always)]
    fn set(&mut self, reg: Reg, value: Term) {
        self.1.lend(reg, Raw::of(&value));
        self.0.hold(value);
    }

    #[inline(always)]
    fn take(&mut self, reg: Reg) -> Term {
        self.1.slot(reg.index()).clone()
    }
}

impl Point {
    #[inline(always)]
    pub(super) fn read<'f>(&'f self, frame: &'f Frame, operand: Operand) -> &'f Term {
        frame.read(operand, self.unit.tables.constants.as_slice())
    }

    fn remember_type(&self, machine: &mut Machine, term: &Term) -> TypeId {
        let id = machine.typing().type_id(term);
        if !term.is_empty() {
            let ty = machine.typing().get(id).clone();
            self.last_type.set(Raw::of(term));
            self.evidence.set(&ty.evidence);
            self.keeps_type.set(Some((term.clone(), ty)));
        }
        id
    }

    /// The target of its call, if the site has had that callee before.
    #[inline(always)]
    pub(super) fn callee(&self, frame: &Frame) -> Option<Target> {
        let Op::Call { site, .. } = self.op else { return None };
        let site = &self.unit.tables.sites[site];
        site.cache.known(match site.callee {
            Callee::Known => Identity::OWN,
            Callee::Slot(hole) => Identity::of_code(self.read(frame, site.arguments[hole])),
            Callee::Value(slot) => site.cache.identity_of_argument(self.read(frame, site.arguments[slot])),
            Callee::Generic => return None,
        })
    }
}

/// The interpreter's own code for the operation.
#[inline(never)]
extern "C" fn on_registers(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    context.catching(STOP, |context| {
        let (tier, machine) = (context.activation().tier, context.machine());
        let next = tier.operate(&point.op, &point.unit, &mut Holding(context, frame), machine);
        if machine.is_halted() || machine.collector.is_due() {
            context.ask_for_pause();
        }
        match next {
            Next::On => GO_ON,
            Next::Go(label) => label.index() as i64,
            Next::Transfer => STOP,
        }
    })
}

/// The same, with the entities brought up to date first.
pub(super) extern "C" fn on_entities(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let (machine, effects) = (context.machine(), point.op.effects());
    context.stores.finish_counting(machine);
    let overwritten = match point.op {
        Op::Write { entity, .. } => Some(machine.entity(entity)),
        Op::Insert { entity, key, .. }
        | Op::Update { entity, key, .. }
        | Op::Publish { entity, atom: key, .. }
        | Op::InsertWith { entity, at: key, .. } => match &machine.entities[entity] {
            Term::Map(entries) | Term::Set(entries) => entries.get(point.read(&frame, key)).cloned(),
            _ => None,
        },
        _ => None,
    };
    overwritten.into_iter().for_each(|value| context.hold(value));
    if !effects.writes.is_empty() || matches!(point.op, Op::Read { .. }) {
        point.op.visit(|_, role| {
            if let Role::Entity(entity) = role {
                context.stores.places_of(entity).forget_all()
            }
        });
    }
    let next = on_registers(context, frame, point);
    context.stores.start_counting(context.machine());
    next
}

extern "C" fn build(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::Build { dst, recipe } = point.op else { return STOP };
    let value = point.unit.tables.recipes[recipe].fill_from(&frame);
    set_bounded(context, frame, dst, value)
}

#[inline(always)]
fn set_bounded(context: &mut Context, frame: Frame, dst: Reg, value: Term) -> i64 {
    if context.machine().meter.allow_term(&value).is_none() {
        context.ask_for_pause();
    }
    Holding(context, frame).set(dst, value);
    GO_ON
}

extern "C" fn pair(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::Pair { dst, head, first, second } = point.op else { return STOP };
    let value =
        Term::data_of_two(head, point.read(&frame, first).clone(), point.read(&frame, second).clone());
    set_bounded(context, frame, dst, value)
}

extern "C" fn field(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    match point.op {
        Op::Item { dst, of, index, .. }
            if let Term::Data(row) = point.read(&frame, of)
                && (index as usize) < row.len() =>
        {
            let item = row.get(index as usize);
            Holding(context, frame).set(dst, item);
            GO_ON
        }
        _ => on_registers(context, frame, point),
    }
}

/// The register is only ever set by a helper, so it has its own place among the held values. If that is the
/// only owner, no other register has the row.
extern "C" fn append(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::Append { to, more } = point.op else { return STOP };
    // SAFETY: the register is live.
    let (mut so_far, more) =
        (unsafe { Raw::of(frame.slot(to.0.index())).borrowed() }, point.read(&frame, more));
    if let Term::Seq(row) = &mut *so_far
        && more.len() <= 8
        && context.machine().meter.allow_length(row.len() + more.len()).is_some()
        && Rc::get_mut(row).is_some_and(|row| row.extend(more.as_slice()))
    {
        return GO_ON;
    }
    let longer = Term::clone(&so_far).followed_by(more.clone());
    set_bounded(context, frame, to.0, longer)
}

/// Makes a test of `lower::deferring::is_tested_by_words`.
pub extern "C" fn test(context: &mut Context, tag: u64, payload: u64, point: &Point) -> i64 {
    // SAFETY: both are from live registers, if the operation has a second operand.
    let (first, second) = (unsafe { Raw::new(tag, payload).borrowed() }, context.result);
    let second = || unsafe { second.borrowed() };
    context.catching(STOP, |context| {
        let machine = context.machine();
        let (holds, no) = match point.op {
            Op::HasType { ty, no, .. } => {
                (machine.typing().is_shown_by_fields(&first, ty) || machine.typing().is_in(&first, ty), no)
            }
            Op::HasTypeOf { no, .. } => {
                let id = point.remember_type(machine, &second());
                (machine.typing().is_in(&first, id), no)
            }
            Op::IsEqual { no, .. } => (*first == *second(), no),
            Op::IsGround { no, .. } => (machine.is_ground(&first), no),
            _ => return STOP,
        };
        if machine.is_halted() {
            context.ask_for_pause();
        }
        if holds { GO_ON } else { no.index() as i64 }
    })
}

/// Does all of an exit that only signals, unless the generated code has to respond.
pub extern "C" fn signal(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::Exit { exit } = point.op else { return STOP };
    let (activation, exit) = (context.activation(), &point.unit.tables.exits[exit]);
    context.catching(STOP, |context| {
        let publish = |entity, key, value| super::entries::put(context, entity, key, value);
        if activation.signal(&point.unit, exit, &frame, publish) { GO_ON } else { STOP }
    })
}

extern "C" fn residual(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::Residual { dst, place } = point.op else { return STOP };
    let residual = context.activation().take_residual(place);
    Holding(context, frame).set(dst, residual);
    GO_ON
}

pub extern "C" fn hold(context: &mut Context, tag: u64, payload: u64) {
    // SAFETY: it is from a live register.
    context.hold(Term::clone(&*unsafe { Raw::new(tag, payload).borrowed() }));
}

pub extern "C" fn pause(context: &mut Context, frame: Frame) -> i64 {
    context.catching(STOP, |context| if context.pause(frame) { GO_ON } else { STOP })
}

/// Charges the time since the last sample to one of the operations that have just run.
pub extern "C" fn sample(context: &mut Context, frame: Frame, recent: &Vec<usize>) {
    let (mut waiting, mut around) = (Vec::from_iter(context.frames(frame)), Vec::new());
    let Some((_, own)) = waiting.pop() else { return };
    for (_, point) in waiting.iter().rev() {
        if let (Op::Call { site, .. }, true) = (point.op, around.len() < MOST_PLACES) {
            around.extend_from_slice(point.unit.tables.sites[site].position.places());
        }
    }
    let operation = recent[fastrand::usize(..recent.len())];
    context
        .catching((), |it| it.activation().sample_within(Task::MachineCode, &own.unit, operation, &around));
}

/// Added to the address of a callee that takes the place of its caller.
pub const REPLACES: i64 = 1;

/// Finds the callee of a call, and sets its inputs. Gives its address; or `GO_ON` if a memo has had the result.
pub extern "C" fn prepare_call(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::Call { dst, site, .. } = point.op else { return STOP };
    let site = &point.unit.tables.sites[site];
    if let (Callee::Value(slot), Some(memo)) = (site.callee, site.cache.memo.get())
        && let Some(result) = memo.recall(point.read(&frame, site.arguments[slot]))
    {
        Holding(context, frame).set(dst, result);
        return GO_ON;
    }
    let Some(target) = point.callee(&frame).filter(|target| target.is_sealed) else { return STOP };
    let (callee, next) = (context.activation().tier.unit(target.unit), frame.after(point.unit.size));
    if callee.history.code.get() == 0 {
        return STOP;
    }
    for (input, reg) in &callee.tables.inputs {
        match *input {
            Input::Slot(slot) => {
                next.lend(*reg, argument(point, &frame, site, slot).map_or(Raw::EMPTY, Raw::of))
            }
            Input::Context(entity) => {
                build_context(context, frame, point, entity.0);
                next.lend(*reg, context.result);
            }
        }
    }
    if target.replaces {
        callee.tables.inputs.iter().for_each(|(_, reg)| frame.lend(*reg, Raw::of(next.slot(reg.index()))));
    }
    callee.history.code.get() as i64 + if target.replaces { REPLACES } else { 0 }
}

/// Leaves what a callee gets for a contextual entity in the context's `result`.
pub extern "C" fn build_context(context: &mut Context, frame: Frame, point: &Point, entity: usize) {
    let Op::Call { site, .. } = point.op else { return };
    let passed = point.unit.tables.sites[site].contexts.iter().find(|(other, _)| other.0 == entity);
    let value = passed
        .map_or_else(|| context.machine().entity(Entity(entity)), |(_, recipe)| recipe.fill_from(&frame));
    context.result = Raw::of(&value);
    context.hold(value);
}

/// The slots of an instance follow the site's own.
#[inline(always)]
fn argument<'f>(point: &'f Point, frame: &'f Frame, site: &Site, slot: usize) -> Option<&'f Term> {
    match (site.arguments.get(slot), site.callee) {
        (Some(argument), _) => Some(point.read(frame, *argument)),
        (None, Callee::Slot(hole)) => {
            instance(point.read(frame, site.arguments[hole]))?.1.get(slot - site.arguments.len())
        }
        (None, _) => None,
    }
}

/// After a call of `Callee::Value`, whose argument is still in its register.
pub extern "C" fn remember(frame: Frame, point: &Point, tag: u64, payload: u64) {
    let Op::Call { site, .. } = point.op else { return };
    let site = &point.unit.tables.sites[site];
    if let Callee::Value(slot) = site.callee {
        // SAFETY: the callee has just returned it.
        site.cache.remember(point.read(&frame, site.arguments[slot]), &*unsafe {
            Raw::new(tag, payload).borrowed()
        });
    }
}
