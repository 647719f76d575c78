//! Whose turn it is, and when.

use super::background::drain_before;
use super::bus::Bus;
use super::{Caching, Status, Vm};
use crate::Fault;
use crate::fault::Trap;
use crate::hal::{Clock, ErrorOf, Flash, Hardware};
use crate::instruction::Instruction;

impl<F: Flash, C: Caching> Vm<F, C> {
    /// Runs at most `budget` instructions, and says why it stopped. It never blocks.
    ///
    /// Any split of the budget gives the same result. A fault stops one process and ends the call;
    /// call again to go on with the others. A budget of 0 only ends the waits that are over.
    pub fn run<H: Hardware>(
        &mut self,
        board: &mut H,
        budget: u32,
    ) -> Result<Status, Fault<ErrorOf<H, F>>> {
        let mut bus = Bus::new(board);
        let result = self.schedule(&mut bus, budget);
        bus.clock();
        self.steps = self.steps.wrapping_add(bus.steps.into());
        let status = result.map_err(|trap| {
            self.processes.fault(trap);
            let (pc, process) = (self.processes.last_pc, self.processes.current);
            Fault { pc, process, kind: trap.with_error(bus.error) }
        })?;
        drain_before(status, board).map_err(|error| self.background_fault(error))
    }

    /// Runs one instruction, of the process whose turn it is.
    pub fn step<H: Hardware>(&mut self, board: &mut H) -> Result<Status, Fault<ErrorOf<H, F>>> {
        self.run(board, 1)
    }

    #[inline(always)]
    fn schedule<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        budget: u32,
    ) -> Result<Status, Trap> {
        loop {
            let mut steps = budget.wrapping_sub(bus.steps);
            if self.processes.sleeping() != 0 {
                let until_us = self.processes.wake(bus.clock().now_us());
                if self.processes.running() == 0 {
                    return Ok(Status::Sleeping { until_us });
                } else if self.processes.sleeping() != 0 {
                    steps = steps.min(bus.clock().quiet_steps(Some(until_us)));
                }
            }
            if self.processes.running() == 0 {
                return Ok(Status::Finished);
            } else if bus.steps == budget {
                return Ok(Status::BudgetSpent);
            }
            bus.limit = bus.steps.wrapping_add(steps);
            self.take_turns(bus)?;
        }
    }

    /// Runs at least one instruction, and more up to the bus's limit. Whatever changes who is
    /// running lowers that limit.
    #[inline(never)] // The hot loop has the processor's registers to itself.
    fn take_turns<H: Hardware>(&mut self, bus: &mut Bus<'_, H, F::Error>) -> Result<(), Trap> {
        self.processes.pass_turn();
        let is_alone = self.processes.running() == self.processes.current.bit();
        bus.turn_limit = if is_alone { bus.limit } else { 0 };
        let mut spare = [0; Instruction::MAX_SIZE];
        loop {
            self.run_cached(bus);
            self.execute(bus, &mut spare)?;
            bus.steps = bus.steps.wrapping_add(1);
            if bus.steps < bus.turn_limit {
                continue;
            }
            if bus.steps >= bus.limit {
                break;
            }
            self.processes.pass_turn();
        }
        // Flow I/O ends the loop, and has the last word on H.
        if let Some(eof) = bus.eof.take() {
            self.processes.cpu.context.flags.h = eof;
        }
        Ok(())
    }

    /// Runs as much of the turn as the cache can, short of its last instruction.
    #[inline(always)]
    fn run_cached<H: Hardware>(&mut self, bus: &mut Bus<'_, H, F::Error>) {
        let Some(mut traces) = self.cache.traces() else { return };
        let budget = bus.turn_limit.saturating_sub(bus.steps).saturating_sub(1);
        if budget != 0 && !self.processes.is_in_host_call() {
            // A call can begin anywhere in a loop. Waiting for its top keeps the traces few.
            let cpu = &mut self.processes.cpu;
            bus.has_looped |= cpu.context.pc <= self.processes.last_pc;
            let steps = traces.run(cpu, self.flash.bytes(), budget, bus.has_looped);
            bus.steps = bus.steps.wrapping_add(steps);
        }
    }
}
