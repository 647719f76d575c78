//! The Automation Engine, translated.

#![no_std]
#![no_main]

use ae_vm::{Translation, Vm};

contenders::programs!("ae");

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::stopped([].as_slice());
    let translations: &[&Translation] = &translations!();
    contenders::report(programs::ENTRIES, |index, entry| {
        *vm.flash_mut() = entry.image;
        vm.reset();
        let translation = translations.get(index);
        let is_own = translation.is_some_and(|it| vm.set_translation(it).is_ok());
        probes::ensure(is_own, c": wrong translation");
        contenders::ae::run(&mut vm, entry)
    })
}
