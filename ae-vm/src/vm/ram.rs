//! The four stacks, the globals and the user registers, in one array.

use core::ops::Range;

use super::ProcessId;
use crate::fault::Trap;
use crate::instruction::Width;

pub(super) const STACK_SIZE: u8 = 96;
const GLOBALS_SIZE: u8 = 64;
pub(super) const USER_REGISTERS: Range<u16> = 0x7F8B..0x7FFB;
const USER_SIZE: u8 = (USER_REGISTERS.end - USER_REGISTERS.start) as u8;

const GLOBALS_INDEX: usize = ProcessId::ALL.len() * STACK_SIZE as usize;
const USER_INDEX: usize = GLOBALS_INDEX + GLOBALS_SIZE as usize;
const RAM_SIZE: usize = USER_INDEX + USER_SIZE as usize;

/// The running process's stack, by position.
const STACK: u16 = 0x7800;
const GLOBALS: u16 = 0x7C00;
/// The running process's stack, relative to `lp`.
const LOCALS_PAGE: u8 = 0x7D;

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

/// Where an operand is: an index into [`Ram`], or an address that is somewhere else.
///
/// The second kind lies past the end of RAM, so one bounds check also tells the two apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Location(pub(super) usize);

impl Location {
    #[inline(always)]
    fn elsewhere(address: u16) -> Self {
        Location(!usize::from(address))
    }

    /// The address of a location that is not in RAM.
    #[inline(always)]
    pub(super) fn address(self) -> u16 {
        !self.0 as u16
    }

    #[inline(always)]
    pub(super) fn is_ram(self) -> bool {
        self.0 < RAM_SIZE
    }
}

impl Frame {
    pub(super) const fn empty(process: ProcessId) -> Self {
        Frame { base: process as u16 * STACK_SIZE as u16, sp: STACK_SIZE, lp: STACK_SIZE }
    }

    #[inline(always)]
    pub(super) fn top(self) -> Location {
        Location(usize::from(self.base) + usize::from(self.sp))
    }

    #[inline(always)]
    pub(super) fn has_caller(self) -> bool {
        self.lp != STACK_SIZE
    }

    /// Frees `bytes` of the stack, or reserves them if negative.
    #[inline(always)]
    pub(super) fn adjust(&mut self, bytes: i32) -> Result<(), Trap> {
        let sp = i32::from(self.sp).wrapping_add(bytes);
        if sp as u32 > STACK_SIZE.into() {
            return Err(if bytes < 0 { Trap::StackOverflow } else { Trap::StackUnderflow });
        }
        self.sp = sp as u8;
        Ok(())
    }

    /// Where `len` bytes at `address` are. They count as RAM only if all are in one area of it.
    #[inline(never)]
    pub(super) fn locate(&self, address: u16, len: usize) -> Location {
        self.locate_inline(address, len)
    }

    /// [`locate`](Self::locate) for the one caller that is worth its size.
    #[inline(always)]
    pub(super) fn locate_inline(&self, address: u16, len: usize) -> Location {
        let global = address.wrapping_sub(GLOBALS);
        let user = address.wrapping_sub(USER_REGISTERS.start);
        let (start, position) = if fits(global, len, GLOBALS_SIZE) {
            (GLOBALS_INDEX, global)
        } else {
            let is_local = address >> 8 == LOCALS_PAGE.into();
            let stack = if is_local { self.local_position(address) } else { address ^ STACK };
            if fits(stack, len, STACK_SIZE) {
                (self.base.into(), stack)
            } else if fits(user, len, USER_SIZE) {
                (USER_INDEX, user)
            } else {
                return Location::elsewhere(address);
            }
        };
        Location(start + usize::from(position))
    }

    /// The largest offset from `address`, which is in RAM, that keeps `len` bytes in the same area.
    pub(super) fn offsets_from(self, address: u16, len: usize) -> usize {
        let start = self.locate(address, len).0;
        let is_in_step = |offset: &u8| {
            let location = self.locate(address.wrapping_add((*offset).into()), len);
            location.0 == start.wrapping_add((*offset).into())
        };
        (1..=u8::MAX).take_while(is_in_step).last().map_or(0, usize::from)
    }

    #[inline(always)]
    fn local_position(self, address: u16) -> u16 {
        u16::from(self.lp).wrapping_add_signed((address as i8).into())
    }

    /// What `PUSHLA` pushes: an address that means the same in every frame of the process.
    pub(super) fn pointer_to(self, address: u16) -> Option<u16> {
        if address >> 8 != LOCALS_PAGE.into() {
            return Some(address);
        }
        let position = self.local_position(address);
        (position < STACK_SIZE.into()).then_some(STACK | position)
    }
}

#[inline(always)]
fn fits(position: u16, len: usize, size: u8) -> bool {
    usize::from(position).wrapping_add(len) <= size.into()
}

/// Spare bytes at the end give a value of any width the same bounds check.
#[derive(Clone, Debug)]
pub(super) struct Ram([u8; RAM_SIZE + 4]);

impl Ram {
    pub(super) const ZERO: Self = Ram([0; _]);

    /// A left-aligned value, or `None` if the location is not in RAM.
    #[inline(always)]
    pub(super) fn load(&self, location: Location, width: Width) -> Option<u32> {
        if !location.is_ram() {
            return None;
        }
        Some(load(self.0.get(location.0..)?.first_chunk()?, width))
    }

    /// Stores a left-aligned value, or gives `None` if the location is not in RAM.
    #[inline(always)]
    pub(super) fn store(&mut self, location: Location, width: Width, value: u32) -> Option<()> {
        store(self.slot(location)?, width, value);
        Some(())
    }

    /// The bytes of a value of any width, or `None` if the location is not in RAM.
    #[inline(always)]
    pub(super) fn slot(&mut self, location: Location) -> Option<&mut [u8; 4]> {
        if location.is_ram() { self.0.get_mut(location.0..)?.first_chunk_mut() } else { None }
    }

    /// The bytes from a location on.
    pub(super) fn bytes_from(&mut self, location: Location) -> &mut [u8] {
        self.0.get_mut(location.0..).unwrap_or_default()
    }

    /// What is on a stack, top first.
    pub(super) fn stack(&self, frame: Frame) -> &[u8] {
        let end = usize::from(frame.base) + usize::from(STACK_SIZE);
        self.0.get(frame.top().0..end).unwrap_or_default()
    }

    pub(super) fn clear_stack(&mut self, frame: Frame) {
        let start = usize::from(frame.base);
        self.0.get_mut(start..start + usize::from(STACK_SIZE)).unwrap_or_default().fill(0);
    }
}

/// The left-aligned value at the start of `bytes`.
#[inline(always)]
pub(super) fn load(bytes: &[u8; 4], width: Width) -> u32 {
    if width == Width::Byte {
        return u32::from(bytes[0]) << 24;
    }
    let ([high @ .., _, _], [_, _, low @ ..]) = (bytes, bytes);
    let high = u32::from(u16::from_be_bytes(*high)) << 16;
    if width == Width::Word { high } else { high | u32::from(u16::from_be_bytes(*low)) }
}

/// Stores a left-aligned value at the start of `bytes`.
#[inline(always)]
pub(super) fn store(bytes: &mut [u8; 4], width: Width, value: u32) {
    let [a, b, c, d] = value.to_be_bytes();
    bytes[0] = a;
    if width != Width::Byte {
        bytes[1] = b;
        if width != Width::Word {
            (bytes[2], bytes[3]) = (c, d);
        }
    }
}
