//! Any text as the source of a Program Macro, and as its hex.
#![no_main]

use libfuzzer_sys::fuzz_target;
use quartet_fuzz::source::{check_diagnostic, resaved};
use quartet_fuzz::{Plan, seeds, vfd};
use vfd_macro::compiler::{Compiled, Diagnostics, Severity, compile, disassemble, parse_hex};

/// `SPACE` makes a long macro from a few characters, and listing it takes a while.
const LONGEST_LISTED: usize = 4096;

fuzz_target!(init: plant(), |input: &[u8]| check(&String::from_utf8_lossy(input)));

fn plant() {
    let listings = seeds::vfd_macros().into_iter().map(|code| disassemble(&code));
    let hex = "50h 23h ; text\n0x01, 0x00 41\n424B\n".to_owned();
    seeds::plant("vfd_compiler", seeds::sources("vfd").into_iter().chain(listings).chain([hex]));
}

fn check(source: &str) {
    let hex = parse_hex(source).inspect_err(|errors| check_all(source, errors, true));
    assert_eq!(parse_hex(&resaved(source)).ok(), hex.ok());

    let result = compile(source);
    let diagnostics = result.as_ref().map_or_else(|errors| errors, Compiled::warnings);
    check_all(source, diagnostics, result.is_err());

    let bytes = result.as_ref().ok().map(Compiled::bytes);
    assert_eq!(compile(&resaved(source)).as_ref().ok().map(Compiled::bytes), bytes);

    if let Some(code) = bytes.filter(|code| code.len() <= LONGEST_LISTED) {
        let listing = disassemble(code);
        assert_eq!(compile(&listing).unwrap().bytes(), code, "{listing}");
        vfd::check_runs(code, Plan::UNEVEN);
    }
}

fn check_all(source: &str, diagnostics: &Diagnostics, has_failed: bool) {
    for it in diagnostics {
        check_diagnostic(source, it.message(), it.span(), it.line());
    }
    assert_eq!(diagnostics.iter().any(|it| it.severity() == Severity::Error), has_failed);
}
