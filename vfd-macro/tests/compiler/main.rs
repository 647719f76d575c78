//! The compiler, the checks and the disassembler.
#![allow(clippy::indexing_slicing, clippy::unwrap_used)]

mod check;
mod errors;
mod expressions;
mod language;
mod listing;
#[path = "../vm/programs.rs"]
mod programs;
#[path = "../vm/rig.rs"]
#[allow(dead_code)]
mod rig;

fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(3900),
        failure_persistence: None,
        ..Default::default()
    }
}

fn bytes(source: &str) -> Vec<u8> {
    vfd_macro::compiler::compile(source).unwrap().bytes().to_vec()
}
