//! Symbols: terms of which some parts will only be known at run time.

use crate::ir::{Collection, Reg, View};
use crate::tuning::MOST_COMPARED_FIELDS;
use funcons_runtime::ir::{Entity, Id};
use funcons_runtime::observation;
use funcons_runtime::term::{Form, Part, Skeleton, SlotKind, with_stack};
use funcons_runtime::{Place, Term};
use std::rc::Rc;

/// A term, or with `Run` a sequence.
#[derive(Clone)]
pub enum Symbol {
    /// One known term; or `( )`, but only as the value of a map's entry.
    Const(Term),
    Value(Reg),
    /// One term, which may be a computation.
    Code(Reg),
    Run(Run),
    /// The map or set in a mutable entity, before the effects of the rule being applied.
    Held(Entity, Collection),
    /// A term that is not built until something needs it whole.
    Node(Rc<Node>),
}

/// A sequence of unknown length.
#[derive(Clone, Copy, PartialEq)]
pub struct Run {
    pub base: Reg,
    pub part: Part,
    /// Whether it only holds values.
    pub values: bool,
}

impl Run {
    pub fn view(self) -> View {
        if self.part.fields { View::Fields } else { View::Terms }
    }
}

pub struct Node {
    pub form: Form,
    pub parts: Vec<Symbol>,
    size: usize,
    holds_entity: bool,
    is_values: bool,
    /// Whether it is a funcon that has been found to step its argument in place, around that argument.
    pub is_entered: bool,
}

impl Symbol {
    pub fn node(form: Form, parts: Vec<Symbol>) -> Symbol {
        Symbol::marked_node(form, parts, false)
    }

    /// A computation that has no place of its own.
    pub fn app(head: Id, arguments: Vec<Symbol>) -> Symbol {
        Symbol::node(Form::App(head, Place::NONE), arguments)
    }

    fn marked_node(form: Form, parts: Vec<Symbol>, is_entered: bool) -> Symbol {
        let (size, holds_entity) = parts.iter().fold((1_usize, false), |(size, holds), part| {
            (size.saturating_add(part.size()), holds || part.holds_entity())
        });
        let is_values =
            if let Form::Sequence = form { are_values(&parts) } else { !matches!(form, Form::App(..)) };
        Symbol::Node(Rc::new(Node { form, parts, size, holds_entity, is_values, is_entered }))
    }

    pub fn boolean(value: bool) -> Symbol {
        Symbol::Const(Term::boolean(value))
    }

    pub fn of_kind(kind: SlotKind, reg: Reg) -> Symbol {
        match kind {
            SlotKind::Value => Symbol::Value(reg),
            SlotKind::Term => Symbol::Code(reg),
            SlotKind::Values | SlotKind::Terms => {
                Symbol::Run(Run { base: reg, part: Part::WHOLE, values: kind == SlotKind::Values })
            }
        }
    }

    /// The symbol for a shape, which has no parts of slots and no instances, with `slots` filled in.
    pub fn of_shape(shape: &Skeleton, slots: &[Symbol]) -> Symbol {
        match shape {
            Skeleton::Slot(slot) => slots[*slot].clone(),
            Skeleton::Node(form, parts) => Symbol::node(
                form.clone(),
                parts.iter().map(|part| with_stack(|| Symbol::of_shape(part, slots))).collect(),
            ),
            fixed => Symbol::Const(fixed.fill(&[])),
        }
    }

    /// One symbol for a sequence of them.
    pub fn sequence(symbols: &[Symbol]) -> Symbol {
        match symbols {
            [] => Symbol::Const(Term::Empty),
            [only] => only.clone(),
            _ => Symbol::node(Form::Sequence, symbols.to_vec()),
        }
    }

    /// One symbol for each term of a known sequence.
    pub fn constants(terms: &Term) -> Vec<Symbol> {
        terms.as_slice().iter().cloned().map(Symbol::Const).collect()
    }

