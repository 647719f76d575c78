//! PE0003, translated.

#![no_std]
#![no_main]

use core::hint::black_box;

use pe0003_vm::{Program, Translation, Vm};

contenders::programs!("pe0003");

#[probes::entry]
fn main() -> ! {
    let mut memory = [0; programs::MEMORY];
    let memory_bytes = size_of_val(&memory);
    let mut vm = Vm::empty(black_box(memory.as_mut_slice()));
    let translations: &[&Translation] = &translations!();
    contenders::report(programs::ENTRIES, |index, entry| {
        let is_loaded = Program::load(entry.image).is_ok_and(|program| vm.load(program).is_ok());
        probes::ensure(is_loaded, c": cannot load");
        let translation = translations.get(index);
        let is_own = translation.is_some_and(|it| vm.set_translation(it).is_ok());
        probes::ensure(is_own, c": wrong translation");
        contenders::pe0003::run(&mut vm, entry, memory_bytes)
    })
}
