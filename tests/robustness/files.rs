//! Files as people save them, and text as people paste it.

use crate::cbs;

const SPECIFICATION: &str = "/* Café: twice. */\nFuncon twice(_:integers) : =>integers\nRule\n  \
    integer-add(N, N) ~> M // déjà\n  ----\n  twice(N:integers) ~> M\n";
const TERM: &str = "// café\nprint(twice(2),\n  \"a b\")\n";
const CONFIG: &str = "// café\ngeneral {\n  funcon-term: twice(read);\n}\ninputs {\n  standard-in: 2;\n}\n\
    tests {\n  result-term: 4;\n}\n";
const PROGRAM: &str = "// café\nfunction main() {\n  print(2 + 2, \"a b\"); /* déjà */\n}\n// end\n";

type Save = fn(&str) -> Vec<u8>;

const WAYS_TO_SAVE: [(&str, Save); 10] = [
    ("clean", |text| text.into()),
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    }),
    ("UTF-16 BE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ("UTF-16 without a mark", |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
    ("Windows-1252", |text| text.chars().map(|character| u8::try_from(character).unwrap()).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("tabs", |text| text.replace("  ", "\t").replace('\n', " \t\n").into()),
    ("no final line end", |text| text.trim_end().into()),
];

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let [specification, term, config, program] =
        ["mes spécs/le café.cbs", "un été.fct", "les épreuves/à 1.config", "mon été.simple"];
    for (way, save) in WAYS_TO_SAVE {
        println!("{way}");
        let files = [(specification, SPECIFICATION), (term, TERM), (config, CONFIG), (program, PROGRAM)];
        let files = files.map(|(name, text)| (name, save(text)));
        cbs(&files, &["run", "--spec", "mes spécs", term]).gave("4a b");
        cbs(&files, &["test", "--spec", specification, "les épreuves"]).gave("1 passed, 0 failed\n");
        cbs(&files, &["run", program]).gave("4a b");
    }
}

#[test]
fn a_pasted_character_is_named_with_its_replacement() {
    for (name, text, place, named, replacement) in [
        ("t.fct", "print(“a”)", "t.fct:1:7", "U+201C", "`\"`"),
        ("t.fct", "print(\"a”)", "t.fct:1:9", "U+201D", "`\"`"),
        ("t.fct", "print(1,\u{a0}2)", "t.fct:1:9", "no-break space", "ordinary space"),
        ("t.fct", "{1 ↦ 2}", "t.fct:1:4", "U+21A6", "`|->`"),
        (
            "t.config",
            "general {\n\u{a0}funcon-term: 1; }",
            "t.config:2:1",
            "no-break space",
            "ordinary space",
        ),
        ("t.cbs", "Funcon f : =>values\nRule f → 1", "t.cbs:2:8", "U+2192", "`--->`"),
        ("t.cbs", "Funcon f : ⇒values", "t.cbs:1:12", "U+21D2", "`=>`"),
        ("t.simple", "function main() { print(“a”); }", "t.simple:1:25", "U+201C", "`\"`"),
        ("t.simple", "function\u{a0}main() { }", "t.simple:1:9", "no-break space", "ordinary space"),
    ] {
        let command = if name.ends_with(".cbs") { "check" } else { "run" };
        cbs(&[(name, text)], &[command, name]).failed(2, &[place, named, replacement]);
    }
}

#[test]
fn a_host_specification_is_checked_with_an_option() {
    let files = [("s.cbs", "Built-in Funcon is-even(_:integers) : =>booleans")];
    cbs(&files, &["check", "s.cbs"]).failed(2, &["s.cbs:1:17", "--host"]);
    cbs(&files, &["check", "--host", "s.cbs"]).gave("");
}

#[test]
fn what_is_no_text_or_too_large_is_refused_by_name() {
    for (command, name) in [("check", "t.cbs"), ("run", "t.fct"), ("run", "t.config"), ("run", "t.simple")] {
        cbs(&[(name, b"PK\x03\x04\0\0\xff")], &[command, name]).failed(2, &[name, "not text"]);
        cbs(&[("other", "")], &[command, name]).failed(2, &[name, "cannot read"]);
    }
    cbs(&[("t.fct", vec![b' '; (64 << 20) + 1])], &["run", "t.fct"]).failed(2, &["t.fct", "64 MiB"]);
}
