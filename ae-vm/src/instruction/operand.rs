/// The width of an operand. Values are big-endian, in memory and in code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Width {
    /// 8 bits: `.B`.
    Byte = 1,
    /// 16 bits: `.W`.
    Word = 2,
    /// 32 bits: `.L`.
    Long = 4,
}

impl Width {
    /// Every width, narrowest first.
    pub const ALL: [Self; 3] = [Self::Byte, Self::Word, Self::Long];

    /// 1, 2 or 4.
    pub const fn bytes(self) -> u8 {
        self as u8
    }

    /// The largest unsigned value.
    pub const fn mask(self) -> u32 {
        u32::MAX >> self.spare_bits()
    }

    /// The letter after a mnemonic's dot.
    pub const fn suffix(self) -> char {
        match self {
            Self::Byte => 'B',
            Self::Word => 'W',
            Self::Long => 'L',
        }
    }

    /// The bits of a `u32` that a value leaves unused.
    pub(crate) const fn spare_bits(self) -> u32 {
        32 - 8 * self as u32
    }
}

/// An operand in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Place {
    /// The address of its high byte.
    pub address: u16,
    /// Whether an unsigned byte is popped from the stack and added to the address.
    pub offset: bool,
}

impl Place {
    /// Exactly this address.
    pub const fn at(address: u16) -> Self {
        Place { address, offset: false }
    }

    /// This address plus an offset from the stack.
    pub const fn indexed(address: u16) -> Self {
        Place { address, offset: true }
    }
}

/// An operand that is only read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Source {
    /// A value in the instruction, at most the width's [`mask`](Width::mask).
    Immediate(u32),
    /// A value in memory.
    Memory(Place),
}

impl Source {
    pub(super) const fn size(self, width: Width) -> u16 {
        match self {
            Self::Immediate(_) => width as u16,
            Self::Memory(_) => 2,
        }
    }
}

/// The data of one direction of a `WRCMD`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Buffer {
    /// How many bytes, up to [`MAX_LEN`](Self::MAX_LEN).
    pub len: u8,
    /// Where they are.
    pub address: u16,
    /// Whether `address` holds a pointer to the bytes in place of the bytes.
    pub indirect: bool,
}

impl Buffer {
    /// The most bytes that move at once.
    pub const MAX_LEN: u8 = 32;
}
