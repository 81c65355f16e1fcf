//! Finite maps from ground values to optional values.

use super::lookup;
use crate::{Machine, Map, Term, known};
use std::rc::Rc;

/// Gives `( )` if a key is repeated.
pub fn map(machine: &mut Machine, tuples: &[Term]) -> Option<Term> {
    let mut entries = Map::default();
    for tuple in tuples {
        let (key, value) = match tuple.fields_of(known::TUPLE)?.as_slice() {
            [key] => (key.clone(), Term::Empty),
            [key, value] => (key.clone(), value.clone()),
            _ => return None,
        };
        machine.is_ground(&key).then(|| entries.insert(key, value))?;
    }
    Some(if entries.len() == tuples.len() { Term::map(entries) } else { Term::Empty })
}

pub fn map_elements(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Map(map)] = arguments else { return None };
    machine.allow_size(map.len())?;
    let tuples = map.iter().map(|(key, value)| Term::data(known::TUPLE, key.followed_by(value.clone())));
    Some(Term::from_items(tuples.collect()))
}

#[inline]
pub fn map_lookup(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Map(map), key] = arguments else { return None };
    Some(lookup(machine, map, key)?.cloned().unwrap_or_default())
}

#[inline]
pub fn map_domain(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Map(map)] = arguments else { return None };
    Some(Term::Set(map.clone()))
}

pub fn map_override(_: &mut Machine, maps: &[Term]) -> Option<Term> {
    Some(Term::Map(merge(maps)?.0))
}

/// Gives `( )` if the domains overlap.
pub fn map_unite(_: &mut Machine, maps: &[Term]) -> Option<Term> {
    let (merged, entries) = merge(maps)?;
    Some(if merged.len() == entries { Term::Map(merged) } else { Term::Empty })
}

pub fn map_delete(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Map(map), Term::Set(keys)] = arguments else { return None };
    Some(Term::Map(without(map, keys)))
}

/// The maps merged with the first taking precedence, and how many entries they have between them.
fn merge(maps: &[Term]) -> Option<(Rc<Map>, usize)> {
    let [Term::Map(first), rest @ ..] = maps else { return maps.is_empty().then(Default::default) };
    rest.iter().try_fold((first.clone(), first.len()), |(above, entries), below| match below {
        Term::Map(below) => Some((Map::overriding(&above, below), entries + below.len())),
        _ => None,
    })
}

/// `map` without the keys of `unwanted`, in time proportional to the smaller of the two.
pub(super) fn without(map: &Rc<Map>, unwanted: &Map) -> Rc<Map> {
    let (small, large) = if map.len() <= unwanted.len() { (&**map, unwanted) } else { (unwanted, &**map) };
    let mut rest = map.clone();
    small.keys().filter(|key| large.contains(key)).for_each(|key| Rc::make_mut(&mut rest).remove(&key));
    rest
}
