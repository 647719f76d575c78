//! The bytecode: a typed [`Instruction`], its bytes and its text.
//!
//! ```
//! use ae_vm::instruction::Instruction;
//!
//! let bytes = [0x91, 0x10, 0x7C, 0x00, 0x01, 0x2C];
//! let instruction = Instruction::decode(&bytes).unwrap();
//! assert_eq!(instruction.to_string(), "ADD.W @$7C00,300");
//! assert_eq!(*instruction.encode().unwrap(), bytes);
//! ```

pub(crate) mod code;
mod decode;
mod display;
mod encode;
mod opcode;
mod operand;
mod operator;

pub use encode::Encoded;
pub use operand::{Buffer, Place, Source, Width};
pub use operator::{Condition, Operator};

pub(crate) use opcode::{Opcode, Window};

/// One instruction of the BAE0911.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Instruction {
    /// Sleeps for this many 256ths of a second.
    Wait(u16),
    /// Pushes a frame and goes to an address.
    Call(u16),
    /// Goes to an address.
    Jmp(u16),
    /// Drops the frame and returns. With no caller, ends the process.
    Ret,
    /// Does nothing. At address 0, it starts process 0 at power-on.
    Nop,
    /// Clears C.
    Clrc,
    /// Sets C.
    Setc,
    /// Ends the process.
    End,
    /// Widens the top value by a zero byte.
    Grow,
    /// Widens the top value by a byte that repeats its sign.
    Grows,
    /// Drops the top value's high byte.
    Shrink,
    /// Drops the top value's high byte. If that was negative, sets the sign of what is left.
    Shrinks,
    /// Pops a word and goes there.
    Sjmp,
    /// Pops a byte and goes to that entry of the table of words that follows.
    Ijmp,
    /// Goes this far from its own first byte, if the condition holds.
    Branch(Condition, i8),
    /// Pushes a word that points at this variable from any frame of the process.
    Pushla(u16),
    /// Adds to the stack pointer: a positive number frees bytes, a negative one reserves them.
    Ais(i8),
    /// Pauses a process.
    Suspend(u8),
    /// Lets a paused process go on.
    Resume(u8),
    /// Starts a process afresh.
    Start {
        /// Which process, from 0 to 3.
        process: u8,
        /// Where it starts.
        address: u16,
    },
    /// Sends bytes to a peripheral and reads its reply.
    Wrcmd {
        /// Which peripheral, and what it is to do.
        command: u8,
        /// What to send.
        write: Buffer,
        /// Where the reply goes.
        read: Buffer,
    },
    /// Forbids (0) or allows this process's writes to flash.
    Wflash(u8),
    /// Pushes a value.
    Push(Width, Source),
    /// Pops a value into memory.
    Pop(Width, Place),
    /// Applies an operator to the top of the stack.
    Stack(Width, Operator),
    /// Applies an operator to memory.
    Memory {
        /// The width of both operands.
        width: Width,
        /// What to do.
        operator: Operator,
        /// The left operand, which takes the result.
        destination: Place,
        /// The right operand. It is there exactly if the operator [takes two](Operator::is_binary).
        source: Option<Source>,
    },
}

impl Instruction {
    /// The most bytes that an instruction takes.
    pub const MAX_SIZE: usize = 8;

    /// How many bytes it takes. The table after an [`Ijmp`](Self::Ijmp) is not counted.
    pub const fn size(self) -> u16 {
        match self {
            Self::Branch(..)
            | Self::Ais(_)
            | Self::Suspend(_)
            | Self::Resume(_)
            | Self::Wflash(_) => 2,
            Self::Wait(_) | Self::Call(_) | Self::Jmp(_) | Self::Pushla(_) | Self::Pop(..) => 3,
            Self::Start { .. } | Self::Memory { source: None, .. } => 4,
            Self::Wrcmd { .. } => 8,
            Self::Push(width, source) => 1 + source.size(width),
            Self::Memory { width, source: Some(source), .. } => 4 + source.size(width),
            _ => 1,
        }
    }

    /// The address of code that it names, when it stands at `address` itself.
    pub const fn target(self, address: u16) -> Option<u16> {
        match self {
            Self::Call(target) | Self::Jmp(target) | Self::Start { address: target, .. } => {
                Some(target)
            }
            Self::Branch(_, distance) => Some(address.wrapping_add_signed(distance as i16)),
            _ => None,
        }
    }
}
