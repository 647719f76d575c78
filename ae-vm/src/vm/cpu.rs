//! What the running process can do without the board: its registers, its stack and RAM.

use super::flags::Unpacked;
use super::ram::{Frame, Ram, STACK_SIZE};
use super::{ProcessId, alu};
use crate::fault::Trap;
use crate::instruction::Width;

/// The bytes that `CALL` pushes.
pub(super) const CALL_FRAME_SIZE: u8 = 3;

/// The registers of one process.
#[derive(Clone, Copy, Debug)]
#[repr(align(4))] // So that a small core switches processes a word at a time.
pub(super) struct Context {
    pub(super) pc: u16,
    pub(super) frame: Frame,
    pub(super) flags: Unpacked,
    pub(super) may_write_flash: bool,
}

impl Context {
    pub(super) const fn new(process: ProcessId, pc: u16) -> Self {
        Context { pc, frame: Frame::empty(process), flags: Unpacked::CLEAR, may_write_flash: false }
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
    pub(super) fn adjust_stack(&mut self, bytes: i8) -> Result<(), Trap> {
        self.context.frame = self.context.frame.adjusted(bytes)?;
        Ok(())
    }

    pub(super) fn push(&mut self, width: Width, value: u32) -> Result<(), Trap> {
        self.adjust_stack(-(width as i8))?;
        self.ram.store(self.context.frame.top(), width, value).ok_or(Trap::StackOverflow)
    }

    pub(super) fn pop(&mut self, width: Width) -> Result<u32, Trap> {
        let top = self.context.frame.top();
        self.adjust_stack(width as i8)?;
        self.ram.load(top, width).ok_or(Trap::StackUnderflow)
    }

    pub(super) fn push_word(&mut self, word: u16) -> Result<(), Trap> {
        self.push(Width::Word, alu::align(word.into(), Width::Word))
    }

    pub(super) fn pop_word(&mut self) -> Result<u16, Trap> {
        Ok((self.pop(Width::Word)? >> 16) as u16)
    }

    pub(super) fn push_byte(&mut self, byte: u8) -> Result<(), Trap> {
        self.push(Width::Byte, alu::align(byte.into(), Width::Byte))
    }

    pub(super) fn pop_byte(&mut self) -> Result<u8, Trap> {
        Ok((self.pop(Width::Byte)? >> 24) as u8)
    }

    pub(super) fn call(&mut self, address: u16) -> Result<(), Trap> {
        self.context.frame.adjusted(-(CALL_FRAME_SIZE as i8))?;
        self.push_word(self.context.pc)?;
        self.push_byte(self.context.frame.lp)?;
        self.context.frame.lp = self.context.frame.sp;
        self.context.pc = address;
        Ok(())
    }

    /// Returns from a call, or says that there is no caller.
    pub(super) fn ret(&mut self) -> Result<bool, Trap> {
        let frame = &mut self.context.frame;
        if frame.lp > STACK_SIZE {
            return Err(Trap::StackUnderflow);
        }
        frame.sp = frame.lp;
        if frame.lp == STACK_SIZE {
            return Ok(false);
        }
        self.context.frame.lp = self.pop_byte()?;
        self.context.pc = self.pop_word()?;
        Ok(true)
    }
}

impl Frame {
    /// With `bytes` of the stack freed, or reserved if negative.
    #[inline(always)]
    pub(super) fn adjusted(self, bytes: i8) -> Result<Self, Trap> {
        let sp = i32::from(self.sp) + i32::from(bytes);
        if sp as u32 <= STACK_SIZE.into() {
            Ok(Frame { sp: sp as u8, ..self })
        } else if bytes < 0 {
            Err(Trap::StackOverflow)
        } else {
            Err(Trap::StackUnderflow)
        }
    }
}
