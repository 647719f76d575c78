//! The numbers that select a device and its memory.

use core::fmt;

use super::Block;

/// A device's number on a shared line, 0 to 7.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Node(u8);

impl Node {
    /// Node 0, to which every device answers.
    pub const ANY: Node = Node(0);

    /// The node of this number, if it is 7 or less.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 8 { Some(Node(number)) } else { None }
    }

    /// Its number.
    pub const fn number(self) -> u8 {
        self.0
    }

    pub(crate) const fn digit(self) -> u8 {
        b'0' | self.0
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The kinds of memory that `M` and `N` reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Memory {
    /// The default property of the object at the address, as a decimal number.
    Property,
    /// The bank of RAM and the bits of each byte that the sub-address names.
    Ram,
    /// The internal EEPROM, of 256 bytes.
    Eeprom,
    /// The I2C device that the sub-address names.
    I2c(Addressing),
}

/// How many bytes of location follow the address of an I2C device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Addressing {
    /// Two, high byte first, as for a 24LC256. The ooPIC calls it 23-bit.
    TwoBytes,
    /// One, as for most sensors. The ooPIC calls it 10-bit.
    OneByte,
    /// None. The ooPIC calls it 7-bit.
    DeviceOnly,
}

/// The register that `H` sets: which memory, how much of it, and whether the address moves.
///
/// ```
/// use scp::command::{Memory, MemoryType};
///
/// assert_eq!(MemoryType::new(Memory::Ram).with_block_len(2).with_address_held().bits(), 145);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct MemoryType(u8);

impl MemoryType {
    const HOLD: u8 = 0x80;
    const BLOCK: u8 = 0x07;
    /// Selects no memory, so that a stray `N` is refused.
    pub(crate) const NOTHING: Self = MemoryType(0x30);

    /// Blocks of one byte, with an address that moves on.
    pub const fn new(memory: Memory) -> Self {
        MemoryType(match memory {
            Memory::Property => 0x00,
            Memory::Ram => 0x10,
            Memory::Eeprom => 0x20,
            Memory::I2c(Addressing::TwoBytes) => 0x40,
            Memory::I2c(Addressing::OneByte) => 0x50,
            Memory::I2c(Addressing::DeviceOnly) => 0x60,
        })
    }

    /// Makes `M` read this many bytes, brought within 1 to 8.
    #[must_use]
    pub const fn with_block_len(self, len: usize) -> Self {
        let field = if len > Block::CAPACITY { Self::BLOCK } else { len.saturating_sub(1) as u8 };
        MemoryType(self.0 & !Self::BLOCK | field)
    }

    /// Keeps the address where it is.
    #[must_use]
    pub const fn with_address_held(self) -> Self {
        MemoryType(self.0 | Self::HOLD)
    }

    /// The memory, unless the bits name none.
    pub const fn memory(self) -> Option<Memory> {
        Some(match self.0 & 0x70 {
            0x00 => Memory::Property,
            0x10 => Memory::Ram,
            0x20 => Memory::Eeprom,
            0x40 => Memory::I2c(Addressing::TwoBytes),
            0x50 => Memory::I2c(Addressing::OneByte),
            0x60 => Memory::I2c(Addressing::DeviceOnly),
            _ => return None,
        })
    }

    /// How many bytes `M` reads, 1 to 8.
    pub const fn block_len(self) -> usize {
        (self.0 & Self::BLOCK) as usize + 1
    }

    /// Whether the address stays where it is.
    pub const fn is_address_held(self) -> bool {
        self.0 & Self::HOLD != 0
    }

    /// From the number on the wire.
    pub const fn from_bits(bits: u8) -> Self {
        MemoryType(bits)
    }

    /// The number on the wire.
    pub const fn bits(self) -> u8 {
        self.0
    }
}

/// One of the four banks of RAM. An ooPIC keeps objects in bank 0 and plain variables in bank 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[expect(missing_docs, reason = "the names are the numbers")]
pub enum Bank {
    Zero,
    One,
    Two,
    Three,
}

impl Bank {
    /// The bytes in a bank.
    pub const LEN: usize = 128;
}

/// Some adjacent bits of a byte of RAM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct BitField(u8);

impl BitField {
    /// All eight bits.
    pub const BYTE: BitField = BitField(0);

    /// `width` bits from bit `shift` upward, if they fit a byte.
    pub const fn new(shift: u8, width: u8) -> Option<Self> {
        let fits = width != 0 && shift.saturating_add(width) <= 8;
        if fits { Some(BitField((shift << 3) | (width & 7))) } else { None }
    }

    /// The field of `byte`, right-aligned.
    pub const fn extract(self, byte: u8) -> u8 {
        (byte & self.mask()) >> self.shift()
    }

    /// `byte` with the low bits of `value` in the field.
    pub const fn insert(self, byte: u8, value: u8) -> u8 {
        (byte & !self.mask()) | ((value << self.shift()) & self.mask())
    }

    const fn shift(self) -> u8 {
        (self.0 >> 3) & 7
    }

    const fn mask(self) -> u8 {
        // A width of 0 means 8.
        (0xFF >> (self.0.wrapping_neg() & 7)) << self.shift()
    }
}

/// The register that `L` sets: a bank and a bit field for RAM, or a device address for I2C.
///
/// ```
/// use scp::command::{Bank, BitField, SubAddress};
///
/// let upper_nibble = BitField::new(4, 4).unwrap();
/// assert_eq!(SubAddress::ram(Bank::Zero, upper_nibble).bits(), 36);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct SubAddress(u8);

impl SubAddress {
    /// Selects these bits of each byte in this bank.
    pub const fn ram(bank: Bank, field: BitField) -> Self {
        SubAddress(((bank as u8) << 6) | field.0)
    }

    /// The bank that it selects in RAM.
    pub const fn bank(self) -> Bank {
        match self.0 >> 6 {
            0 => Bank::Zero,
            1 => Bank::One,
            2 => Bank::Two,
            _ => Bank::Three,
        }
    }

    /// The bits that it selects in RAM.
    pub const fn field(self) -> BitField {
        BitField(self.0 & 0x3F)
    }

    /// From the number on the wire, which for I2C is the 7-bit device address.
    pub const fn from_bits(bits: u8) -> Self {
        SubAddress(bits)
    }

    /// The number on the wire.
    pub const fn bits(self) -> u8 {
        self.0
    }
}
