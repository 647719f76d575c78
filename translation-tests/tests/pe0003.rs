//! Translated scripts do what the interpreter does.

#![allow(dead_code, reason = "the modules belong to the engine's tests, which use the rest")]

#[path = "../../pe0003-vm/tests/engine/board.rs"]
mod board;
#[path = "../../pe0003-vm/tests/engine/programs.rs"]
mod programs;
#[path = "../../pe0003-vm/tests/engine/rig.rs"]
mod rig;
mod tally;

use board::World;
use generated::PROGRAMS;
use pe0003_vm::{Program, Translation};
use rig::{machine, run_machine};

#[allow(unreachable_pub)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/pe0003.rs"));
}

#[test]
fn any_split_of_the_budget_equals_single_steps() {
    let mut busy_programs = 0;
    for (index, &(image, translation)) in PROGRAMS.iter().enumerate() {
        let at = index as u64;
        let irqs_us = [[at, 2 * at + 90].into(), [40 + 7 * at].into()];
        let world = || World {
            irqs_us: irqs_us.clone(),
            file: (0..=200).collect(),
            foresees: true,
            ..World::default()
        };
        let mut vm = machine(Program::load(image).unwrap());
        let expected = run_machine(world(), vm.clone(), &[1]);
        vm.set_translation(translation).unwrap();
        for budgets in tally::SPLITS {
            assert_eq!(
                run_machine(world(), vm.clone(), budgets),
                expected,
                "{index} in {budgets:?}"
            );
        }
        busy_programs += usize::from(tally::take() > 40);
    }
    assert!(busy_programs > PROGRAMS.len() / 4, "only {busy_programs}");
}

#[test]
fn a_translation_serves_only_its_own_image() {
    let [(first, translation), (second, _), ..] = *PROGRAMS else { panic!() };
    let mut vm = machine(Program::load(second).unwrap());
    assert!(vm.set_translation(translation).is_err());

    let copy = first.to_vec();
    vm.load(Program::load(&copy).unwrap()).unwrap();
    vm.set_translation(translation).unwrap();
    vm.load(Program::load(second).unwrap()).unwrap();
    let expected = run_machine(World::default(), machine(*vm.program()), &[1]);
    assert_eq!((run_machine(World::default(), vm, &[u32::MAX]), tally::take()), (expected, 0));
}
