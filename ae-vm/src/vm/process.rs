//! The names and states of the processes.

use core::fmt;

use super::Flags;
use crate::FaultKind;

/// One of the four processes. It displays as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum ProcessId {
    /// The one that starts at power-on.
    P0,
    /// Process 1.
    P1,
    /// Process 2.
    P2,
    /// Process 3.
    P3,
}

impl ProcessId {
    /// All four, in the order of their turns.
    pub const ALL: [Self; 4] = [Self::P0, Self::P1, Self::P2, Self::P3];

    /// The process with this number, from 0 to 3.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 4 { Some(Self::wrapping(number)) } else { None }
    }

    /// Its number, from 0 to 3.
    pub const fn number(self) -> u8 {
        self as u8
    }

    #[inline(always)]
    pub(super) const fn wrapping(number: u8) -> Self {
        match number % 4 {
            0 => Self::P0,
            1 => Self::P1,
            2 => Self::P2,
            _ => Self::P3,
        }
    }

    /// Its bit in a set of processes.
    #[inline(always)]
    pub(super) const fn bit(self) -> u8 {
        1 << self as u8
    }

    #[inline(always)]
    #[expect(clippy::indexing_slicing, reason = "there are four processes")]
    pub(super) const fn of<T>(self, each: &[T; 4]) -> &T {
        &each[self as usize]
    }

    #[inline(always)]
    #[expect(clippy::indexing_slicing, reason = "there are four processes")]
    pub(super) const fn of_mut<T>(self, each: &mut [T; 4]) -> &mut T {
        &mut each[self as usize]
    }
}

impl fmt::Display for ProcessId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.number().fmt(f)
    }
}

/// What a process is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum ProcessState {
    /// It has ended, or never started.
    Stopped,
    /// It takes its turns.
    Running,
    /// It is in a `WAIT`.
    Waiting {
        /// When that ends, by the board's clock.
        until_us: u64,
    },
    /// It is paused until a `RESUME`.
    Suspended,
    /// A fault stopped it, at its `pc`.
    Faulted(FaultKind<()>),
}

/// A process as a debugger sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Process<'a> {
    /// What it is doing.
    pub state: ProcessState,
    /// The address of its next instruction, or of the one that faulted.
    pub pc: u16,
    /// The position of the top of its stack: 96 when that is empty.
    pub sp: u8,
    /// The position of its innermost call's frame: 96 outside any call.
    pub lp: u8,
    /// Its condition flags.
    pub flags: Flags,
    /// What is on its stack, top first.
    pub stack: &'a [u8],
}
