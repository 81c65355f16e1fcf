//! Parses `.config` files: groups of settings that describe a test.

use std::collections::HashMap;

use crate::ast::{Config, Name, Setting, Term, TermKind};
use crate::fct::parse_until;
use crate::grammar::{Rule, parse_at};
use crate::{Diagnostic, Source};

/// Parses a `.config` file.
pub fn parse_config(source: &Source) -> Result<Config, Diagnostic> {
    let mut config = Config::default();
    let mut seen = HashMap::new();
    let mut offset = 0;
    while let [group, open] = &parse_at(source, Rule::group_start, offset)?.collect::<Vec<_>>()[..] {
        let settings = match group.text() {
            "general" => &mut config.options,
            "funcons" => &mut config.funcons,
            "inputs" => &mut config.inputs,
            "tests" => &mut config.tests,
            other => {
                let error = group.error(format!("unknown group `{other}`"));
                return Err(error.hint("the groups are `general`, `funcons`, `inputs` and `tests`"));
            }
        };
        offset = open.span().end as usize;
        loop {
            let start: Vec<_> = parse_at(source, Rule::setting_start, offset)?.collect();
            offset = start.last().map_or(offset, |token| token.span().end as usize);
            let [key, separator] = &start[..] else { break };
            let expected = if group.text() == "funcons" { "=" } else { ":" };
            let value = if separator.text() == expected {
                let (value, end) = parse_until(source, offset, Some(';'))?;
                offset = end + 1;
                value
            } else if separator.rule() == Rule::semicolon
                && group.text() == "general"
                && key.text() != "funcon-term"
            {
                let span = key.span();
                Term { kind: TermKind::Apply(Name { text: "true".to_owned(), span }, Vec::new()), span }
            } else {
                return Err(separator.error(format!("expected `{expected}` and a term")));
            };
            if let Some(first) = seen.insert((group.text(), key.text()), key.span()) {
                let error = Diagnostic::error("duplicate-setting", format!("`{}` is set twice", key.text()));
                return Err(error.label(source, key.span(), "").label(source, first, "first set here"));
            }
            settings.push(Setting { key: key.name(), value });
        }
    }
    let term = config.options.iter().position(|setting| setting.key.text == "funcon-term");
    config.term = term.map(|position| config.options.remove(position).value);
    Ok(config)
}
