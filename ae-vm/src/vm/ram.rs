//! The four stacks, the globals and the user registers, in one array.

use core::ops::Range;

use super::ProcessId;
use crate::instruction::Width;

pub(super) const STACK_SIZE: u8 = 96;
const GLOBALS_SIZE: u8 = 64;
pub(super) const USER_REGISTERS: Range<u16> = 0x7F8B..0x7FFB;
const USER_SIZE: u8 = (USER_REGISTERS.end - USER_REGISTERS.start) as u8;

const GLOBALS_INDEX: usize = ProcessId::ALL.len() * STACK_SIZE as usize;
const USER_INDEX: usize = GLOBALS_INDEX + GLOBALS_SIZE as usize;
const RAM_SIZE: usize = USER_INDEX + USER_SIZE as usize;

/// The running process's stack, by position.
pub(super) const STACK_PAGE: u8 = 0x78;
const GLOBALS_PAGE: u8 = 0x7C;
/// The running process's stack, relative to `lp`.
pub(super) const LOCALS_PAGE: u8 = 0x7D;
const USER_PAGE: u8 = (USER_REGISTERS.start >> 8) as u8;

/// Where a process's stack is in [`Ram`], and how far it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    /// The index of the stack's position 0.
    pub(super) base: u16,
    /// The position of the top byte. At most [`STACK_SIZE`].
    pub(super) sp: u8,
    /// The position that locals and parameters are counted from. A program can make it anything.
    pub(super) lp: u8,
}

/// An address in [`Ram`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) index: usize,
    /// The bytes from there to the end of the stack, the globals or the user registers.
    #[expect(dead_code)]
    pub(super) room: usize,
}

impl Frame {
    pub(super) const fn empty(process: ProcessId) -> Self {
        Frame { base: process as u16 * STACK_SIZE as u16, sp: STACK_SIZE, lp: STACK_SIZE }
    }

    /// The index of the top byte.
    #[inline(always)]
    pub(super) fn top(self) -> usize {
        usize::from(self.base) + usize::from(self.sp)
    }

    /// Where `len` bytes at `address` are, if all of them are in one area of RAM.
    #[inline(always)]
    pub(super) fn locate(self, address: u16, len: usize) -> Option<Span> {
        let (page, low) = ((address >> 8) as u8, address as u8);
        let (start, size, position) = if page == LOCALS_PAGE {
            let position = usize::from(self.lp).wrapping_add_signed((low as i8).into());
            (self.base.into(), STACK_SIZE, position)
        } else if page == GLOBALS_PAGE {
            (GLOBALS_INDEX, GLOBALS_SIZE, low.into())
        } else if page == USER_PAGE {
            (USER_INDEX, USER_SIZE, low.wrapping_sub(USER_REGISTERS.start as u8).into())
        } else if page == STACK_PAGE {
            (self.base.into(), STACK_SIZE, low.into())
        } else {
            return None;
        };
        let room = usize::from(size).checked_sub(position)?;
        (len <= room).then_some(Span { index: start.wrapping_add(position), room })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Ram([u8; RAM_SIZE]);

impl Ram {
    pub(super) const ZERO: Self = Ram([0; RAM_SIZE]);

    /// A left-aligned value.
    #[inline(always)]
    pub(super) fn load(&self, index: usize, width: Width) -> Option<u32> {
        load(&self.0, index, width)
    }

    /// Stores a left-aligned value.
    #[inline(always)]
    pub(super) fn store(&mut self, index: usize, width: Width, value: u32) -> Option<()> {
        let [a, b, c, d] = value.to_be_bytes();
        match width {
            Width::Byte => *self.0.get_mut(index)? = a,
            Width::Word => *self.chunk(index)? = [a, b],
            Width::Long => *self.chunk(index)? = [a, b, c, d],
        }
        Some(())
    }

    /// Up to `len` bytes from `index` on.
    pub(super) fn bytes(&mut self, index: usize, len: usize) -> &mut [u8] {
        self.0.get_mut(index..index.wrapping_add(len)).unwrap_or_default()
    }

    pub(super) fn stack(&self, frame: Frame) -> &[u8] {
        self.0.get(frame.top()..usize::from(frame.base) + usize::from(STACK_SIZE)).unwrap_or(&[])
    }

    #[inline(always)]
    fn chunk<const N: usize>(&mut self, index: usize) -> Option<&mut [u8; N]> {
        self.0.get_mut(index..index.wrapping_add(N))?.try_into().ok()
    }
}

/// The left-aligned value at `index`.
#[inline(always)]
pub(super) fn load(bytes: &[u8], index: usize, width: Width) -> Option<u32> {
    let chunk = |len: usize| bytes.get(index..index.wrapping_add(len));
    Some(match width {
        Width::Byte => u32::from(*bytes.get(index)?) << 24,
        Width::Word => u32::from(u16::from_be_bytes(chunk(2)?.try_into().ok()?)) << 16,
        Width::Long => u32::from_be_bytes(chunk(4)?.try_into().ok()?),
    })
}

/// The index of an address in [`USER_REGISTERS`].
pub(super) fn user_index(address: u16) -> usize {
    USER_INDEX + usize::from(address.wrapping_sub(USER_REGISTERS.start))
}
