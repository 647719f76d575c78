#![allow(clippy::trivially_copy_pass_by_ref, reason = "most instructions read only a few bytes")]

use super::{Buffer, Condition, Instruction, Operator, Place, Source, Width, code};

/// Enough bytes for any instruction, so that fetching takes one bounds check.
type Window = [u8; Instruction::MAX_SIZE];

impl Instruction {
    /// The instruction at the start of `bytes`, or `None` if they hold none, or only part of one.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let mut window = [0; Self::MAX_SIZE];
        window.iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = *byte);
        let (instruction, size) = Self::decode_window(&window)?;
        (usize::from(size) <= bytes.len()).then_some(instruction)
    }

    /// The instruction and its size.
    #[inline(always)]
    pub(crate) fn decode_window(bytes: &Window) -> Option<(Self, u16)> {
        let first = bytes[0];
        let width = match first & code::LONG {
            code::BYTE => Width::Byte,
            code::WORD => Width::Word,
            code::LONG => Width::Long,
            _ => return simple(bytes),
        };
        let place = |address| Place { address, offset: first & code::DESTINATION_OFFSET != 0 };
        let form = first & !code::LONG;
        if form >= code::STACK {
            Some((Self::Stack(width, Operator::from_code(form - code::STACK)?), 1))
        } else if form & (code::MEMORY | code::POP) == code::MEMORY {
            let [_, operator, high, low, rest @ ..] = bytes;
            let operator = Operator::from_code(*operator)?;
            let destination = place(u16::from_be_bytes([*high, *low]));
            let (source, size) = if operator.is_binary() {
                source(form, width, rest).map(|(source, size)| (Some(source), size))?
            } else if form & (code::SOURCE_OFFSET | code::IMMEDIATE) == 0 {
                (None, 0)
            } else {
                return None;
            };
            Some((Self::Memory { width, operator, destination, source }, 4 + size))
        } else if form & !code::DESTINATION_OFFSET == code::POP {
            Some((Self::Pop(width, place(u16::from_be_bytes([bytes[1], bytes[2]]))), 3))
        } else if form & !(code::SOURCE_OFFSET | code::IMMEDIATE) == code::PUSH {
            let [_, rest @ .., _, _, _] = bytes;
            let (source, size) = source(form, width, rest)?;
            Some((Self::Push(width, source), 1 + size))
        } else {
            None
        }
    }
}

#[inline(always)]
fn source(form: u8, width: Width, bytes: &[u8; 4]) -> Option<(Source, u16)> {
    let word = || u16::from_be_bytes([bytes[0], bytes[1]]);
    let offset = form & code::SOURCE_OFFSET != 0;
    if form & code::IMMEDIATE == 0 {
        return Some((Source::Memory(Place { address: word(), offset }), 2));
    }
    let value = match width {
        _ if offset => return None,
        Width::Byte => bytes[0].into(),
        Width::Word => word().into(),
        Width::Long => u32::from_be_bytes(*bytes),
    };
    Some((Source::Immediate(value), width as u16))
}

#[inline(always)]
fn simple(bytes: &Window) -> Option<(Instruction, u16)> {
    let (first, byte) = (bytes[0], bytes[1]);
    if first & 0xF0 == code::BRANCH {
        return Some((Instruction::Branch(Condition::from_code(first), byte as i8), 2));
    }
    let word = u16::from_be_bytes([byte, bytes[2]]);
    Some(match first {
        code::WAIT => (Instruction::Wait(word), 3),
        code::CALL => (Instruction::Call(word), 3),
        code::JMP => (Instruction::Jmp(word), 3),
        code::RET => (Instruction::Ret, 1),
        code::NOP => (Instruction::Nop, 1),
        code::CLRC => (Instruction::Clrc, 1),
        code::SETC => (Instruction::Setc, 1),
        code::END => (Instruction::End, 1),
        code::GROW => (Instruction::Grow, 1),
        code::GROWS => (Instruction::Grows, 1),
        code::SHRINK => (Instruction::Shrink, 1),
        code::SHRINKS => (Instruction::Shrinks, 1),
        code::SJMP => (Instruction::Sjmp, 1),
        code::IJMP => (Instruction::Ijmp, 1),
        code::PUSHLA => (Instruction::Pushla(word), 3),
        code::AIS => (Instruction::Ais(byte as i8), 2),
        code::SUSPEND => (Instruction::Suspend(byte), 2),
        code::RESUME => (Instruction::Resume(byte), 2),
        code::START => {
            let address = u16::from_be_bytes([bytes[2], bytes[3]]);
            (Instruction::Start { process: byte, address }, 4)
        }
        code::WRCMD => {
            let write = buffer(bytes[2], [bytes[3], bytes[4]])?;
            let read = buffer(bytes[5], [bytes[6], bytes[7]])?;
            (Instruction::Wrcmd { command: byte, write, read }, 8)
        }
        code::WFLASH => (Instruction::Wflash(byte), 2),
        _ => return None,
    })
}

#[inline(always)]
fn buffer(len: u8, address: [u8; 2]) -> Option<Buffer> {
    let (indirect, len) = (len & code::INDIRECT != 0, len & !code::INDIRECT);
    (len <= Buffer::MAX_LEN).then_some(Buffer {
        len,
        address: u16::from_be_bytes(address),
        indirect,
    })
}
