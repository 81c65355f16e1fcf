//! Carries terms over to a library that has been loaded again, in which names may have other numbers.

use funcons_runtime::ir::{Id, Named};
use funcons_runtime::{Library, Map, Term, known, with_stack};
use std::collections::HashMap;
use std::rc::Rc;

pub struct Carrier<'a> {
    old: &'a Library,
    new: &'a Library,
    /// By address, with the old term so that it keeps that. Closures share too much to be copied as trees.
    carried: HashMap<(usize, bool), (Term, Term)>,
}

impl<'a> Carrier<'a> {
    pub fn new(old: &'a Library, new: &'a Library) -> Self {
        Carrier { old, new, carried: HashMap::new() }
    }

    /// The same term, or else a name in it that is no longer declared.
    pub fn carry(&mut self, term: &Term) -> Result<Term, &'a str> {
        let address = match term {
            Term::Data(row) | Term::App(row) => Some((Rc::as_ptr(row).addr(), term.is_value())),
            Term::Map(map) => Some((Rc::as_ptr(map).addr(), true)),
            _ => None,
        };
        if let Some((_, carried)) = address.and_then(|address| self.carried.get(&address)) {
            return Ok(carried.clone());
        }
        let carried = with_stack(|| self.rebuild(term))?;
        self.carried.extend(address.map(|address| (address, (term.clone(), carried.clone()))));
        Ok(carried)
    }

    fn rebuild(&mut self, term: &Term) -> Result<Term, &'a str> {
        Ok(match term {
            Term::Seq(_) => term.as_slice().iter().map(|item| self.carry(item)).collect::<Result<_, _>>()?,
            Term::Map(map) => Term::map(self.entries(map)?),
            Term::Multiset(map) => Term::Multiset(Rc::new(self.entries(map)?)),
            Term::Set(set) => Term::set(
                set.keys().map(|key| Ok((self.carry(&key)?, Term::Empty))).collect::<Result<_, &str>>()?,
            ),
            _ if term.as_string().is_some() => term.clone(),
            _ => match term.funcon().or(term.constructor()) {
                // The value that the built-in `datatype-value` forms is no application of it.
                Some(known::DATATYPE_VALUE) if term.is_value() => {
                    Term::data(known::DATATYPE_VALUE, self.carry(&term.fields())?)
                }
                Some(head) => self.new.apply(self.head(head)?, self.carry(&term.fields())?),
                None => term.clone(),
            },
        })
    }

    fn entries(&mut self, map: &Map) -> Result<Map, &'a str> {
        map.iter().map(|(key, value)| Ok((self.carry(&key)?, self.carry(value)?))).collect()
    }

    fn head(&self, head: Id) -> Result<Id, &'a str> {
        let name = &self.old.declaration(head).name;
        let mut namesakes =
            (0..self.new.declaration_count()).map(Id).filter(|id| self.new.declaration(*id).name == *name);
        match (self.old.find(name), self.new.find(name)) {
            (Some(Named::Declaration(visible)), Some(Named::Declaration(id))) if visible == head => Ok(id),
            // It is built-in, or a language's own name hides it.
            _ => namesakes.next().ok_or(name),
        }
    }
}
