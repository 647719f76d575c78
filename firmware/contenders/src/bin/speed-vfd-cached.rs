//! Program Macros, with a cache.

#![no_std]
#![no_main]

use vfd_macro::{Cache, Vm};

contenders::programs!("vfd");

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::new([].as_slice()).with_cache(Cache::<512, 128>::sized());
    contenders::report(programs::ENTRIES, |_, entry| {
        vm.load(entry.image);
        contenders::vfd::run(&mut vm, entry)
    })
}
