//! Results in the JUnit XML format that CI systems read.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

pub struct Case {
    pub name: String,
    pub took: Duration,
    /// None if it passed.
    pub failure: Option<String>,
}

pub fn write(cases: &[Case], out: &mut impl Write) -> io::Result<()> {
    let failures = cases.iter().filter(|case| case.failure.is_some()).count();
    let time: f64 = cases.iter().map(|case| case.took.as_secs_f64()).sum();
    let totals = format!(r#"tests="{}" failures="{failures}" errors="0" time="{time:.3}""#, cases.len());
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, "<testsuites {totals}>\n  <testsuite name=\"cbs test\" {totals}>")?;
    for Case { name, took, failure } in cases {
        let folder = escaped(&Path::new(name).parent().unwrap_or(Path::new("")).to_string_lossy());
        write!(
            out,
            r#"    <testcase classname="{folder}" name="{}" time="{:.3}""#,
            escaped(name),
            took.as_secs_f64()
        )?;
        match failure {
            None => writeln!(out, "/>")?,
            Some(text) => {
                let message = escaped(text.lines().next().unwrap_or_default());
                writeln!(
                    out,
                    ">\n      <failure message=\"{message}\">{}</failure>\n    </testcase>",
                    escaped(text)
                )?;
            }
        }
    }
    writeln!(out, "  </testsuite>\n</testsuites>")?;
    out.flush()
}

fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\n' | '\t' => character.to_string(),
        // XML has no way to hold these.
        '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => character.escape_unicode().to_string(),
        _ => character.to_string(),
    };
    text.chars().map(escape).collect()
}
