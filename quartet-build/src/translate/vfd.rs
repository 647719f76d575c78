//! Program Macros as Rust.

use vfd_macro::instruction::{Instruction, Operand, Operation, Variable, Width};

use super::{Flow, Language, Line, Node, Position};

pub(crate) fn translate(image: &[u8], labels: &[u16]) -> String {
    // The last address stands for "outside".
    let code = &image[..image.len().min(u16::MAX.into())];
    // A subroutine that only the firmware calls has the width that the macro starts by choosing.
    let width = match Instruction::decode(code, Width::Bits16) {
        Some((Instruction::SetWidth(width), _)) => width,
        _ => Width::Bits16,
    };
    let labels: Vec<_> = labels.iter().map(|&label| at(label, width)).collect();
    super::translate(&Macro(code), &[at(0, Width::Bits16)], &labels)
}

const fn at(address: u16, width: Width) -> Position {
    Position { address, context: width as i8 }
}

const fn width_of(position: Position) -> Width {
    if position.context == 0 { Width::Bits16 } else { Width::Bits32 }
}

struct Macro<'a>(&'a [u8]);

impl Language for Macro<'_> {
    const ENGINE: &'static str = "vfd_macro";
    const IMPORTS: &'static [(&'static str, &'static str)] = &[
        ("instruction::Condition", "Equal Greater GreaterOrEqual Less LessOrEqual NotEqual"),
        (
            "instruction::Operation",
            "Add And Decrement Divide Increment Multiply Or Remainder ShiftLeft ShiftRight Subtract Xor",
        ),
        ("instruction::Width", "Bits16 Bits32"),
        ("instruction", "Access Width"),
        ("translated", "Loan Machine apply holds"),
    ];
    const IS_WRITABLE: bool = true;

    fn node(&self, position: Position) -> Node {
        let (start, width) = (usize::from(position.address), width_of(position));
        let Some((instruction, len)) =
            self.0.get(start..).and_then(|it| Instruction::decode(it, width))
        else {
            return Node::default();
        };
        let next = at((start + len) as u16, width);
        let target = match instruction {
            Instruction::Branch { offset, .. }
            | Instruction::Jump(offset)
            | Instruction::Call(offset)
            | Instruction::TimerEvent { offset, .. }
            | Instruction::PortEvent { offset, .. } => next.address.checked_add_signed(offset),
            _ => None,
        };
        let target = target.filter(|&it| usize::from(it) < self.0.len()).map(|it| at(it, width));
        let mut body = Body { width, lines: Vec::new() };
        let flow = body.flow(instruction, target, next);
        let entries = match instruction {
            Instruction::End | Instruction::EventReturn | Instruction::Jump(_) => Vec::new(),
            Instruction::SetWidth(width) => vec![at(next.address, width)],
            _ if flow.is_some() && !matches!(instruction, Instruction::Call(_)) => Vec::new(),
            _ => target.into_iter().chain([next]).collect(),
        };
        let (text, flow) = (instruction.to_string(), flow.unwrap_or_default());
        Node {
            text,
            bytes: start..start + len,
            lines: body.lines,
            flow,
            entries,
            ..Node::default()
        }
    }

    fn pattern(position: Position) -> String {
        format!("({:#06X}, {:?})", position.address, width_of(position))
    }

    fn stop_at(position: Position) -> String {
        format!("{:#06X}", position.address)
    }

    fn types(&self) -> (&'static str, String) {
        ("(u16, Width)", "Machine<'_>".into())
    }
}

/// The lines of one instruction. `None` is for one that needs the board, or is bound to fault.
struct Body {
    width: Width,
    lines: Vec<Line>,
}

impl Body {
    fn flow(
        &mut self,
        instruction: Instruction<'_>,
        target: Option<Position>,
        next: Position,
    ) -> Option<Flow> {
        let width = self.width;
        match instruction {
            Instruction::Let { target, operation: Operation::Assign, source } => {
                let value = self.value(source, "right")?;
                self.assign(target, &value)?;
            }
            Instruction::Let { target, operation, source } => {
                let (left, right) = (self.variable(target, "left")?, self.value(source, "right")?);
                let result = format!("apply({left}, {operation:?}, {right}, {width:?})");
                self.lines.push(Line::Let("result", result));
                self.assign(target, "result")?;
            }
            Instruction::Branch { left, condition, right, .. } => {
                let (left, right) = (self.variable(left, "left")?, self.value(right, "right")?);
                let condition = format!("holds({left}, {condition:?}, {right})");
                return Some(Flow::Branch { condition, target: target?, next });
            }
            Instruction::Jump(_) => return target.map(Flow::GoTo),
            Instruction::Call(_) => {
                self.lines.push(Line::Require(format!("m.call({:#06X})", next.address)));
                return target.map(Flow::GoTo);
            }
            Instruction::Return => {
                self.lines.push(Line::Require("m.leave()".into()));
                return Some(Flow::Return);
            }
            Instruction::Push(variable) => {
                let value = self.variable(variable, "value")?;
                self.lines.push(Line::Require(format!("m.push({value})")));
            }
            // A store that failed would have to put the value back.
            Instruction::Pop(variable) if variable.code().is_ascii_uppercase() => {
                self.lines.push(Line::Let("value", format!("m.pop({width:?})")));
                self.assign(variable, "value")?;
            }
            Instruction::SetAccess(access) => {
                self.lines.push(Line::Do(format!("m.set_access(Access::{access:?})")));
            }
            Instruction::WriteDisplay { address, value } => {
                let (address, value) =
                    (self.variable(address, "address")?, self.value(value, "value")?);
                self.lines.push(Line::Require(format!("m.store_display({address}, {value})")));
            }
            Instruction::ReadDisplay { target, address } => {
                let address = self.variable(address, "address")?;
                self.lines.push(Line::Let("value", format!("m.load_display({address})")));
                self.assign(target, "value")?;
            }
            _ => return None,
        }
        Some(Flow::GoTo(next))
    }

    fn value(&mut self, operand: Operand, name: &'static str) -> Option<String> {
        match operand {
            Operand::Number(number) => Some(number.to_string()),
            Operand::Variable(variable) => self.variable(variable, name),
        }
    }

    /// An expression for a variable. One in memory is loaded into `name` first.
    fn variable(&mut self, variable: Variable, name: &'static str) -> Option<String> {
        let value = format!("m.get({})", letter(variable)?);
        if variable.code().is_ascii_uppercase() {
            return Some(value);
        }
        self.lines.push(Line::Let(name, format!("m.load({value}, {:?})", self.width)));
        Some(name.into())
    }

    fn assign(&mut self, variable: Variable, value: &str) -> Option<()> {
        let letter = letter(variable)?;
        self.lines.push(if variable.code().is_ascii_uppercase() {
            Line::Do(format!("m.set({letter}, {value})"))
        } else {
            Line::Require(format!("m.store(m.get({letter}), {value}, is_code)"))
        });
        Some(())
    }
}

/// The variable itself, or the one that holds its address.
fn letter(variable: Variable) -> Option<String> {
    let code = variable.code();
    code.is_ascii_alphabetic().then(|| format!("b'{}'", char::from(code.to_ascii_uppercase())))
}
