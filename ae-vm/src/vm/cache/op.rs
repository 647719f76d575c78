//! What a trace is made of.

use crate::vm::cpu::{Context, Cpu};
use crate::vm::ram::{Frame, Location};

/// The flash, behind a pointer that takes one register.
pub(super) struct Rom<'a>(pub(super) &'a [u8]);

/// Runs the first op and then, as a tail call, the next. It returns the op that left the trace.
///
/// `None` means an index out of bounds, which the translator never produces.
pub(super) type Handler = for<'a> fn(&mut Cpu, &'a [Op], &Rom<'_>) -> Option<&'a Op>;

/// One or more instructions. The handler says which fields mean something.
///
/// A trace begins with an op that is not run: its `exit` holds the trace's own position, and the
/// most steps that it can take.
#[derive(Clone, Copy)]
pub(super) struct Op {
    pub(super) run: Handler,
    pub(super) left: Operand,
    pub(super) right: Operand,
    /// Left-aligned.
    pub(super) immediate: u32,
    /// Where a fused `POP` puts the result, or `DIV` its remainder.
    pub(super) second_result: Index,
    pub(super) exit: Exit,
}

impl Op {
    pub(super) const EMPTY: Self = Op {
        run: super::handlers::leave,
        left: Operand::at(Index(0)),
        right: Operand::at(Index(0)),
        immediate: 0,
        second_result: Index(0),
        exit: Exit { to: Position { pc: 0, sp: 0, lp: 0 }, steps: 0, link: Exit::INTERPRET },
    };
}

/// A [`Location`] in RAM, kept small.
#[derive(Clone, Copy)]
pub(super) struct Index(pub(super) u16);

impl Index {
    pub(super) fn of(location: Location) -> Option<Self> {
        location.is_ram().then_some(Index(location.0 as u16))
    }

    #[inline(always)]
    pub(super) fn plus(self, offset: u8) -> Location {
        Location(usize::from(self.0) + usize::from(offset))
    }

    #[inline(always)]
    pub(super) fn get(self) -> Location {
        self.plus(0)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    /// Where the value is, before any offset. For a table, its address in flash.
    pub(super) at: Index,
    /// Where the offset is read from.
    pub(super) offset: Index,
    /// The stack slot that the value or its offset passes through. It is written like any other,
    /// because `AIS` can uncover what was popped.
    pub(super) slot: Index,
    /// The largest offset that keeps the value in its area.
    pub(super) max_offset: u8,
}

impl Operand {
    pub(super) const fn at(at: Index) -> Self {
        Operand { at, offset: at, slot: at, max_offset: 0 }
    }
}

/// What happens if an op leaves the trace.
#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub(super) to: Position,
    /// The instructions completed since the trace began.
    pub(super) steps: u8,
    /// The index of the trace at `to`, or one of the constants below.
    pub(super) link: u16,
}

impl Exit {
    /// The trace at `to` has not been looked up yet.
    pub(super) const UNLINKED: u16 = u16::MAX;
    /// The instruction at `to` is for the interpreter.
    pub(super) const INTERPRET: u16 = u16::MAX - 1;
    /// A `RET`: `to` has its `sp`, and the rest is in the call frame at the op's left operand.
    pub(super) const RETURN: u16 = u16::MAX - 2;
}

/// What a trace is translated for, beside the process.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) pc: u16,
    pub(super) sp: u8,
    pub(super) lp: u8,
}

impl Position {
    #[inline(always)]
    pub(super) fn new(pc: u16, Frame { sp, lp, .. }: Frame) -> Self {
        Position { pc, sp, lp }
    }

    #[inline(always)]
    pub(super) fn apply_to(self, context: &mut Context) {
        (context.pc, context.frame.sp, context.frame.lp) = (self.pc, self.sp, self.lp);
    }
}
