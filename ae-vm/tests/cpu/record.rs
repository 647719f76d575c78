//! Runs a program, and writes down what came of it.

use ae_vm::{Caching, Flags, ProcessId, ProcessState, Status, Vm};

use crate::support::{Image, Peripherals, TestFault, board, peek};

/// Everything that can be seen of a run.
#[derive(Debug, PartialEq)]
pub(crate) struct Record {
    pub(crate) steps: u64,
    time_us: u64,
    status: Status,
    faults: Vec<TestFault>,
    processes: [(ProcessState, u16, u8, u8, Flags, Vec<u8>); 4],
    last_step: Option<(ProcessId, u16)>,
    /// Also what lies below the top of the stack.
    pub(crate) ram: [Vec<u8>; 3],
    flash: Vec<u8>,
    io: Peripherals,
}

pub(crate) fn record(
    mut vm: Vm<Image, impl Caching>,
    steps: u64,
    budgets: &[u32],
    is_paced: bool,
) -> Record {
    let (mut board, mut faults, mut status) = (board(), Vec::new(), Status::BudgetSpent);
    let mut budgets = budgets.iter().cycle();
    // A process that faults at once can be restarted for ever without completing a step.
    while vm.steps() < steps && status != Status::Finished && faults.len() < 20 {
        if let Status::Sleeping { until_us } = status {
            board.clock.0.set(until_us);
        }
        let budget = (*budgets.next().unwrap()).min((steps - vm.steps()) as u32);
        let run = if is_paced { Vm::run_at_chip_speed } else { Vm::run };
        status = run(&mut vm, &mut board, budget).unwrap_or_else(|fault| {
            faults.push(fault);
            Status::BudgetSpent
        });
    }
    let processes = ProcessId::ALL.map(|id| {
        let process = vm.process(id);
        (process.state, process.pc, process.sp, process.lp, process.flags, process.stack.to_vec())
    });
    let ram = [(0x7800, 96), (0x7C00, 64), (0x7F8B, 112)].map(|(at, len)| peek(&mut vm, at, len));
    let (steps, last_step, flash) = (vm.steps(), vm.last_step(), vm.flash().to_vec());
    let (time_us, io) = (board.clock.0.get(), board.registers);
    Record { steps, time_us, status, faults, processes, last_step, ram, flash, io }
}
