//! Types as sets of values: the machine's table of the types that it has met.

mod datatypes;
pub mod evidence;
mod fields;
mod membership;
mod subtype;

use crate::ir::{Arity, ClosedType, Count, Id, Kind};
use crate::term::{Packed, with_stack};
use crate::{Machine, Term, known};
use evidence::Evidence;
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A type in one machine's table. Equal type terms have the same id.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct TypeId(u32);

pub struct Type {
    pub shape: Shape,
    /// The lengths of the sequences that it can contain.
    pub arity: Arity,
    pub term: Term,
    /// Even, and unique in the process, so that a value can remember passing this type. The next number
    /// stands for all items of a row passing. Zero once the numbers have run out.
    serial: u32,
    /// See `Packed`.
    listing: Option<usize>,
    pub evidence: Evidence,
}

pub enum Shape {
    /// `_`: any sequence of values.
    Wildcard,
    Values,
    Ground,
    Nothing,
    Types,
    /// A computation type, which any one term may have.
    Computation,
    DatatypeValues,
    Atoms,
    Integers {
        least: Option<Term>,
        most: Option<Term>,
    },
    Characters {
        most: u64,
    },
    /// Of one format, or of any.
    Floats(Option<Id>),
    Maps(TypeId, TypeId),
    Sets(TypeId),
    Multisets(TypeId),
    /// A map of types: its keys, and the type for each.
    Record(BTreeMap<Term, TypeId>),
    Declared(Declared),
    Union(TypeId, TypeId),
    Intersection(TypeId, TypeId),
    Complement(TypeId),
    Repeat(TypeId, Arity),
    Sequence(Vec<TypeId>),
}

/// A type that a specification declares, with its arguments. It may be recursive, so it unfolds on demand.
pub struct Declared {
    pub id: Id,
    /// What each parameter of the type is bound to.
    pub bindings: Vec<Term>,
    fields: RefCell<Vec<(Id, TypeId)>>,
    includes: OnceCell<Rc<[TypeId]>>,
}

#[derive(Default)]
pub struct Types {
    table: Vec<Rc<Type>>,
    by_term: BTreeMap<Term, TypeId>,
    by_constant: Vec<Option<TypeId>>,
    by_listing: Vec<Option<TypeId>>,
    closed: Vec<Option<TypeId>>,
    constructors: BTreeMap<Id, Rc<[Id]>>,
    /// By id: constructors' names as strings, made on demand.
    constructor_names: Vec<Term>,
    /// The questions of subtyping that have been answered.
    within: rustc_hash::FxHashMap<(TypeId, TypeId), bool>,
    narrowed: rustc_hash::FxHashMap<(TypeId, Id), Option<TypeId>>,
    /// The declared types whose inclusions are being tried, each with the value, to cut cycles short.
    including: Vec<(TypeId, Term)>,
    /// How often one has been.
    cuts: u64,
}

impl Types {
    #[inline]
    pub fn get(&self, id: TypeId) -> &Rc<Type> {
        &self.table[id.0 as usize]
    }
}

fn remembered(table: &mut Vec<Option<TypeId>>, index: usize) -> &mut Option<TypeId> {
    if table.len() <= index {
        table.resize(index + 1, None);
    }
    &mut table[index]
}

fn fresh_serial() -> u32 {
    static LAST: AtomicU32 = AtomicU32::new(0);
    LAST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |last| last.checked_add(2))
        .map_or(0, |last| last + 2)
}

const MOST_UNICODE: u64 = 0x10_ffff;
const MOST_BASIC_PLANE: u64 = 0xffff;

/// Works with a machine's types. It needs the machine to rewrite the expressions that define them.
pub struct Typing<'m, 'a> {
    machine: &'m mut Machine<'a>,
}

impl<'a> Machine<'a> {
    #[inline]
    pub fn typing(&mut self) -> Typing<'_, 'a> {
        Typing { machine: self }
    }

