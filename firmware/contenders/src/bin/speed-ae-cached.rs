//! The Automation Engine, with a cache.

#![no_std]
#![no_main]

use ae_vm::{Cache, Vm};

contenders::programs!("ae");

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::stopped([].as_slice()).with_cache(Cache::<256>::sized());
    contenders::report(programs::ENTRIES, |_, entry| {
        *vm.flash_mut() = entry.image;
        vm.reset();
        contenders::ae::run(&mut vm, entry)
    })
}
