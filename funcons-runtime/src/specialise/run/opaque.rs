//! Finds out whether any rule could tell that a mutable map has lost an entry whose key nothing holds.

use crate::ir::{Condition, Entity, Expr, Id, Pattern, Rule, Var};
use crate::{Library, known};

/// Whether all rules only ask the entity about keys that they have, or for a fresh one.
pub fn is_opaque(library: &Library, entity: Entity) -> bool {
    let declarations = (0..library.declaration_count()).map(|id| library.declaration(Id(id)));
    let mut rules = declarations.flat_map(|declaration| &declaration.transitions);
    rules.all(|rule| Flow { library, entity, holders: Vec::new(), depth: 0 }.rule(rule).is_some())
}

/// Follows the entity's value through one rule. Each method gives `None` if the value is exposed.
struct Flow<'a> {
    library: &'a Library,
    entity: Entity,
    /// The variables that hold the entity's value, or one derived from it.
    holders: Vec<Var>,
    /// How many funcons the value has been passed through.
    depth: usize,
}

impl Flow<'_> {
    fn rule(&mut self, rule: &Rule) -> Option<()> {
        for condition in &rule.conditions {
            match condition {
                Condition::Read { entity, patterns } if *entity == self.entity => self.bind(patterns)?,
                Condition::Match { terms, patterns } => match &terms[..] {
                    [only] if self.derives(only)? => self.bind(patterns)?,
                    _ => self.hide(terms)?,
                },
                Condition::Equal { left, right, .. } => self.hide(left).and(self.hide(right))?,
                Condition::Transition(premise) => {
                    self.hide(&premise.source)?;
                    self.store(&premise.given)?;
                    let entity = self.entity;
                    premise
                        .observed
                        .iter()
                        .filter(|(other, _)| *other == entity)
                        .try_for_each(|(_, seen)| self.bind(seen))?;
                }
                Condition::Read { .. } | Condition::Input { .. } => {}
            }
        }
        self.store(&rule.effects).and(self.hide(&rule.target))
    }

    fn bind(&mut self, patterns: &[Pattern]) -> Option<()> {
        let [only @ Pattern::Bind { .. }] = patterns else { return None };
        // A funcon that is passed a domain may test that it is a set of atoms.
        (only.accepts_any_values() || self.depth > 0).then(|| self.holders.extend(only.var()))
    }

    fn store(&self, values: &[(Entity, Vec<Expr>)]) -> Option<()> {
        values.iter().try_for_each(|(entity, exprs)| match &exprs[..] {
            [only] if *entity == self.entity => self.derives(only).map(drop),
            _ => self.hide(exprs),
        })
    }

    fn hide(&self, exprs: &[Expr]) -> Option<()> {
        exprs.iter().try_for_each(|expr| (!self.derives(expr)?).then_some(()))
    }

    /// Whether `expr` is the entity's value, updated or not, or its domain.
    fn derives(&self, expr: &Expr) -> Option<bool> {
        let (head, arguments) = match expr {
            Expr::Var(var) => return Some(self.holders.contains(var)),
            Expr::Literal(_) => return Some(false),
            Expr::Apply(head, arguments) => (*head, &arguments[..]),
        };
        let only = |collection, other| self.hide(std::slice::from_ref(other)).and(self.derives(collection));
        match (head, arguments) {
            (known::MAP_DOMAIN, [map]) => self.derives(map),
            (known::MAP_OVERRIDE | known::SET_INSERT, [new, collection])
            | (known::MAP_DELETE, [collection, new]) => only(collection, new),
            (known::MAP_LOOKUP, [collection, key])
            | (known::IS_IN_SET | known::ELEMENT_NOT_IN, [key, collection]) => {
                only(collection, key).map(|_| false)
            }
            (_, [argument]) if self.derives(argument)? => self.pass(head).map(|()| false),
            _ => self.hide(arguments).map(|()| false),
        }
    }

    /// Follows the value into the rules of a funcon that takes it as its one argument.
    fn pass(&self, head: Id) -> Option<()> {
        let declaration = self.library.declaration(head);
        if self.depth > 2 || declaration.rules().next().is_none() {
            return None;
        }
        declaration.rules().try_for_each(|rule| {
            let mut callee = Flow { holders: Vec::new(), depth: self.depth + 1, ..*self };
            callee.bind(&rule.source).and_then(|()| callee.rule(rule))
        })
    }
}
