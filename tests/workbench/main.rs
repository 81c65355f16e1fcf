//! Tests of `cbs lsp`, over stdio, and of `cbs doc`.
//!
//! The ignored ones need the published specifications (`CBS_BETA`), Neovim, Chromium or pdflatex.

mod client;
mod diagnostics;
mod editing;
mod latex;
mod navigation;
mod neovim;
mod protocol;
mod site;

use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

const SYNTAX: &str = "\
Language \"Sums\"

#1 Syntax

Syntax
  E : exp ::= num | exp '+' exp | 'twice' exp
Lexis
  N : num ::= ('0'-'9')+

Semantics start[[ _:exp ]] : =>integers
Rule start[[ E ]] = eval[[ E ]]
";

const MEANING: &str = "\
Language \"Sums\"

#2 Meaning

/* Computes an `exp`. */
Semantics eval[[ _:exp ]] : =>integers
Rule eval[[ N ]] = decimal-natural(\\\"N\\\")
Rule eval[[ E1 '+' E2 ]] = int-add(eval[[ E1 ]], eval[[ E2 ]])
Rule eval[[ 'twice' E ]] = double(eval[[ E ]])

## Funcons

/* Adds a number to *itself*. */
Funcon double(_:integers) : =>integers
Alias dbl = double
Rule
  integer-add(I, I) ~> Sum
  ------------------------
  dbl(I:integers) ~> Sum
";

/// A language in two folders, as the published ones are laid out.
const SUMS: [(&str, &str); 2] = [("one/syntax.cbs", SYNTAX), ("two/meaning.cbs", MEANING)];

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::Builder::new().prefix("cbs é 100%").tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn published(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("CBS_BETA").expect("CBS_BETA names a checkout of plancomps/CBS-beta"))
        .join(path)
}

/// The folder that `cbs doc` wrote.
fn document(paths: &[&Path], options: &[&str]) -> TempDir {
    let out = tempfile::tempdir().unwrap();
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_cbs"));
    command.arg("doc").args(paths).args(options).arg("--out").arg(out.path()).assert().success();
    out
}

/// Markup of both languages in every place where a specification can have free text.
const MARKUP: &str = r#"Language "<b>L</b> \input{x} & 50%"

# <i>Title</i> $x^2_3$ #1 ~ {

/* <script>alert(1)</script>

   Inline <img src=x onerror=alert(2)> and \end{document} and `</code><u> \verb|x| %`.
   [one](javascript:alert(3)) [two](elsewhere.html) ![three](https://example.com/a_b~c.png?d=%20&e#f)
   [four](https://example.com/"><u>{x}\y) é λ 漢 😀 -- << ^^5c

       </pre><u> \end{verbatim}

   - * - * - * deep
   - [x] item

   | a & b | `c` |
   |---|---|
   | [d] | *e* |
*/

Syntax S : s ::= '<u>' '\\bye' '%$&' // </span><u> \bye
             | '"'
Semantics start[[ _:s ]] : =>strings
Rule start[[ '<u>' '\\bye' '%$&' ]] = "</span><u>\\bye{%#_^~é漢"
Rule start[[ '"' ]] = "&amp;"
"#;
