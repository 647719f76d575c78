use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::Result;
use hal_adapters::clock::VirtualClock;

use super::outcome::{Ending, Outcome};
use super::{Machine, Progress, RunFlags};
use crate::common::files::{LogFile, OutputFile};
use crate::common::interrupt::{self, POLL};
use crate::common::output::{Stdout, printable};

/// Instructions between two looks at Ctrl-C: enough to hide the cost of looking.
const VIRTUAL_SLICE: u64 = 1 << 16;
/// How far a real-time run gets ahead of the wall clock before it sleeps.
const REALTIME_SLICE_US: u64 = 500;

impl RunFlags {
    /// Runs a machine until it ends, meets a limit or is interrupted.
    pub(crate) fn drive(
        &self,
        clock: &VirtualClock,
        machine: &mut impl Machine,
    ) -> Result<Outcome> {
        interrupt::catch();
        let report = self.report.as_deref().map(OutputFile::reserve).transpose()?;
        let log = self.steps.as_deref().map(LogFile::create).transpose()?;
        let mut driver = Driver { flags: self, clock, log, flushed: Instant::now() };
        let ending = driver.run_to_end(machine)?;
        driver.log.as_mut().map(Write::flush).transpose()?;
        Ok(Outcome { ending, steps: machine.steps(), time_us: clock.now_us(), report })
    }
}

struct Driver<'a> {
    flags: &'a RunFlags,
    clock: &'a VirtualClock,
    log: Option<LogFile>,
    flushed: Instant,
}

impl Driver<'_> {
    fn run_to_end(&mut self, machine: &mut impl Machine) -> Result<Ending> {
        loop {
            let budget = match self.budget(machine) {
                Ok(budget) => budget,
                Err(ending) => return Ok(ending),
            };
            match self.run_slice(machine, budget)? {
                Progress::Busy => interrupt::sleep(self.clock.lead()),
                Progress::Sleeping { until_us } => self.sleep(machine, until_us)?,
                Progress::Blocked => {
                    Stdout.flush()?;
                    machine.wait(POLL)?;
                }
                // Input that was cut short by Ctrl-C has not really ended.
                Progress::Ended(Ending::Waiting(_)) if interrupt::requested() => {}
                Progress::Ended(ending) => return Ok(ending),
            }
            if self.flushed.elapsed() > POLL {
                Stdout.flush()?;
                self.flushed = Instant::now();
            }
        }
    }

    /// How many instructions may run now, or why none may.
    fn budget(&self, machine: &impl Machine) -> Result<u32, Ending> {
        let steps_left =
            self.flags.max_steps.map_or(u64::MAX, |most| most.saturating_sub(machine.steps()));
        let time_left_us = self.time_limit_us().saturating_sub(self.clock.now_us());
        if interrupt::requested() {
            return Err(Ending::Limit("Ctrl-C"));
        } else if steps_left == 0 {
            return Err(Ending::Limit("--max-steps"));
        } else if time_left_us == 0 {
            return Err(Ending::Limit("--max-time"));
        }
        let slice_us = if self.clock.is_realtime() { REALTIME_SLICE_US } else { u64::MAX };
        let steps_in_time = (time_left_us.min(slice_us) / machine.longest_step_us()).max(1);
        Ok(steps_left.min(steps_in_time).min(VIRTUAL_SLICE) as u32)
    }

    fn time_limit_us(&self) -> u64 {
        self.flags.max_time.unwrap_or(u64::MAX)
    }

    fn run_slice(&mut self, machine: &mut impl Machine, budget: u32) -> Result<Progress> {
        let Some(log) = &mut self.log else {
            return machine.run(budget);
        };
        let (time_us, steps, expected_pc) = (self.clock.now_us(), machine.steps(), machine.pc());
        let progress = machine.run(1)?;
        if machine.steps() > steps
            && let Some(pc) = machine.last_pc().or(expected_pc)
        {
            write!(log, "{time_us} {}", machine.disassemble(pc))?;
            if let Some(line) = machine.line(pc) {
                write!(log, "  ; {line}: {}", printable(line.text().trim()))?;
            }
            writeln!(log)?;
        }
        Ok(progress)
    }

    fn sleep(&self, machine: &mut impl Machine, until_us: u64) -> Result<()> {
        let until_us = until_us.min(self.time_limit_us());
        if !self.clock.is_realtime() {
            self.clock.advance_to(until_us);
            return Ok(());
        }
        Stdout.flush()?;
        loop {
            let left = Duration::from_micros(until_us.saturating_sub(self.clock.now_us()));
            let left = left + self.clock.lead();
            if left.is_zero() || interrupt::requested() || machine.wait(left.min(POLL))? {
                return Ok(());
            }
        }
    }
}
