//! Runs and measures the Automation Engine's CPU, in place.

#![no_std]
#![no_main]

use ae_vm::Vm;

#[probes::entry]
fn main() -> ! {
    probes::ae::probe(&mut Vm::stopped([].as_slice()))
}
