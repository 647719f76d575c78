//! Variables, numbers and settings. A discriminant is the byte in the instruction.

/// How many of the variables are plain storage.
pub(crate) const LETTERS: usize = 26;

/// Anything that an instruction can name: `A` to `Z`, the memory they point to, or a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Variable(pub(crate) u8);

/// What a variable stands for. A letter is given by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Letter(u8),
    Memory(u8),
    Port(Port),
    DipSwitches,
    Peek,
    Serial,
    Received,
    Timer,
}

impl Variable {
    /// The variable with this code: a letter in either case, or one of `0 1 2 * @ % ?`.
    pub const fn new(code: u8) -> Option<Self> {
        match code {
            b'?'..=b'Z' | b'a'..=b'z' | b'0'..=b'2' | b'*' | b'%' => Some(Variable(code)),
            _ => None,
        }
    }

    /// Its byte in an instruction.
    pub const fn code(self) -> u8 {
        self.0
    }

    /// The index of `A` to `Z`. Any other code gives [`LETTERS`] or more.
    #[inline(always)]
    pub(crate) const fn letter_index(code: u8) -> usize {
        (code as usize).wrapping_sub(b'A' as usize)
    }

    #[inline(always)]
    pub(crate) const fn place(self) -> Place {
        match self.0 {
            b'a'.. => Place::Memory(self.0.wrapping_sub(b'a')),
            b'A'.. => Place::Letter(self.0.wrapping_sub(b'A')),
            b'@' => Place::Serial,
            b'?' => Place::Timer,
            b'0' => Place::Port(Port::Zero),
            b'1' => Place::Port(Port::One),
            b'2' => Place::DipSwitches,
            b'*' => Place::Peek,
            _ => Place::Received,
        }
    }
}

/// The last operand of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Operand {
    /// The `#` form.
    Number(u32),
    /// The `R` form.
    Variable(Variable),
}

/// The length of variables, and of the numbers in instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Width {
    /// As a macro starts.
    #[default]
    Bits16 = b'0',
    /// After `M D 1`.
    Bits32 = b'1',
}

impl Width {
    pub(super) const fn from_code(code: u8) -> Option<Self> {
        match code {
            b'0' => Some(Self::Bits16),
            b'1' => Some(Self::Bits32),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) const fn len(self) -> usize {
        match self {
            Self::Bits16 => 2,
            Self::Bits32 => 4,
        }
    }

    #[inline(always)]
    pub(crate) const fn mask(self) -> u32 {
        match self {
            Self::Bits16 => 0xFFFF,
            Self::Bits32 => u32::MAX,
        }
    }
}

/// The length of a memory access, low byte first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Access {
    /// One byte, as a macro starts.
    #[default]
    Bits8 = b'1',
    /// Two bytes.
    Bits16 = b'2',
    /// Four bytes.
    Bits32 = b'4',
}

impl Access {
    pub(super) const fn from_code(code: u8) -> Option<Self> {
        match code {
            b'1' => Some(Self::Bits8),
            b'2' => Some(Self::Bits16),
            b'4' => Some(Self::Bits32),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) const fn len(self) -> usize {
        self as usize & 7
    }
}

/// The memory that `a` to `z` reach.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Area {
    /// The running macro, as it starts. Only a macro in RAM can write to it.
    #[default]
    Macro = 0x00,
    /// Display memory, whose addresses wrap.
    Display = 0x20,
    /// General-purpose RAM.
    GeneralRam = 0x30,
    /// General-purpose FROM, read-only.
    GeneralFrom = 0x31,
    /// The RAM bit image.
    RamImage = 0x40,
    /// The FROM bit image, read-only.
    FromImage = 0x41,
    /// The memory switches, read-only.
    Switches = 0x51,
}

impl Area {
    pub(crate) const fn from_code(code: u8) -> Option<Self> {
        Some(match code {
            0x00 => Self::Macro,
            0x20 => Self::Display,
            0x30 => Self::GeneralRam,
            0x31 => Self::GeneralFrom,
            0x40 => Self::RamImage,
            0x41 => Self::FromImage,
            0x51 => Self::Switches,
            _ => return None,
        })
    }

    #[inline(always)]
    pub(crate) const fn is_read_only(self) -> bool {
        self as u8 & 1 == 1
    }
}

/// One of the two general-purpose ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Port {
    /// Eight bits.
    Zero = 0,
    /// Four bits.
    One = 1,
}

impl Port {
    /// The bits that it has.
    pub const fn mask(self) -> u8 {
        match self {
            Self::Zero => 0xFF,
            Self::One => 0x0F,
        }
    }

    pub(super) const fn from_code(code: u8) -> Option<Self> {
        match code {
            b'0' => Some(Self::Zero),
            b'1' => Some(Self::One),
            _ => None,
        }
    }

    pub(super) const fn code(self) -> u8 {
        b'0' | self as u8
    }
}
