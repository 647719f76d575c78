//! Driving an engine: time, limits, Ctrl-C, the step log and the report.
//!
//! ```text
//! let clock = flags.clock();
//! let mut machine = ...;                         // the engine, and a board on that clock
//! let outcome = flags.drive(&clock, &mut machine);
//! let saved = ...;                               // the engine's own files, whatever the outcome
//! let exit = outcome?.conclude(&machine, extra_report_fields)?;
//! saved.map(|()| exit)
//! ```

mod driver;
mod outcome;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use hal_adapters::clock::VirtualClock;

pub(crate) use outcome::{Ending, report_fault};

use super::diagnostic::Line;
use super::flags;

/// The flags of every `run`.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Time, limits and reports")]
pub(crate) struct RunFlags {
    /// Stop after this many instructions, with exit code 4
    #[arg(long, value_name = "N", value_parser = flags::number::<u64>)]
    max_steps: Option<u64>,
    /// Stop at this time (such as 500us, 20ms or 3s), with exit code 4
    #[arg(long, value_name = "T", value_parser = flags::duration_us)]
    max_time: Option<u64>,
    /// Follow the wall clock. In virtual time sleeps cost nothing and every run is the same
    #[arg(long)]
    pub(crate) realtime: bool,
    /// Write how the run ended, as one JSON object
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Write each instruction as it executes, with its time and source line
    #[arg(long, value_name = "FILE")]
    steps: Option<PathBuf>,
}

impl RunFlags {
    pub(crate) fn has_limit(&self) -> bool {
        self.max_steps.is_some() || self.max_time.is_some()
    }

    pub(crate) fn clock(&self) -> VirtualClock {
        if self.realtime { VirtualClock::realtime() } else { VirtualClock::new() }
    }
}

/// An engine and its board, as the driver sees them.
pub(crate) trait Machine {
    /// Runs at most `budget` instructions. An error is the host's, such as a full disk.
    fn run(&mut self, budget: u32) -> Result<Progress>;

    /// How many instructions have completed.
    fn steps(&self) -> u64;

    /// The address of the instruction that runs next, if a program is loaded.
    fn pc(&self) -> Option<u32>;

    /// The address of the instruction that completed last, for an engine in which an interrupt
    /// can make that differ from what [`pc`](Self::pc) foretold.
    fn last_pc(&self) -> Option<u32> {
        None
    }

    /// The address and text of an instruction, for the step log.
    fn disassemble(&self, pc: u32) -> String;

    /// The source line of an address, if there is source.
    fn line(&self, pc: u32) -> Option<Line<'_>>;

    /// The most time that one instruction costs, so that a time limit is not overrun.
    fn longest_step_us(&self) -> u64 {
        1
    }

    /// Spends up to `patience` of wall time waiting for input, and says whether to run again
    /// before the sleep is over.
    fn wait(&mut self, patience: Duration) -> Result<bool> {
        std::thread::sleep(patience);
        Ok(false)
    }
}

/// Why [`Machine::run`] returned.
#[derive(Debug)]
pub(crate) enum Progress {
    /// The budget is spent.
    Busy,
    /// Nothing happens until this time, unless input comes.
    Sleeping {
        until_us: u64,
    },
    /// Nothing happens until input comes, which it still may.
    Blocked,
    Ended(Ending),
}
