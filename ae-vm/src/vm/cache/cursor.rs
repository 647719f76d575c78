//! The translator's place in the program, and the operands it finds there.

use super::op::{Exit, Index, Op, Operand, Position};
use super::select::Mode;
use crate::hal::FLASH_SIZE;
use crate::instruction::{Condition, Instruction, Place, Source, Width};
use crate::vm::alu;
use crate::vm::bus::read_flash;
use crate::vm::ram::Frame;

/// The most bytes in a loop that is unrolled.
const SHORT_LOOP: u16 = 64;

/// A `PUSH` that the instruction after it may absorb.
#[derive(Clone, Copy)]
pub(super) struct Push {
    pub(super) width: Width,
    pub(super) value: Value,
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// Left-aligned.
    Constant(u32),
    At(Index),
}

/// The pushes before an instruction, which it takes from the top.
pub(super) type Pushes = heapless::Vec<Push, 2>;

/// The translator's idea of the process. Every method gives `None` for what would fault or touch
/// the board, or has no handler.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pub(super) flash: &'a [u8],
    pub(super) pc: u16,
    pub(super) frame: Frame,
    pub(super) steps: u8,
    /// The frames of the innermost calls that this trace has made, as `lp` above the address.
    pub(super) calls: [Option<u32>; 4],
    /// Whether the trace has room for another pass of a short loop.
    pub(super) may_unroll: bool,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(flash: &'a [u8], pc: u16, frame: Frame) -> Self {
        Cursor { flash, pc, frame, steps: 0, calls: [None; 4], may_unroll: false }
    }

    /// Moves only if `action` succeeds.
    pub(super) fn attempt<T>(&mut self, action: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        action(&mut trial).inspect(|_| *self = trial)
    }

    /// Whether the trace follows a jump back into another pass of a loop.
    pub(super) fn unrolls(&self, from: u16, to: u16) -> bool {
        self.may_unroll && from.checked_sub(to).is_some_and(|distance| distance <= SHORT_LOOP)
    }

    /// Goes the likely way at a branch. It returns when the trace is left, and to where.
    pub(super) fn branch(
        &mut self,
        branch: Instruction,
        address: u16,
    ) -> Option<(Condition, Exit)> {
        let (Instruction::Branch(condition, _), Some(target)) = (branch, branch.target(address))
        else {
            return None;
        };
        if !self.unrolls(address, target) {
            return Some((condition, self.exit_to(target)));
        }
        let after = core::mem::replace(&mut self.pc, target);
        Some((condition.inverse(), self.exit_to(after)))
    }

    /// An operand from the top of the stack.
    pub(super) fn popped(
        &mut self,
        width: Width,
        immediate: &mut u32,
        pushes: &mut Pushes,
    ) -> Option<(Mode, Operand)> {
        let operand = Operand::at(self.free(width.bytes())?);
        match pushes.pop() {
            None => Some((Mode::Direct, operand)),
            Some(push) if push.width != width => None,
            Some(Push { value: Value::At(at), .. }) => {
                Some((Mode::PushedDirect, Operand { at, ..operand }))
            }
            Some(Push { value: Value::Constant(value), .. }) => {
                *immediate = value;
                Some((Mode::PushedImmediate, operand))
            }
        }
    }

    /// Fills in the right operand.
    pub(super) fn source(
        &mut self,
        source: Source,
        width: Width,
        op: &mut Op,
        pushes: &mut Pushes,
    ) -> Option<Mode> {
        let mode;
        match (self.value(source, width), source) {
            (Some(Value::Constant(value)), _) => (mode, op.immediate) = (Mode::Immediate, value),
            (_, Source::Memory(place)) => (mode, op.right) = self.place(place, width, pushes)?,
            (_, Source::Immediate(_)) => return None,
        }
        Some(mode)
    }

    pub(super) fn place(
        &mut self,
        place: Place,
        width: Width,
        pushes: &mut Pushes,
    ) -> Option<(Mode, Operand)> {
        let len = width as usize;
        let start = self.frame.locate(place.address, len);
        if !place.offset {
            return Some((Mode::Direct, Operand::at(Index::of(start)?)));
        }
        let (mode, at, room) = if let Some(index) = Index::of(start) {
            (Mode::Indexed, index, self.frame.offsets_from(place.address, len))
        } else {
            // A table is read four bytes at a time, whatever its width.
            let room = self.flash.len().checked_sub(usize::from(place.address) + 4)?;
            (Mode::Table, Index(place.address), room)
        };
        let slot = self.free(1)?;
        let offset = absorb(pushes, Width::Byte, slot)?;
        Some((mode, Operand { at, offset, slot, max_offset: room.try_into().unwrap_or(u8::MAX) }))
    }

    /// A source without an offset. Flash is constant for as long as the trace lives.
    pub(super) fn value(&self, source: Source, width: Width) -> Option<Value> {
        match source {
            Source::Immediate(value) => Some(Value::Constant(alu::align(value, width))),
            Source::Memory(Place { offset: true, .. }) => None,
            Source::Memory(Place { address, .. }) => {
                if usize::from(address) + width as usize > FLASH_SIZE {
                    return Index::of(self.frame.locate(address, width as usize)).map(Value::At);
                }
                let mut bytes = [0; 4];
                read_flash(self.flash, address, bytes.get_mut(..width as usize)?);
                Some(Value::Constant(u32::from_be_bytes(bytes)))
            }
        }
    }

    pub(super) fn peek(&self) -> Option<Instruction> {
        Instruction::decode(self.flash.get(self.pc.into()..)?)
    }

    pub(super) fn next(&mut self) -> Option<Instruction> {
        let instruction = self.peek()?;
        self.pc = self.pc.wrapping_add(instruction.size());
        self.steps = self.steps.wrapping_add(1);
        Some(instruction)
    }

    pub(super) fn adjust(&mut self, bytes: i32) -> Option<()> {
        self.frame.adjust(bytes).ok()
    }

    /// Pushes bytes, and says where they are.
    pub(super) fn reserve(&mut self, bytes: u8) -> Option<Index> {
        self.adjust(-i32::from(bytes))?;
        Index::of(self.frame.top())
    }

    /// Pops bytes, and says where they were.
    pub(super) fn free(&mut self, bytes: u8) -> Option<Index> {
        let top = self.frame.top();
        self.adjust(bytes.into())?;
        Index::of(top)
    }

    pub(super) fn exit_to(&self, pc: u16) -> Exit {
        Exit { to: Position::new(pc, self.frame), steps: self.steps, link: Exit::UNLINKED }
    }

    /// An op that leaves the trace here.
    pub(super) fn leave(&self, link: u16) -> Op {
        Op { exit: Exit { link, ..self.exit_to(self.pc) }, ..Op::EMPTY }
    }
}

/// Where the value in `slot` comes from: the variable that the last push reads, if there is one.
pub(super) fn absorb(pushes: &mut Pushes, width: Width, slot: Index) -> Option<Index> {
    match pushes.pop() {
        None => Some(slot),
        Some(Push { width: its, value: Value::At(index) }) if its == width => Some(index),
        Some(_) => None,
    }
}
