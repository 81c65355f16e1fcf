//! Builds grammars, phrases and the rules of translation functions.

use super::declaration::{parameters, stems};
use super::term::{arguments, character, repetition, term, unquoted, variable};
use super::{Result, each, sdf};
use crate::ast::{Desugaring, Phrase, Production, Semantics, Symbol, SymbolKind, Term, Translation, Word};
use crate::grammar::{Node, Rule};

pub(super) fn production(node: &Node) -> Result<Production> {
    let (sort, alternatives) = (node.get(Rule::name).name(), alternatives(&node.last())?);
    Ok(Production { stems: stems(node), sort, alternatives, span: node.span() })
}

/// Builds the alternatives of CBS or of SDF.
pub(super) fn alternatives(node: &Node) -> Result<Vec<Vec<Symbol>>> {
    each(node.children().filter(|child| child.rule() != Rule::bar), sequence)
}

pub(super) fn sequence(node: &Node) -> Result<Vec<Symbol>> {
    each(node.children(), symbol)
}

/// Builds a symbol of CBS or of SDF.
pub(super) fn symbol(node: &Node) -> Result<Symbol> {
    let span = node.span();
    let mut built = Symbol { kind: SymbolKind::NoLayout, span };
    for child in node.children() {
        let kind = match child.rule() {
            Rule::name | Rule::sdf_sort => SymbolKind::Sort(child.text().to_owned()),
            Rule::literal | Rule::string => SymbolKind::Literal(unquoted(&child)?),
            Rule::symbol => symbol(&child)?.kind,
            Rule::class => SymbolKind::Characters(each(child.all(Rule::class_range), sdf::class_range)?),
            Rule::range => {
                let bounds = range(&child, character(&child.get(Rule::literal))?, character(&child.last())?)?;
                SymbolKind::Characters(vec![bounds])
            }
            Rule::symbol_group => {
                let inside = child.find(Rule::alternatives).as_ref().map(alternatives).transpose()?;
                SymbolKind::Group(inside.unwrap_or(vec![Vec::new()]))
            }
            Rule::sdf_group => SymbolKind::Group(alternatives(&child.get(Rule::sdf_alternatives))?),
            _ => continue,
        };
        built = Symbol { kind, span };
    }
    if node.has(Rule::tilde) {
        built = Symbol { kind: SymbolKind::Complement(Box::new(built)), span };
    }
    for count in node.all(Rule::repetition).filter_map(|mark| repetition(mark.text())) {
        built = Symbol { kind: SymbolKind::Repeat(Box::new(built), count), span };
    }
    Ok(built)
}

pub(super) fn range(node: &Node, low: char, high: char) -> Result<(char, char)> {
    if low <= high { Ok((low, high)) } else { Err(node.error("this range of characters is backwards")) }
}

/// The phrase type of a `Semantics` or a desugaring rule, as one symbol.
fn phrase_type(owner: &Node) -> Result<Symbol> {
    let node = owner.get(Rule::alternatives);
    let mut alternatives = alternatives(&node)?;
    Ok(match &mut alternatives[..] {
        [only] if only.len() == 1 => only.remove(0),
        _ => Symbol { kind: SymbolKind::Group(alternatives), span: node.span() },
    })
}

pub(super) fn phrase(node: &Node) -> Result<Phrase> {
    let mut words = Vec::new();
    for child in node.children() {
        words.push(match child.rule() {
            Rule::literal => Word::Literal(unquoted(&child)?, child.span()),
            Rule::choice => Word::Choice(each(child.all(Rule::literal), unquoted)?, child.span()),
            Rule::word_group => Word::Group(phrase(&child)?),
            Rule::sorted => {
                let sort = child.find(Rule::symbol).as_ref().map(symbol).transpose()?;
                Word::Variable(variable(&child.get(Rule::word_variable)), sort)
            }
            _ => continue,
        });
    }
    Ok(Phrase { words, span: node.span() })
}

fn body(node: &Node) -> Result<Vec<Term>> {
    each(node.all(Rule::typed_term), term)
}

pub(super) fn semantics(node: &Node) -> Result<Semantics> {
    Ok(Semantics {
        name: node.get(Rule::name).name(),
        variable: variable(&node.get(Rule::variable)),
        sort: phrase_type(node)?,
        parameters: parameters(node)?,
        result: term(&node.get(Rule::term))?,
        definition: node.find(Rule::body).as_ref().map(body).transpose()?,
    })
}

pub(super) fn translation(node: &Node, otherwise: bool) -> Result<Translation> {
    Ok(Translation {
        otherwise,
        function: node.get(Rule::name).name(),
        pattern: phrase(&node.get(Rule::phrase))?,
        parameters: node
            .find(Rule::entity_value)
            .as_ref()
            .map(term)
            .transpose()?
            .map(arguments)
            .unwrap_or_default(),
        body: body(&node.last())?,
    })
}

pub(super) fn desugaring(node: &Node) -> Result<Desugaring> {
    let (pattern, replacement) = (phrase(&node.get(Rule::phrase))?, phrase(&node.last())?);
    Ok(Desugaring { pattern, sort: phrase_type(node)?, replacement })
}
