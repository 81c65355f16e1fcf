//! Rust identifiers for CBS names, which may be keywords or differ only in case or hyphens.

use funcons_runtime::ir::{ClosedType, Entity, Expr, Id};
use funcons_runtime::{Library, known};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Constant {
    Id(usize),
    Entity(usize),
    Type(usize),
}

/// Names the constants that the generated code uses, as it first uses them.
pub struct Identifiers<'a> {
    library: &'a Library,
    own: HashSet<Id>,
    constants: BTreeMap<Constant, String>,
    taken: HashSet<String>,
}

pub fn snake_case(name: &str) -> String {
    let letter = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '_' };
    let words = name.replace('\'', "_next").chars().map(letter).collect::<String>();
    words.split('_').filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// `name`, or else the first of `name_2`, `name_3`, ... that is free.
pub fn first_free(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name}_{number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// The name of a declaration in words, also for an operator.
fn words(library: &Library, id: Id) -> &str {
    match id {
        known::WILDCARD => "any",
        known::UNION => "union",
        known::INTERSECTION => "intersection",
        known::COMPLEMENT => "non",
        known::COMPUTES => "computes",
        known::COMPUTES_FROM => "computes-from",
        known::OPTIONAL => "optional",
        known::STAR => "star",
        known::PLUS => "plus",
        known::POWER => "power",
        known::TYPE_SEQUENCE => "type-sequence",
        known::IS_SUBTYPE => "is-subtype",
        _ => &library.declaration(id).name,
    }
}

impl<'a> Identifiers<'a> {
    pub fn new(library: &'a Library, own: &[Id]) -> Self {
        let taken = HashSet::from(["LAYER".to_owned()]);
        Identifiers { library, own: own.iter().copied().collect(), constants: BTreeMap::new(), taken }
    }

    fn constant(&mut self, constant: Constant, name: &str) -> Ident {
        let name = self.constants.entry(constant).or_insert_with(|| {
            let free = first_free(&snake_case(name).to_uppercase(), |name| self.taken.contains(name));
            self.taken.insert(free.clone());
            free
        });
        format_ident!("{name}")
    }

    pub fn id(&mut self, id: Id) -> Ident {
        self.constant(Constant::Id(id.0), words(self.library, id))
    }

    pub fn entity(&mut self, entity: Entity) -> Ident {
        self.constant(Constant::Entity(entity.0), &self.library.entity(entity).name)
    }

    pub fn closed_type(&mut self, closed: ClosedType) -> Ident {
        let mut name = vec!["type"];
        self.library.closed_type(closed).walk(&mut |part| {
            if let Expr::Apply(head, _) = part {
                name.push(words(self.library, *head));
            }
        });
        name.truncate(5);
        self.constant(Constant::Type(closed.0), &name.join("-"))
    }

    /// Whether the funcon's functions are in the module being generated.
    pub fn is_own(&self, id: Id) -> bool {
        self.own.contains(&id)
    }

    pub fn function(&mut self, purpose: &str, id: Id) -> Ident {
        format_ident!("{purpose}_{}", self.id(id).to_string().to_lowercase())
    }

    /// The function in `builtins` that implements `id`.
    pub fn built_in(&self, id: Id) -> Ident {
        format_ident!("{}", snake_case(words(self.library, id)))
    }

    /// The definitions of all the constants that were used.
    pub fn constants(&self) -> TokenStream {
        let define = |(constant, name): (&Constant, &String)| {
            let (ty, number) = match constant {
                Constant::Id(number) => (quote!(Id), number),
                Constant::Entity(number) => (quote!(Entity), number),
                Constant::Type(number) => (quote!(ClosedType), number),
            };
            let (name, number) = (format_ident!("{name}"), Literal::usize_unsuffixed(*number));
            quote! { const #name: #ty = #ty(#number); }
        };
        self.constants.iter().map(define).collect()
    }
}
