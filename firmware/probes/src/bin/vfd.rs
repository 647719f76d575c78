//! Runs and measures the Program Macro interpreter, in place.

#![no_std]
#![no_main]

use vfd_macro::Vm;

#[probes::entry]
fn main() -> ! {
    probes::vfd::probe(&mut Vm::new([].as_slice()))
}
