//! Rust statements for decision trees. A rule that applies returns; one that does not falls through.

use super::Emitter;
use super::identifiers::{first_free, snake_case};
use super::terms::{Position, literal};
use crate::plan::{self, Binding, Branch, Conclusion, Local, Offset, Step};
use funcons_runtime::ir::{Arity, EntityKind, TypeTest};
use proc_macro2::{Delimiter, Ident, Literal, TokenStream, TokenTree};
use quote::{format_ident, quote};

/// Names that the generated functions use for other things.
const RESERVED: [&str; 12] = [
    "m",
    "premises",
    "step",
    "count",
    "split",
    "target",
    "values",
    "normal",
    "call",
    "built_in",
    "count_down",
    "gen",
];

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The Rust pattern for the lengths in `arity`.
fn lengths(arity: Arity) -> TokenStream {
    let least = number(arity.least);
    match arity.most.map(|most| (most, number(most))) {
        Some((most, _)) if most == arity.least => quote! { #least },
        Some((_, most)) => quote! { #least..=#most },
        None => quote! { #least.. },
    }
}

/// `if condition { body }`, joined with `body` if that is one plain `if` itself.
fn guarded(condition: TokenStream, body: TokenStream) -> TokenStream {
    let is_block =
        |token: &TokenTree| matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let is = |token: &TokenTree, word: &str| matches!(token, TokenTree::Ident(it) if it == word);
    match &body.clone().into_iter().collect::<Vec<_>>()[..] {
        // Older editions of Rust have no `&& let`.
        [first, inner @ .., block]
            if is(first, "if") && !inner.iter().any(|token| is_block(token) || is(token, "let")) =>
        {
            quote! { if #condition && #(#inner)* #block }
        }
        _ => quote! { if #condition { #body } },
    }
}

/// Whether nothing can fall through the tree.
pub fn always_concludes(tree: &[Branch]) -> bool {
    tree.iter().any(|branch| match branch {
        Branch::Conclude(conclusion) => !matches!(conclusion, Conclusion::Transition { .. }),
        Branch::Step { step, then, .. } => {
            matches!(step, Step::Item(..) | Step::Range(..) | Step::Fields(_) | Step::Entity(_))
                && always_concludes(then)
        }
    })
}

impl Emitter<'_> {
    fn local(&self, local: Local) -> Ident {
        self.locals[local.0].0.clone()
    }

    fn reference(&self, local: Local) -> TokenStream {
        let name = self.local(local);
        if local == plan::ARGUMENTS { quote!(#name) } else { quote!(&#name) }
    }

    fn declare(&mut self, binding: &Binding) -> Ident {
        let base = Some(snake_case(&binding.name)).filter(|name| !name.is_empty()).unwrap_or("item".into());
        let name = first_free(&base.replace("rewrite_", "rewrite"), |name| {
            RESERVED.contains(&name)
                || syn::parse_str::<Ident>(name).is_err()
                || self.locals.iter().any(|(other, _)| other == name)
        });
        self.locals.push((format_ident!("{name}"), binding.clone()));
        format_ident!("{name}")
    }

    pub(super) fn tree(&mut self, mut tree: &[Branch]) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some(first) = tree.first() {
            let excludes_all_before = |index: &usize| matches!(&tree[*index], Branch::Step { step, .. } if tree[..*index].iter().all(|other| plan::excludes(other, step)));
            let (cases, rest) = tree.split_at(1 + (1..tree.len()).take_while(excludes_all_before).count());
            statements.extend(match first {
                Branch::Conclude(conclusion) => self.conclusion(conclusion),
                Branch::Step { step: Step::Length(of, _), .. } if cases.len() > 1 => {
                    let of = self.local(*of);
                    self.switch(quote! { #of.len() }, cases)
                }
                Branch::Step { step: Step::Constructor(of, _), .. } if cases.len() > 1 => {
                    let of = self.local(*of);
                    self.switch(quote! { #of.constructor() }, cases)
                }
                _ => cases.iter().map(|case| self.branch(case, tree.len() > 1)).collect(),
            });
            tree = rest;
        }
        statements
    }

    fn switch(&mut self, subject: TokenStream, cases: &[Branch]) -> TokenStream {
        let arms = cases.iter().filter_map(|case| {
            let Branch::Step { step, then, .. } = case else { return None };
            let pattern = match step {
                Step::Length(_, arity) => lengths(*arity),
                Step::Constructor(_, head) => {
                    let head = self.identifiers.id(*head);
                    quote! { Some(#head) }
                }
                _ => return None,
            };
            let body = self.under(step, then);
            Some(quote! { #pattern => { #body } })
        });
        quote! { match #subject { #(#arms)* _ => {} } }
    }

    /// The statements for `then`, which may rely on what `step` has established.
    fn under(&mut self, step: &Step, then: &[Branch]) -> TokenStream {
        let outer = self.locals.clone();
        match step {
            Step::Length(of, Arity { least: 1, most: Some(1) }) => self.locals[of.0].1.single = true,
            Step::Type(of, TypeTest::Values | TypeTest::Closed(_) | TypeTest::Open(_)) => {
                self.locals[of.0].1.value = true
            }
            _ => {}
        }
        let body = self.tree(then);
        self.locals = outer;
        body
    }

    /// One alternative. If it `has_siblings`, its bindings get a block of their own.
    fn branch(&mut self, branch: &Branch, has_siblings: bool) -> TokenStream {
        let Branch::Step { step, binds, then } = branch else { return TokenStream::new() };
        let outer = self.locals.len();
        let names: Vec<Ident> = binds.iter().map(|binding| self.declare(binding)).collect();
        let body = self.under(step, then);
        let statement = match (self.condition(step), self.extraction(step)) {
            (Some(condition), _) => guarded(condition, body),
            (_, Some(value)) if has_siblings => quote! { { let #(#names)* = #value; #body } },
            (_, Some(value)) => quote! { let #(#names)* = #value; #body },
            _ => self.search(step, &names, body),
        };
        self.locals.truncate(outer);
        statement
    }

    /// The test, for a step that binds nothing.
    fn condition(&mut self, step: &Step) -> Option<TokenStream> {
        Some(match step {
            Step::Length(of, arity) => {
                let (of, least, pattern) = (self.local(*of), number(arity.least), lengths(*arity));
                match arity.most {
                    Some(0) => quote! { #of.is_empty() },
                    None if arity.least == 1 => quote! { !#of.is_empty() },
                    Some(most) if most == arity.least => quote! { #of.len() == #least },
                    Some(_) => quote! { (#pattern).contains(&#of.len()) },
                    None => quote! { #of.len() >= #least },
                }
            }
            Step::Constructor(of, head) => {
                let (of, head) = (self.local(*of), self.identifiers.id(*head));
                quote! { #of.constructor() == Some(#head) }
            }
            Step::Literal(of, value) => {
                let (of, value) = (self.local(*of), literal(value));
                quote! { #of.eq(&#value) }
            }
            Step::Type(of, test) => {
                let (name, of) = (self.local(*of), self.reference(*of));
                match test {
                    TypeTest::None => quote! { true },
                    TypeTest::Computation => quote! { !#name.is_values() },
                    TypeTest::Values => quote! { #name.is_values() },
                    TypeTest::Closed(ty) => {
                        let ty = self.identifiers.closed_type(*ty);
                        quote! { m.has_type(#of, #ty) }
                    }
                    TypeTest::Open(ty) => {
                        let ty = self.terms(std::slice::from_ref(ty), Position::Deferred);
                        quote! { m.has_open_type(#of, #ty) }
                    }
                }
            }
            Step::Equal(left, right, expected) => {
                let (left, right, test) = (
                    self.local(*left),
                    self.reference(*right),
                    if *expected { quote!(eq) } else { quote!(ne) },
                );
                quote! { #left.#test(#right) }
            }
            Step::FallBack => quote! { m.may_fall_back(premises) },
            _ => return None,
        })
    }

    /// The value, for a step that binds one local and cannot fail.
    fn extraction(&mut self, step: &Step) -> Option<TokenStream> {
        let index = |of: &Ident, offset: &Offset| match *offset {
            Offset::Front(before) => quote::ToTokens::into_token_stream(number(before)),
            Offset::Back(0) => quote! { #of.len() },
            Offset::Back(after) => {
                let after = number(after);
                quote! { #of.len() - #after }
            }
        };
        Some(match step {
            Step::Item(of, offset) => {
                let of = self.local(*of);
                let index = index(&of, offset);
                quote! { #of.at(#index) }
            }
            Step::Range(of, start, end) => {
                let of = self.local(*of);
                let (start, end) = (index(&of, start), index(&of, end));
                quote! { #of.slice(#start..#end) }
            }
            Step::Fields(of) => {
                let of = self.local(*of);
                quote! { #of.fields() }
            }
            Step::Entity(entity) => {
                let entity = self.identifiers.entity(*entity);
                quote! { m.entity(#entity) }
            }
            Step::Values(exprs) if self.are_values(exprs) => self.terms(exprs, Position::Now),
            _ => return None,
        })
    }

    /// Runs `body` for each way in which `step` can bind `names`.
    fn search(&mut self, step: &Step, names: &[Ident], body: TokenStream) -> TokenStream {
        let (first, others) = (&names[0], &names[1..]);
        let halves = |of: &Ident| quote! { let (#first, #(#others)*) = (#of.slice(0..split), #of.slice(split..#of.len())); };
        match step {
            Step::Values(exprs) => {
                let terms = self.terms(exprs, Position::Now);
                quote! { if let Some(#first) = values(#terms, m) { #body } }
            }
            Step::Deconstruct(of, head) => {
                let (of, head) = (self.reference(*of), self.identifiers.id(*head));
                quote! { if let Some(#first) = m.deconstruct(#head, #of) { #body } }
            }
            Step::Input(entity, arity) if arity.most == Some(arity.least) => {
                let (entity, count) = (self.identifiers.entity(*entity), number(arity.least));
                quote! { if let Some(#first) = m.peek_input(#entity, #count) { #body } }
            }
            Step::Input(entity, arity) => {
                let (entity, least) = (self.identifiers.entity(*entity), number(arity.least));
                let counts =
                    arity.most.map(number).map_or(quote! { #least.. }, |most| quote! { #least..=#most });
                quote! { for count in #counts { let Some(#first) = m.peek_input(#entity, count) else { break }; #body } }
            }
            Step::Split(of, arity) => {
                let (of, least) = (self.local(*of), number(arity.least));
                let (most, halves) = (arity.most.map(number).map(|most| quote! { .min(#most) }), halves(&of));
                quote! { for split in #least..=#of.len()#most { m.work()?; #halves #body } }
            }
            Step::SplitAtComputation(of) => {
                let of = self.local(*of);
                let halves = halves(&of);
                quote! { if let Some(split) = #of.first_computation(0) { #halves #body } }
            }
            Step::Premise { source, given, observed } => {
                let source = self.terms(source, Position::Deferred);
                let given: Vec<_> = given
                    .iter()
                    .map(|(entity, value)| (self.identifiers.entity(*entity), self.local(*value)))
                    .collect();
                let given = given.iter().map(|(entity, value)| quote! { (#entity, #value.clone()) });
                let (observed, indices) =
                    (observed.iter().map(|entity| self.identifiers.entity(*entity)), (0..).map(number));
                let labels = others
                    .iter()
                    .zip(indices)
                    .map(|(name, index)| quote! { let #name = step.observed[#index].clone(); });
                quote! {
                    if let Some(step) = m.premise(premises, #source, &[#(#given),*], &[#(#observed),*]) {
                        let #first = step.residual.clone();
                        #(#labels)*
                        #body
                        m.undo(step);
                    }
                }
            }
            _ => body,
        }
    }

    fn conclusion(&mut self, conclusion: &Conclusion) -> TokenStream {
        match conclusion {
            Conclusion::Defer => quote! { return None; },
            Conclusion::Rewrite(target) => {
                let target = self.terms(target, Position::Tail);
                quote! { return Some(#target); }
            }
            Conclusion::Enter(contexts) => {
                let contexts = contexts.iter().map(|(entity, value)| {
                    let (entity, value) = (self.identifiers.entity(*entity), self.local(*value));
                    quote! { m.enter_context(#entity, #value.clone()); }
                });
                quote! { #(#contexts)* return Some(()); }
            }
            Conclusion::Transition { input, effects, target } => {
                let mut statements = TokenStream::new();
                for (entity, value) in input.iter().chain(effects) {
                    let (name, value) = (self.identifiers.entity(*entity), self.local(*value));
                    statements.extend(match self.library.entity(*entity).kind {
                        EntityKind::Input => quote! { m.consume_input(#name, #value.len()); },
                        EntityKind::Control => quote! { m.signal(#name, #value.clone()); },
                        EntityKind::Output => quote! { m.output(#name, #value.clone()); },
                        EntityKind::Mutable | EntityKind::Contextual => {
                            quote! { m.set_entity(#name, #value.clone()); }
                        }
                    });
                }
                let target = self.terms(target, Position::Deferred);
                quote! { if m.accepts_rule() { #statements return Some(#target); } }
            }
        }
    }
}
