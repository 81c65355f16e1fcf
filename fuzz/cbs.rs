//! Decodes, parses and analyses a `.cbs` file, with the grammar and translation rules in it.
#![no_main]

use cbs_analysis::{Options, analyse};
use cbs_fuzz::{LIBRARY, render};
use cbs_parser::{Source, parse_cbs};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(source) = Source::decode("fuzz.cbs", bytes) else { return };
    let (file, errors) = parse_cbs(&source);
    render(errors);
    // The seeds are files of the library, whose names would otherwise all be duplicates.
    let mut options = Options::default();
    options.shadows = true;
    let files = [file];
    render(analyse(&files, &LIBRARY, options).diagnostics);
    render(cbs_language::Language::new(&files, &LIBRARY).1);
});
