//! Tells a specification that replaces a part of the library from one that takes a name by accident.
//!
//! A part is one file of the library. It is replaced if all its names are declared again, apart from
//! aliases and auxiliary names, which another definition of the same funcons need not have.

use cbs_parser::ast::{DeclarationKind, File, Variant};
use funcons_runtime::Library;
use funcons_runtime::ir::Named;
use std::collections::{HashMap, HashSet};

pub struct Parts<'a> {
    base: &'a Library,
    /// For each part of which some name is declared again, the names that are not.
    missing: HashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Parts<'a> {
    pub fn new(files: &[File], base: &'a Library) -> Self {
        let mut declared: HashSet<&str> = HashSet::new();
        for declaration in files.iter().flat_map(File::declarations) {
            let name = match &declaration.kind {
                DeclarationKind::Funcon(funcon) => &funcon.name,
                DeclarationKind::Type(ty) => &ty.name,
                DeclarationKind::Entity(entity) => &entity.name,
                DeclarationKind::Alias { alias, .. } => alias,
                DeclarationKind::Datatype(datatype) => {
                    declared.extend(datatype.variants.iter().filter_map(|variant| match variant {
                        Variant::Constructor { name, .. } => Some(name.text.as_str()),
                        Variant::Inclusion(_) => None,
                    }));
                    &datatype.name
                }
                _ => continue,
            };
            declared.insert(&name.text);
        }
        let touched = declared.iter().filter_map(|name| base.find(name));
        let mut missing: HashMap<_, _> = touched.map(|named| (describe(base, named).0, Vec::new())).collect();
        for (name, named) in base.names() {
            let (part, public_name) = describe(base, named);
            if let Some(missing) = missing.get_mut(part)
                && public_name == Some(name)
                && !declared.contains(name)
            {
                missing.push(name);
            }
        }
        missing.values_mut().for_each(|names| names.sort_unstable());
        Parts { base, missing }
    }

    /// Whether the library's `name` is in a part that is replaced.
    pub fn replaces(&self, name: &str) -> bool {
        self.missing_beside(name).is_some_and(<[_]>::is_empty)
    }

    /// What is lacking, if so little is that the part of `name` was meant to be replaced.
    pub fn how_to_replace(&self, name: &str) -> Option<String> {
        let missing = self.missing_beside(name).filter(|missing| (1..=3).contains(&missing.len()))?;
        Some(format!("to replace that part of the library, declare `{}` as well", missing.join("`, `")))
    }

    fn missing_beside(&self, name: &str) -> Option<&[&'a str]> {
        self.missing.get(describe(self.base, self.base.find(name)?).0).map(Vec::as_slice)
    }
}

/// The part that something is declared in, and its name unless it is auxiliary.
fn describe(library: &Library, named: Named) -> (&str, Option<&str>) {
    match named {
        Named::Entity(entity) => (&library.entity(entity).origin.file, Some(&library.entity(entity).name)),
        Named::Declaration(id) => {
            let declaration = library.declaration(id);
            (&declaration.origin.file, (!declaration.auxiliary).then_some(&declaration.name))
        }
    }
}
