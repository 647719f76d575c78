//! Runs and measures the Program Macro interpreter, with a cache.

#![no_std]
#![no_main]

use vfd_macro::{Cache, Vm};

#[probes::entry]
fn main() -> ! {
    probes::vfd::probe(&mut Vm::new([].as_slice()).with_cache(Cache::<512, 128>::sized()))
}