    /// The sequence that this stands for: the inverse of `sequence`.
    pub fn spread(&self) -> Vec<Symbol> {
        match self {
            Symbol::Const(terms) => Symbol::constants(terms),
            Symbol::Node(node) if node.form == Form::Sequence => node.parts.clone(),
            _ => vec![self.clone()],
        }
    }

    pub fn kind(&self) -> SlotKind {
        SlotKind::new(self.is_single(), self.is_values())
    }

    pub fn is_single(&self) -> bool {
        match self {
            Symbol::Const(term) => term.len() == 1,
            Symbol::Run(_) => false,
            Symbol::Node(node) => !matches!(node.form, Form::Sequence),
            _ => true,
        }
    }

    /// Whether it is certain to hold no computation.
    #[inline]
    pub fn is_values(&self) -> bool {
        match self {
            Symbol::Const(term) => term.is_values(),
            Symbol::Value(_) | Symbol::Held(..) => true,
            Symbol::Code(_) => false,
            Symbol::Run(run) => run.values,
            Symbol::Node(node) => node.is_values,
        }
    }

    pub fn is_value(&self) -> bool {
        self.is_single() && self.is_values()
    }

    /// The number of symbols in it, as a tree.
    pub fn size(&self) -> usize {
        if let Symbol::Node(node) = self { node.size } else { 1 }
    }

    pub fn holds_entity(&self) -> bool {
        matches!(self, Symbol::Held(..)) || matches!(self, Symbol::Node(node) if node.holds_entity)
    }

    pub fn parts_of(&self, form: &Form) -> Option<&[Symbol]> {
        match self {
            Symbol::Node(node) if node.form == *form => Some(&node.parts),
            _ => None,
        }
    }

    /// The funcon, if this is known to be a computation.
    pub fn funcon(&self) -> Option<Id> {
        match self {
            Symbol::Const(term) => term.funcon(),
            Symbol::Node(node) if let Form::App(head, _) = node.form => Some(head),
            _ => None,
        }
    }

    /// The constructor, if this is known to be a constructed value.
    pub fn constructor(&self) -> Option<Id> {
        match self {
            Symbol::Const(term) => term.constructor(),
            Symbol::Node(node) if let Form::Data(head) = node.form => Some(head),
            _ => None,
        }
    }

    pub fn place(&self) -> Place {
        match self {
            Symbol::Const(term) => term.place(),
            Symbol::Node(node) if let Form::App(_, place) = node.form => place,
            _ => Place::NONE,
        }
    }

    /// The same term at `place`, if it is a computation that is yet to be built and has none.
    pub fn or_at(self, place: Place) -> Symbol {
        match &self {
            Symbol::Node(node)
                if let Form::App(head, Place::NONE) = node.form
                    && !place.is_none() =>
            {
                Symbol::node(Form::App(head, place), node.parts.clone())
            }
            _ => self,
        }
    }

    /// The funcon and the arguments, if this is known to be a computation.
    pub fn application(&self) -> Option<(Id, Vec<Symbol>)> {
        let head = self.funcon()?;
        match self {
            Symbol::Node(node) => Some((head, node.parts.clone())),
            Symbol::Const(Term::App(row)) => {
                Some((head, row.as_slice().iter().cloned().map(Symbol::Const).collect()))
            }
            _ => None,
        }
    }

    /// The contextual entities whose outer values cannot affect it.
    pub fn sealed(&self, library: &funcons_runtime::Library) -> Option<Vec<Entity>> {
        let open =
            |symbol: &Symbol| symbol.application().filter(|(_, parts)| parts.iter().all(Symbol::is_single));
        observation::sealed(library, self, open, Symbol::is_value)
    }

