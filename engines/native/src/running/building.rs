//! What machine code calls to make values. It fills in their parts itself, before anything else can see them.
//!
//! With `HELD` the context keeps the value alive. Otherwise the code has its one count, to put in another value.

use super::{Context, Frame, Raw};
use funcons_runtime::Term;
use funcons_runtime::ir::Id;
use funcons_runtime::term::blank::{self, Heading};
use funcons_runtime::term::{Keys, Part, Skeleton, Template};
use std::rc::Rc;

/// Gives the payload of a new term.
#[inline(always)]
fn hand_over<const HELD: bool>(context: &mut Context, term: Term) -> u64 {
    let payload = Raw::payload_of(&term);
    if HELD {
        context.hold_weighing(term, 1)
    } else {
        std::mem::forget(term)
    }
    payload
}

/// With `LEN` 0, the row has `len` fields.
pub extern "C" fn row<const HELD: bool, const LEN: usize>(
    context: &mut Context,
    heading: u64,
    len: usize,
) -> u64 {
    let row = blank::row(Heading(heading as u32), if LEN == 0 { len } else { LEN });
    hand_over::<HELD>(context, Term::Data(row))
}

pub extern "C" fn map<const HELD: bool>(context: &mut Context, keys: &Rc<Keys>) -> u64 {
    hand_over::<HELD>(context, Term::Map(blank::map(keys)))
}

pub extern "C" fn instance<const HELD: bool>(
    context: &mut Context,
    heading: u64,
    template: &Rc<Template>,
) -> u64 {
    hand_over::<HELD>(context, Term::App(blank::instance(template, Heading(heading as u32))))
}

/// Makes a part that the code does not, in a `place` that has `( )`.
pub extern "C" fn part(frame: Frame, recipe: &Skeleton, place: *mut Term) {
    // SAFETY: the place is in a value that the code has just been given.
    unsafe { place.write(recipe.fill_from(&frame)) }
}

/// Leaves what the recipe makes in the context's `result`.
pub extern "C" fn whole(context: &mut Context, frame: Frame, recipe: &Skeleton) {
    give(context, recipe.fill_from(&frame));
}

/// The same for `head` with the term and then the fields of the other one.
pub extern "C" fn with_first(context: &mut Context, head: usize, first: &Term, rest: &Term) {
    give(context, Term::data_with_first(Id(head), first.clone(), rest));
}

/// The same for `head` with some of the term's fields.
pub extern "C" fn with_part(context: &mut Context, head: usize, part: &Part, whole: &Term) {
    let value = part.of_same(Id(head), whole).unwrap_or_else(|| Term::data(Id(head), part.of(whole)));
    give(context, value);
}

#[inline(always)]
fn give(context: &mut Context, value: Term) {
    context.result = Raw::of(&value);
    if context.machine().meter.allow_term(&value).is_none() {
        context.ask_for_pause();
    }
    match value.is_immediate() {
        true => std::mem::forget(value),
        false => context.hold_weighing(value, 1),
    }
}
