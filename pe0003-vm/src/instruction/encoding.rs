//! Instructions as bytes. `docs/pe0003-image.md` is the specification.

use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout, Unaligned, transmute};

use super::{Action, Channel, Condition, Instruction, Operand, Operation, Reading, Setting, Test};

pub(crate) const JUMP: u8 = 0x00;
pub(crate) const CALL: u8 = 0x01;
pub(crate) const RETURN: u8 = 0x02;
const COMPUTE: u8 = 0x03;
const JUMP_IF: u8 = 0x04;
const CALL_IF: u8 = 0x05;
const DO: u8 = 0x06;
const PUT: u8 = 0x07;
const GET: u8 = 0x08;
const SAY: u8 = 0x09;
const SAY_VALUE: u8 = 0x0A;
const READ: u8 = 0x0B;
const WRITE: u8 = 0x0C;
const OPEN_READ: u8 = 0x0D;
const OPEN_WRITE: u8 = 0x0E;

/// From here on, opcodes are specialised: in rows of 16, the low nibble is the selector. Each form
/// has a row of computations and then a row of jumps, with the commonest forms first.
const FIRST_SPECIALISED: u8 = 0x10;
/// The kinds of `a` and `b` in each form, as the `modes` of a general record has them.
const FORMS: &[u8] = &[
    CONSTANT | VARIABLE << 2,
    VARIABLE | VARIABLE << 2,
    ELEMENT | VARIABLE << 2,
    CONSTANT | ELEMENT << 2,
    VARIABLE | ELEMENT << 2,
    ELEMENT | ELEMENT << 2,
];

// The position of a variant in its table is its selector.
pub(crate) const OPERATIONS: &[Operation] = {
    use Operation::{Add, And, Asl, Asr, Copy, Lsl, Lsr, Ones, Or, Sub, Xor};
    &[Copy, Add, Sub, And, Or, Xor, Lsl, Lsr, Asl, Asr, Ones]
};
const CONDITIONS: &[Condition] = &[
    Condition::Equal,
    Condition::NotEqual,
    Condition::Less,
    Condition::GreaterOrEqual,
    Condition::Greater,
    Condition::LessOrEqual,
    Condition::And,
    Condition::NotAnd,
    Condition::Or,
    Condition::NotOr,
];
pub(crate) const ACTIONS: &[Action] = &[
    Action::Return,
    Action::ReturnFromInterrupt,
    Action::Stop,
    Action::EnableInterrupts,
    Action::DisableInterrupts,
    Action::StartTimer,
    Action::StopTimer,
    Action::CloseFile,
    Action::ClearConsole,
    Action::StartLog,
    Action::StopLog,
];
pub(crate) const SETTINGS: &[Setting] = &[
    Setting::Device,
    Setting::Port,
    Setting::PortInputs,
    Setting::PortLatch,
    Setting::Time,
    Setting::Timer,
    Setting::Delay,
    Setting::MicroDelay,
    Setting::WaitFile,
    Setting::WaitUplink,
    Setting::FileValue,
];
pub(crate) const READINGS: &[Reading] =
    &[Reading::Device, Reading::Port, Reading::PortLevels, Reading::Time, Reading::File];
pub(crate) const CHANNELS: &[Channel] =
    &[Channel::Console, Channel::File, Channel::Notice, Channel::YesNo, Channel::Entry];

const CONSTANT: u8 = 0;
const VARIABLE: u8 = 1;
const ELEMENT: u8 = 2;
const REGISTER: u8 = 3;

/// An instruction as it lies in an image.
#[derive(Clone, Copy, Debug, FromBytes, IntoBytes, Immutable, KnownLayout, Unaligned)]
#[repr(C)]
pub(crate) struct Record {
    pub(crate) opcode: u8,
    /// The kind of `a` in bits 1-0 and of `b` in bits 3-2, and a selector in bits 7-4.
    modes: u8,
    a: U16,
    b: U16,
    c: U16,
}

/// What a specialised opcode says: the operator, and the kinds of both operands.
#[derive(Clone, Copy)]
pub(crate) struct Specialised {
    pub(crate) operator: Operator,
    modes: u8,
}

#[derive(Clone, Copy)]
pub(crate) enum Operator {
    Compute(Operation),
    Jump(Condition),
}

impl Specialised {
    /// For use at compile time, where an opcode that is not specialised fails the build.
    #[expect(clippy::indexing_slicing, reason = "never evaluated at run time")]
    pub(crate) const fn of(opcode: u8) -> Self {
        let (opcode, modes) = generalise(opcode, 0);
        let selector = (modes >> 4) as usize;
        let operator = match opcode {
            COMPUTE => Operator::Compute(OPERATIONS[selector]),
            _ => Operator::Jump(CONDITIONS[selector]),
        };
        Specialised { operator, modes }
    }

