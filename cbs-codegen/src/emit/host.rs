//! Calls to the built-in funcons that a host implements. If one is missing, rustc names it.

use super::Emitter;
use super::identifiers::{first_free, snake_case};
use funcons_runtime::ir::{Id, Kind};
use funcons_runtime::known;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_> {
    /// For each of a host's built-ins among `ids`, the function that calls it and its entry in the table.
    pub(super) fn host_built_ins(&mut self, ids: &[Id]) -> Vec<(TokenStream, TokenStream)> {
        let (library, mut taken, mut items) = (self.library, Vec::new(), Vec::new());
        for &id in ids {
            let declaration = library.declaration(id);
            if !matches!(declaration.kind, Kind::BuiltIn) || known::role(id).is_some() {
                continue;
            }
            let mut name = snake_case(&declaration.name);
            if name == "gen" || syn::parse_str::<Ident>(&name).is_err() {
                name.push('_');
            }
            let name = first_free(&name, |name| taken.iter().any(|other| other == name));
            let implementation = format_ident!("{name}");
            taken.push(name);
            let (constant, function) = (self.identifiers.id(id), self.identifiers.function("rewrite", id));
            let docs = super::citations("Calls the host's", declaration, []);
            let item = quote! {
                #docs fn #function(m: &mut Machine, args: &Term) -> Option<Term> {
                    super::call_built_in(#constant, super::built_ins::#implementation, args, m)
                }
            };
            items.push((item, quote! { (#constant, Native { rewrite: #function, ..Native::STUCK }) }));
        }
        items
    }
}
