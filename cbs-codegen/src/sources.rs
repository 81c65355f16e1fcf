//! Embeds the texts of a specification, so that an installed command can show its definitions.

use cbs_parser::ast::File;
use quote::quote;
use std::path::{Path, PathBuf};

/// Rust that declares `SOURCES`: each file's path, from the folder in `roots` that holds it, and its text.
pub(crate) fn table(files: &[File], roots: &[PathBuf]) -> String {
    let entries = files.iter().map(|file| {
        let (path, text) = (file.source.path(), file.source.text());
        let root = roots.iter().find(|root| path.starts_with(root)).and_then(|root| root.parent());
        let relative = root.and_then(|root| path.strip_prefix(root).ok());
        let path = relative.or(path.file_name().map(Path::new)).unwrap_or(path).to_string_lossy();
        quote! { (#path, #text) }
    });
    format!(
        "{}\n",
        quote! { #[doc(hidden)] #[allow(dead_code)] pub static SOURCES: &[(&str, &str)] = &[#(#entries),*]; }
    )
}
