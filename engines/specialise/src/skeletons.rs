//! From symbols to skeletons: recipes that build a term from registers, and shapes to specialise on.

use crate::ir::Reg;
use crate::symbol::{Run, Symbol, are_single};
use crate::tuning::{
    MOST_KEPT_SIZE, MOST_SHAPED_SIZE, MOST_SPREAD_FIELDS, MOST_TEMPLATES, RECENT_MAPS,
    SIGHTINGS_OF_A_FIXED_MAP,
};
use funcons_runtime::ir::{Entity, Focus, Id};
use funcons_runtime::term::{Form, Items, Part, Row, Skeleton, SlotKind, Template, with_stack};
use funcons_runtime::{Library, Place, Term};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Works out the shape of symbols: a skeleton whose slots are `leaves`.
#[derive(Default)]
pub struct Shaper {
    pub leaves: Vec<Symbol>,
    /// The path to this register keeps its structure, whatever its size.
    pub hole: Option<Reg>,
}

impl Shaper {
    fn leaf(&mut self, symbol: &Symbol) -> Skeleton {
        let shared = matches!(symbol, Symbol::Code(_))
            .then(|| self.leaves.iter().position(|leaf| leaf.is_same(symbol)));
        Skeleton::Slot(shared.flatten().unwrap_or_else(|| {
            self.leaves.push(symbol.clone());
            self.leaves.len() - 1
        }))
    }

    pub fn kinds(&self) -> Vec<SlotKind> {
        self.leaves.iter().map(Symbol::kind).collect()
    }

    fn leads_to_hole(&self, symbol: &Symbol) -> bool {
        self.hole.is_some_and(|hole| symbol.mentions(hole))
    }

    /// Keeps what is likely to be the same each time: the program, and the keys of maps.
    pub fn structure(&mut self, symbol: &Symbol) -> Skeleton {
        let node = match symbol {
            Symbol::Const(term) => return Skeleton::Fixed(term.clone()),
            Symbol::Node(node) => node,
            _ => return self.leaf(symbol),
        };
        let parts = match node.form {
            Form::Entries(_) => node.parts.iter().map(|value| self.bound_value(value)).collect(),
            Form::Data(_) if symbol.size() > MOST_KEPT_SIZE && !self.leads_to_hole(symbol) => {
                return self.leaf(symbol);
            }
            Form::Entry | Form::Domain | Form::Insert => return self.leaf(symbol),
            _ => node.parts.iter().map(|part| with_stack(|| self.structure(part))).collect(),
        };
        Skeleton::Node(node.form.clone(), parts)
    }

    /// The value of a map's entry. A pair with a fixed second half, as a variable is, stays a pair.
    fn bound_value(&mut self, value: &Symbol) -> Skeleton {
        match value {
            Symbol::Const(term) if term.is_empty() => Skeleton::Fixed(term.clone()),
            Symbol::Node(node)
                if let (Form::Data(_), [first @ Symbol::Value(_), Symbol::Const(second)]) =
                    (&node.form, &node.parts[..])
                    && second.constructor().is_some() =>
            {
                Skeleton::Node(node.form.clone(), vec![self.leaf(first), Skeleton::Fixed(second.clone())])
            }
            _ => self.leaf(value),
        }
    }

    /// A value differs from call to call, but a small one that is built for the call need not be built.
    pub fn argument(&mut self, symbol: &Symbol) -> Skeleton {
        match symbol {
            _ if !symbol.is_values() || self.leads_to_hole(symbol) => self.structure(symbol),
            Symbol::Node(node)
                if matches!(node.form, Form::Data(_))
                    && node.parts.len() <= MOST_SPREAD_FIELDS
                    && node.parts.iter().all(Symbol::is_value) =>
            {
                Skeleton::Node(node.form.clone(), node.parts.iter().map(|field| self.leaf(field)).collect())
            }
            _ => self.leaf(symbol),
        }
    }

    /// A computation to call: its values are arguments.
    pub fn call(&mut self, symbol: &Symbol) -> Skeleton {
        match symbol {
            Symbol::Node(node) => {
                Skeleton::Node(node.form.clone(), node.parts.iter().map(|part| self.argument(part)).collect())
            }
            _ => self.structure(symbol),
        }
    }