    /// The source and the destination of a computation, or the right and the left of a test.
    #[inline(always)]
    pub(crate) fn operands(self, [a, b]: [u16; 2]) -> (Operand, Operand) {
        (operand(self.modes, a), operand(self.modes >> 2, b))
    }
}

fn select<T: Copy>(table: &[T], modes: u8) -> Option<T> {
    table.get(usize::from(modes >> 4)).copied()
}

/// The general opcode and modes that mean the same as a specialised opcode.
const fn generalise(opcode: u8, modes: u8) -> (u8, u8) {
    let row = opcode.wrapping_sub(FIRST_SPECIALISED) >> 4;
    match FORMS.split_at_checked(row as usize / 2) {
        Some((_, [kinds, ..])) => (COMPUTE + row % 2, opcode << 4 | *kinds),
        _ => (opcode, modes),
    }
}

#[inline(always)]
fn operand(kind: u8, field: u16) -> Operand {
    match kind & 3 {
        CONSTANT => Operand::Constant(field),
        VARIABLE => Operand::Variable(field),
        ELEMENT => Operand::Element(field),
        _ => Operand::Register(field as u8),
    }
}

fn kind_and_field(operand: Operand) -> (u8, u16) {
    match operand {
        Operand::Constant(value) => (CONSTANT, value),
        Operand::Variable(address) => (VARIABLE, address),
        Operand::Element(entry) => (ELEMENT, entry),
        Operand::Register(address) => (REGISTER, address.into()),
    }
}

impl Record {
    #[inline(always)]
    pub(crate) fn target(&self) -> u16 {
        self.c.get()
    }

    #[inline(always)]
    pub(crate) fn operand_fields(&self) -> [u16; 2] {
        [self.a.get(), self.b.get()]
    }

    #[inline]
    pub(crate) fn decode(&self) -> Option<Instruction> {
        let (opcode, modes) = generalise(self.opcode, self.modes);
        let ([a, b], c) = (self.operand_fields(), self.c.get());
        let (first, second) = (operand(modes, a), operand(modes >> 2, b));
        let test =
            || Some(Test { left: second, condition: select(CONDITIONS, modes)?, right: first });
        Some(match opcode {
            JUMP => Instruction::Jump { test: None, target: c },
            CALL => Instruction::Call { test: None, target: c },
            RETURN => Instruction::Do(Action::Return),
            COMPUTE => {
                let operation = select(OPERATIONS, modes)?;
                Instruction::Compute { operation, source: first, destination: second }
            }
            JUMP_IF => Instruction::Jump { test: Some(test()?), target: c },
            CALL_IF => Instruction::Call { test: Some(test()?), target: c },
            DO => Instruction::Do(select(ACTIONS, modes)?),
            PUT => Instruction::Put(select(SETTINGS, modes)?, first),
            GET => Instruction::Get(select(READINGS, modes)?, first),
            SAY | SAY_VALUE => {
                let value = (opcode == SAY_VALUE).then_some(first);
                Instruction::Say { channel: select(CHANNELS, modes)?, format: c, value }
            }
            READ => Instruction::Read { register: c as u8, start: first, count: second },
            WRITE => Instruction::Write { register: c as u8, start: first, count: second },
            OPEN_READ => {
                let remaining = (modes >> 4 != 0).then_some(first);
                Instruction::OpenRead { name: b, format: c, remaining }
            }
            OPEN_WRITE => Instruction::OpenWrite { name: b, format: c },
            _ => return None,
        })
    }

    fn new(opcode: u8, selector: u8, a: Operand, b: Operand, c: u16) -> Self {
        let ((a_kind, a), (b_kind, b)) = (kind_and_field(a), kind_and_field(b));
        let modes = selector << 4 | b_kind << 2 | a_kind;
        Record { opcode, modes, a: a.into(), b: b.into(), c: c.into() }
    }

    /// The specialised record that means the same, where there is one.
    fn specialised(self) -> Self {
        let Some(form) = FORMS.iter().position(|&kinds| kinds == self.modes & 0xF) else {
            return self;
        };
        let row = 2 * form as u8 + u8::from(self.opcode == JUMP_IF);
        Record { opcode: FIRST_SPECIALISED + (row << 4 | self.modes >> 4), modes: 0, ..self }
    }
}

impl Instruction {
    /// The length of every instruction, in bytes.
    pub const LENGTH: usize = size_of::<Record>();

    /// Reads an instruction, or `None` if the bytes are not one.
    pub fn decode(bytes: &[u8; Self::LENGTH]) -> Option<Self> {
        Record::decode(&transmute!(*bytes))
    }

