//! What the running process can do without the board: its registers, its stack and RAM.

use super::flags::Unpacked;
use super::ram::{Frame, Location, Ram, STACK_SIZE};
use super::{ProcessId, alu};
use crate::fault::Trap;
use crate::instruction::{Operator, Width};

/// The bytes that `CALL` pushes.
pub(super) const CALL_FRAME_SIZE: u8 = 3;

/// The registers of one process.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(4))] // So that a small core switches processes a word at a time.
pub(super) struct Context {
    pub(super) pc: u16,
    pub(super) flags: Unpacked,
    pub(super) may_write_flash: bool,
    pub(super) frame: Frame,
}

impl Context {
    pub(super) const fn new(process: ProcessId, pc: u16) -> Self {
        Context { pc, flags: Unpacked::CLEAR, may_write_flash: false, frame: Frame::empty(process) }
    }
}

#[derive(Clone, Debug)]
#[repr(C)] // Thumb reaches only the first bytes of a struct in one instruction.
pub(super) struct Cpu {
    pub(super) context: Context,
    pub(super) ram: Ram,
}

impl Cpu {
    /// Frees `bytes` of the stack, or reserves them if negative.
    #[inline(always)]
    pub(super) fn adjust_stack(&mut self, bytes: i32) -> Result<(), Trap> {
        self.context.frame.adjust(bytes)
    }

    #[inline(never)]
    pub(super) fn push(&mut self, width: Width, value: u32) -> Result<(), Trap> {
        self.adjust_stack(-(width as i32))?;
        self.ram.store(self.context.frame.top(), width, value).ok_or(Trap::StackOverflow)
    }

    #[inline(never)]
    pub(super) fn pop(&mut self, width: Width) -> Result<u32, Trap> {
        let top = self.context.frame.top();
        self.adjust_stack(width as i32)?;
        self.ram.load(top, width).ok_or(Trap::StackUnderflow)
    }

    #[inline(always)]
    pub(super) fn push_word(&mut self, word: u16) -> Result<(), Trap> {
        self.push(Width::Word, alu::align(word.into(), Width::Word))
    }

    #[inline(always)]
    pub(super) fn pop_word(&mut self) -> Result<u16, Trap> {
        Ok((self.pop(Width::Word)? >> 16) as u16)
    }

    #[inline(always)]
    pub(super) fn push_byte(&mut self, byte: u8) -> Result<(), Trap> {
        self.push(Width::Byte, alu::align(byte.into(), Width::Byte))
    }

    #[inline(always)]
    pub(super) fn pop_byte(&mut self) -> Result<u8, Trap> {
        Ok((self.pop(Width::Byte)? >> 24) as u8)
    }

    /// The left operand of an operator on the stack, which `CMP` and `BIT` also pop.
    #[inline(always)]
    pub(super) fn operand_on_stack(
        &mut self,
        width: Width,
        operator: Operator,
    ) -> Result<Location, Trap> {
        let (top, sp) = (self.context.frame.top(), self.context.frame.sp);
        self.adjust_stack(width as i32)?;
        if !matches!(operator, Operator::Cmp | Operator::Bit) {
            self.context.frame.sp = sp;
        }
        Ok(top)
    }

    /// An operand's address, with its offset popped and added if it has one.
    #[inline(always)]
    pub(super) fn address(&mut self, base: u16, has_offset: bool) -> Result<u16, Trap> {
        Ok(if has_offset { base.wrapping_add(self.pop_byte()?.into()) } else { base })
    }

    /// RAM from `address` on.
    #[inline(never)]
    pub(super) fn bytes_from(&mut self, address: u16) -> &mut [u8] {
        self.ram.bytes_from(self.context.frame.locate(address, 1))
    }

    /// Stands in for an operator that had nothing to read, and leaves the stack as deep as it would.
    #[inline(always)]
    pub(super) fn skip(&mut self, operator: Operator) -> Result<(), Trap> {
        if operator == Operator::Div { self.push_byte(0) } else { Ok(()) }
    }

    pub(super) fn call(&mut self, address: u16) -> Result<(), Trap> {
        if self.context.frame.sp < CALL_FRAME_SIZE {
            return Err(Trap::StackOverflow);
        }
        self.push_word(self.context.pc)?;
        self.push_byte(self.context.frame.lp)?;
        self.context.frame.lp = self.context.frame.sp;
        self.context.pc = address;
        Ok(())
    }

    pub(super) fn ret(&mut self) -> Result<(), Trap> {
        if self.context.frame.lp > STACK_SIZE - CALL_FRAME_SIZE {
            return Err(Trap::StackUnderflow);
        }
        self.context.frame.sp = self.context.frame.lp;
        self.context.frame.lp = self.pop_byte()?;
        self.context.pc = self.pop_word()?;
        Ok(())
    }
}