    /// The value of a contextual entity.
    pub fn context(&mut self, symbol: &Symbol) -> Skeleton {
        match symbol {
            Symbol::Const(Term::Map(_) | Term::Empty) => self.structure(symbol),
            Symbol::Node(node) if matches!(node.form, Form::Entries(_) | Form::Override) => {
                self.structure(symbol)
            }
            _ => self.argument(symbol),
        }
    }
}

type TemplateKey = (Id, Place, Vec<Skeleton>, Vec<SlotKind>);

/// One template for each shape of computation, so that all its instances share specialised code.
#[derive(Default)]
pub struct Templates {
    by_shape: BTreeMap<TemplateKey, Rc<Template>>,
    /// The last few maps in computations that were given a template afterwards, and how often each was.
    recent_maps: Vec<(Term, u8)>,
}

impl Templates {
    /// The recipe for `symbol`, whose slots are registers. What needs no register is built right away.
    pub fn recipe(&mut self, symbol: &Symbol, library: &Library) -> Skeleton {
        let node = match symbol {
            Symbol::Const(term) => return Skeleton::Fixed(term.clone()),
            Symbol::Value(reg)
            | Symbol::Code(reg)
            | Symbol::Run(Run { base: reg, part: Part::WHOLE, .. }) => {
                return Skeleton::Slot(reg.index());
            }
            Symbol::Run(run) => return Skeleton::Part(run.base.index(), run.part),
            // Entities are read into registers before anything is built from them.
            Symbol::Held(..) => return Skeleton::Fixed(Term::Empty),
            Symbol::Node(node) => node,
        };
        let recipe = match node.form {
            Form::App(head, place) if are_single(&node.parts) => {
                let mut shaper = Shaper::default();
                let arguments = node.parts.iter().map(|part| shaper.structure(part)).collect();
                Skeleton::Instance(
                    self.template((head, place, arguments, shaper.kinds()), library),
                    self.recipes(&shaper.leaves, library),
                )
            }
            // Among the fields of a value, a bare slot is certain to hold one value.
            Form::Data(_) if !node.parts.iter().all(Symbol::is_value) => {
                let field = |(part, recipe): (&Symbol, Skeleton)| match recipe {
                    Skeleton::Slot(reg) if !part.is_value() => Skeleton::Part(reg, Part::WHOLE),
                    _ => recipe,
                };
                let fields: Vec<_> =
                    node.parts.iter().zip(self.recipes(&node.parts, library)).map(field).collect();
                Skeleton::Node(
                    node.form.clone(),
                    if are_single(&node.parts) { fields } else { with_texts(fields) },
                )
            }
            Form::Sequence if !are_single(&node.parts) => {
                Skeleton::Node(node.form.clone(), with_texts(self.recipes(&node.parts, library)))
            }
            _ => Skeleton::Node(node.form.clone(), self.recipes(&node.parts, library)),
        };
        match &recipe {
            Skeleton::Node(_, parts) | Skeleton::Instance(_, parts)
                if parts.iter().all(|part| matches!(part, Skeleton::Fixed(_))) =>
            {
                Skeleton::Fixed(recipe.fill(&[]))
            }
            _ => match wrapping(symbol, library) {
                Some((inner, contexts)) => {
                    Skeleton::Wrapped(contexts.into(), vec![Skeleton::Slot(inner.index()), recipe])
                }
                None => recipe,
            },
        }
    }

    /// An instance that is the same term as `computation`, which the generated code has built. Its parts
    /// that nothing else holds are taken to be new, and the values in them to differ from time to time.
    pub fn instance_of(&mut self, computation: &Term, library: &Library) -> Option<Term> {
        let (mut captured, mut budget) = (Vec::new(), MOST_SHAPED_SIZE);
        let Term::App(row) = computation else { return None };
        let arguments = self.shape_of_items(row, &mut captured, &mut budget)?;
        let key = (row.head(), row.place(), arguments, vec![SlotKind::Value; captured.len()]);
        (self.by_shape.len() < MOST_TEMPLATES || self.by_shape.contains_key(&key))
            .then(|| self.template(key, library).instance(captured.into_iter()))
    }

