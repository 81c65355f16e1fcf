//! Funcons that only set contexts, around a term that sets those same contexts afresh, can be dropped.
//!
//! That is what makes tail calls take no space, and keeps a continuation from growing each time it is
//! resumed and captured again.

use crate::ir::{Congruence, Entity, Focus, Id};
use crate::{Library, Term};

/// How many nested funcons are looked through.
const MOST_DEPTH: usize = 6;

/// The contextual entities whose outer values cannot affect `term`, if its outermost funcon is transparent.
///
/// `open` gives a computation's funcon and arguments, and `is_value` tells a value.
pub fn sealed<T: Clone>(
    library: &Library,
    term: &T,
    open: impl Fn(&T) -> Option<(Id, Vec<T>)>,
    is_value: impl Fn(&T) -> bool,
) -> Option<Vec<Entity>> {
    let (mut term, mut set, mut read) = (term.clone(), None::<Vec<Entity>>, Vec::new());
    for _ in 0..MOST_DEPTH {
        let Some((head, mut arguments)) = open(&term) else { break };
        let Some(congruence @ Congruence { transparent: true, focus: Focus::At(focus), .. }) =
            &library.declaration(head).plan.congruence
        else {
            break;
        };
        let is_ready = |(index, argument)| index == *focus || is_value(argument);
        if !congruence.arity.admits(arguments.len()) || !arguments.iter().enumerate().all(is_ready) {
            break;
        }
        let set = set.get_or_insert_default();
        read.extend(congruence.reads.iter().filter(|entity| !set.contains(entity)));
        set.extend(congruence.contexts.iter().filter(|entity| !read.contains(*entity)));
        term = arguments.swap_remove(*focus);
    }
    set
}

/// Whether a funcon with this congruence makes no difference around a term with these `sealed` entities.
pub fn hides(congruence: &Congruence, sealed: impl FnOnce() -> Option<Vec<Entity>>) -> bool {
    congruence.transparent
        && sealed().is_some_and(|sealed| congruence.contexts.iter().all(|entity| sealed.contains(entity)))
}

pub fn sealed_in_term(library: &Library, term: &Term) -> Option<Vec<Entity>> {
    let open = |term: &Term| {
        let head = term.funcon().filter(|head| {
            library.declaration(*head).plan.congruence.as_ref().is_some_and(|c| c.transparent)
        })?;
        // Putting an opened term together would take time in proportion to its depth.
        term.opened().is_none().then(|| (head, term.fields().as_slice().to_vec()))
    };
    sealed(library, term, open, Term::is_value)
}

pub fn hides_term(library: &Library, congruence: &Congruence, term: &Term) -> bool {
    hides(congruence, || sealed_in_term(library, term))
}
