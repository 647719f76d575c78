//! Runs and measures the Automation Engine's CPU, with a cache.

#![no_std]
#![no_main]

use ae_vm::{Cache, Vm};

#[probes::entry]
fn main() -> ! {
    probes::ae::probe(&mut Vm::stopped([].as_slice()).with_cache(Cache::<256>::sized()))
}
