//! C-BUS: each access, a stream included, is one SPI transaction.
//!
//! A stream can be as long as the data, and there is no buffer. So its words are turned into wire
//! order where they lie, and turned back afterwards.

use core::slice;

use embedded_hal::spi::Operation;
use zerocopy::IntoBytes;

use super::execute::{Execution, Outcome};
use crate::FaultKind;
use crate::hal::{Device, Hardware};
use crate::instruction::Operand;

/// A register of the selected device.
#[derive(Clone, Copy)]
struct Register {
    device: Device,
    address: u8,
    width: u8,
}

type Transfer<B> = fn(Register, &mut B, &mut [u16]) -> Result<(), <B as Hardware>::Error>;

impl<B: Hardware> Execution<'_, B> {
    pub(super) fn read_register(&mut self, address: u8) -> Outcome<u16> {
        let mut value = 0;
        let result = self.register(address).read(self.board, slice::from_mut(&mut value));
        self.check(result.map(|()| value))
    }

    pub(super) fn write_register(&mut self, address: u8, value: u16) -> Outcome<()> {
        let result = self.register(address).write(self.board, &mut [value]);
        self.check(result)
    }

    pub(super) fn read_stream(
        &mut self,
        address: u8,
        start: Operand,
        count: Operand,
    ) -> Outcome<()> {
        self.stream(address, start, count, Register::read)
    }

    pub(super) fn write_stream(
        &mut self,
        address: u8,
        start: Operand,
        count: Operand,
    ) -> Outcome<()> {
        self.stream(address, start, count, Register::write)
    }

    fn stream(
        &mut self,
        address: u8,
        start: Operand,
        count: Operand,
        transfer: Transfer<B>,
    ) -> Outcome<()> {
        let start = usize::from(self.address_of(start)?);
        let count = self.load(count)?;
        if count > 0 {
            let register = self.register(address);
            let Some(words) = self.memory.data.get_mut(start..start.saturating_add(count.into()))
            else {
                return Err(self.fault(FaultKind::DataIndexOutOfRange));
            };
            let result = transfer(register, self.board, words);
            self.check(result)?;
            // The first item is paid for as the instruction's own step.
            self.budget = self.budget.saturating_sub((count - 1).into());
        }
        Ok(())
    }

    fn register(&self, address: u8) -> Register {
        let device = self.state.device;
        Register { device, address, width: self.program.register_width(device, address) }
    }
}

impl Register {
    #[inline]
    fn read<B: Hardware>(self, board: &mut B, words: &mut [u16]) -> Result<(), B::Error> {
        words.fill(0);
        let data = Operation::Read(self.wire_bytes(words));
        let result = board.transaction(self.device, &mut [Operation::Write(&[self.address]), data]);
        self.unpack(words);
        result
    }

    #[inline]
    fn write<B: Hardware>(self, board: &mut B, words: &mut [u16]) -> Result<(), B::Error> {
        self.pack(words);
        let mut operations =
            [Operation::Write(&[self.address]), Operation::Write(self.wire_bytes(words))];
        // Some SPI drivers refuse an empty write, and most scripts begin with one: the reset.
        let used = if self.width == 0 { 1 } else { 2 };
        let result = board.transaction(self.device, operations.get_mut(..used).unwrap_or_default());
        self.unpack(words);
        result
    }

    #[inline]
    fn wire_bytes(self, words: &mut [u16]) -> &mut [u8] {
        let length = words.len().wrapping_mul(self.width.into());
        words.as_mut_bytes().get_mut(..length).unwrap_or_default()
    }

    /// Brings the bytes that go on the wire to the front. Nothing is lost, only moved.
    #[inline]
    fn pack(self, words: &mut [u16]) {
        to_or_from_big_endian(words);
        if self.width == 1 {
            (0..words.len()).for_each(|item| swap_with_low_byte(words, item));
        }
    }

    #[inline]
    fn unpack(self, words: &mut [u16]) {
        if self.width == 1 {
            (0..words.len()).rev().for_each(|item| swap_with_low_byte(words, item));
        }
        to_or_from_big_endian(words);
    }
}

#[inline]
fn to_or_from_big_endian(words: &mut [u16]) {
    for word in words {
        *word = word.to_be();
    }
}

/// Swaps byte number `item` with the low byte of big-endian word number `item`.
#[inline]
fn swap_with_low_byte(words: &mut [u16], item: usize) {
    let word_end = item.wrapping_add(1).wrapping_mul(2);
    if let Some([front, .., low]) = words.as_mut_bytes().get_mut(item..word_end) {
        core::mem::swap(front, low);
    }
}
