//! Parses a `.cbs` file item by item, resuming at the next declaration after an error.

use crate::ast::{Comment, Declaration, DeclarationKind, File, Heading, IndexEntry, Item, Name};
use crate::build::declaration::declarations;
use crate::grammar::{Node, Rule, parse_at};
use crate::{Diagnostic, Source};

/// After this many errors, the rest of a file is taken not to be CBS.
const MAX_ERRORS: usize = 100;

/// Enough for `MAX_CBS_DEPTH` levels of the generated parser in a debug build.
const PARSER_STACK: usize = 6 << 20;

/// Parses a `.cbs` file. A declaration with a syntax error is reported and left out.
pub fn parse_cbs(source: &Source) -> (File, Vec<Diagnostic>) {
    stacker::maybe_grow(PARSER_STACK, PARSER_STACK, || {
        let mut file = File { source: source.clone(), language: None, items: Vec::new() };
        let mut errors = Vec::new();
        let skip = |rule, offset| {
            let skipped = parse_at(source, rule, offset).ok().and_then(|mut nodes| nodes.next());
            skipped.map_or(source.text().len(), |node| node.consumed().end as usize)
        };
        let mut offset = skip(Rule::gap, 0);
        while offset < source.text().len() && errors.len() < MAX_ERRORS {
            match parse_at(source, Rule::item, offset) {
                Ok(nodes) => nodes.for_each(|node| {
                    errors.extend(add_item(&mut file, &node).err());
                    offset = node.span().end as usize;
                }),
                Err(error) => {
                    let in_index = source.text()[offset..].starts_with('[');
                    let index_end = source.text()[offset..].find(']').filter(|_| in_index);
                    // `Built-in` on a line of its own is not an item to resume after.
                    let failed_at = error.labels.first().map_or(0, |label| label.span.start as usize);
                    offset = index_end.map_or_else(|| skip(Rule::skipped, offset), |end| offset + end + 1);
                    while skip(Rule::gap, offset) < failed_at {
                        offset = skip(Rule::skipped, skip(Rule::gap, offset));
                    }
                    errors.push(error);
                }
            }
            offset = skip(Rule::gap, offset);
        }
        attach_comments(&mut file.items);
        (file, errors)
    })
}

fn add_item(file: &mut File, node: &Node) -> Result<(), Diagnostic> {
    match node.rule() {
        Rule::comment => file.items.push(Item::Comment(comment(node))),
        Rule::heading => file.items.push(Item::Heading(heading(node))),
        Rule::index => file.items.push(Item::Index(index(node))),
        Rule::language if file.language.is_some() => {
            return Err(node.error("a file names its language only once"));
        }
        Rule::language => {
            let name = node.last();
            file.language = Some(Name { text: name.text().trim_matches('"').to_owned(), span: name.span() });
        }
        _ => file.items.extend(declarations(node)?.into_iter().map(Item::Declaration)),
    }
    Ok(())
}

fn comment(node: &Node) -> Comment {
    let mut lines = node.text()[2..node.text().len() - 2].lines().map(str::trim_end);
    let first = lines.next().unwrap_or("").trim_start();
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let common = lines.clone().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
    let lines: Vec<&str> =
        std::iter::once(first).chain(lines.map(|line| line.get(common..).unwrap_or(""))).collect();
    Comment { text: lines.join("\n").trim_matches('\n').to_owned(), span: node.span() }
}

fn heading(node: &Node) -> Heading {
    let number = node.find(Rule::heading_number).map(|number| number.text()[1..].to_owned());
    let level = match &number {
        Some(number) => number.split('.').count(),
        None => node.get(Rule::heading_marks).text().len(),
    };
    Heading { level, number, title: node.last().text().trim().to_owned(), span: node.span() }
}

fn index(node: &Node) -> Vec<IndexEntry> {
    let mut keyword = "";
    let entries = node.children().filter_map(|child| match child.rule() {
        Rule::heading => Some(IndexEntry::Heading(heading(&child))),
        Rule::name => Some(IndexEntry::Name { keyword: keyword.to_owned(), name: child.name() }),
        _ => {
            keyword = child.text();
            None
        }
    });
    entries.collect()
}

/// Gives each comment to the declaration before it (aliases aside), or failing that to the one after it.
fn attach_comments(items: &mut [Item]) {
    let is_alias = |item: &Item| {
        matches!(item, Item::Declaration(Declaration { kind: DeclarationKind::Alias { .. }, .. }))
    };
    for position in 0..items.len() {
        let Item::Comment(comment) = &items[position] else { continue };
        let comment = comment.clone();
        let before = items[..position].iter().rposition(|item| !is_alias(item));
        // A comment after a rule more likely introduces the next declaration than describes the rule.
        let owner = before.into_iter().chain([position + 1]).find(|&at| {
            use DeclarationKind::*;
            matches!(items.get(at), Some(Item::Declaration(Declaration { comment: None, kind, .. }))
                if at > position || !matches!(kind, Rule(_) | Assert(_) | Translation(_) | Desugaring(_) | MetaVariables(_)))
        });
        if let Some(Item::Declaration(declaration)) = owner.map(|at| &mut items[at]) {
            declaration.comment = Some(comment);
        }
    }
}
