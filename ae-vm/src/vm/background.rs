//! What goes on beside the programs: queued output, polling, and the loop that does it all.

use embedded_hal::delay::DelayNs;

use super::{Caching, Status, Vm, Wait};
use crate::hal::{Clock, ErrorOf, Flash, Hardware, HardwareError, Registers};
use crate::registers::USER_ARRAY;
use crate::{Fault, FaultKind};

/// The longest sleep while output is queued: half a byte at 9600 baud.
const DRAIN_INTERVAL_US: u32 = 500;

impl<F: Flash, C: Caching> Vm<F, C> {
    /// Lets the board's registers do what the chip does in the background, such as to queue received
    /// bytes and lower the countdowns. Says within how many microseconds to call it again.
    ///
    /// Call it before each [`run`](Self::run), also while the engine sleeps or has finished.
    ///
    /// # Errors
    ///
    /// The registers' own. It stops no process.
    pub fn poll<H: Hardware>(&mut self, board: &mut H) -> Result<u32, H::Error> {
        let ram = self.processes.cpu.bytes_from(USER_ARRAY.address);
        let (registers, clock) = board.parts();
        registers.poll(ram.get_mut(..USER_ARRAY.count.into()).unwrap_or_default(), clock)
    }

    /// Runs until no process is running or waiting, and all output has left. It
    /// [polls](Self::poll) the board meanwhile, and `delay` passes the idle time.
    ///
    /// # Errors
    ///
    /// The first fault. Call it again to go on with the other processes.
    pub fn run_blocking<H: Hardware>(
        &mut self,
        board: &mut H,
        delay: &mut impl DelayNs,
    ) -> Result<(), Fault<ErrorOf<H, F>>> {
        loop {
            // On a microcontroller an instruction takes in the order of a microsecond.
            let budget = self.poll(board).map_err(|error| self.background_fault(error))?;
            let status = self.run(board, budget.max(1))?;
            self.idle(status, board, delay).map_err(|error| self.background_fault(error))?;
            if status == Status::Finished {
                return Ok(());
            }
        }
    }

    /// Flushes the output, and waits for what `status` names.
    fn idle<H: Hardware>(
        &mut self,
        status: Status,
        board: &mut H,
        delay: &mut impl DelayNs,
    ) -> Result<(), H::Error> {
        if status != Status::BudgetSpent {
            board.parts().0.flush()?;
        }
        match status {
            Status::Finished | Status::BudgetSpent => {}
            Status::Blocked(_) => delay.delay_us(self.poll(board)?.min(DRAIN_INTERVAL_US)),
            Status::Sleeping { until_us } => {
                let time_left = |board: &mut H| until_us.saturating_sub(board.parts().1.now_us());
                let mut left_us = time_left(board).try_into().unwrap_or(u32::MAX);
                while left_us > 0 {
                    let slice_us = self.poll(board)?.max(1).min(left_us);
                    delay.delay_us(slice_us);
                    left_us = time_left(board).min(left_us.wrapping_sub(slice_us).into()) as u32;
                }
                // The time has passed, whatever a coarse or absent clock says.
                self.processes.shorten_waits(time_left(board));
            }
        }
        Ok(())
    }

    /// An error that no instruction met. It is put down to the last one, whose process goes on.
    pub(super) fn background_fault<E>(&self, error: E) -> Fault<HardwareError<E, F::Error>> {
        let kind = FaultKind::Hardware(HardwareError::Registers(error));
        Fault { pc: self.processes.last_pc, process: self.processes.current, kind }
    }
}

/// What `run` may say in place of `status`, so that its caller leaves no output queued for long.
#[inline(always)]
pub(super) fn drain_before<H: Hardware>(status: Status, board: &mut H) -> Result<Status, H::Error> {
    let (registers, clock) = board.parts();
    Ok(match status {
        Status::Finished if !registers.drain()? => Status::Blocked(Wait::Output),
        Status::Sleeping { mut until_us } => {
            // Not `Blocked`: a stalled transmitter must not keep a waiting process from its turn.
            if !registers.drain()? {
                until_us = until_us.min(clock.now_us().saturating_add(DRAIN_INTERVAL_US.into()));
            }
            Status::Sleeping { until_us: clock.wake_at(until_us) }
        }
        _ => status,
    })
}
