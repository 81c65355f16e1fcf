//! Running the commands, and making the files that they read.

use assert_cmd::Command;
use std::path::{Path, PathBuf};
use std::time::Duration;
use tempfile::TempDir;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const CBS: &str = env!("CARGO_BIN_EXE_cbs");
pub const ENGINES: [&str; 2] = ["compiled", "reference"];

/// How a command ended.
#[derive(Debug, PartialEq)]
pub struct Ended {
    /// `None` if it was killed or crashed.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    /// Its stdout, after checking that it succeeded and had nothing to complain of.
    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.status == Some(0) && self.stderr.is_empty(), "{self:#?}");
        self.stdout
    }

    /// Its stdout, after checking its status and that its stderr has `complaint`.
    #[track_caller]
    pub fn failure(self, status: i32, complaint: &str) -> String {
        assert!(self.status == Some(status) && self.stderr.contains(complaint), "{self:#?}");
        self.stdout
    }
}

/// Runs a program in `folder`. The time limit only keeps a run that never ends from blocking the suite.
pub fn execute(
    program: impl AsRef<Path>,
    folder: impl AsRef<Path>,
    arguments: &[&str],
    stdin: &str,
) -> Ended {
    let mut command = Command::new(program.as_ref());
    command.current_dir(folder).args(arguments).write_stdin(stdin).timeout(Duration::from_secs(1800));
    let output = command.output().expect("the program starts");
    let text = |bytes| String::from_utf8(bytes).expect("the program writes UTF-8");
    Ended { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// Runs `cbs` at the root of the checkout.
pub fn cbs(arguments: &[&str]) -> Ended {
    execute(CBS, ROOT, arguments, "")
}

/// A temporary folder.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Folder(TempDir::new().expect("a temporary folder can be made"));
        files.iter().for_each(|(name, text)| write(folder.path().join(name), text));
        folder
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn cbs(&self, arguments: &[&str]) -> Ended {
        execute(CBS, self.path(), arguments, "")
    }
}

pub fn write(path: impl AsRef<Path>, text: &str) {
    std::fs::create_dir_all(path.as_ref().parent().expect("it is in a folder")).expect("the folder is made");
    std::fs::write(path, text).expect("the file is written");
}

/// The files with an extension under a folder, with their text. A relative folder is in the checkout.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<(PathBuf, String)> {
    let paths =
        cbs_parser::find_files(&[Path::new(ROOT).join(folder)], extension).expect("the folder exists");
    let read = |path: PathBuf| (path.clone(), std::fs::read_to_string(path).expect("the file is readable"));
    paths.into_iter().map(read).collect()
}

/// Copies CBS or a config, passing each name outside comments and strings through `replace`.
pub fn map_names(mut text: &str, mut replace: impl FnMut(&str) -> String) -> String {
    let mut copy = String::new();
    while let Some(first) = text.chars().next() {
        let through = |end: &str| text.find(end).map_or(text.len(), |index| index + end.len());
        let bytes = text.as_bytes();
        let continues_name = |index: usize| match bytes[index..] {
            [b'-', next, ..] | [next, ..] => next.is_ascii_alphanumeric(),
            [] => false,
        };
        let length = match bytes {
            [b'/', b'*', ..] => through("*/"),
            [b'/', b'/', ..] | [b'#', ..] => through("\n"),
            [b'\'', b'"', b'\'', ..] => 3,
            [b'"', ..] => {
                let mut end = 1;
                while bytes[end] != b'"' {
                    end += if bytes[end] == b'\\' { 2 } else { 1 };
                }
                end + 1
            }
            _ if first.is_ascii_alphabetic() => (1..).find(|index| !continues_name(*index)).unwrap_or(1),
            _ => first.len_utf8(),
        };
        let token;
        (token, text) = text.split_at(length);
        copy += &if first.is_ascii_lowercase() { replace(token) } else { token.to_owned() };
    }
    copy
}
