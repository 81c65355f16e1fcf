//! New values. The runtime allocates each row or map, and the code puts the parts in.

use super::Lowering;
use super::emit::EdgeId;
use super::registers::PAYLOAD;
use crate::running::{Context, Header, Layout, Raw, building};
use cbs_specialise::ir::{Operand, Reg};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use funcons_runtime::Term;
use funcons_runtime::ir::Id;
use funcons_runtime::term::blank::{self, Heading};
use funcons_runtime::term::layout::{self, Tag};
use funcons_runtime::term::{Fact, Form, Packed, Part, Skeleton};
use std::mem::offset_of;
use std::rc::Rc;

/// A value with more parts than this, counting theirs, is left to the runtime.
const MOST_PARTS: usize = 48;

/// Where a term goes: in a value that will own it, or in the context's `result`, for a register.
#[derive(Clone, Copy)]
struct Place {
    address: Value,
    offset: usize,
    is_for_register: bool,
}

fn is_one_value(recipe: &Skeleton) -> bool {
    match recipe {
        Skeleton::Fixed(term) => term.is_value(),
        Skeleton::Slot(_) => true,
        Skeleton::Node(form, _) => !matches!(form, Form::Sequence | Form::App(..)),
        Skeleton::Part(..) | Skeleton::Instance(..) | Skeleton::Wrapped(..) => false,
    }
}

fn is_one_term(recipe: &Skeleton) -> bool {
    is_one_value(recipe) || matches!(recipe, Skeleton::Instance(..) | Skeleton::Fixed(Term::App(_)))
}

/// Whether the code makes the outermost row or map itself.
fn is_made_in_line(recipe: &Skeleton) -> bool {
    match recipe {
        Skeleton::Node(Form::Data(_) | Form::WellFormed(_), fields) => match &fields[..] {
            [] | [Skeleton::Fixed(Term::Atom(_)), _] => false,
            _ => fields.iter().all(is_one_term),
        },
        Skeleton::Node(Form::Entries(keys), _) => (1..=layout::MOST_SHAPED).contains(&keys.len()),
        Skeleton::Instance(template, _) => blank::heading_of_instances(template).is_some(),
        _ => false,
    }
}

fn register(slot: usize) -> Operand {
    Reg::new(slot).into()
}

