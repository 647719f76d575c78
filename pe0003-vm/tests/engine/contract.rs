//! The execution contract: how a script is driven changes nothing that it does.

use embedded_hal_mock::eh1::delay::{CheckedDelay, Transaction};
use pe0003_vm::compiler::{Symbol, compile};
use pe0003_vm::{Board, FaultKind, Program, Status, Vm};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::World;
use crate::programs::any_script;
use crate::rig::{run_program, script};

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn no_split_of_the_budget_and_no_stall_changes_anything(
        text in any_script(),
        irqs_us in [vec(0..300_u64, 0..4), vec(0..3000_u64, 0..4)],
        budgets in vec(prop_oneof![1..4_u32, 1..200_u32], 1..6),
        readiness in vec(any::<bool>(), 0..200),
    ) {
        let compiled = compile(&text).unwrap();
        let program = Program::load(compiled.bytes()).unwrap();
        let world = || World { irqs_us: irqs_us.clone().map(Into::into), file: (0..=200).collect(), ..World::default() };
        let stepped = run_program(world(), program, &[1]);
        for budgets in [&[u32::MAX], &[&[0], &budgets[..]].concat()[..]] {
            let hurried = World { foresees: true, readiness: readiness.clone().into(), ..world() };
            let ran = run_program(hurried, program, budgets);
            prop_assert_eq!(&ran, &stepped);
        }
    }
}

#[test]
fn a_machine_can_be_static_cloned_and_resumed() {
    static IDLE: Vm<'static, [u16; 4]> = Vm::empty([9; 4]);
    let mut vm = IDLE.clone();
    let mut board = Board::new();
    assert_eq!(vm.run(&mut board, 1), Ok(Status::Finished));

    let compiled = compile(&script("n word 5 | while 1 | add 1 n | endwhile")).unwrap();
    vm.load(compiled.program()).unwrap();
    assert_eq!(vm.run(&mut board, 3), Ok(Status::BudgetSpent));
    let mut resumed =
        Vm::resume(compiled.program(), vm.data().to_vec(), vm.state().clone()).unwrap();
    assert_eq!(resumed.run(&mut board, 2), Ok(Status::BudgetSpent));
    assert_eq!((vm.data(), resumed.data(), resumed.steps()), (&[7][..], &[8][..], 5));
    resumed.reset();
    assert_eq!((resumed.data(), resumed.pc(), resumed.steps()), (&[5][..], 0, 0));
}

#[test]
fn memory_that_is_too_small_names_the_size() {
    let compiled = compile("b buffer 10").unwrap();
    assert_eq!(Vm::new(compiled.program(), [0; 9]).unwrap_err().needed_words, 10);
    assert_eq!(compiled.program().memory_words(6), 16);
}

#[test]
fn a_debugger_can_call_jump_and_change_variables() {
    let compiled = compile(&script("n word | stop\nDouble add n n | return")).unwrap();
    let Some(Symbol::Label(double)) = compiled.symbol("Double") else { panic!() };
    let (mut vm, mut board) = (Vm::new(compiled.program(), [0; 2]).unwrap(), Board::new());
    vm.data_mut()[0] = 21;
    vm.call(double).unwrap();
    assert_eq!((vm.call_depth(), vm.call(double).unwrap_err().kind), (1, FaultKind::StackOverflow));
    assert_eq!((vm.run(&mut board, 9), vm.data()), (Ok(Status::Finished), &[42][..]));
    vm.jump(4);
    assert_eq!(vm.step(&mut board).unwrap_err().kind, FaultKind::InvalidJumpDestination);
}

#[test]
fn run_blocking_sleeps_even_without_a_clock() {
    let compiled = compile(&script(" delay 65535 | microdelay 3 | stop")).unwrap();
    let mut delay =
        CheckedDelay::new(&[Transaction::delay_us(65_535_000), Transaction::delay_us(30)]);
    Vm::new(compiled.program(), []).unwrap().run_blocking(&mut Board::new(), &mut delay).unwrap();
    delay.done();
}
