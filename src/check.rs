//! `cbs check`: reports everything that is wrong with a specification.

use crate::failure::{self, Failure};
use crate::options::Specification;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// .cbs files, or folders of them
    #[arg(required = true, value_name = "PATH", id = "files")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub specification: Specification,
}

pub fn check(arguments: &Arguments) -> Result<(), Failure> {
    failure::show(&arguments.specification.load(&arguments.paths, true)?.warnings);
    Ok(())
}
