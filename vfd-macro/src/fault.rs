//! What can go wrong at run time.

/// A Program Macro Error or a failure of the board, and the instruction that met it.
///
/// The macro stays at that instruction. Running it again tries the instruction again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("{kind} at address {pc:04X}")]
#[non_exhaustive]
pub struct Fault<E> {
    /// The address of the instruction.
    pub pc: u16,
    /// What went wrong.
    pub kind: FaultKind<E>,
}

/// The cause of a [`Fault`]. `E` is the board's [`HardwareError`](crate::hal::HardwareError).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FaultKind<E> {
    /// A call or an event would have been the ninth level.
    #[error("calls nested deeper than eight")]
    CallStackOverflow,
    /// A return had no call or event to return from.
    #[error("return without a call")]
    CallStackUnderflow,
    /// A push found 32 values on the stack.
    #[error("push onto a full stack")]
    StackOverflow,
    /// A pop found none.
    #[error("pop from an empty stack")]
    StackUnderflow,
    /// A division or a remainder by zero.
    #[error("division by zero")]
    DivideByZero,
    /// The macro ran off its end, or a jump, a call or an event led outside it.
    #[error("execution left the macro")]
    PcOutOfRange,
    /// A memory access reached outside its area.
    #[error("address outside its memory area")]
    BadAddress,
    /// A part of the board failed.
    #[error("{0}")]
    Hardware(E),
}

impl<E> FaultKind<E> {
    /// A stable kebab-case name, for reports.
    pub const fn name(&self) -> &'static str {
        match self {
            Self::CallStackOverflow => "call-stack-overflow",
            Self::CallStackUnderflow => "call-stack-underflow",
            Self::StackOverflow => "stack-overflow",
            Self::StackUnderflow => "stack-underflow",
            Self::DivideByZero => "divide-by-zero",
            Self::PcOutOfRange => "pc-out-of-range",
            Self::BadAddress => "bad-address",
            Self::Hardware(_) => "hardware",
        }
    }

    /// What a macro's author can do about it, where there is something to say.
    pub const fn help(&self) -> Option<&'static str> {
        Some(match self {
            Self::CallStackOverflow => {
                "an event counts as a level; look for a jump out of a subroutine"
            }
            Self::CallStackUnderflow => "is an `END` (BK) missing above the subroutine?",
            Self::StackOverflow => "the stack holds 32 values; every `PUSH` needs its `POP`",
            Self::StackUnderflow => "every `POP` needs its `PUSH`",
            Self::DivideByZero => "test the divisor first",
            Self::PcOutOfRange => "check the jump, or add `END` (BK) where the macro should stop",
            Self::BadAddress => "check the address, the `AREA` (SG) and the `ACCESS` (W)",
            Self::Hardware(_) => return None,
        })
    }
}
