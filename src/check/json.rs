//! Findings for tools. Lines and columns count from 1, columns in characters; an end is the next character.

use cbs_parser::{Diagnostic, Label};
use serde_json::{Value, json};

pub fn findings(findings: &[Diagnostic]) -> Value {
    findings.iter().map(finding).collect()
}

fn finding(finding: &Diagnostic) -> Value {
    let mut fields = place(finding.labels.first());
    fields["code"] = json!(finding.code);
    fields["severity"] = json!(if finding.is_error() { "error" } else { "warning" });
    fields["message"] = json!(finding.message);
    fields["related"] = finding.labels.iter().skip(1).map(|label| place(Some(label))).collect();
    fields["hints"] = json!(finding.hints);
    fields
}

fn place(label: Option<&Label>) -> Value {
    let (line, column) = label.map(|label| label.source.line_column(label.span.start)).unzip();
    let (end_line, end_column) = label.map(|label| label.source.line_column(label.span.end)).unzip();
    json!({
        "file": label.map(|label| label.source.path().to_string_lossy()),
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
        "label": label.map(|label| &label.message),
    })
}
