//! What machine code calls to find and set the entries of entities. Each keeps the invariant of `raw`.

use super::helpers::{GO_ON, STOP, on_entities};
use super::places::Places;
use super::{Context, Frame, Point, Raw};
use cbs_specialise::ir::Op;
use funcons_runtime::Term;
use funcons_runtime::ir::Entity;

/// The address of an entry, or zero.
pub extern "C" fn locate(context: &mut Context, places: &mut Places, atom: u64) -> *mut Term {
    places.locate(context.machine(), atom).map_or(std::ptr::null_mut(), |entry| entry)
}

/// Sets the entry of an atom, or a value in the map that it is the only owner of.
pub extern "C" fn overwrite(
    context: &mut Context,
    places: &mut Places,
    atom: u64,
    tag: u64,
    payload: u64,
    place: *mut Term,
) {
    // SAFETY: it is from a live register.
    let value = unsafe { Raw::new(tag, payload).borrowed() };
    // SAFETY: code has just found the place, and nothing has a reference to it.
    context.hold(unsafe { place.replace(Term::clone(&value)) });
    places.note_written(context.machine(), atom, &value);
}

/// `Publish`, for an atom of the store that is being counted.
pub extern "C" fn publish(
    context: &mut Context,
    places: &mut Places,
    atom: u64,
    tag: u64,
    payload: u64,
    entity: usize,
) {
    // SAFETY: it is from a live register.
    let value = Term::clone(&*unsafe { Raw::new(tag, payload).borrowed() });
    let machine = context.machine();
    let is_young = atom >= machine.collector.first_young(Entity(entity));
    if let Err(value) = if is_young { places.try_to_add(atom, value) } else { Err(value) } {
        insert_anywhere(context, places, atom, value);
    }
    count_entry(context);
}

#[inline(never)]
fn insert_anywhere(context: &mut Context, places: &mut Places, atom: u64, value: Term) {
    places.insert(context.machine(), atom, value).into_iter().for_each(|old| context.hold(old));
}

#[inline(always)]
fn count_entry(context: &mut Context) {
    let collector = &mut context.machine().collector;
    collector.count_entry();
    if collector.is_due() {
        context.ask_for_pause();
    }
}

/// Gives an atom of any map its first entry.
pub(super) fn put(context: &mut Context, entity: Entity, key: Term, value: Term) {
    let machine = context.machine();
    match (&key, &mut machine.entities[entity]) {
        (Term::Atom(atom), Term::Map(store))
            if store.last_reserved().is_some() && context.stores.is_within_count(entity, *atom) =>
        {
            let old = context.stores.places_of(entity).insert(machine, *atom, value);
            old.into_iter().for_each(|old| context.hold(old));
        }
        _ => {
            context.stores.finish_counting(machine);
            context.stores.places_of(entity).forget_all();
            if let Term::Map(store) = &mut machine.entities[entity] {
                funcons_runtime::term::unshared(store).insert(key, value);
            }
            context.stores.start_counting(machine);
        }
    }
    count_entry(context);
}

pub(super) extern "C" fn insert(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let (Op::Publish { entity, atom: key, value } | Op::Insert { entity, key, value }) = point.op else {
        return on_entities(context, frame, point);
    };
    let machine = context.machine();
    let (&Term::Atom(atom), Term::Map(store)) = (point.read(&frame, key), &machine.entities[entity]) else {
        return on_entities(context, frame, point);
    };
    if store.last_reserved().is_none() || !context.stores.is_within_count(entity, atom) {
        return on_entities(context, frame, point);
    }
    if let Some(old) =
        context.stores.places_of(entity).insert(machine, atom, point.read(&frame, value).clone())
    {
        context.hold(old);
    }
    if let Op::Publish { .. } = point.op {
        count_entry(context);
    }
    GO_ON
}

/// Code has had every live register with the map held, so a map with one owner can be changed in place.
pub(super) extern "C" fn insert_with(context: &mut Context, frame: Frame, point: &Point) -> i64 {
    let Op::InsertWith { entity, at, key, value, .. } = point.op else { return STOP };
    let (machine, value) = (context.machine(), point.read(&frame, value));
    let places = context.stores.places_of(entity);
    if let Term::Atom(atom) = point.read(&frame, at)
        && let Some(Term::Map(map)) = places.locate(machine, *atom)
    {
        let finder = &point.unit.tables.finders[key];
        let old = finder.put(map, value.clone());
        [finder.key(), value].into_iter().for_each(|part| places.note_written(machine, *atom, part));
        old.into_iter().for_each(|old| context.hold(old));
        return GO_ON;
    }
    on_entities(context, frame, point)
}
