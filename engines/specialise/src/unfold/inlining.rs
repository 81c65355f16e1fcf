//! Which known closures are unfolded where they are called. Either answer is right.

use super::{Around, Path, State, Unfolder};
use crate::symbol::Symbol;
use crate::tuning::{
    FUEL, INLINING_FUEL, MOST_INLINED_CLOSURES, MOST_INLINED_OPERATIONS, MOST_TINY_OPERATIONS, MOST_TINY_SIZE,
};
use funcons_runtime::ir::{Expr, Id, Pattern};
use funcons_runtime::{Library, Term};

impl Unfolder<'_, '_> {
    /// A tiny body is worth it anywhere. That of a curried function only makes the next closure.
    pub(super) fn is_worth_inlining(&self, body: &Term, around: &Around) -> bool {
        (!self.is_first_sketch() && self.has_room(around))
            || (around.closures < 3 * MOST_INLINED_CLOSURES
                && is_within(self.library, body, &mut { MOST_TINY_SIZE }))
    }

    /// Whether to leave a closure that the unit has made itself to a unit of its own. It is seldom built if not.
    pub(super) fn is_better_called(&self, closure: &Symbol) -> bool {
        let mut inner = closure;
        while let Symbol::Node(node) = inner
            && let Some(computation) = node.parts.iter().find(|part| !part.is_values())
        {
            inner = computation;
        }
        let Symbol::Const(body @ Term::App(row)) = inner else { return false };
        (self.is_first_sketch() || (self.fuel < FUEL - 2 * INLINING_FUEL && !self.open_terms.is_empty()))
            && !self.open_terms.contains(&(std::rc::Rc::as_ptr(row) as usize))
            && !is_within(self.library, body, &mut { MOST_TINY_SIZE })
    }

    /// The first unit for a key shares its callees with others. Most never run for long enough to repay more.
    fn is_first_sketch(&self) -> bool {
        // Until a part of the program has been entered, the closure is what the unit is for.
        self.generation.number == 0 && self.tier.options.threshold > 0 && !self.open_terms.is_empty()
    }

    /// Calls a known closure, and notes it if the unit's successor would unfold that instead.
    pub(super) fn call_closure(&mut self, state: State, term: &Symbol, around: &Around) -> Vec<Path> {
        let (sites, is_put_off) =
            (self.graph.tables.sites.len(), self.is_first_sketch() && self.has_room(around));
        let paths = self.call_known(state, term, around);
        self.graph.tables.sites.iter_mut().skip(sites).for_each(|site| site.is_put_off = is_put_off);
        paths
    }

    fn has_room(&self, around: &Around) -> bool {
        around.closures < MOST_INLINED_CLOSURES && self.fuel >= FUEL - INLINING_FUEL
    }

    /// A callee that has been seen is unfolded here if it has run fewer operations than this.
    pub(super) fn room_for_callee(&self, around: &Around) -> usize {
        match around.closures < 3 * MOST_INLINED_CLOSURES && self.fuel >= FUEL - 2 * INLINING_FUEL {
            true if self.has_room(around) => MOST_INLINED_OPERATIONS,
            true => MOST_TINY_OPERATIONS,
            false => 0,
        }
    }
}

/// Whether `term` has no more funcons than `left`, apart from those that are only put in values.
fn is_within(library: &Library, term: &Term, left: &mut usize) -> bool {
    let Term::App(row) = term else { return true };
    let Some(rest) = left.checked_sub(1) else { return false };
    *left = rest;
    only_wraps(library, row.head()) || row.as_slice().iter().all(|part| is_within(library, part, left))
}

/// Whether the funcon makes a value that holds its one computation.
fn only_wraps(library: &Library, head: Id) -> bool {
    let holds_code =
        |head| library.declaration(head).constructs() && library.declaration(head).parameters.any_lazy();
    let declaration = library.declaration(head);
    let mut rules = declaration.rules();
    match (rules.next(), rules.next()) {
        (Some(rule), None)
            if matches!(rule.source[..], [Pattern::Bind { .. }]) && declaration.parameters.any_lazy() =>
        {
            matches!(rule.target[..], [Expr::Apply(constructor, _)] if holds_code(constructor))
        }
        _ => holds_code(head),
    }
}