    /// Whether the sequence `terms` has a type that a rule spells out.
    #[inline]
    pub fn has_type(&mut self, terms: &Term, closed: ClosedType) -> bool {
        terms.is_values() && {
            let id = self.typing().closed_type(closed);
            self.typing().is_in(terms, id)
        }
    }

    /// Whether the sequence `terms` has the type that `ty` rewrites to.
    pub fn has_open_type(&mut self, terms: &Term, ty: Term) -> bool {
        terms.is_values() && {
            let ty = self.values(ty).unwrap_or(Term::Const(known::EMPTY_TYPE));
            let id = self.typing().type_id(&ty);
            self.typing().is_in(terms, id)
        }
    }

    /// Whether `value` holds no computation, so that it can be a key or an element of a set.
    #[inline]
    pub fn is_ground(&mut self, value: &Term) -> bool {
        match value {
            Term::Data(row) if row.knows(crate::term::Fact::Text) => true,
            Term::Packed(packed) => {
                let declaration = self.library.declaration(packed.head());
                !declaration.parameters.any_lazy() || declaration.is_type()
            }
            _ => value.is_value() && (value.is_immediate() || self.typing().is_deeply_ground(value)),
        }
    }
}

impl Typing<'_, '_> {
    #[inline]
    pub fn get(&self, id: TypeId) -> &Rc<Type> {
        self.machine.types.get(id)
    }

    pub fn closed_type(&mut self, closed: ClosedType) -> TypeId {
        if let Some(id) = *remembered(&mut self.machine.types.closed, closed.0) {
            return id;
        }
        // A type whose definition needs a test against itself holds nothing while it is worked out.
        self.machine.types.closed[closed.0] = Some(self.type_id(&Term::Const(known::EMPTY_TYPE)));
        let ty = self
            .machine
            .library
            .instantiate(std::slice::from_ref(self.machine.library.closed_type(closed)), &[]);
        let id = self.evaluate_type(ty);
        self.machine.types.closed[closed.0] = Some(id);
        id
    }

    /// The answer is kept for good, so it must not be cut short by the budget of a trial.
    fn evaluate_type(&mut self, ty: Term) -> TypeId {
        let trial = self.machine.meter.suspend_trial();
        let ty = self.machine.values(ty).unwrap_or(Term::Const(known::EMPTY_TYPE));
        self.machine.meter.resume_trial(trial);
        self.type_id(&ty)
    }

    /// The type that a value, or a sequence of values, stands for. What is no type stands for the empty one.
    #[inline]
    pub fn type_id(&mut self, ty: &Term) -> TypeId {
        match ty {
            Term::Const(id) if let Some(Some(known)) = self.machine.types.by_constant.get(id.0) => *known,
            Term::Data(row)
                if let Some(Some(known)) =
                    row.listing().and_then(|it| self.machine.types.by_listing.get(it)) =>
            {
                *known
            }
            Term::Data(row)
                if self.machine.types.table.get(row.hint()).is_some_and(|hint| hint.term == *ty) =>
            {
                TypeId(row.hint() as u32)
            }
            _ => self.intern_type(ty),
        }
    }

    fn intern_type(&mut self, ty: &Term) -> TypeId {
        let id = self.machine.types.by_term.get(ty).copied().unwrap_or_else(|| self.add_type(ty));
        match (ty, self.get(id).listing) {
            (Term::Const(constant), _) => {
                *remembered(&mut self.machine.types.by_constant, constant.0) = Some(id)
            }
            (Term::Data(row), Some(listing)) => {
                row.set_listing(listing);
                *remembered(&mut self.machine.types.by_listing, listing) = Some(id);
            }
            (Term::Data(row), None) => row.set_hint(id.0 as usize),
            _ => {}
        }
        id
    }

    fn add_type(&mut self, ty: &Term) -> TypeId {
        let shape = with_stack(|| self.shape_of(ty));
        let id = TypeId(self.machine.types.table.len() as u32);
        let arity = self.arity_of(&shape);
        let serial = fresh_serial();
        let evidence = Evidence::new(&shape, serial);
        let listing = Packed::list(ty, self.machine.library);
        self.machine.types.table.push(Rc::new(Type {
            shape,
            arity,
            term: ty.clone(),
            serial,
            listing,
            evidence,
        }));
        self.machine.types.by_term.insert(ty.clone(), id);
        id
    }

