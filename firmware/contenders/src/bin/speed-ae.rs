//! The Automation Engine, in place.

#![no_std]
#![no_main]

use ae_vm::Vm;

contenders::programs!("ae");

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::stopped([].as_slice());
    contenders::report(programs::ENTRIES, |_, entry| {
        *vm.flash_mut() = entry.image;
        vm.reset();
        contenders::ae::run(&mut vm, entry)
    })
}
