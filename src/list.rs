//! `cbs list`: every name in scope.

use crate::failure::Failure;
use crate::options::Specification;
use funcons_runtime::Library;
use funcons_runtime::ir::{EntityKind, Kind, Named};
use std::io::{self, BufWriter, Write};

pub fn list(specification: &Specification) -> Result<(), Failure> {
    let library = specification.library()?;
    let mut names: Vec<_> = library.names().collect();
    names.sort_unstable_by_key(|(name, _)| *name);
    let mut out = BufWriter::new(io::stdout().lock());
    for (name, named) in names {
        writeln!(out, "{name}\t{}", kind_and_signature(&library, name, named))?;
    }
    Ok(out.flush()?)
}

fn kind_and_signature(library: &Library, name: &str, named: Named) -> String {
    match named {
        Named::Entity(entity) if library.entity(entity).name == name => {
            let entity = library.entity(entity);
            let kind = match entity.kind {
                EntityKind::Contextual => "contextual",
                EntityKind::Mutable => "mutable",
                EntityKind::Input => "input",
                EntityKind::Output => "output",
                EntityKind::Control => "control",
            };
            format!("entity {}, {kind}", entity.origin.text)
        }
        Named::Declaration(id) if library.declaration(id).name == name => {
            let declaration = library.declaration(id);
            let kind = match &declaration.kind {
                Kind::Constructor(constructor) if constructor.algebraic => "constructor",
                Kind::Funcon | Kind::BuiltIn | Kind::Constructor(_) => "funcon",
                Kind::Type(definition) if definition.algebraic => "datatype",
                Kind::Type(_) | Kind::Abbreviation => "type",
            };
            format!("{kind} {}", declaration.origin.text)
        }
        Named::Entity(entity) => format!("alias {name} = {}", library.entity(entity).name),
        Named::Declaration(id) => format!("alias {name} = {}", library.declaration(id).name),
    }
}
