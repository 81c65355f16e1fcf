//! Directed graphs: maps from vertices to the sets of their successors.
//!
//! A vertex that occurs only as a successor has none of its own.

use crate::{Machine, Term};
use std::collections::{BTreeMap, BTreeSet};

pub fn is_cyclic(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    Some(Term::boolean(matches!(sort(arguments)?, Order::Cyclic)))
}

/// Each vertex comes before its successors, and otherwise the least comes first. A cycle is stuck.
pub fn topological_sort(_: &mut Machine, arguments: &[Term]) -> Option<Term> {
    match sort(arguments)? {
        Order::Sorted(vertices) => Some(Term::from_items(vertices)),
        Order::Cyclic => None,
    }
}

enum Order {
    Sorted(Vec<Term>),
    Cyclic,
}

/// Kahn's algorithm.
#[allow(clippy::mutable_key_type, reason = "a term's cells are caches, which its order ignores")]
fn sort(arguments: &[Term]) -> Option<Order> {
    let [Term::Map(graph)] = arguments else { return None };
    let mut predecessors = BTreeMap::<Term, usize>::new();
    for (vertex, successors) in graph.iter() {
        let Term::Set(successors) = successors else { return None };
        predecessors.entry(vertex).or_default();
        successors.keys().for_each(|successor| *predecessors.entry(successor).or_default() += 1);
    }
    let sources = predecessors.iter().filter(|(_, count)| **count == 0);
    let mut ready: BTreeSet<Term> = sources.map(|(vertex, _)| vertex.clone()).collect();
    let mut sorted = Vec::new();
    while let Some(vertex) = ready.pop_first() {
        if let Some(Term::Set(successors)) = graph.get(&vertex) {
            for successor in successors.keys() {
                let waiting_for = predecessors.get_mut(&successor)?;
                *waiting_for -= 1;
                if *waiting_for == 0 {
                    ready.insert(successor);
                }
            }
        }
        sorted.push(vertex);
    }
    Some(if sorted.len() == predecessors.len() { Order::Sorted(sorted) } else { Order::Cyclic })
}
