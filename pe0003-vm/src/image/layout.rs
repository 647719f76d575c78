//! The records of an image.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned};

use crate::hal::Device;
use crate::instruction::Instruction;

/// The zero byte keeps it from ever being the start of a script.
pub(crate) const MAGIC: [u8; 4] = *b"PE3\0";
pub(crate) const VERSION: u16 = 1;
pub(crate) const NO_VECTOR: u16 = u16::MAX;
/// Without a table: an image is checked once, and 1 KiB of flash would be gone for good.
pub(crate) const CHECKSUM: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

#[derive(Clone, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Header {
    pub(crate) magic: [u8; 4],
    pub(crate) version: U16,
    pub(crate) data_words: U16,
    pub(crate) instructions: U16,
    pub(crate) elements: U16,
    pub(crate) initial_words: U32,
    pub(crate) strings: U16,
    pub(crate) string_bytes: U32,
    pub(crate) lines: U16,
    pub(crate) vectors: [U16; 3],
    /// Two bits a register; see [`width_position`].
    pub(crate) register_widths: [u8; 128],
}

/// An array indexed by a variable.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Element {
    pub(crate) array: U16,
    pub(crate) index: U16,
    /// Added to the index variable after the access.
    pub(crate) step: U16,
}

impl Header {
    pub(crate) const EMPTY: Self = Header {
        magic: MAGIC,
        version: U16::new(VERSION),
        data_words: U16::ZERO,
        instructions: U16::ZERO,
        elements: U16::ZERO,
        initial_words: U32::ZERO,
        strings: U16::ZERO,
        string_bytes: U32::ZERO,
        lines: U16::ZERO,
        vectors: [U16::new(NO_VECTOR); 3],
        register_widths: [0b10_10_10_10; 128],
    };

    /// With the checksum that ends the image.
    pub(crate) fn image_len(&self) -> usize {
        let bytes = |count: U16, each: usize| u32::from(count) * each as u32;
        let bounded = (size_of::<Self>() + size_of::<U32>()) as u32
            + bytes(self.instructions, Instruction::LENGTH)
            + bytes(self.elements, size_of::<Element>())
            + bytes(self.strings, size_of::<U32>())
            + bytes(self.lines, size_of::<U32>());
        let length = bounded
            .saturating_add(self.initial_words.get())
            .saturating_add(self.initial_words.get())
            .saturating_add(self.string_bytes.get());
        length.try_into().unwrap_or(usize::MAX)
    }
}

/// The byte of `register_widths` that holds a register's width, and the shift within it.
pub(crate) fn width_position(device: Device, address: u8) -> (usize, u8) {
    (usize::from(device == Device::Two) * 64 + usize::from(address / 4), address % 4 * 2)
}
