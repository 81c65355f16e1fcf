//! What a path has found out. Paths share what they found out before they parted.

use crate::ir::{Guard, Reg};
use crate::symbol::{Node, Run, Symbol};
use crate::tuning::MOST_RECALLED;
use funcons_runtime::Term;
use funcons_runtime::ir::{Arity, Count, Entity, Id};
use funcons_runtime::term::Form;
use funcons_runtime::types::TypeId;
use std::rc::Rc;

pub enum Fact {
    /// Whether the register's value has this constructor.
    Constructor(Id, bool),
    /// The length of its sequence, or of its fields.
    Length {
        fields: bool,
        arity: Arity,
    },
    /// The register that holds one of those terms.
    Item {
        fields: bool,
        from_back: bool,
        index: usize,
        reg: Reg,
    },
    Type(TypeId, bool),
    /// Whether it equals this.
    Equals(Symbol, bool),
    /// What its map has for a key: a value, `( )`, or no entry.
    Found(Term, Option<Symbol>),
    /// It holds the length of this run; or the name of the constructor of this register.
    LengthOf(Run),
    NameOf(Reg),

    /// What it would hold if the unit ran now. This proves nothing: only `guards` looks at it.
    Sample(Term),

    /// This term has been built in that register.
    Built(Rc<Node>, Reg),
    /// The entity has an entry for the key, with this value or `( )` if that is known.
    Entry {
        entity: Entity,
        key: Symbol,
        value: Option<Symbol>,
        /// What the value is known by, if it is predicted.
        guard: Option<Guard>,
        written: bool,
    },
    /// The entity holds a map or a set.
    Collection(Entity),
    /// Mutable entities may have changed in any way.
    Clobbered,
}

struct Link {
    subject: Option<Reg>,
    fact: Fact,
    /// How many registers there were. No earlier fact is about a later register.
    registers: usize,
    depth: usize,
    earlier: Facts,
}

#[derive(Clone, Default)]
pub struct Facts(Option<Rc<Link>>);

impl Drop for Facts {
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Rc::into_inner) {
            self.0 = link.earlier.0.take();
        }
    }
}

/// What is known of one entry of an entity.
pub enum Recalled {
    Unknown,
    Present,
    Value(Symbol, Option<Guard>),
}

impl Facts {
    pub fn add(&mut self, subject: Option<Reg>, fact: Fact, registers: usize) {
        let (depth, earlier) = (self.depth() + 1, std::mem::take(self));
        self.0 = Some(Rc::new(Link { subject, fact, registers, depth, earlier }));
    }

    fn depth(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.depth)
    }

    fn links(&self) -> impl Iterator<Item = &Rc<Link>> {
        std::iter::successors(self.0.as_ref(), |link| link.earlier.0.as_ref())
    }

    /// The facts about `reg`, latest first.
    pub fn about(&self, reg: Reg) -> impl Iterator<Item = &Fact> {
        self.links()
            .take_while(move |link| link.registers > reg.index())
            .filter(move |link| link.subject == Some(reg))
            .map(|link| &link.fact)
    }

    fn recent(&self) -> impl Iterator<Item = &Fact> {
        self.links().take(MOST_RECALLED).filter(|link| link.subject.is_none()).map(|link| &link.fact)
    }

    /// What both know, and whether either has changed an entity since they parted.
    pub fn shared_with(&self, other: &Facts) -> (Facts, bool) {
        let (mut these, mut those, mut changed) = (self, other, false);
        while these.0.as_ref().map(Rc::as_ptr) != those.0.as_ref().map(Rc::as_ptr) {
            let deeper = if these.depth() >= those.depth() { &mut these } else { &mut those };
            let Some(link) = &deeper.0 else { break };
            changed |= matches!(link.fact, Fact::Clobbered | Fact::Entry { written: true, .. });
            *deeper = &link.earlier;
        }
        (these.clone(), changed)
    }

    pub fn constructor(&self, reg: Reg) -> Option<Id> {
        self.about(reg)
            .find_map(|fact| if let Fact::Constructor(head, true) = fact { Some(*head) } else { None })
    }

    pub fn length(&self, reg: Reg, of_fields: bool) -> Arity {
        let length = |fact: &Fact| match fact {
            Fact::Length { fields, arity } if *fields == of_fields => Some(*arity),
            _ => None,
        };
        self.about(reg).find_map(length).unwrap_or(Count::Star.arity())
    }

    /// The length of a run, if it is known.
    pub fn exact_length(&self, run: Run) -> Option<usize> {
        let arity = self.length(run.base, run.part.fields);
        arity.most.filter(|most| *most == arity.least)?.checked_sub(run.part.skip + run.part.leave)
    }

    pub fn item(&self, of: Reg, place: (bool, bool, usize)) -> Option<Reg> {
        self.about(of).find_map(|fact| match fact {
            Fact::Item { fields, from_back, index, reg } if (*fields, *from_back, *index) == place => {
                Some(*reg)
            }
            _ => None,
        })
    }

    pub fn found(&self, map: Reg, wanted: &Term) -> Option<Option<Symbol>> {
        self.about(map).find_map(|fact| match fact {
            Fact::Found(key, value) if key == wanted => Some(value.clone()),
            _ => None,
        })
    }

    pub fn built(&self, node: &Rc<Node>) -> Option<Reg> {
        self.recent().find_map(|fact| match fact {
            Fact::Built(built, reg) if Rc::ptr_eq(built, node) => Some(*reg),
            _ => None,
        })
    }

    /// The values that have been built since the `earlier` facts.
    pub fn built_since(&self, earlier: &Facts) -> impl Iterator<Item = &Rc<Node>> {
        self.links().take((self.depth() - earlier.depth()).min(MOST_RECALLED)).filter_map(|link| match &link
            .fact
        {
            Fact::Built(node, _) if matches!(node.form, Form::Data(_)) => Some(node),
            _ => None,
        })
    }

    fn since_clobbered(&self) -> impl Iterator<Item = &Fact> {
        self.recent().take_while(|fact| !matches!(fact, Fact::Clobbered))
    }

    pub fn is_collection(&self, wanted: Entity) -> bool {
        self.since_clobbered().any(
            |fact| matches!(fact, Fact::Collection(entity) | Fact::Entry { entity, .. } if *entity == wanted),
        )
    }

    pub fn entry(&self, wanted: Entity, wanted_key: &Symbol) -> Recalled {
        let mut overwritten = false;
        for fact in self.since_clobbered() {
            match fact {
                Fact::Entry { entity, key, value, guard, .. }
                    if *entity == wanted && key.is_same(wanted_key) && !key.holds_entity() =>
                {
                    return value
                        .clone()
                        .filter(|_| !overwritten)
                        .map_or(Recalled::Present, |value| Recalled::Value(value, *guard));
                }
                Fact::Entry { entity, key, written: true, .. } if *entity == wanted => {
                    overwritten |=
                        !matches!((key, wanted_key), (Symbol::Const(a), Symbol::Const(b)) if a != b);
                }
                _ => {}
            }
        }
        Recalled::Unknown
    }
}
