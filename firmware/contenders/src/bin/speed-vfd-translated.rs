//! Program Macros, translated.

#![no_std]
#![no_main]

use vfd_macro::{Translation, Vm};

contenders::programs!("vfd");

#[probes::entry]
fn main() -> ! {
    let mut vm = Vm::new([].as_slice());
    let translations: &[&Translation] = &translations!();
    contenders::report(programs::ENTRIES, |index, entry| {
        vm.load(entry.image);
        let translation = translations.get(index);
        let is_own = translation.is_some_and(|it| vm.set_translation(it).is_ok());
        probes::ensure(is_own, c": wrong translation");
        contenders::vfd::run(&mut vm, entry)
    })
}
