//! State and execution.

mod alu;
mod bus;
mod cache;
mod cpu;
mod debug;
mod execute;
mod flags;
mod process;
mod processes;
mod ram;
mod schedule;

pub use cache::Caching;
pub use flags::Flags;
pub use process::{Process, ProcessId, ProcessState};

use crate::hal::{Absent, Flash};
use crate::instruction::AUTOEXEC;
use processes::Processes;
use schedule::Pace;

/// Why [`Vm::run`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Status {
    /// No process is running or waiting.
    Finished,
    /// There is more to do at once.
    BudgetSpent,
    /// There is nothing to do before this time.
    Sleeping {
        /// By the board's clock.
        until_us: u64,
    },
    /// There is nothing to do until the world moves. This engine never says so.
    Blocked(Wait),
}

/// What a blocked engine waits for. There is no such thing here: I/O that cannot go ahead sets
/// `EOF`, and the program goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wait {}

/// The Automation Engine: four processes, their RAM, and the [`Flash`] that they run from.
#[derive(Clone, Debug)]
#[repr(C)] // What every instruction touches comes first.
pub struct Vm<F, C = Absent> {
    processes: Processes,
    steps: u64,
    /// At chip speed, when the next instruction may begin.
    due_us: u64,
    /// The end of the last blocking delay, so that time passes on a board without a clock.
    slept_until_us: u64,
    pace: Pace,
    flash: F,
    cache: C,
}

impl<F: Flash> Vm<F> {
    /// The engine at power-on. If the flash begins with a `NOP`, process 0 is running there.
    pub fn new(flash: F) -> Self {
        let mut vm = Self::stopped(flash);
        vm.autoexec();
        vm
    }

    /// The engine with no process running, for a `static` or for [`start`](Self::start).
    pub const fn stopped(flash: F) -> Self {
        let (processes, pace) = (Processes::new(), Pace::Full);
        Vm { processes, steps: 0, due_us: 0, slept_until_us: 0, pace, flash, cache: Absent }
    }
}

impl<F: Flash, C: Caching> Vm<F, C> {
    /// Goes back to power-on: RAM and the step count are 0, and the flash may start process 0.
    pub fn reset(&mut self) {
        self.processes = Processes::new();
        (self.steps, self.slept_until_us) = (0, 0);
        self.set_chip_speed(self.pace != Pace::Full);
        self.autoexec();
    }

    /// Makes each instruction take as long as on a BAE0911: 30 µs or more.
    ///
    /// [`run`](Self::run) then answers [`Status::Sleeping`] until the next one is due.
    pub fn set_chip_speed(&mut self, chip_speed: bool) {
        self.pace = if chip_speed { Pace::ChipIdle } else { Pace::Full };
        self.due_us = 0;
    }

    /// How many instructions have completed, in all processes.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The program memory.
    pub fn flash(&self) -> &F {
        &self.flash
    }

    /// The program memory, to erase, program or replace. The processes go on where they are.
    pub fn flash_mut(&mut self) -> &mut F {
        self.cache.clear();
        &mut self.flash
    }

    fn autoexec(&mut self) {
        if self.flash.bytes().first() == Some(&AUTOEXEC) {
            self.processes.start(ProcessId::P0, 0);
        }
    }
}