    /// The bytes of the instruction, in its fastest form.
    pub fn encode(self) -> [u8; Self::LENGTH] {
        const NONE: Operand = Operand::Constant(0);
        let tested = |opcode, Test { left, condition, right }, target| {
            Record::new(opcode, condition as u8, right, left, target)
        };
        transmute!(match self {
            Self::Compute { operation, source, destination } => {
                Record::new(COMPUTE, operation as u8, source, destination, 0).specialised()
            }
            Self::Jump { test: None, target } => Record::new(JUMP, 0, NONE, NONE, target),
            Self::Call { test: None, target } => Record::new(CALL, 0, NONE, NONE, target),
            Self::Jump { test: Some(test), target } => tested(JUMP_IF, test, target).specialised(),
            Self::Call { test: Some(test), target } => tested(CALL_IF, test, target),
            Self::Do(Action::Return) => Record::new(RETURN, 0, NONE, NONE, 0),
            Self::Do(action) => Record::new(DO, action as u8, NONE, NONE, 0),
            Self::Put(setting, value) => Record::new(PUT, setting as u8, value, NONE, 0),
            Self::Get(reading, place) => Record::new(GET, reading as u8, place, NONE, 0),
            Self::Say { channel, format, value } => {
                let opcode = if value.is_some() { SAY_VALUE } else { SAY };
                Record::new(opcode, channel as u8, value.unwrap_or(NONE), NONE, format)
            }
            Self::Read { register, start, count } =>
                Record::new(READ, 0, start, count, register.into()),
            Self::Write { register, start, count } =>
                Record::new(WRITE, 0, start, count, register.into()),
            Self::OpenRead { name, format, remaining } => {
                let (selector, place) = (remaining.is_some().into(), remaining.unwrap_or(NONE));
                Record::new(OPEN_READ, selector, place, Operand::Constant(name), format)
            }
            Self::OpenWrite { name, format } =>
                Record::new(OPEN_WRITE, 0, NONE, Operand::Constant(name), format),
        })
    }
}

pub(crate) const COPY_CONSTANT_TO_ELEMENT: u8 = 0x70;
pub(crate) const COPY_VARIABLE_TO_ELEMENT: u8 = 0x90;
/// The common computations from an element. Less the distance, each is the one from a constant.
pub(crate) const FROM_ELEMENT: core::ops::RangeInclusive<u8> = 0x50..=0x57;
pub(crate) const FROM_ELEMENT_DISTANCE: u8 = 0x40;

/// A `match` on an opcode, with an arm `$handler::<OPCODE>(..)` for each specialised one of a
/// set, and then the caller's own arms.
macro_rules! match_specialised {
    (from_constant, $($rest:tt)*) => {
        match_specialised!([0x10 0x11 0x12 0x13 0x14 0x15 0x16 0x17], $($rest)*)
    };
    (common, $($rest:tt)*) => {
        match_specialised!([
            0x10 0x11 0x12 0x13 0x14 0x15 0x16 0x17 0x20 0x21 0x22 0x23 0x24 0x25 0x26 0x27
            0x30 0x31 0x32 0x33 0x34 0x35 0x40 0x41 0x42 0x43 0x44 0x45
        ], $($rest)*)
    };
    (all, $($rest:tt)*) => {
        match_specialised!([
            0x10 0x11 0x12 0x13 0x14 0x15 0x16 0x17 0x18 0x19 0x1A
            0x20 0x21 0x22 0x23 0x24 0x25 0x26 0x27 0x28 0x29
            0x30 0x31 0x32 0x33 0x34 0x35 0x36 0x37 0x38 0x39 0x3A
            0x40 0x41 0x42 0x43 0x44 0x45 0x46 0x47 0x48 0x49
            0x50 0x51 0x52 0x53 0x54 0x55 0x56 0x57 0x58 0x59 0x5A
            0x60 0x61 0x62 0x63 0x64 0x65 0x66 0x67 0x68 0x69
            0x70 0x71 0x72 0x73 0x74 0x75 0x76 0x77 0x78 0x79 0x7A
            0x80 0x81 0x82 0x83 0x84 0x85 0x86 0x87 0x88 0x89
            0x90 0x91 0x92 0x93 0x94 0x95 0x96 0x97 0x98 0x99 0x9A
            0xA0 0xA1 0xA2 0xA3 0xA4 0xA5 0xA6 0xA7 0xA8 0xA9
            0xB0 0xB1 0xB2 0xB3 0xB4 0xB5 0xB6 0xB7 0xB8 0xB9 0xBA
            0xC0 0xC1 0xC2 0xC3 0xC4 0xC5 0xC6 0xC7 0xC8 0xC9
        ], $($rest)*)
    };
    ([$($each:literal)*], $opcode:expr, $handler:ident $arguments:tt, $($arms:tt)*) => {
        match $opcode {
            $($each => $handler::<$each> $arguments,)*
            $($arms)*
        }
    };
}
pub(crate) use match_specialised;
