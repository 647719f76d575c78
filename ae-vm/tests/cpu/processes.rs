use ae_vm::ProcessId::{P0, P1, P2, P3};
use ae_vm::hal::Absent;
use ae_vm::{Board, FaultKind, ProcessState, Status, Vm};

use crate::support::{Chip, StepClock, hex};

#[test]
fn only_a_nop_at_0_starts_by_itself() {
    assert_eq!(Chip::new("12 14").run(9), Ok(Status::Finished));
    assert_eq!(Chip::new("11 14").vm.pc(), Some(0));
    assert_eq!(Vm::stopped(&[0x11, 0x14]).pc(), None);
}

#[test]
fn processes_take_one_instruction_each_in_order() {
    let mut chip = Chip::new("11 34030009 34010009 2000");
    let turns = [0; 9].map(|_| {
        let next = chip.vm.next_process().zip(chip.vm.pc());
        chip.run(1).unwrap();
        assert_eq!(chip.vm.last_step(), next);
        next.unwrap().0
    });
    assert_eq!(turns, [P0, P0, P3, P0, P1, P3, P0, P1, P3]);
}

#[test]
fn wait_sleeps_for_256ths_of_a_second() {
    let mut chip = Chip::new("11 000080 000001 00ffff 14");
    for until_us in [500_001, 503_908, 256_500_002] {
        assert_eq!(chip.run(9), Ok(Status::Sleeping { until_us }));
        chip.board.clock.0.set(until_us - 1);
        assert_eq!(chip.run(9), Ok(Status::Sleeping { until_us }));
        assert_eq!(chip.vm.process(P0).state, ProcessState::Waiting { until_us });
        chip.board.clock.0.set(until_us);
    }
    assert_eq!(chip.run(1), Ok(Status::Finished));
}

#[test]
fn a_suspended_wait_goes_on_when_resumed() {
    // Process 1 waits 10 ticks. Process 0 suspends it, and resumes it after 2.
    let mut chip = Chip::new("11 3401000d 3201 000002 3301 14 00000a 14");
    chip.run(9).unwrap();
    assert_eq!(chip.vm.process(P1).state, ProcessState::Suspended);
    chip.finish().unwrap();
    assert_eq!(chip.now_us(), 2 + 39_063 + 1);
}

#[test]
fn resume_does_not_revive_and_suspended_processes_do_not_count() {
    let mut chip = Chip::new("11 3401000c 3301 3302 3200 14 14");
    assert_eq!(chip.run(99), Ok(Status::Finished));
    let states = [P0, P1, P2].map(|process| chip.vm.process(process).state);
    assert_eq!(states, [ProcessState::Suspended, ProcessState::Stopped, ProcessState::Stopped]);
}

#[test]
fn start_gives_a_fresh_context() {
    // WFLASH 1; SETC; PUSH.B 7; START 0,next; next: AIS -1; CLR.B @$0200
    let mut chip = Chip::new("11 3701 13 4107 3400000a 31ff 50010200");
    chip.run(6).unwrap();
    let process = chip.vm.process(P0);
    assert_eq!((process.stack, process.flags.bits()), (&[0][..], 0));
    assert_eq!(chip.run(1).unwrap_err().kind, FaultKind::WriteProtected);
}

#[test]
fn a_fault_stops_only_its_own_process() {
    let mut chip = Chip::new("11 3401000d 000001 50067c00 14 01000d");
    let fault = chip.finish().unwrap_err();
    assert_eq!((fault.process, fault.pc), (P1, 13));
    chip.finish().unwrap();
    assert_eq!(chip.globals(1), [1]);
    let process = chip.vm.process(P1);
    assert_eq!((process.state, process.pc), (ProcessState::Faulted(FaultKind::StackOverflow), 13));
}

#[test]
fn programs_read_and_write_the_pc_registers() {
    // MOV.W pc2,spin; PUSH.W pc2; CLR.W pc2; PUSH.W pc2; PUSH.W pc0; END; spin: BRA spin
    let chip = Chip::after("91137e120015 807e12 90017e12 807e12 807e07 14 2000");
    assert_eq!(chip.vm.process(P0).stack, hex("0014 0000 0015"));
}

#[test]
fn blocking_keeps_waits_in_order_without_a_clock() {
    // Process 1 counts every 64 ticks, until process 0 suspends it after 300.
    let program = hex("11 3401000b 00012c 3201 14 000040 50067c00 20f9");
    let (mut vm, mut delay) = (Vm::new(program.as_slice()), StepClock::default());
    vm.run_blocking(&mut Board::new(), &mut delay).unwrap();
    let mut count = [0];
    vm.read(&mut Board::new(), 0x7C00, &mut count).unwrap();
    assert_eq!((count, delay.0.get()), ([4], 1_171_875));
}

#[test]
fn state_is_small_and_fits_a_static() {
    static VM: Vm<&[u8], Absent> = Vm::stopped(&[]);
    assert!(size_of_val(&VM) <= 4 * 96 + 64 + 112 + 256);
}
