//! Whose turn it is, and when.

use embedded_hal::delay::DelayNs;

use super::bus::Bus;
use super::{Caching, Status, Vm};
use crate::Fault;
use crate::fault::Trap;
use crate::hal::{Clock, ErrorOf, Flash, Hardware};
use crate::instruction::cycles;

const CYCLE_US: u32 = 20;
const IDLE_SLOT_US: u32 = 10;
const ROUND_US: u32 = 10;
/// A host that wakes the engine late gets this much made up. A longer pause is not hurried after.
const CATCH_UP_US: u64 = 50_000;

/// How fast instructions follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pace {
    Full,
    /// Chip speed, after a time in which no process ran.
    ChipIdle,
    /// Chip speed, with each instruction due when the last one ends.
    ChipBusy,
}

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
        result.map_err(|trap| {
            self.processes.fault(trap);
            let (pc, process) = (self.processes.last_pc, self.processes.current);
            Fault { pc, process, kind: trap.with_error(bus.error) }
        })
    }

    /// Runs one instruction, of the process whose turn it is.
    pub fn step<H: Hardware>(&mut self, board: &mut H) -> Result<Status, Fault<ErrorOf<H, F>>> {
        self.run(board, 1)
    }

    /// Runs until no process is running or waiting, or one faults. `delay` passes the idle time.
    pub fn run_blocking<H: Hardware>(
        &mut self,
        board: &mut H,
        delay: &mut impl DelayNs,
    ) -> Result<(), Fault<ErrorOf<H, F>>> {
        loop {
            match self.run(board, u32::MAX)? {
                Status::Finished => return Ok(()),
                Status::BudgetSpent | Status::Blocked(_) => {}
                Status::Sleeping { until_us } => {
                    let left_us = until_us.saturating_sub(self.now_us(&mut Bus::new(board)));
                    delay.delay_us(left_us.try_into().unwrap_or(u32::MAX));
                    self.slept_until_us = until_us;
                }
            }
        }
    }

    pub(super) fn now_us<H: Hardware>(&self, bus: &mut Bus<'_, H, F::Error>) -> u64 {
        bus.clock().now_us().max(self.slept_until_us)
    }

    #[inline(always)]
    fn schedule<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        budget: u32,
    ) -> Result<Status, Trap> {
        loop {
            let is_paced = self.pace != Pace::Full;
            let (mut now_us, mut wake_us) = (0, u64::MAX);
            if is_paced || self.processes.sleeping() != 0 {
                now_us = self.now_us(bus);
                wake_us = self.processes.wake(now_us);
            }
            let any_sleeps = self.processes.sleeping() != 0;
            if self.processes.running() == 0 {
                self.pace = if is_paced { Pace::ChipIdle } else { Pace::Full };
                let sleeping = Status::Sleeping { until_us: wake_us };
                return Ok(if any_sleeps { sleeping } else { Status::Finished });
            } else if is_paced && now_us < self.due_us {
                return Ok(Status::Sleeping { until_us: self.due_us });
            } else if bus.steps >= budget {
                return Ok(Status::BudgetSpent);
            }

            let quiet_steps = match (is_paced, any_sleeps) {
                (true, _) => 1,
                (false, true) => bus.clock().quiet_steps(Some(wake_us)).max(1),
                (false, false) => u32::MAX,
            };
            bus.limit = bus.steps.saturating_add(quiet_steps).min(budget);
            self.processes.switch_to(self.processes.next());
            let opcode =
                self.flash.bytes().get(usize::from(self.processes.cpu.context.pc)).copied();
            self.take_turns(bus)?;
            if is_paced {
                self.charge(now_us, cycles(opcode.unwrap_or_default()));
            }
        }
    }

    /// Runs instructions up to the bus's limit. Whatever changes who is running lowers that limit.
    #[inline(never)] // The hot loop has the processor's registers to itself.
    fn take_turns<H: Hardware>(&mut self, bus: &mut Bus<'_, H, F::Error>) -> Result<(), Trap> {
        let is_alone = self.processes.running() == self.processes.current.bit();
        loop {
            self.execute(bus)?;
            bus.steps = bus.steps.wrapping_add(1);
            if bus.steps >= bus.limit {
                break;
            }
            if !is_alone {
                self.processes.switch_to(self.processes.next());
            }
        }
        // Flow I/O ends the loop, and has the last word on H.
        if let Some(eof) = bus.eof.take() {
            self.processes.cpu.context.flags.h = eof;
        }
        Ok(())
    }

    /// Sets when the next instruction is due on the chip, after one that began at `now_us`.
    fn charge(&mut self, now_us: u64, cycles: u32) {
        if self.pace == Pace::ChipIdle || now_us.wrapping_sub(self.due_us) > CATCH_UP_US {
            self.due_us = now_us;
        }
        self.pace = Pace::ChipBusy;
        let slots = u32::from(self.processes.slots_to_next());
        let rounds = (u32::from(self.processes.current.number()) + slots) / 4;
        let cost_us = cycles * CYCLE_US + (slots - 1) * IDLE_SLOT_US + rounds * ROUND_US;
        self.due_us = self.due_us.saturating_add(cost_us.into());
    }
}
