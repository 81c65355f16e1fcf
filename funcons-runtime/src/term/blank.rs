//! New terms whose parts are `( )` for now, for machine code to fill in. It finds them as `layout` says.

use super::map::{Contents, MOST_INLINE};
use super::{Captured, Fact, Items, Keys, Map, Row, Template, Term};
use crate::ir::Id;
use std::cell::OnceCell;
use std::rc::Rc;

/// The head and the facts of a row.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Heading(pub u32);

impl Heading {
    pub fn new(head: Id, facts: &[Fact]) -> Heading {
        Heading(facts.iter().fold((head.0 as u32) << 8, |word, fact| word | *fact as u32))
    }
}

#[inline(always)]
fn blanks(len: usize) -> Vec<Term> {
    std::iter::repeat_with(|| Term::Empty).take(len).collect()
}

/// The row of a value with so many fields, of which there are some.
#[inline(always)]
pub fn row(heading: Heading, len: usize) -> Rc<Row> {
    let items = match len {
        1 => Items::One([const { Term::Empty }; _]),
        2 => Items::Two([const { Term::Empty }; _]),
        3 => Items::Three([const { Term::Empty }; _]),
        _ => Items::Many(blanks(len)),
    };
    let row = Row::new(items, len, 0);
    row.tag.set(heading.0);
    row.shared()
}

/// A small map.
#[inline(always)]
pub fn map(keys: &Rc<Keys>) -> Rc<Map> {
    let contents =
        if keys.len() <= MOST_INLINE { Contents::default() } else { Contents::Many(blanks(keys.len())) };
    Rc::new(Map::new(Some(keys.clone()), contents))
}

/// The row of an instance, with the `heading_of_instances`.
#[inline(always)]
pub fn instance(template: &Rc<Template>, heading: Heading) -> Rc<Row> {
    let captured = match template.kinds.len() {
        1 => Captured::One([const { Term::Empty }; _]),
        2 => Captured::Two([const { Term::Empty }; _]),
        len => Captured::Many(blanks(len)),
    };
    let items = Items::Instance { template: template.clone(), captured, expansion: OnceCell::new() };
    let row = Row::new(items, template.arguments.len(), 0);
    row.tag.set(heading.0);
    row.set_place(template.place);
    Rc::new(row)
}

/// The heading of each instance of the template, if that does not depend on what it captures.
pub fn heading_of_instances(template: &Rc<Template>) -> Option<Heading> {
    let is_fixed = !template.arguments.iter().any(|argument| matches!(argument, super::Skeleton::Slot(_)));
    match template.blank() {
        Term::App(row) if is_fixed => Some(Heading(row.head_and_facts())),
        _ => None,
    }
}
