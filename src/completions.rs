//! `cbs completions`: prints a completion script.

use crate::failure::Failure;
use std::io::{self, Write};

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that is to read the script
    shell: clap_complete::Shell,
}

pub fn completions(arguments: &Arguments) -> Result<(), Failure> {
    // The generator panics if a write fails, so it does not get stdout itself.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut crate::help::command(), "cbs", &mut script);
    Ok(io::stdout().write_all(&script)?)
}
