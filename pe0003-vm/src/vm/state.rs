use super::files::OpenFiles;
use super::host_calls::HostCalls;
use super::memory::CallStack;
use super::ports::PortState;
use super::timers::{Countdown, Stopwatch};
use crate::hal::Device;

/// Everything about a run that is not in its memory: plain data that borrows nothing.
///
/// Keep it with the memory, and [`Vm::resume`](crate::Vm::resume) takes the run up again.
#[derive(Clone, Debug, PartialEq, Eq)]
// In this order the busiest fields are within the reach of Thumb's short loads.
#[repr(C)]
pub struct State {
    pub(super) pc: u16,
    pub(super) stepped_pc: u16,
    pub(super) stack: CallStack,
    pub(super) interrupts_are_on: bool,
    pub(super) is_strict: bool,
    pub(super) device: Device,
    pub(super) port: u8,
    pub(super) files: OpenFiles,
    pub(super) phase: Phase,
    pub(super) steps: u64,
    pub(super) host_calls: HostCalls,
    pub(super) countdown: Countdown,
    pub(super) stopwatch: Stopwatch,
    pub(super) ports: PortState,
}

/// How far the current instruction has come, so that no side effect happens twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// It has not begun, and an interrupt may come first.
    Between,
    /// It waits for the board, and has done nothing yet.
    Waiting,
    /// It waits for this many values of a file, or for room for them.
    Awaiting(u16),
    /// It waits with this in hand: a word to write, a word's low byte, or where a reply goes.
    Holding(u16),
    /// It has written a word's low byte, and holds the high one.
    HalfSent(u16),
    Delaying {
        until_us: u64,
    },
    Finished,
}

impl State {
    /// The state of a script that has not begun. Its memory needs a [`reset`](crate::Vm::reset).
    pub const fn new() -> Self {
        State {
            pc: 0,
            stepped_pc: 0,
            stack: CallStack::EMPTY,
            interrupts_are_on: false,
            is_strict: false,
            device: Device::One,
            port: 1,
            files: OpenFiles::NONE,
            phase: Phase::Between,
            steps: 0,
            host_calls: HostCalls::NONE,
            countdown: Countdown::IDLE,
            stopwatch: Stopwatch::ZERO,
            ports: PortState::new(),
        }
    }

    /// As [`Vm::pc`](crate::Vm::pc).
    pub const fn pc(&self) -> u16 {
        self.pc
    }

    /// As [`Vm::steps`](crate::Vm::steps).
    pub const fn steps(&self) -> u64 {
        self.steps
    }
}

impl Default for State {
    fn default() -> Self {
        Self::new()
    }
}
