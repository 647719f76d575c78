//! Translated Automation Engine programs do what the interpreter does.

#![allow(dead_code, reason = "the modules belong to the engine's tests, which use the rest")]

#[path = "../../ae-vm/tests/cpu/record.rs"]
mod record;
#[path = "../../ae-vm/tests/cpu/support.rs"]
mod support;
mod tally;

use ae_vm::{Translation, Vm};
use generated::PROGRAMS;
use record::record;
use support::{board, image};

#[allow(unreachable_pub)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/ae.rs"));
}

const STEPS: u64 = 2000;

#[test]
fn any_split_of_the_budget_equals_single_steps() {
    let mut busy_programs = 0;
    for (index, &(flash, translation)) in PROGRAMS.iter().enumerate() {
        let mut vm = Vm::new(image(flash));
        // The flags and the stack are compared at the end, so it falls somewhere else each time.
        let steps = STEPS + index as u64;
        let expected = record(vm.clone(), steps, &[1], false);
        vm.set_translation(translation).unwrap();
        for budgets in tally::SPLITS {
            assert_eq!(
                record(vm.clone(), steps, budgets, false),
                expected,
                "{index} in {budgets:?}"
            );
        }
        busy_programs += usize::from(tally::take() > 200);
    }
    assert!(busy_programs > PROGRAMS.len() / 2, "only {busy_programs}");
}

#[test]
fn a_translation_serves_only_its_own_image() {
    let [(first, translation), (second, _), ..] = *PROGRAMS else { panic!() };
    assert!(Vm::new(second).set_translation(translation).is_err());
    assert!(Vm::new(&first[..100]).set_translation(translation).is_err());

    let mut vm = Vm::new(image(first));
    vm.set_translation(translation).unwrap();
    *vm.flash_mut() = image(second);
    record(vm, STEPS, &[u32::MAX], false);
    assert_eq!(tally::take(), 0);
}

#[test]
fn a_write_to_flash_ends_the_translation_only_if_it_hits_an_instruction() {
    let (flash, translation) = PROGRAMS[0];
    // The first routine starts at $20, and nothing is at $E00.
    for (address, is_kept) in [(0x0E00, true), (0x0020, false)] {
        let mut vm = Vm::new(image(flash));
        vm.set_translation(translation).unwrap();
        vm.write(&mut board(), address, &[0xFF]).unwrap();
        record(vm, STEPS, &[u32::MAX], false);
        assert_eq!(tally::take() > 0, is_kept);
    }
}