    fn shape_of(&mut self, ty: &Term) -> Shape {
        let Some(head) = ty.constructor() else {
            return match ty {
                Term::Map(types) => {
                    Shape::Record(types.iter().map(|(key, ty)| (key, self.type_id(ty))).collect())
                }
                Term::Empty | Term::Seq(_) => {
                    Shape::Sequence(ty.as_slice().iter().map(|ty| self.type_id(ty)).collect())
                }
                _ => Shape::Nothing,
            };
        };
        let arguments = ty.fields();
        let bound = |limit: &Term| limit.as_integer().map(|_| limit.clone());
        let points =
            |most: u64| Shape::Integers { least: Some(Term::Int(0)), most: Some(Term::Int(most as i64)) };
        match (head, arguments.as_slice()) {
            (known::WILDCARD, _) => Shape::Wildcard,
            (known::VALUES, _) => Shape::Values,
            (known::GROUND_VALUES, _) => Shape::Ground,
            (known::VALUE_TYPES | known::COMPUTATION_TYPES, _) => Shape::Types,
            (known::COMPUTES | known::COMPUTES_FROM, _) => Shape::Computation,
            (known::DATATYPE_VALUES, _) => Shape::DatatypeValues,
            (known::ATOMS, _) => Shape::Atoms,
            (known::INTEGERS, _) => Shape::Integers { least: None, most: None },
            (known::INTEGERS_FROM, [least]) => Shape::Integers { least: bound(least), most: None },
            (known::INTEGERS_UP_TO, [most]) => Shape::Integers { least: None, most: bound(most) },
            (known::UNICODE_POINTS, _) => points(MOST_UNICODE),
            (known::BMP_POINTS, _) => points(MOST_BASIC_PLANE),
            (known::CHARACTERS | known::UNICODE_CHARACTERS, _) => Shape::Characters { most: MOST_UNICODE },
            (known::BMP_CHARACTERS, _) => Shape::Characters { most: MOST_BASIC_PLANE },
            (known::LATIN_1_CHARACTERS, _) => Shape::Characters { most: 0xff },
            (known::ASCII_CHARACTERS, _) => Shape::Characters { most: 0x7f },
            (known::FLOATS, [format]) => {
                Shape::Floats(format.constructor().filter(|id| *id != known::WILDCARD))
            }
            (known::MAPS, [key, ..]) => {
                Shape::Maps(self.type_id(key), self.type_id(&arguments.slice(1..arguments.len())))
            }
            (known::SETS, [element]) => Shape::Sets(self.type_id(element)),
            (known::MULTISETS, [element]) => Shape::Multisets(self.type_id(element)),
            (known::UNION, [left, right]) => Shape::Union(self.type_id(left), self.type_id(right)),
            (known::INTERSECTION, [left, right]) => {
                Shape::Intersection(self.type_id(left), self.type_id(right))
            }
            (known::COMPLEMENT, [other]) => Shape::Complement(self.type_id(other)),
            (known::OPTIONAL, _) => Shape::Repeat(self.type_id(&arguments), Count::Optional.arity()),
            (known::STAR, _) => Shape::Repeat(self.type_id(&arguments), Count::Star.arity()),
            (known::PLUS, _) => Shape::Repeat(self.type_id(&arguments), Count::Plus.arity()),
            (known::POWER, [item, Term::Int(count @ 0..)]) => Shape::Repeat(
                self.type_id(item),
                Arity { least: *count as usize, most: Some(*count as usize) },
            ),
            (known::POWER, [item, Term::Const(known::WILDCARD)]) => {
                Shape::Repeat(self.type_id(item), Count::Star.arity())
            }
            (known::TYPE_SEQUENCE, items) => {
                Shape::Sequence(items.iter().map(|ty| self.type_id(ty)).collect())
            }
            _ if known::role(head).is_some() => Shape::Nothing,
            _ => self.declared_shape(head, &arguments),
        }
    }

