use ae_vm::{ProcessId, Status};

use crate::support::Chip;

/// The time after this many instructions.
fn time_us(chip: &mut Chip, steps: u64) -> u64 {
    let end = chip.vm.steps() + steps;
    loop {
        let budget = (end - chip.vm.steps()) as u32;
        match chip.vm.run_at_chip_speed(&mut chip.board, budget).unwrap() {
            Status::Sleeping { until_us } => chip.board.clock.0.set(until_us),
            _ => return chip.now_us(),
        }
    }
}

#[test]
fn a_counting_loop_takes_as_long_as_was_measured_on_the_chip() {
    for (processes, seconds) in [(1, 18), (2, 26), (3, 34), (4, 42)] {
        // again: DEC.L @$7C00; BNE again
        let mut chip = Chip::new("d0077c00 26fc");
        ProcessId::ALL[..processes].iter().for_each(|&process| chip.vm.start(process, 0));
        // A hundredth of the 100,000 passes that were measured.
        assert_eq!(time_us(&mut chip, 2 * 1000 * processes as u64), seconds * 10_000);
    }
}

#[test]
fn each_class_of_instruction_has_its_cycles() {
    let mut chip = Chip::new("11 4101 810001 c100000001 02000e 010013 2000 10");
    let times = [0; 8].map(|_| time_us(&mut chip, 1));
    let cycles = times.windows(2).map(|pair| (pair[1] - pair[0] - 40) / 20);
    assert_eq!(cycles.collect::<Vec<_>>(), [2, 3, 4, 3, 3, 3, 1]);
}

#[test]
fn a_late_host_is_made_up_for_but_a_wait_or_a_pause_is_not() {
    let mut chip = Chip::new("11 11 11 000001 11 11 2000");
    time_us(&mut chip, 1);
    chip.board.clock.0.set(100);
    assert_eq!(time_us(&mut chip, 2), 180);
    assert_eq!(time_us(&mut chip, 2), 180 + 3907 + 60);
    chip.board.clock.0.set(1_000_000);
    assert_eq!(time_us(&mut chip, 2), 1_000_120);
}