    fn shape_of_items(
        &mut self,
        row: &Row,
        captured: &mut Vec<Term>,
        budget: &mut usize,
    ) -> Option<Vec<Skeleton>> {
        *budget = budget.checked_sub(1 + row.len())?;
        let shape = |item: &Term| {
            let is_fixed = match item {
                Term::App(part) if Rc::strong_count(part) == 1 => {
                    return Some(Skeleton::Node(
                        Form::App(part.head(), part.place()),
                        self.shape_of_items(part, captured, budget)?,
                    ));
                }
                Term::App(_) | Term::Const(_) => true,
                Term::Data(text) => matches!(text.items, Items::Text { .. }) && Rc::strong_count(text) > 1,
                Term::Map(_) => self.keeps_coming(item),
                _ => false,
            };
            captured.extend((!is_fixed).then(|| item.clone()));
            Some(if is_fixed { Skeleton::Fixed(item.clone()) } else { Skeleton::Slot(captured.len() - 1) })
        };
        row.as_slice().iter().map(shape).collect()
    }

    /// Notes a map, and tells whether it is the same as in several computations before.
    fn keeps_coming(&mut self, map: &Term) -> bool {
        let position = self.recent_maps.iter().position(|(recent, _)| recent.is_identical(map));
        let count = position.map_or(0, |position| self.recent_maps.remove(position).1).saturating_add(1);
        self.recent_maps.truncate(RECENT_MAPS - 1);
        self.recent_maps.insert(0, (map.clone(), count));
        count > SIGHTINGS_OF_A_FIXED_MAP
    }

    fn recipes(&mut self, symbols: &[Symbol], library: &Library) -> Vec<Skeleton> {
        symbols.iter().map(|symbol| with_stack(|| self.recipe(symbol, library))).collect()
    }

    fn template(&mut self, key: TemplateKey, library: &Library) -> Rc<Template> {
        let make = |(head, place, arguments, kinds): &TemplateKey| {
            let slots: Vec<Symbol> =
                kinds.iter().zip(0..).map(|(kind, slot)| Symbol::of_kind(*kind, Reg::new(slot))).collect();
            let sealed =
                Symbol::of_shape(&Skeleton::Node(Form::App(*head, *place), arguments.clone()), &slots)
                    .sealed(library);
            Rc::new(Template {
                head: *head,
                place: *place,
                arguments: arguments.clone(),
                kinds: kinds.clone(),
                sealed,
                heat: Cell::new(0),
            })
        };
        self.by_shape.entry(key).or_insert_with_key(make).clone()
    }
}

/// The same parts of a sequence, with known characters side by side as one text.
fn with_texts(parts: Vec<Skeleton>) -> Vec<Skeleton> {
    let character = |part: &Skeleton| match part {
        Skeleton::Fixed(Term::Char(point)) => char::from_u32(*point as u32),
        _ => None,
    };
    let joined = |run: &[Skeleton]| match run {
        [only] => only.clone(),
        _ => Skeleton::Fixed(Term::string(&String::from_iter(run.iter().filter_map(character))).fields()),
    };
    parts.chunk_by(|a, b| character(a).and(character(b)).is_some()).map(joined).collect()
}

/// The unknown computation that `term` only sets contexts around, and those contexts. A funcon that has not
/// been entered does not count, since it may yet be stuck.
fn wrapping(mut term: &Symbol, library: &Library) -> Option<(Reg, Vec<Entity>)> {
    let mut contexts = Vec::new();
    loop {
        let node = match term {
            Symbol::Code(inner) => return Some((*inner, contexts)),
            Symbol::Node(node) if node.is_entered && are_single(&node.parts) => node,
            _ => return None,
        };
        let head = term.funcon()?;
        contexts.extend(library.observers().hideable_contexts(head)?);
        let congruence = library
            .declaration(head)
            .plan
            .congruence
            .as_ref()
            .filter(|it| it.arity.admits(node.parts.len()))?;
        let Focus::At(focus) = congruence.focus else { return None };
        node.parts.iter().enumerate().all(|(index, part)| index == focus || part.is_value()).then_some(())?;
        term = &node.parts[focus];
    }
}