impl<'l> Lowering<'l, '_> {
    pub(super) fn pair(&mut self, dst: Reg, head: Id, first: Operand, second: Operand) -> Option<()> {
        let field = |operand: Operand| match operand.reg() {
            Some(reg) => Skeleton::Slot(reg.index()),
            None => Skeleton::Fixed(self.constant(operand).cloned().unwrap_or_default()),
        };
        let fields = vec![field(first), field(second)];
        if self.likely_tags(first) == Tag::Atom.bit() {
            self.expect_tag(first, Tag::Atom)?;
            if let Some(outline) = self.constant(second).and_then(|second| Packed::new(head, 0, second)) {
                let slow = self.slow();
                let packed = self.pack(outline, first, slow);
                self.set(dst, Tag::Packed, packed);
                self.learn(dst.into(), |it| it.head = Some(head));
                return Some(());
            }
        }
        self.build(dst, &Skeleton::Node(Form::Data(head), fields))
    }

    pub(super) fn build(&mut self, dst: Reg, recipe: &Skeleton) -> Option<()> {
        let mut parts = 0;
        recipe.walk(&mut |_| parts += 1);
        if let Skeleton::Node(Form::Data(head), fields) = recipe
            && self.build_list(*head, fields).is_some()
        {
            return self.set_from(dst, self.context, offset_of!(Context, result));
        }
        if !is_made_in_line(recipe) || parts > MOST_PARTS.min(self.machine.meter.size_limit()) {
            return self.always_slow();
        }
        let place =
            Place { address: self.context, offset: offset_of!(Context, result), is_for_register: true };
        match self.make(recipe, place) {
            Some((tag, payload)) => self.set(dst, tag, payload),
            None => self.set_from(dst, place.address, place.offset),
        };
        if let Skeleton::Node(Form::Data(head) | Form::WellFormed(head), _) = recipe {
            self.learn(dst.into(), |it| it.head = Some(*head));
        }
        Some(())
    }

    /// Has the runtime put one term before the fields of a value, or take some of them, if that is the recipe.
    fn build_list(&mut self, head: Id, fields: &[Skeleton]) -> Option<()> {
        let (helper, first, rest) = match fields {
            [Skeleton::Part(whole, part)] if part.fields => {
                (building::with_part as *const (), self.keep(Rc::new(*part)), whole)
            }
            [Skeleton::Slot(first), Skeleton::Part(rest, Part::FIELDS)] => {
                (building::with_first as *const (), self.address_of_register(*first), rest)
            }
            _ => return None,
        };
        let arguments = [self.context, self.number(head.0 as i64), first, self.address_of_register(*rest)];
        self.call_helper(helper, &arguments, false);
        Some(())
    }

    fn address_of_register(&mut self, slot: usize) -> Value {
        self.cursor.ins().iadd_imm_s(self.frame, Header::offset_of_register(slot) as i64)
    }

    fn put(&mut self, recipe: &Skeleton, address: Value, offset: usize) {
        let place = Place { address, offset, is_for_register: false };
        match recipe {
            Skeleton::Slot(slot) => {
                let (tag, payload) = (self.tag(register(*slot)), self.payload(register(*slot)));
                self.count_again(self.facts(register(*slot)).tag, tag, payload);
                self.put_words(tag, payload, place);
            }
            Skeleton::Fixed(term) => {
                let (tag, payload) =
                    (self.number(term.tag() as i64), self.number(Raw::payload_of(term) as i64));
                self.count_again(Some(term.tag()), tag, payload);
                self.put_words(tag, payload, place);
            }
            _ if is_made_in_line(recipe) => {
                self.make(recipe, place).into_iter().for_each(|made| self.put_made(made, place));
            }
            _ => {
                let (recipe, place) = (
                    self.keep(Rc::new(recipe.clone())),
                    self.cursor.ins().iadd_imm_s(address, offset as i64),
                );
                self.call_helper(building::part as *const (), &[self.frame, recipe, place], false);
            }
        }
    }

    fn put_made(&mut self, (tag, payload): (Tag, Value), place: Place) {
        let tag = self.number(tag as i64);
        self.put_words(tag, payload, place);
    }

    fn put_words(&mut self, tag: Value, payload: Value, place: Place) {
        self.store(tag, place.address, place.offset);
        self.store(payload, place.address, place.offset + PAYLOAD);
    }

    /// Adds one to the count of a term, if it has one.
    fn count_again(&mut self, known: Option<Tag>, tag: Value, payload: Value) {
        let count = match known {
            Some(tag) if tag < Tag::FIRST_COUNTED => return,
            Some(_) => payload,
            None => {
                let is_counted = self.cursor.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThanOrEqual,
                    tag,
                    Tag::FIRST_COUNTED as i64,
                );
                let none = self.cursor.ins().iadd_imm_s(self.context, offset_of!(Context, no_count) as i64);
                self.cursor.ins().select(is_counted, payload, none)
            }
        };
        let old = self.load(count, 0);
        let new = self.cursor.ins().iadd_imm_s(old, 1);
        self.store(new, count, 0);
    }

    /// Gives the term; or else puts it in its place, if its tag is not known.
    fn make(&mut self, recipe: &Skeleton, place: Place) -> Option<(Tag, Value)> {
        let is_held = place.is_for_register;
        let (tag, payload, first, offset, parts) = match recipe {
            Skeleton::Node(Form::Data(head), fields) => return self.make_data(*head, &[], fields, place),
            Skeleton::Node(Form::WellFormed(head), fields) => {
                return self.make_data(*head, &[Fact::WellFormed], fields, place);
            }
            Skeleton::Node(Form::Entries(keys), values) => {
                let helper = if is_held { building::map::<true> } else { building::map::<false> };
                let shape = self.keep(Rc::new(keys.clone()));
                let map = self.call_helper(helper as *const (), &[self.context, shape], true)?;
                (Tag::Map, map, self.value_at(map, keys.len(), 0), 0, values)
            }
            Skeleton::Instance(template, captured) => {
                let helper = if is_held { building::instance::<true> } else { building::instance::<false> };
                let heading = self.number(blank::heading_of_instances(template)?.0.into());
                let template = self.keep(Rc::new(template.clone()));
                let row = self.call_helper(helper as *const (), &[self.context, heading, template], true)?;
                let (first, offset) = self.captured_terms(row, captured.len());
                (Tag::App, row, first, offset, captured)
            }
            _ => unreachable!("the recipe is made in line"),
        };
        self.put_all(parts, first, offset);
        Some((tag, payload))
    }

    /// Those that need no call come first, since registers are loaded again after one.
    fn put_all(&mut self, parts: &[Skeleton], first: Value, offset: usize) {
        for needs_call in [false, true] {
            for (index, part) in parts.iter().enumerate() {
                if matches!(part, Skeleton::Slot(_) | Skeleton::Fixed(_)) != needs_call {
                    self.put(part, first, offset + index * size_of::<Term>());
                }
            }
        }
    }

    fn make_data(
        &mut self,
        head: Id,
        facts: &[Fact],
        fields: &[Skeleton],
        place: Place,
    ) -> Option<(Tag, Value)> {
        let may_have = |slot: &usize, tag| self.facts(register(*slot)).tag.is_none_or(|known| known == tag);
        let (atom, second) = match fields {
            [Skeleton::Slot(atom), second] if may_have(atom, Tag::Atom) => (register(*atom), second),
            _ => return self.make_row(head, facts, fields, place),
        };
        let is_seldom_a_row = matches!(second, Skeleton::Fixed(_)) && self.facts(atom).tag.is_some();
        let (unpacked, after) = (if is_seldom_a_row { self.cold_edge() } else { self.edge() }, self.edge());
        match second {
            Skeleton::Fixed(second) if let Some(outline) = Packed::new(head, 0, second) => {
                self.require_tag(atom, Tag::Atom, unpacked);
                let packed = self.pack(outline, atom, unpacked);
                self.put_made((Tag::Packed, packed), place);
            }
            // A constructor turns out to be a constant if it is given no fields.
            Skeleton::Slot(_) | Skeleton::Node(Form::Data(_), _) if !is_made_in_line(second) => {
                self.require_tag(atom, Tag::Atom, unpacked);
                let recipe = self.keep(Rc::new(Skeleton::Node(Form::Data(head), fields.to_vec())));
                self.make_by_runtime(recipe, place);
            }
            _ => return self.make_row(head, facts, fields, place),
        }
        self.go::<()>(after);
        if self.bind(unpacked).is_some() {
            self.make_row(head, facts, fields, place).into_iter().for_each(|made| self.put_made(made, place));
            self.go::<()>(after);
        }
        self.bind(after);
        None
    }

    fn pack(&mut self, outline: Packed, atom: Operand, too_large: EdgeId) -> Value {
        let atom = self.payload(atom);
        let excess = self.cursor.ins().ushr_imm_s(atom, i64::from(Packed::ATOM_BITS));
        self.refuse(excess, too_large);
        self.cursor.ins().bor_imm_s(atom, (outline.outline() << Packed::ATOM_BITS) as i64)
    }

    fn make_by_runtime(&mut self, recipe: Value, place: Place) {
        if place.is_for_register {
            self.call_helper(building::whole as *const (), &[self.context, self.frame, recipe], false);
        } else {
            let place = self.cursor.ins().iadd_imm_s(place.address, place.offset as i64);
            self.call_helper(building::part as *const (), &[self.frame, recipe, place], false);
        }
    }

    fn make_row(
        &mut self,
        head: Id,
        facts: &[Fact],
        fields: &[Skeleton],
        place: Place,
    ) -> Option<(Tag, Value)> {
        use building::row;
        let values = Vec::from_iter(fields.iter().all(is_one_value).then_some(Fact::Values));
        let helpers = match place.is_for_register {
            true => [row::<true, 0>, row::<true, 1>, row::<true, 2>, row::<true, 3>],
            false => [row::<false, 0>, row::<false, 1>, row::<false, 2>, row::<false, 3>],
        };
        let helper = *helpers.get(fields.len()).unwrap_or(&helpers[0]);
        let heading = self.number(Heading::new(head, &[facts, &values].concat()).0.into());
        let len = self.number(fields.len() as i64);
        let row = self.call_helper(helper as *const (), &[self.context, heading, len], true)?;
        let first = self.load(row, Layout::COUNTS + layout::ROW_FIRST);
        self.put_all(fields, first, 0);
        Some((Tag::Data, row))
    }
}
