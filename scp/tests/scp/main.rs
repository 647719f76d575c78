//! The codec and the device, on mocks. `hal-adapters` tests both ends on a simulated ooPIC.

mod codec;
mod device;
mod i2c;

use proptest::test_runner::{Config, RngSeed};

fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}