    /// Whether the two are certain to be the same term.
    pub fn is_same(&self, other: &Symbol) -> bool {
        match (self, other) {
            (Symbol::Const(a), Symbol::Const(b)) => {
                a.is_identical(b)
                    || (a.is_value()
                        && a.fields().len() < MOST_COMPARED_FIELDS
                        && a.cmp_with_places(b).is_eq())
            }
            (Symbol::Value(a), Symbol::Value(b)) | (Symbol::Code(a), Symbol::Code(b)) => a == b,
            (Symbol::Run(a), Symbol::Run(b)) => a == b,
            (Symbol::Held(a, _), Symbol::Held(b, _)) => a == b,
            (Symbol::Node(a), Symbol::Node(b)) => {
                Rc::ptr_eq(a, b)
                    || (a.size == b.size && a.form == b.form && with_stack(|| are_same(&a.parts, &b.parts)))
            }
            _ => false,
        }
    }

    /// Calls `visit` on each register that it mentions.
    pub fn registers(&self, visit: &mut impl FnMut(Reg)) {
        match self {
            Symbol::Value(reg) | Symbol::Code(reg) | Symbol::Run(Run { base: reg, .. }) => visit(*reg),
            Symbol::Node(node) => with_stack(|| node.parts.iter().for_each(|part| part.registers(visit))),
            Symbol::Const(_) | Symbol::Held(..) => {}
        }
    }

    /// The same with `known` for the computation in a register.
    pub fn with_code(&self, reg: Reg, known: &Symbol) -> Symbol {
        match self {
            Symbol::Code(own) if *own == reg => known.clone(),
            Symbol::Node(node) if self.mentions(reg) => {
                let parts = node.parts.iter().map(|part| with_stack(|| part.with_code(reg, known)));
                Symbol::node(node.form.clone(), parts.collect())
            }
            _ => self.clone(),
        }
    }

    pub fn mentions(&self, reg: Reg) -> bool {
        let mut found = false;
        self.registers(&mut |other| found |= other == reg);
        found
    }
}

pub fn are_same(these: &[Symbol], those: &[Symbol]) -> bool {
    these.len() == those.len() && these.iter().zip(those).all(|(a, b)| a.is_same(b))
}

pub fn are_values(symbols: &[Symbol]) -> bool {
    symbols.iter().all(Symbol::is_values)
}

pub fn are_single(symbols: &[Symbol]) -> bool {
    symbols.iter().all(Symbol::is_single)
}

/// A funcon, or a sequence, with a hole where evaluation is going on. Frames link outwards.
pub struct Frame {
    pub head: Option<Id>,
    pub place: Place,
    pub before: Vec<Symbol>,
    pub after: Vec<Symbol>,
    /// Whether the hole is the focus of the funcon's congruence, rather than a strict argument.
    pub focused: bool,
    pub outer: Frames,
}

pub type Frames = Option<Rc<Frame>>;

/// From the innermost frame outwards.
pub fn outwards(frames: &Frames) -> impl Iterator<Item = &Rc<Frame>> {
    std::iter::successors(frames.as_ref(), |frame| frame.outer.as_ref())
}

pub fn same_frames(these: &Frames, those: &Frames) -> bool {
    these.as_ref().map(Rc::as_ptr) == those.as_ref().map(Rc::as_ptr)
}

impl Frame {
    pub fn congruence<'l>(
        &self,
        library: &'l funcons_runtime::Library,
    ) -> Option<&'l funcons_runtime::ir::Congruence> {
        library.declaration(self.head.filter(|_| self.focused)?).plan.congruence.as_ref()
    }

    pub fn arguments(&self, filling: &[Symbol]) -> Vec<Symbol> {
        [&self.before, filling, &self.after].concat()
    }

    /// The frame around `filling`, unless it makes no difference there.
    pub fn around(&self, filling: Vec<Symbol>, library: &funcons_runtime::Library) -> Vec<Symbol> {
        match (self.head, &filling[..]) {
            (Some(head), [only])
                if self.focused && observation::hides(library, head, || only.sealed(library)) =>
            {
                filling
            }
            (Some(head), _) => {
                vec![Symbol::marked_node(Form::App(head, self.place), self.arguments(&filling), self.focused)]
            }
            (None, _) => self.arguments(&filling),
        }
    }
}
