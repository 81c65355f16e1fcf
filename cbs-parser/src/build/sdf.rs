//! Builds the statements of SDF blocks.

use super::language::{alternatives, range, sequence, symbol};
use super::{Result, each};
use crate::ast::{Attribute, Level, PriorityGroup, ProductionReference, Sdf};
use crate::grammar::{Node, Rule};

pub(super) fn block(node: &Node) -> Result<Vec<Sdf>> {
    let mut statements = Vec::new();
    let (mut level, mut previous) = (Level::Lexis, Rule::sdf);
    for child in node.last().children() {
        match child.rule() {
            // SDF's plain `syntax`, like `lexical syntax`, inserts no layout.
            Rule::productions_title => {
                level = if previous == Rule::context_free { Level::Syntax } else { Level::Lexis }
            }
            Rule::attributed => {
                let (production, attributes) = attributed(&child)?;
                statements.push(Sdf::Attributes(production, attributes));
            }
            Rule::sdf_production => statements.push(Sdf::Production {
                level,
                sort: child.find(Rule::name).unwrap_or_else(|| child.get(Rule::sdf_sort)).name(),
                alternatives: alternatives(&child.get(Rule::sdf_alternatives))?,
                attributes: attributes(&child)?,
            }),
            Rule::restriction => statements.push(Sdf::Restriction {
                symbols: each(child.all(Rule::sdf_symbol), symbol)?,
                lookaheads: each(child.all(Rule::lookahead), sequence)?,
            }),
            Rule::priorities => statements.push(Sdf::Priorities(priorities(&child)?)),
            _ => {}
        }
        previous = child.rule();
    }
    Ok(statements)
}

fn attributed(node: &Node) -> Result<(ProductionReference, Vec<Attribute>)> {
    let reference = node.get(Rule::reference);
    let sort = reference.find(Rule::name).map(|name| name.name());
    let symbols = sequence(&reference.get(Rule::sequence))?;
    Ok((ProductionReference { sort, symbols, span: reference.span() }, attributes(node)?))
}

fn attributes(owner: &Node) -> Result<Vec<Attribute>> {
    each(owner.all(Rule::attributes).flat_map(|list| list.all(Rule::name)), attribute)
}

fn attribute(node: &Node) -> Result<Attribute> {
    Ok(match node.text() {
        "left" | "assoc" => Attribute::Left,
        "right" => Attribute::Right,
        "non-assoc" => Attribute::NonAssoc,
        "reject" => Attribute::Reject,
        "prefer" => Attribute::Prefer,
        "avoid" => Attribute::Avoid,
        "bracket" => Attribute::Bracket,
        "longest-match" => Attribute::LongestMatch,
        other => {
            let known = "the attributes are left, right, assoc, non-assoc, reject, prefer, avoid, bracket and longest-match";
            return Err(node.error(format!("unknown SDF attribute `{other}`")).hint(known));
        }
    })
}

fn priorities(node: &Node) -> Result<Vec<PriorityGroup>> {
    let mut groups: Vec<PriorityGroup> = Vec::new();
    for child in node.children() {
        match (child.rule(), groups.last_mut()) {
            (Rule::priority_group, _) => groups.push(PriorityGroup {
                associativity: child.find(Rule::name).as_ref().map(attribute).transpose()?,
                productions: each(child.all(Rule::attributed), attributed)?,
                arguments: None,
                transitive: true,
            }),
            (Rule::positions, Some(group)) => {
                let positions = child.all(Rule::arrow_number).filter_map(|number| number.text().parse().ok());
                group.arguments = Some(positions.collect());
            }
            (Rule::intransitive, Some(group)) => group.transitive = false,
            _ => {}
        }
    }
    Ok(groups)
}

pub(super) fn class_range(node: &Node) -> Result<(char, char)> {
    node.source.require_unicode(node.span())?;
    range(node, class_character(&node.get(Rule::class_character))?, class_character(&node.last())?)
}

fn class_character(node: &Node) -> Result<char> {
    let character = match node.text().strip_prefix('\\') {
        Some("n") => Some('\n'),
        Some("t") => Some('\t'),
        Some("r") => Some('\r'),
        Some("f") => Some('\u{c}'),
        Some("v") => Some('\u{b}'),
        Some(code) if code.starts_with(|c: char| c.is_ascii_digit()) => {
            code.parse().ok().and_then(char::from_u32)
        }
        _ => node.text().chars().last(),
    };
    character.ok_or_else(|| node.error("no character has this code"))
}
