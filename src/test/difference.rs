//! How a value differs from the one that a test expects.

use crate::expectations::Mismatch;
use crate::run::abridged;
use funcons_runtime::{Library, Term};
use similar::TextDiff;
use std::time::Duration;

const MOST_LINES: usize = 60;

/// Both values and, where they have several parts, a unified diff with a line for each part.
pub fn describe(Mismatch { key, expected, actual }: &Mismatch, library: &Library) -> String {
    let show = |term| cbs_debug::abridged(term, library, 200);
    let mut lines = vec![format!("{key}: expected {}, got {}", show(expected), show(actual))];
    let (old, new) = parts(expected, actual, library);
    if old.len() > 1 || new.len() > 1 {
        let (old, new) = (old.concat(), new.concat());
        let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&old, &new);
        let diff = diff.unified_diff().header("expected", "actual").to_string();
        lines.extend(diff.lines().take(MOST_LINES).map(|line| format!("  {line}")));
        lines.extend((diff.lines().count() > MOST_LINES).then(|| "  ...".into()));
    }
    lines.join("\n")
}

fn parts(expected: &Term, actual: &Term, library: &Library) -> (Vec<String>, Vec<String>) {
    let line = |term: &Term| abridged(term, library) + "\n";
    let is_same_kind = expected.constructor() == actual.constructor() && expected.len() == actual.len();
    let are_texts = expected.as_string().is_some() && actual.as_string().is_some();
    let split = |term: &Term| match (term, term.as_string()) {
        (_, Some(text)) if are_texts => {
            text.split_inclusive('\n').map(|part| line(&Term::string(part))).collect()
        }
        (Term::Map(map), _) => map
            .iter()
            .map(|(key, value)| format!("{} |-> {}", abridged(&key, library), line(value)))
            .collect(),
        (Term::Set(set), _) => set.keys().map(|key| line(&key)).collect(),
        (Term::Data(_), _) if is_same_kind => term.fields().as_slice().iter().map(line).collect(),
        _ => term.as_slice().iter().map(line).collect::<Vec<_>>(),
    };
    (split(expected), split(actual))
}
