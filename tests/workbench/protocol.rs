//! The life cycle of the server, and requests that make no sense.

use crate::client::Client;
use crate::{MARKUP, MEANING, SYNTAX, folder_with};
use serde_json::{Value, json};

#[test]
fn the_exit_status_says_whether_there_was_a_shutdown() {
    let folder = folder_with(&[]);
    let mut client = Client::start(folder.path());
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(client.request("workspace/symbol", json!({}))["error"]["code"], -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut client = Client::start(folder.path());
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn input_that_is_not_the_protocol_is_an_error() {
    for input in ["", "hello\n", "Content-Length: 3\r\n\r\n{]}"] {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_cbs"));
        let outcome = command.arg("lsp").write_stdin(input).assert().code(1).stdout("");
        assert!(outcome.get_output().stderr.starts_with(b"error: "));
    }
}

#[test]
fn bad_requests_are_refused_and_the_server_goes_on() {
    let folder = folder_with(&[]);
    let mut client = Client::start(folder.path());
    client.notify("textDocument/didChange", json!({ "textDocument": 7 }));
    client.edit("a.cbs", "Funcon a : =>values");
    let (open, closed) = (json!({ "uri": client.uri("a.cbs") }), json!({ "uri": client.uri("b.cbs") }));
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    let mut hover = |parameters| client.request("textDocument/hover", parameters);
    assert_eq!(hover(json!([]))["error"]["code"], -32602);
    assert_eq!(hover(json!({ "textDocument": open }))["error"]["code"], -32602);
    assert_eq!(hover(json!({ "textDocument": closed, "position": far }))["error"]["code"], -32602);
    assert!(hover(json!({ "textDocument": open, "position": far }))["result"]["contents"].is_object());
    assert_eq!(client.request("textDocument/unheardOf", json!({}))["error"]["code"], -32601);
}

#[test]
fn every_request_is_answered_while_a_file_is_typed() {
    let sdf = "Lexis SDF /* lexical restrictions ``num`` -/- [0-9] */";
    let text =
        [SYNTAX, &MEANING.replace("Language \"Sums\"", sdf), &MARKUP[MARKUP.find("Syntax").unwrap()..]]
            .concat();
    let folder = folder_with(&[]);
    let mut client = Client::start(folder.path());
    for (end, _) in text.char_indices().step_by(11) {
        client.edit("a.cbs", &text[..end]);
        for method in [
            "definition",
            "hover",
            "signatureHelp",
            "documentHighlight",
            "documentSymbol",
            "semanticTokens/full",
        ] {
            let answer = client.ask(method, "a.cbs", &format!("{}@", &text[..end]), json!({}));
            assert!(answer.get("code").is_none(), "{method} at {end}: {answer}");
        }
    }
}
