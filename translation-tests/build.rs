//! Translates the random programs of each engine's own property tests.
//!
//! Many of them are bytes that no compiler would write, so this takes the translator's source
//! instead of going through `quartet_build::Program`. `TRANSLATION_SEED` chooses other programs.

#![allow(dead_code, reason = "the modules belong to other tests, which use the rest")]

#[allow(clippy::enum_glob_use, reason = "clippy allows it in tests, where the module belongs")]
#[path = "../ae-vm/tests/cpu/programs.rs"]
mod ae_programs;
#[path = "../pe0003-vm/tests/engine/programs.rs"]
mod pe0003_programs;
#[path = "../ae-vm/tests/cpu/support.rs"]
mod support;
#[path = "../quartet-build/src/translate/mod.rs"]
mod translate;
#[path = "../vfd-macro/tests/vm/programs.rs"]
mod vfd_programs;

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const PROGRAMS: usize = 400;

fn main() {
    println!("cargo::rerun-if-env-changed=TRANSLATION_SEED");
    write("pe0003", &pe0003_programs::any_script(), |source| {
        let compiled = pe0003_vm::compiler::compile(&source).unwrap();
        (compiled.bytes().into(), translate::pe0003::translate(&compiled.program(), &[]))
    });
    write("ae", &ae_programs::program(), |flash| {
        (flash.into(), translate::ae::translate(&flash, &[]))
    });
    write("vfd", &vfd_programs::any_bytes(), |code| {
        let translation = translate::vfd::translate(&code, &[]);
        (code, translation)
    });
}

/// Writes a module for each program, and `PROGRAMS`, which lists their images and translations.
fn write<S: Strategy>(engine: &str, programs: &S, build: impl Fn(S::Value) -> (Vec<u8>, String)) {
    let seed = env::var("TRANSLATION_SEED").map_or(12, |seed| seed.parse().unwrap());
    let mut runner =
        TestRunner::new(Config { rng_seed: RngSeed::Fixed(seed), ..Config::default() });
    let (mut modules, mut list) = (String::new(), String::new());
    for index in 0..PROGRAMS {
        let (image, translation) = build(programs.new_tree(&mut runner).unwrap().current());
        // The tests make sure that it is translated code that does the work.
        let translation = translation.replace("m.count(", "crate::tally::note(); m.count(");
        let image = format!("pub static IMAGE: &[u8] = b\"{}\";", image.escape_ascii());
        writeln!(modules, "pub mod program_{index} {{\n{image}\n{translation}}}").unwrap();
        writeln!(list, "(program_{index}::IMAGE, &program_{index}::TRANSLATION),").unwrap();
    }
    let source =
        format!("{modules}pub static PROGRAMS: &[(&[u8], &super::Translation)] = &[\n{list}];\n");
    fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join(format!("{engine}.rs")), source)
        .unwrap();
}