    fn declared_shape(&mut self, id: Id, arguments: &Term) -> Shape {
        let declaration = self.machine.library.declaration(id);
        let Some(mut spare) = arguments.len().checked_sub(declaration.parameters.arity().least) else {
            return Shape::Nothing;
        };
        if !matches!(declaration.kind, Kind::Type(_)) {
            return Shape::Nothing;
        }
        let mut start = 0;
        let bind = |count: Count| {
            let arity = count.arity();
            let extra = arity.most.map_or(spare, |most| spare.min(most - arity.least));
            spare -= extra;
            start += arity.least + extra;
            arguments.slice(start - arity.least - extra..start)
        };
        let bindings = declaration.parameters.counts().map(bind).collect();
        Shape::Declared(Declared { id, bindings, fields: RefCell::default(), includes: OnceCell::new() })
    }

    fn arity_of(&self, shape: &Shape) -> Arity {
        let arity = |id: &TypeId| self.machine.types.get(*id).arity;
        match shape {
            Shape::Wildcard => Count::Star.arity(),
            Shape::Union(left, right) | Shape::Intersection(left, right) => {
                let (left, right) = (arity(left), arity(right));
                Arity {
                    least: left.least.min(right.least),
                    most: left.most.zip(right.most).map(|(a, b)| a.max(b)),
                }
            }
            Shape::Repeat(item, count) => Arity {
                least: arity(item).least.saturating_mul(count.least).min(u32::MAX as usize),
                most: arity(item)
                    .most
                    .zip(count.most)
                    .map(|(a, b)| a.saturating_mul(b).min(u32::MAX as usize)),
            },
            Shape::Sequence(items) => items.iter().map(arity).fold(Arity::sum([]), Arity::followed_by),
            _ => Count::One.arity(),
        }
    }

    /// The constructors of a declared type.
    pub fn constructors_of(&mut self, ty: Id) -> Rc<[Id]> {
        let library = self.machine.library;
        let forms_it = |id: &Id| matches!(&library.declaration(*id).kind, Kind::Constructor(constructor) if constructor.of == Some(ty));
        self.machine
            .types
            .constructors
            .entry(ty)
            .or_insert_with(|| (0..library.declaration_count()).map(Id).filter(forms_it).collect())
            .clone()
    }

    /// The type of the fields with which `constructor` forms a value of `declared`, if it forms any.
    pub fn fields_type(&mut self, declared: &Declared, constructor: Id) -> Option<TypeId> {
        if let Some((_, fields)) = declared.fields.borrow().iter().find(|(known, _)| *known == constructor) {
            return Some(*fields);
        }
        let declaration = self.machine.library.declaration(constructor);
        let Kind::Constructor(definition) = &declaration.kind else { return None };
        if definition.of != Some(declared.id) {
            return None;
        }
        let fields = match declaration.parameters.any_lazy() {
            true => self.type_id(&Term::Const(known::WILDCARD)),
            false => {
                self.evaluate_type(self.machine.library.instantiate(&definition.fields, &declared.bindings))
            }
        };
        declared.fields.borrow_mut().push((constructor, fields));
        Some(fields)
    }

    /// The types that `declared` includes beside the values of its constructors.
    pub fn included_types(&mut self, declared: &Declared) -> Rc<[TypeId]> {
        if let Some(known) = declared.includes.get() {
            return known.clone();
        }
        let library = self.machine.library;
        let Kind::Type(definition) = &library.declaration(declared.id).kind else { return Rc::new([]) };
        let instance = |ty| library.instantiate(std::slice::from_ref(ty), &declared.bindings);
        let included: Rc<[TypeId]> =
            definition.includes.iter().map(|ty| self.evaluate_type(instance(ty))).collect();
        declared.includes.get_or_init(|| included).clone()
    }
}
