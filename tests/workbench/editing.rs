//! Completion, signature help and rename.

use crate::client::Client;
use crate::navigation::sums;
use crate::{MEANING, SUMS, SYNTAX};
use serde_json::{Value, json};

const FILE: &str = "two/meaning.cbs";

/// Asks at the end of a rule that is still being typed.
fn while_typing(client: &mut Client, method: &str, typed: &str) -> Value {
    client.edit(FILE, &format!("{MEANING}{typed}"));
    client.ask(method, FILE, &format!("Sum\n{typed}@"), json!({}))
}

#[test]
fn completion_offers_what_fits_the_place() {
    let (mut client, _folder) = sums();
    for (typed, wanted, unwanted) in [
        (
            "Rule double(Count) ~> integer-a",
            &["integer-add", "double", "dbl", "eval", "Count"][..],
            &["exp", "Rule", "Sum"][..],
        ),
        ("Semantics show[[ _:", &["exp", "num"], &["double", "eval"]),
        ("Rule eval[[ 'minus' ", &["E", "N"], &["double"]),
        ("Fun", &["Funcon"], &[]),
        ("/* dou", &[], &["double"]),
        ("Rule double(0) ~> \"dou", &[], &["double"]),
    ] {
        let items = while_typing(&mut client, "completion", typed);
        let offers = |label: &&str| items.as_array().unwrap().iter().any(|item| item["label"] == *label);
        assert!(wanted.iter().all(offers) && !unwanted.iter().any(offers), "{typed}");
    }
    let items = while_typing(&mut client, "completion", "Rule f ~> integer-");
    let item = items.as_array().unwrap().iter().find(|item| item["label"] == "double").unwrap();
    assert_eq!(crate::client::place(&item["textEdit"]["range"]), "19:10-18");
    assert_eq!(item["detail"], "double(_:integers) : =>integers");
}

#[test]
fn signature_help_marks_the_argument_being_typed() {
    let (mut client, _folder) = sums();
    let pick = "Funcon pick(A:booleans, B:values, C*:values*) : =>values\nRule f ~> ";
    for (typed, expected) in [
        ("pick(", "A:booleans"),
        ("pick(dbl(1), [1, 2, ", "B:values"),
        ("pick(\",\", /* , */ dbl(", "_:integers"),
        ("pick(eval[[ E ',' E ]], 2, 3, 4, ", "C*:values*"),
    ] {
        let help = while_typing(&mut client, "signatureHelp", &format!("{pick}{typed}"));
        let signature = &help["signatures"][0];
        let active = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize];
        let [start, end]: [usize; 2] = serde_json::from_value(active["label"].clone()).unwrap();
        assert_eq!(&signature["label"].as_str().unwrap()[start..end], expected, "{typed}");
    }
    assert_eq!(while_typing(&mut client, "signatureHelp", "Rule f ~> dbl(1)"), Value::Null);
}

/// The two files after a rename.
fn renamed(client: &mut Client, file: &str, at: &str, new: &str) -> [String; 2] {
    let changes = client.ask("rename", file, at, json!({ "newName": new }))["changes"].take();
    SUMS.map(|(name, text)| {
        let mut lines: Vec<String> = text.split('\n').map(String::from).collect();
        for edit in changes[client.uri(name)].as_array().into_iter().flatten().rev() {
            let at = |end: &str, unit: &str| edit["range"][end][unit].as_u64().unwrap() as usize;
            let range = at("start", "character")..at("end", "character");
            lines[at("start", "line")].replace_range(range, edit["newText"].as_str().unwrap());
        }
        lines.join("\n")
    })
}

#[test]
fn rename_changes_every_use_and_nothing_else() {
    let (mut client, _folder) = sums();
    let everywhere = |old, new| [SYNTAX, MEANING].map(|text| text.replace(old, new));
    assert_eq!(renamed(&mut client, FILE, "Rule @eval", "value-of"), everywhere("eval", "value-of"));
    assert_eq!(renamed(&mut client, FILE, "= @double(", "twice"), everywhere("double", "twice"));
    assert_eq!(renamed(&mut client, FILE, "@dbl(I", "twice"), everywhere("dbl", "twice"));
    assert_eq!(renamed(&mut client, FILE, "[[ @E2 ]]", "E'"), everywhere("E2", "E'"));
    let [syntax, meaning] = everywhere("exp", "term");
    assert_eq!(renamed(&mut client, FILE, "_:@exp", "term"), [syntax, meaning.replace("`term`", "`exp`")]);
    client.open("one/syntax.cbs");
    assert_eq!(renamed(&mut client, "one/syntax.cbs", "@E : exp", "Exp"), everywhere(" E", " Exp"));
}

#[test]
fn rename_refuses_what_would_change_the_meaning() {
    let (mut client, _folder) = sums();
    for (at, new, reason) in [
        ("@int-add", "plus", "belongs to the standard library"),
        ("Funcon @double", "integer-add", "already in use"),
        ("Funcon @double", "dbl", "already in use"),
        ("Funcon @double", "Double", "is not a name"),
        ("Funcon @double", "two words", "is not a name"),
        ("Funcon @double", "", "is not a name"),
        ("~> @Sum", "I", "already has `I`"),
        ("~> @Sum", "Sum*", "another number of terms"),
        ("~> @Sum", "Rule", "is not a meta-variable"),
        ("[[ @E1", "N1", "has its range from `E`"),
        ("'tw@ice'", "thrice", "no defined name"),
    ] {
        let refusal = client.ask("rename", FILE, at, json!({ "newName": new }));
        assert!(
            refusal["message"].as_str().is_some_and(|message| message.contains(reason)),
            "{new}: {refusal}"
        );
    }
    client.open("one/syntax.cbs");
    let refusal = client.ask("prepareRename", "one/syntax.cbs", "Rule @start", json!({}));
    assert_eq!(refusal["message"], "`start` has a fixed meaning in a language");
    assert_eq!(client.ask("prepareRename", FILE, "Funcon dou@ble", json!({}))["placeholder"], "double");
}
