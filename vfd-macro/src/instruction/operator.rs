//! Operations and comparisons. A discriminant is the instruction's mode byte.

use super::Width;

/// What [`Instruction::Let`](super::Instruction::Let) does. All arithmetic is unsigned and wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Operation {
    /// Copies, without reading the target.
    Assign = b'=',
    /// Adds.
    Add = b'+',
    /// Subtracts.
    Subtract = b'-',
    /// Multiplies.
    Multiply = b'*',
    /// Divides.
    Divide = b'/',
    /// Takes the remainder.
    Remainder = b'%',
    /// Bitwise or.
    Or = b'|',
    /// Bitwise and.
    And = b'&',
    /// Bitwise exclusive or.
    Xor = b'^',
    /// Shifts left by the low five bits of a number.
    ShiftLeft = b'<',
    /// Shifts right by the low five bits of a number.
    ShiftRight = b'>',
    /// Adds 1.
    Increment = b'i',
    /// Subtracts 1.
    Decrement = b'd',
}

impl Operation {
    #[inline(always)]
    pub(crate) const fn from_code(code: u8) -> Option<Self> {
        Some(match code {
            b'=' => Self::Assign,
            b'+' => Self::Add,
            b'-' => Self::Subtract,
            b'*' => Self::Multiply,
            b'/' => Self::Divide,
            b'%' => Self::Remainder,
            b'|' => Self::Or,
            b'&' => Self::And,
            b'^' => Self::Xor,
            b'<' => Self::ShiftLeft,
            b'>' => Self::ShiftRight,
            b'i' => Self::Increment,
            b'd' => Self::Decrement,
            _ => return None,
        })
    }

    /// How many bytes its number takes.
    #[inline(always)]
    pub(crate) const fn number_len(self, width: Width) -> usize {
        match self {
            Self::Increment | Self::Decrement => 0,
            Self::ShiftLeft | Self::ShiftRight => 1,
            _ => width.len(),
        }
    }

    /// Whether its source may be a variable.
    #[inline(always)]
    pub(crate) const fn takes_variable(self) -> bool {
        self.number_len(Width::Bits16) > 1
    }

    /// The result before it is cut to the width, or `None` for a division by zero.
    #[inline(always)]
    pub(crate) const fn apply(self, left: u32, right: u32) -> Option<u32> {
        Some(match self {
            Self::Assign => right,
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::Divide => return left.checked_div(right),
            Self::Remainder => return left.checked_rem(right),
            Self::Or => left | right,
            Self::And => left & right,
            Self::Xor => left ^ right,
            Self::ShiftLeft => left.wrapping_shl(right),
            Self::ShiftRight => left.wrapping_shr(right),
            Self::Increment => left.wrapping_add(1),
            Self::Decrement => left.wrapping_sub(1),
        })
    }
}

/// How [`Instruction::Branch`](super::Instruction::Branch) compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8)]
pub enum Condition {
    /// `=`
    Equal = b'=',
    /// `!=`
    NotEqual = b'!',
    /// `<`
    Less = b'<',
    /// `>`
    Greater = b'>',
    /// `<=`
    LessOrEqual = b'(',
    /// `>=`
    GreaterOrEqual = b')',
}

impl Condition {
    #[inline(always)]
    pub(crate) const fn from_code(code: u8) -> Option<Self> {
        Some(match code {
            b'=' => Self::Equal,
            b'!' => Self::NotEqual,
            b'<' => Self::Less,
            b'>' => Self::Greater,
            b'(' => Self::LessOrEqual,
            b')' => Self::GreaterOrEqual,
            _ => return None,
        })
    }

    #[inline(always)]
    pub(crate) const fn holds(self, left: u32, right: u32) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::Greater => left > right,
            Self::LessOrEqual => left <= right,
            Self::GreaterOrEqual => left >= right,
        }
    }
}
