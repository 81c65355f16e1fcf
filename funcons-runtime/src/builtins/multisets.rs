//! Finite multisets: maps from elements to their positive, unbounded numbers of occurrences.

use super::{as_count, integer_add, integer_subtract, is_natural, lookup};
use crate::{Machine, Map, Term};
use std::iter::repeat_n;
use std::rc::Rc;

pub fn multiset(machine: &mut Machine, elements: &[Term]) -> Option<Term> {
    let mut counts = Map::default();
    for element in elements {
        let count = [occurrences(machine, &counts, element)?, Term::Int(1)];
        counts.insert(element.clone(), integer_add(machine, &count)?);
    }
    Some(Term::Multiset(Rc::new(counts)))
}

pub fn multiset_elements(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Multiset(counts)] = arguments else { return None };
    let mut elements = Vec::new();
    for (element, count) in counts.iter() {
        let count = as_count(count)?;
        machine.allow_size(count.saturating_add(elements.len()))?;
        elements.extend(repeat_n(element, count));
    }
    Some(Term::from_items(elements))
}

pub fn multiset_occurrences(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [element, Term::Multiset(counts)] = arguments else { return None };
    occurrences(machine, counts, element)
}

pub fn multiset_insert(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [element, copies, Term::Multiset(counts)] = arguments else { return None };
    let operands = [occurrences(machine, counts, element)?, is_natural(copies).then(|| copies.clone())?];
    Some(with_count(counts, element, integer_add(machine, &operands)?))
}

pub fn multiset_delete(machine: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Multiset(counts), element, copies] = arguments else { return None };
    let operands = [occurrences(machine, counts, element)?, is_natural(copies).then(|| copies.clone())?];
    Some(with_count(counts, element, integer_subtract(machine, &operands)?))
}

pub fn is_submultiset(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    let [Term::Multiset(small), Term::Multiset(large)] = arguments else { return None };
    Some(Term::boolean(small.iter().all(|(element, count)| large.get(&element) >= Some(count))))
}

fn occurrences(machine: &mut Machine, counts: &Map, element: &Term) -> Option<Term> {
    Some(lookup(machine, counts, element)?.cloned().unwrap_or(Term::Int(0)))
}

fn with_count(counts: &Map, element: &Term, count: Term) -> Term {
    let mut counts = counts.clone();
    if count > Term::Int(0) {
        counts.insert(element.clone(), count);
    } else {
        counts.remove(element);
    }
    Term::Multiset(Rc::new(counts))
}
