//! The records of an image.

use core::ops::Range;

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
    /// How many entries each section has.
    pub(crate) counts: [U32; SECTIONS],
    pub(crate) vectors: [U16; 3],
    /// Two bits a register; see [`width_position`].
    pub(crate) register_widths: [u8; 128],
}

/// The code, the elements, and then each [`Table`].
pub(crate) const SECTIONS: usize = 6;

#[derive(Clone, Copy)]
pub(crate) enum Table {
    InitialData,
    StringEnds,
    StringText,
    Lines,
}

/// The bytes of one entry in each section.
const ENTRY_SIZES: [u8; SECTIONS] =
    [Instruction::LENGTH as u8, size_of::<Element>() as u8, 2, 4, 1, 4];
/// More entries than any section can use. Counts are cut to it, so that no length overflows.
const TOO_MANY: u32 = 1 << 26;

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
        counts: [U32::ZERO; SECTIONS],
        vectors: [U16::new(NO_VECTOR); 3],
        register_widths: [0b10_10_10_10; 128],
    };

    pub(crate) fn element_count(&self) -> usize {
        usize::from(self.counts[1].get() as u16)
    }

    /// Tells `place` where each section lies, and returns the length of the whole image.
    #[inline]
    pub(crate) fn lay_out(&self, mut place: impl FnMut(usize, Range<usize>)) -> usize {
        let mut end = size_of::<Self>();
        for (section, (count, size)) in (0..SECTIONS).zip(self.counts.iter().zip(&ENTRY_SIZES)) {
            let length = count.get().min(TOO_MANY).wrapping_mul(u32::from(*size));
            let start = end;
            end = end.saturating_add(length.try_into().unwrap_or(usize::MAX));
            place(section, start..end);
        }
        end.saturating_add(size_of::<U32>())
    }
}

/// The byte of `register_widths` that holds a register's width, and the shift within it.
pub(crate) fn width_position(device: Device, address: u8) -> (usize, u8) {
    (usize::from(device == Device::Two) * 64 + usize::from(address / 4), address % 4 * 2)
}
