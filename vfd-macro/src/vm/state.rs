use heapless::Vec;

use super::events::Events;
use crate::instruction::{Access, Area, LETTERS, Width};

/// Everything about a run but the macro's bytes: plain data, for [`Vm::resume`](crate::Vm::resume).
#[derive(Clone, Debug)]
// Small fields first, where Thumb reaches them with one instruction.
#[repr(C)]
pub struct State {
    pub(super) pc: u16,
    pub(super) stepped_pc: u16,
    pub(super) phase: Phase,
    /// How many operands the instruction has read, or how many items it has printed.
    pub(super) progress: u8,
    pub(super) width: Width,
    pub(super) access: Access,
    pub(super) area: Area,
    pub(super) events: Events,
    /// The operands that were read, so that a blocked instruction reads none twice.
    pub(super) operands: [u32; 2],
    pub(super) wake_us: u64,
    pub(super) steps: u64,
    pub(super) calls: Vec<u16, 8>,
    /// Always cut to `width`.
    pub(super) variables: [u32; LETTERS],
    pub(super) stack: Vec<u32, 32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// No instruction has begun, so an event may.
    Between,
    Underway,
    Finished,
}

impl State {
    /// A macro at its start.
    #[inline]
    pub const fn new() -> Self {
        State {
            pc: 0,
            stepped_pc: 0,
            phase: Phase::Between,
            progress: 0,
            width: Width::Bits16,
            access: Access::Bits8,
            area: Area::Macro,
            events: Events::new(),
            operands: [0; 2],
            wake_us: 0,
            steps: 0,
            calls: Vec::new(),
            variables: [0; LETTERS],
            stack: Vec::new(),
        }
    }

    /// As [`Vm::pc`](crate::Vm::pc).
    pub const fn pc(&self) -> u16 {
        self.pc
    }

    /// As [`Vm::last_pc`](crate::Vm::last_pc).
    pub const fn last_pc(&self) -> u16 {
        self.stepped_pc
    }

    /// As [`Vm::steps`](crate::Vm::steps).
    pub const fn steps(&self) -> u64 {
        self.steps
    }

    /// The length of variables and numbers, which [decoding](crate::instruction::Instruction::decode)
    /// needs.
    pub const fn width(&self) -> Width {
        self.width
    }

    /// As [`Vm::variables`](crate::Vm::variables).
    pub const fn variables(&self) -> &[u32; 26] {
        &self.variables
    }

    #[inline]
    pub(super) const fn jump(&mut self, pc: u16) {
        (self.pc, self.phase, self.progress) = (pc, Phase::Between, 0);
    }
}

impl Default for State {
    fn default() -> Self {
        Self::new()
    }
}
