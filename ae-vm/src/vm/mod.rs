//! State and execution.

#![allow(
    clippy::trivially_copy_pass_by_ref,
    reason = "a small core packs such a struct into a register, only to unpack it again"
)]

mod alu;
mod background;
mod backoff;
mod bus;
mod cache;
mod chip_speed;
mod control;
mod cpu;
mod debug;
mod effect;
mod execute;
mod flags;
mod host_calls;
mod process;
mod processes;
mod ram;
mod schedule;
mod status;
pub mod translated;

pub use cache::{Cache, Caching};
pub use flags::Flags;
pub use process::{Process, ProcessId, ProcessState};
pub use status::{Status, Wait};

use crate::hal::{Absent, Flash};
use crate::instruction::code;
use backoff::Backoff;
use chip_speed::Pace;
use processes::Processes;
use translated::{Translation, WrongImage};

/// Cortex-M0 and M0+, the one Arm profile without atomics.
const IS_ARMV6M: bool = cfg!(all(target_arch = "arm", not(target_has_atomic = "8")));

/// The cache and translated code take no more instructions than this between two checks of their
/// budget.
const LONGEST_RUN: u32 = 32;

/// What the cache and translated code need beside the CPU.
#[derive(Clone, Copy)]
struct Surroundings<'a> {
    flash: &'a [u8],
    /// With `lp` at this or above, a `RET` is for the interpreter.
    return_limit: u8,
}

impl Surroundings<'_> {
    /// The caller's depth after a `RET` from the frame at `lp`, unless that is for the interpreter.
    #[inline(always)]
    const fn depth_after_return(&self, lp: u8, caller_lp: u8) -> Option<i8> {
        if lp >= self.return_limit || caller_lp > ram::STACK_SIZE {
            return None;
        }
        Some(caller_lp.wrapping_sub(lp).wrapping_sub(cpu::CALL_FRAME_SIZE) as i8)
    }
}

/// What the cache or translated code has done.
struct Stretch {
    steps: u32,
    /// How many instructions the interpreter is to run before they are asked again.
    then_interpret: u32,
}

/// The Automation Engine: four processes, their RAM, and the [`Flash`] that they run from.
#[derive(Clone, Debug)]
#[repr(C)] // What every instruction touches comes first.
pub struct Vm<F, C = Absent> {
    processes: Processes,
    steps: u64,
    pace: Pace,
    backoff: Backoff,
    translation: Option<&'static Translation>,
    flash: F,
    cache: C,
}

impl<F: Flash> Vm<F> {
    /// The engine at power-on. If the flash begins with a `NOP`, process 0 is running there.
    pub fn new(flash: F) -> Self {
        Self::power_on(starts_itself(&flash), flash)
    }

    /// The engine with no process running, for a `static` or for [`start`](Self::start).
    pub const fn stopped(flash: F) -> Self {
        Self::power_on(false, flash)
    }

    /// Gives it a [`Cache`], owned or borrowed, for speed.
    pub fn with_cache<C: Caching>(self, mut cache: C) -> Vm<F, C> {
        if let Some(mut traces) = cache.traces() {
            traces.clear();
        }
        let Vm { processes, steps, pace, backoff, translation, flash, .. } = self;
        Vm { processes, steps, pace, backoff, translation, flash, cache }
    }

    #[inline(always)] // Built in place, not on the native stack.
    const fn power_on(autoexec: bool, flash: F) -> Self {
        let (processes, pace) = (Processes::new(autoexec), Pace::IDLE);
        Vm {
            processes,
            steps: 0,
            pace,
            backoff: Backoff::START,
            translation: None,
            flash,
            cache: Absent,
        }
    }
}

impl<F: Flash, C: Caching> Vm<F, C> {
    /// Goes back to power-on: RAM and the step count are 0, and the flash may start process 0.
    #[inline(never)] // Its temporaries stay out of the frame of a caller that goes on to `run`.
    pub fn reset(&mut self) {
        self.processes = Processes::new(starts_itself(&self.flash));
        (self.steps, self.pace, self.backoff) = (0, Pace::IDLE, Backoff::START);
    }

    /// How many instructions have completed, in all processes.
    pub const fn steps(&self) -> u64 {
        self.steps
    }

    /// Runs the program through its translation from now on, which is several times faster and
    /// changes nothing else. The interpreter still does the I/O, and runs whenever several processes
    /// do. It takes over for good if an instruction is overwritten.
    ///
    /// # Errors
    ///
    /// [`WrongImage`] if the flash does not begin with the image that was translated. Nothing has
    /// changed then.
    pub fn set_translation(&mut self, translation: &'static Translation) -> Result<(), WrongImage> {
        if !self.flash.bytes().starts_with(translation.image) {
            return Err(WrongImage);
        }
        self.translation = Some(translation);
        Ok(())
    }

    /// The program memory.
    pub const fn flash(&self) -> &F {
        &self.flash
    }

    /// The program memory, to erase, program or replace. The processes go on where they are. Any
    /// translation is dropped.
    pub fn flash_mut(&mut self) -> &mut F {
        self.translation = None;
        if let Some(mut traces) = self.cache.traces() {
            traces.clear();
        }
        &mut self.flash
    }
}

fn starts_itself(flash: &impl Flash) -> bool {
    flash.bytes().first() == Some(&code::NOP)
}
