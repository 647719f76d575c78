//! `Vm::call` in the middle of an instruction neither repeats, drops nor restarts anything.

use std::cell::RefCell;
use std::rc::Rc;

use pe0003_vm::compiler::{Compiled, Symbol, compile};
use pe0003_vm::{Status, Vm};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::board::{TestBoard, World, board};
use crate::rig::script;

struct Bench<'a> {
    vm: Vm<'a, [u16; 300]>,
    board: TestBoard,
    world: Rc<RefCell<World>>,
    hook: u16,
}

impl<'a> Bench<'a> {
    fn new(compiled: &'a Compiled, world: World) -> Self {
        let Some(Symbol::Label(hook)) = compiled.symbol("Hook") else { panic!() };
        let world = Rc::new(RefCell::new(world));
        let vm = Vm::new(compiled.program(), [0; 300]).unwrap();
        Bench { vm, board: board(&world), world, hook }
    }

    fn run(&mut self) -> Status {
        self.vm.run(&mut self.board, 100).unwrap()
    }

    fn call_and_run(&mut self) -> Status {
        self.vm.call(self.hook).unwrap();
        self.run()
    }

    fn run_at(&mut self, now_us: u64) -> Status {
        self.world.borrow_mut().now_us = now_us;
        self.run()
    }
}

fn sleeping(until_us: u64) -> Status {
    Status::Sleeping { until_us }
}

#[test]
fn a_call_in_a_delay_runs_at_once_and_the_delay_keeps_its_end() {
    let text = "n word\ni word\nt word 500 | delay t[i++] | stop\nHook add 1 n | return";
    let compiled = compile(&script(text)).unwrap();
    let mut bench = Bench::new(&compiled, World::default());
    assert_eq!(bench.run(), sleeping(500_000));
    for calls in 1..4 {
        assert_eq!(bench.call_and_run(), sleeping(500_000));
        assert_eq!(bench.vm.data(), [calls, 1, 500]);
    }
    assert_eq!(bench.run_at(500_000), Status::Finished);
}

#[test]
fn a_call_in_the_delay_of_another_keeps_both_delays() {
    let compiled = compile(&script(" delay 500 | stop\nHook delay 10 | return")).unwrap();
    let mut bench = Bench::new(&compiled, World::default());
    bench.run();
    assert_eq!([bench.call_and_run(), bench.call_and_run()], [sleeping(10_000); 2]);
    assert_eq!(bench.run_at(10_000), sleeping(20_001));
    assert_eq!(bench.run_at(20_001), sleeping(500_000));
}

#[test]
fn a_delay_that_is_left_for_good_does_not_shorten_the_next() {
    let text = " setvect 3 Timer\nAgain settimer 0 | starttimer | intson | jmp Again\n\
        Timer delay 500\nHook rfi";
    let compiled = compile(&script(text)).unwrap();
    let mut bench = Bench::new(&compiled, World::default());
    assert_eq!(bench.run(), sleeping(500_003));
    bench.world.borrow_mut().now_us = 100_000;
    assert!(matches!(bench.call_and_run(), Status::Sleeping { until_us: 600_000.. }));
}

/// Every instruction that can block, with operands that have side effects. The hook writes too.
const BLOCKERS: &str = "n word\ni word\nt buffer 40 | fopenr \"r.bin\" \"\" | fopenw \"w.bin\" \
    | while i < 30 | filer t[i] | filew t[i++] | waitfile *1 | waituplink t[i++] \
    | dialogentry \"%u\" t[i++] | disp \"%u\" t[i++] | microdelay *2 | endwhile | stop\n\
    Hook add 1 n | filew $FFFF | return";

/// Calls the hook after each `run` for which `calls` says so. Gives all that the hook did not do.
fn outcome(readiness: &[bool], calls: &[bool]) -> (Vec<String>, Vec<u8>, Vec<u16>) {
    let compiled = compile(&script(BLOCKERS)).unwrap();
    let world =
        World { file: (1..99).collect(), readiness: readiness.to_vec().into(), ..World::default() };
    let mut bench = Bench::new(&compiled, world);
    let (mut calls, mut called) = (calls.iter(), 0);
    loop {
        let status = bench.run();
        if status == Status::Finished {
            break;
        } else if calls.next() == Some(&true) {
            bench.vm.call(bench.hook).unwrap();
            called += 1;
        } else if let Status::Sleeping { until_us } = status {
            bench.world.borrow_mut().now_us = until_us;
        }
    }
    let World { events, written, .. } = bench.world.take();
    let (hooks, own): (Vec<_>, Vec<_>) = written.chunks(2).partition(|word| word == &[0xFF; 2]);
    assert_eq!((bench.vm.data()[0].into(), hooks.len()), (called, called));
    let events = events.into_iter().map(|(_, event)| event).filter(|it| !it.starts_with("offer"));
    (events.collect(), own.concat(), bench.vm.data()[1..].to_vec())
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn calls_at_any_stall_change_nothing_else(
        readiness in vec(any::<bool>(), 0..200),
        calls in vec(any::<bool>(), 0..100),
    ) {
        prop_assert_eq!(outcome(&readiness, &calls), outcome(&[], &[]));
    }
}
