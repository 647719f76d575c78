//! Translated macros do what the interpreter does.

#![allow(dead_code, reason = "the module belongs to the engine's tests, which use the rest")]

#[path = "../../vfd-macro/tests/vm/rig.rs"]
mod rig;
mod tally;

use generated::PROGRAMS;
use rig::{Outcome, Schedule, World, run};
use vfd_macro::hal::Code;
use vfd_macro::{Cache, Translation, Vm};

#[allow(unreachable_pub)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/vfd.rs"));
}

fn outcome(code: impl Code, translation: Option<&'static Translation>, budgets: &[u32]) -> Outcome {
    let world = World { input: (0..40).collect(), pins_rise_us: Some(333), ..World::default() };
    let mut vm = Vm::new(code);
    let schedule = Schedule { budgets: budgets.into(), ..Schedule::default() };
    let Some(translation) = translation else { return run(vm, world, 1000, &schedule) };
    vm.set_translation(translation).unwrap();
    // The cache takes over if the macro changes its own instructions.
    run(vm.with_cache(Cache::<512, 128>::sized()), world, 1000, &schedule)
}

#[test]
fn any_split_of_the_budget_equals_single_steps() {
    let mut busy_programs = 0;
    for (index, &(code, translation)) in PROGRAMS.iter().enumerate() {
        let (in_from, in_ram) =
            (outcome(code, None, &[1]), outcome(&mut code.to_vec()[..], None, &[1]));
        for budgets in tally::SPLITS {
            assert_eq!(
                outcome(code, Some(translation), budgets),
                in_from,
                "{index} in {budgets:?}"
            );
            let ran = outcome(&mut code.to_vec()[..], Some(translation), budgets);
            assert_eq!(ran, in_ram, "{index} in RAM, in {budgets:?}");
        }
        busy_programs += usize::from(tally::take() > 200);
    }
    assert!(busy_programs > PROGRAMS.len() / 6, "only {busy_programs}");
}

#[test]
fn a_translation_serves_only_its_own_image() {
    for pair in PROGRAMS.windows(2).filter(|pair| pair[0].0 != pair[1].0) {
        let [(first, translation), (second, _)] = *pair else { panic!() };
        assert!(Vm::new(second).set_translation(translation).is_err());

        let mut vm = Vm::new(first);
        vm.set_translation(translation).unwrap();
        vm.load(second);
        run(vm, World::default(), 100, &Schedule::default());
        assert_eq!(tally::take(), 0);
    }
}
