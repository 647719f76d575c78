//! The parts of the address space that the compiler treats in a way of their own.

use core::ops::Range;

pub(super) use crate::hal::{ERASED, FLASH_SIZE, PAGE_SIZE};

pub(super) const PAGES: i64 = (FLASH_SIZE / PAGE_SIZE) as i64;
pub(super) const STACK_SIZE: i32 = 96;

/// Reading or writing here moves a byte through a peripheral, and sets `EOF`.
pub(super) const FLOW: Range<u16> = 0x7B00..0x7C00;
pub(super) const GLOBALS: Range<u16> = 0x7C00..0x7C40;
/// The low byte is a signed distance from the frame pointer.
pub(super) const FRAME: Range<u16> = 0x7D00..0x7E00;
/// Above what `CALL` pushed.
pub(super) const LAST_PARAMETER: u16 = FRAME.start + 3;
const USER_REGISTERS: Range<u16> = 0x7F8B..0x7FFB;

/// Whether there is only memory at an address, and no peripheral.
pub(super) fn is_plain(address: u16) -> bool {
    [0..FLASH_SIZE as u16, GLOBALS, FRAME, USER_REGISTERS].iter().any(|it| it.contains(&address))
}
