//! The instruction set: one 8-byte instruction for each command of a script.
//!
//! ```
//! use pe0003_vm::instruction::{Instruction, Operand, Operation};
//!
//! let add = Instruction::Compute {
//!     operation: Operation::Add,
//!     source: Operand::Constant(1),
//!     destination: Operand::Variable(7),
//! };
//! assert_eq!(Instruction::decode(&add.encode()), Some(add));
//! assert_eq!(add.to_string(), "add #1, @7");
//! ```

mod display;
pub(crate) mod encoding;
mod operators;
pub(crate) mod specialised;

pub use operators::{Condition, Operation};

/// Where a value comes from or goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(u8, align(4))]
pub enum Operand {
    /// The number itself. It is no destination.
    Constant(u16),
    /// The data word at this address.
    Variable(u16),
    /// An array indexed by a variable: this entry of the image's element table.
    Element(u16),
    /// This C-BUS register of the selected device.
    Register(u8),
}

/// Two operands and the condition between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Test {
    /// Evaluated first.
    pub left: Operand,
    /// What must hold.
    pub condition: Condition,
    /// Evaluated second.
    pub right: Operand,
}

/// One instruction. A `target` is an instruction's index, and a string is its index in the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants describe their fields")]
#[repr(u8)]
pub enum Instruction {
    /// `copy`, arithmetic, logic, shifts and `ones`.
    Compute { operation: Operation, source: Operand, destination: Operand },
    /// `jmp`; with a test, `jmpc`, `if`, `elseif` and `while`.
    Jump { test: Option<Test>, target: u16 },
    /// `jsr`; with a test, `jsrc`.
    Call { test: Option<Test>, target: u16 },
    /// A command without operands.
    Do(Action),
    /// A command that takes one value.
    Put(Setting, Operand),
    /// A command that stores one value.
    Get(Reading, Operand),
    /// A command that sends a string and a value.
    Say { channel: Channel, format: u16, value: Option<Operand> },
    /// `read`: streams `count` items from a register into the words from `start` on.
    Read { register: u8, start: Operand, count: Operand },
    /// `write`: streams `count` words from `start` on into a register.
    Write { register: u8, start: Operand, count: Operand },
    /// `fopenr`. The variable `remaining` follows the number of values left.
    OpenRead { name: u16, format: u16, remaining: Option<Operand> },
    /// `fopenw`. Its `format` serves [`Setting::FileValue`].
    OpenWrite { name: u16, format: u16 },
}

/// The commands without operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Action {
    /// `return`
    Return,
    /// `rfi`
    ReturnFromInterrupt,
    /// `stop`
    Stop,
    /// `intson`
    EnableInterrupts,
    /// `intsoff`
    DisableInterrupts,
    /// `starttimer`
    StartTimer,
    /// `stoptimer`
    StopTimer,
    /// `fclose`
    CloseFile,
    /// `cls`
    ClearConsole,
    /// `logon`
    StartLog,
    /// `logoff`
    StopLog,
}

/// The commands that take one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Setting {
    /// `device`
    Device,
    /// `port`
    Port,
    /// `portc`
    PortInputs,
    /// `portw`
    PortLatch,
    /// `settime`
    Time,
    /// `settimer`
    Timer,
    /// `delay`
    Delay,
    /// `microdelay`
    MicroDelay,
    /// `waitfile`
    WaitFile,
    /// `waituplink`
    WaitUplink,
    /// `filew` without a string
    FileValue,
}

/// The commands that store one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Reading {
    /// `getdevice`
    Device,
    /// `getport`
    Port,
    /// `portr`
    PortLevels,
    /// `gettime`
    Time,
    /// `filer`
    File,
}

/// Where a string goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Channel {
    /// `disp`
    Console,
    /// `filew`
    File,
    /// `dialog`
    Notice,
    /// `dialogyesno`, whose value is also where the answer goes
    YesNo,
    /// `dialogentry`, whose value is also where the answer goes
    Entry,
}
