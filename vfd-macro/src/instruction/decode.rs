//! Bytes to instructions.

use super::code::{self, COMPARE, LET, NUMBER, PRINT, SET_ACCESS, VARIABLE, WRITE_DISPLAY};
use super::{
    Access, Area, Condition, Instruction, Operand, Operation, Port, Trigger, Variable, Width,
};

impl<'a> Instruction<'a> {
    /// The instruction at the start of `bytes`, and its length.
    ///
    /// `None` means that they hold no complete, valid instruction. A macro then skips one byte.
    #[inline]
    pub fn decode(bytes: &'a [u8], width: Width) -> Option<(Self, usize)> {
        let mut reader = Reader { bytes, len: 0, is_valid: true };
        let instruction = reader.instruction(width)?;
        (reader.is_valid && reader.len <= bytes.len()).then_some((instruction, reader.len))
    }
}

/// Reads zeros past the end and notes a bad field, so that one check at the end does for all.
struct Reader<'a> {
    bytes: &'a [u8],
    len: usize,
    is_valid: bool,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    fn instruction(&mut self, width: Width) -> Option<Instruction<'a>> {
        let start = [self.byte(), self.byte()];
        Some(match start {
            [PRINT, form @ (NUMBER | VARIABLE)] => {
                let count = self.number(2) as usize;
                let items =
                    self.bytes.get(4..)?.get(..count).filter(|_| matches!(count, 1..=255))?;
                if form == NUMBER {
                    self.len = count.wrapping_add(4);
                    return Some(Instruction::Print(items));
                }
                for _ in items {
                    self.variable();
                }
                Instruction::PrintVariables(items)
            }
            [LET, form @ (NUMBER | VARIABLE)] => {
                let (target, operation) = (self.variable(), Operation::from_code(self.byte())?);
                let source = match operation.number_len(width) {
                    0 | 1 if form == VARIABLE => return None,
                    0 => Operand::Number(1),
                    len => self.operand(form, len),
                };
                Instruction::Let { target, operation, source }
            }
            [COMPARE, form @ (NUMBER | VARIABLE)] => Instruction::Branch {
                left: self.variable(),
                condition: Condition::from_code(self.byte())?,
                right: self.operand(form, width.len()),
                offset: self.offset(),
            },
            [WRITE_DISPLAY, form @ (NUMBER | VARIABLE)] => {
                Instruction::WriteDisplay { address: self.variable(), value: self.operand(form, 1) }
            }
            code::READ_DISPLAY => {
                Instruction::ReadDisplay { target: self.variable(), address: self.variable() }
            }
            code::PUSH => Instruction::Push(self.variable()),
            code::POP => Instruction::Pop(self.variable()),
            code::JUMP => Instruction::Jump(self.offset()),
            code::CALL => Instruction::Call(self.offset()),
            code::RETURN => Instruction::Return,
            code::ENABLE_EVENTS => Instruction::EnableEvents,
            code::DISABLE_EVENTS => Instruction::DisableEvents,
            code::TIMER_EVENT => {
                Instruction::TimerEvent { is_enabled: self.flag(), offset: self.offset() }
            }
            code::PORT_EVENT => Instruction::PortEvent {
                is_enabled: self.flag(),
                trigger: Trigger {
                    on_mismatch: self.flag(),
                    port: Port::from_code(self.byte())?,
                    data: self.number(2) as u16,
                    mask: self.number(2) as u16,
                },
                offset: self.offset(),
            },
            code::EVENT_RETURN => Instruction::EventReturn,
            code::WAIT => Instruction::Wait,
            code::SET_WIDTH => Instruction::SetWidth(Width::from_code(self.byte())?),
            [SET_ACCESS, access] => Instruction::SetAccess(Access::from_code(access)?),
            code::SET_AREA => Instruction::SetArea(Area::from_code(self.byte())?),
            code::END => Instruction::End,
            _ => return None,
        })
    }

    #[inline]
    fn byte(&mut self) -> u8 {
        let byte = self.bytes.get(self.len).copied().unwrap_or(0);
        self.len = self.len.wrapping_add(1);
        byte
    }

    #[inline]
    fn number(&mut self, len: usize) -> u32 {
        (0..len as u32).fold(0, |sum, at| sum | u32::from(self.byte()).wrapping_shl(at << 3))
    }

    #[inline]
    fn offset(&mut self) -> i16 {
        self.number(2) as i16
    }

    #[inline]
    fn flag(&mut self) -> bool {
        let byte = self.byte();
        self.is_valid &= byte <= 1;
        byte == 1
    }

    #[inline]
    fn variable(&mut self) -> Variable {
        let code = self.byte();
        self.is_valid &= Variable::new(code).is_some();
        Variable(code)
    }

    #[inline]
    fn operand(&mut self, form: u8, number_len: usize) -> Operand {
        if form == NUMBER {
            Operand::Number(self.number(number_len))
        } else {
            Operand::Variable(self.variable())
        }
    }
}
