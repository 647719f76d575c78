//! Program Macros, in place.

#![no_std]
#![no_main]

use vfd_macro::Vm;

contenders::programs!("vfd");

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::new([].as_slice());
    contenders::report(programs::ENTRIES, |_, entry| {
        vm.load(entry.image);
        contenders::vfd::run(&mut vm, entry)
    })
}
