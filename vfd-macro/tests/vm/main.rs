//! The interpreter, through its public API.
#![allow(clippy::indexing_slicing, clippy::unwrap_used)]

mod contract;
mod encoding;
mod events;
mod instructions;
mod model;
mod programs;
mod rig;

fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(3900),
        failure_persistence: None,
        ..Default::default()
    }
}
