use ae_vm::ProcessId::{P0, P1, P3};
use ae_vm::hal::Flash;
use ae_vm::{FaultKind, ProcessState, Status};

use crate::support::{Access, Chip, peek};

#[test]
fn writing_pc0_starts_and_stops_a_process() {
    let mut chip = Chip::new("14 50067c00 20fc");
    chip.vm.write(&mut chip.board, 0x7E07, &[0, 1]).unwrap();
    assert_eq!(chip.run(5), Ok(Status::BudgetSpent));
    assert_eq!(peek(&mut chip.vm, 0x7E07, 2), [0, 5]);
    chip.vm.write(&mut chip.board, 0x7E07, &[0, 0]).unwrap();
    assert_eq!(chip.run(5), Ok(Status::Finished));
    assert_eq!(chip.globals(1), [3]);
}

#[test]
fn a_long_access_is_shared_out_among_its_owners() {
    let mut chip = Chip::new("");
    let mut bytes = [0; 20];
    bytes[15] = 0x42;
    chip.vm.write(&mut chip.board, 0x7E06, &bytes).unwrap();
    let written =
        [(0x7E06, 1), (0x7E09, 7), (0x7E16, 4)].map(|(at, len)| Access::Write(at, vec![0; len]));
    assert_eq!(chip.board.registers.accesses(), written);
    assert_eq!(chip.vm.next_process().zip(chip.vm.pc()), Some((P3, 0x42)));
}

#[test]
fn a_refused_write_changes_nothing() {
    let mut chip = Chip::new("");
    for address in [0x0FFF, 0x7AFF, 0x7B07, 0x7C3F, 0x7FFF, 0xFFFF] {
        assert_eq!(chip.vm.write(&mut chip.board, address, &[1, 1]), Err(FaultKind::BadAddress));
    }
    assert_eq!((chip.globals(64), chip.vm.flash()[0xFFF]), (vec![0; 64], 0xFF));
    assert_eq!(chip.board.registers.accesses(), []);
}

#[test]
fn the_master_programs_and_erases_flash_and_reset_starts_it() {
    let mut chip = Chip::new("");
    chip.vm.write(&mut chip.board, 0, &[0x11, 0x14]).unwrap();
    chip.vm.write(&mut chip.board, 0x1FF, &[0, 0]).unwrap();
    chip.vm.write(&mut chip.board, 0x7C00, &[9]).unwrap();
    assert_eq!(chip.vm.flash_mut().erase(1), Ok(true));
    assert_eq!(peek(&mut chip.vm, 0x1FF, 2), [0, 0xFF]);
    chip.vm.reset();
    chip.finish().unwrap();
    assert_eq!((chip.vm.steps(), chip.globals(1)), (2, vec![0]));
}

#[test]
fn call_interrupts_a_process_or_starts_one() {
    let mut chip = Chip::new("11 2000 50067c00 10");
    chip.run(1).unwrap();
    chip.vm.call(P0, 3).unwrap();
    chip.vm.call(P1, 3).unwrap();
    chip.run(4).unwrap();
    assert_eq!(chip.globals(1), [2]);
    assert_eq!((chip.vm.process(P0).pc, chip.vm.process(P1).state), (1, ProcessState::Stopped));

    (0..32).for_each(|_| chip.vm.call(P0, 3).unwrap());
    let fault = chip.vm.call(P0, 9).unwrap_err();
    assert_eq!((fault.process, fault.pc, fault.kind), (P0, 3, FaultKind::StackOverflow));
    assert_eq!(chip.vm.process(P0).pc, 3);
}

#[test]
fn a_call_between_a_send_and_its_retry_sends_nothing_twice() {
    // again: MOV.B @$7B07,1; BERR again; END. hook: ADD.B @$7C00,$0F; RET
    let mut chip = Chip::new("11 51137b0701 29fb 14 51107c000f 10");
    chip.vm.write(&mut chip.board, 0x7C00, &[1]).unwrap();
    chip.run(2).unwrap();
    chip.vm.call(P0, 9).unwrap();
    chip.finish().unwrap();
    assert_eq!(chip.board.registers.accesses(), [Access::Send(7, vec![1])]);
    assert_eq!(chip.globals(1), [0x10]);
}

#[test]
fn calls_inside_each_other_each_put_the_flags_back() {
    // SETC; again: BRA again. hook: SUB.B @$7C00,$70; CALL leaf; RET. leaf: RET
    let mut chip = Chip::new("11 13 2000 51117c0070 01000d 10 10");
    let mut flags = Vec::new();
    chip.run(1).unwrap();
    for _ in 0..4 {
        chip.run(1).unwrap();
        flags.push(chip.vm.process(P0).flags);
        chip.vm.call(P0, 4).unwrap();
    }
    chip.run(1).unwrap();
    for expected in flags.into_iter().rev() {
        chip.run(3).unwrap();
        assert_eq!(chip.vm.process(P0).flags, expected);
    }
    assert_eq!(chip.vm.process(P0).pc, 2);
}

#[test]
fn calls_in_a_wait_neither_shorten_nor_restart_it() {
    // WAIT 128; END. hook: INC.B @$7C00; RET
    let mut chip = Chip::new("11 000080 14 50067c00 10");
    for _ in 0..4 {
        assert_eq!(chip.run(100), Ok(Status::Sleeping { until_us: 500_001 }));
        chip.board.clock.0.update(|now| now + 100_000);
        chip.vm.call(P0, 5).unwrap();
    }
    chip.finish().unwrap();
    assert_eq!((chip.now_us(), chip.globals(1)), (500_001 + 9, vec![4]));
}

#[test]
#[cfg(feature = "defmt")]
fn whatever_run_returns_can_be_logged() {
    fn loggable(_: impl defmt::Format) {}
    let mut vm = ae_vm::Vm::new([0x11, 0x14]);
    loggable(vm.run(&mut ae_vm::Board::new(), 9));
    loggable(vm.call(P0, 0));
    loggable(vm.process(P0));
    loggable(ae_vm::hal::HardwareError::<embedded_hal::digital::ErrorKind, ()>::Flash(()));
}

#[test]
fn jump_keeps_the_stack() {
    let mut chip = Chip::new("11 4107 2000 487c00 14");
    chip.run(9).unwrap();
    chip.vm.jump(P0, 5);
    chip.finish().unwrap();
    assert_eq!(chip.globals(1), [7]);
}
