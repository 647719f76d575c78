//! From instructions to a trace.

use super::cursor::{Cursor, Push, Pushes, absorb};
use super::handlers;
use super::op::{Exit, Index, Op, Operand};
use super::select::{self, Mode, Shape};
use crate::hal::FLASH_SIZE;
use crate::instruction::{Condition, Instruction, Operator, Place, Width};
use crate::vm::alu;
use crate::vm::cpu::CALL_FRAME_SIZE;
use crate::vm::ram::{Frame, STACK_SIZE};

/// The most ops in a trace, with its head.
pub(super) const MAX_OPS: usize = 32;
/// The most instructions in a trace.
pub(super) const MAX_STEPS: u8 = 64;
/// The most instructions in an op.
const MAX_FUSED: u8 = 4;

/// Fills the start of `ops`. It returns how many it used, and how many instructions they hold.
pub(super) fn translate(flash: &[u8], pc: u16, frame: Frame, ops: &mut [Op]) -> (usize, u8) {
    let flash = flash.get(..FLASH_SIZE).unwrap_or(flash);
    let (mut cursor, mut len) = (Cursor::new(flash, pc, frame), 0_usize);
    let mut emit = |op: Op| {
        if let Some(slot) = ops.get_mut(len) {
            *slot = op;
        }
        len = len.wrapping_add(1);
        len
    };
    let mut used = 0;
    let last = loop {
        cursor.may_unroll = used < MAX_OPS / 2 && cursor.steps < MAX_STEPS / 2;
        if used == MAX_OPS - 2 || cursor.steps > MAX_STEPS - MAX_FUSED {
            break cursor.leave(Exit::UNLINKED);
        }
        // The longest group that has a handler wins.
        let group = cursor.attempt(Cursor::count).or_else(|| {
            [2, 1, 0].into_iter().find_map(|pushes| cursor.attempt(|cursor| cursor.group(pushes)))
        });
        let Some(group) = group else { break cursor.leave(Exit::INTERPRET) };
        match group {
            Group::Nothing => {}
            Group::Op(op) => used = emit(op),
            Group::Last(op) => break op,
        }
    };
    (emit(last), cursor.steps)
}

/// What a few instructions become.
enum Group {
    /// They only move the cursor.
    Nothing,
    Op(Op),
    /// An op that always leaves the trace.
    Last(Op),
}

impl Cursor<'_> {
    /// Translates this many pushes and an instruction that absorbs them all.
    fn group(&mut self, push_count: u8) -> Option<Group> {
        let mut op = self.leave(Exit::INTERPRET);
        let mut pushes = Pushes::new();
        for _ in 0..push_count {
            let Instruction::Push(width, source) = self.next()? else { return None };
            let value = self.value(source, width)?;
            self.reserve(width.bytes())?;
            pushes.push(Push { width, value }).ok()?;
        }
        let (address, instruction) = (self.pc, self.next()?);
        let group = match instruction {
            Instruction::Grow | Instruction::Grows => self.widen(instruction, op, &mut pushes)?,
            _ if push_count == 0 && !has_width(instruction) => {
                self.control(instruction, address, op)?
            }
            _ => {
                let shape = self.operands(instruction, &mut op, &mut pushes)?;
                self.finish(shape, op)?
            }
        };
        pushes.is_empty().then_some(group)
    }

    fn control(&mut self, instruction: Instruction, address: u16, mut op: Op) -> Option<Group> {
        match instruction {
            Instruction::Nop | Instruction::Branch(Condition::Never, _) => {
                return Some(Group::Nothing);
            }
            Instruction::Ais(bytes) => return self.adjust(bytes.into()).map(|()| Group::Nothing),
            Instruction::Shrink => return self.adjust(1).map(|()| Group::Nothing),
            Instruction::Jmp(_) | Instruction::Branch(Condition::Always, _) => {
                self.pc = instruction.target(address)?;
                return Some(if self.pc <= address && !self.unrolls(address, self.pc) {
                    Group::Last(self.leave(Exit::UNLINKED))
                } else {
                    Group::Nothing
                });
            }
            Instruction::Branch(..) => {
                let (condition, exit) = self.branch(instruction, address)?;
                (op.run, op.exit) = (select::branch_on(condition), exit);
            }
            Instruction::Clrc => op.run = handlers::set_carry::<false>,
            Instruction::Setc => op.run = handlers::set_carry::<true>,
            Instruction::Shrinks => {
                (op.run, op.left) = (handlers::shrink_signed, Operand::at(self.free(2)?));
                self.reserve(1)?;
            }
            Instruction::Call(target) => {
                let call = u32::from(self.frame.lp) << 16 | u32::from(self.pc);
                (op.run, op.immediate) = (handlers::call, call);
                op.left = Operand::at(self.reserve(CALL_FRAME_SIZE)?);
                (self.pc, self.frame.lp) = (target, self.frame.sp);
                self.calls = [Some(call), self.calls[0], self.calls[1], self.calls[2]];
            }
            Instruction::Ret if self.frame.lp <= STACK_SIZE => {
                self.frame.sp = self.frame.lp;
                op.left = Operand::at(self.free(CALL_FRAME_SIZE)?);
                let [Some(call), outer @ ..] = self.calls else {
                    return Some(Group::Last(Op { left: op.left, ..self.leave(Exit::RETURN) }));
                };
                (op.run, op.immediate) = (handlers::expect_return, call);
                (self.pc, self.frame.lp) = (call as u16, (call >> 16) as u8);
                self.calls = [outer[0], outer[1], outer[2], None];
            }
            _ => return None,
        }
        Some(Group::Op(op))
    }

    /// Takes up to three `GROW` or three `GROWS` as one.
    fn widen(&mut self, first: Instruction, mut op: Op, pushes: &mut Pushes) -> Option<Group> {
        let mut added = 1;
        while added < 3 && self.peek() == Some(first) {
            self.next();
            added += 1;
        }
        let (run, width) = select::widen_by(added, first == Instruction::Grows);
        let slot = self.free(width.bytes())?;
        op.right = Operand::at(absorb(pushes, width, slot)?);
        op.left = Operand::at(self.reserve(width.bytes() + added)?);
        Some(Group::Op(Op { run, ..op }))
    }

    /// Fills in the operands of an instruction that moves or computes a value.
    fn operands(
        &mut self,
        instruction: Instruction,
        op: &mut Op,
        pushes: &mut Pushes,
    ) -> Option<Shape> {
        let (mut left, mut right) = (Mode::Direct, Mode::Immediate);
        let (width, operator) = match instruction {
            Instruction::Pushla(address) => {
                op.immediate = alu::align(self.frame.pointer_to(address)?.into(), Width::Word);
                op.left = Operand::at(self.reserve(2)?);
                (Width::Word, None)
            }
            Instruction::Push(width, source) => {
                right = self.source(source, width, op, pushes)?;
                op.left = Operand::at(self.reserve(width.bytes())?);
                (width, None)
            }
            Instruction::Pop(width, place) => {
                (left, op.left) = self.place(place, width, pushes)?;
                (right, op.right) = (Mode::Direct, Operand::at(self.free(width.bytes())?));
                (width, None)
            }
            Instruction::Stack(width, operator) => {
                if operator.is_binary() {
                    (right, op.right) = self.popped(width, &mut op.immediate, pushes)?;
                }
                (left, op.left) = self.popped(width, &mut 0, pushes)?;
                if operator.writes() || !operator.is_binary() {
                    op.second_result = self.reserve(width.bytes())?;
                }
                (width, Some(operator))
            }
            Instruction::Memory { width, operator, destination, source } => {
                if let Some(source) = source {
                    right = self.source(source, width, op, pushes)?;
                }
                (left, op.left) = self.place(destination, width, pushes)?;
                (width, Some(operator))
            }
            _ => return None,
        };
        if operator == Some(Operator::Div) {
            op.second_result = self.reserve(1)?;
        }
        let is_on_stack = matches!(instruction, Instruction::Stack(..));
        Some(Shape { width, operator, left, right, is_on_stack, branch: None })
    }

    /// Picks the handler, taking in a branch or a `POP` that follows if there is one for that.
    fn finish(&mut self, shape: Shape, op: Op) -> Option<Group> {
        let fused = self.attempt(|cursor| cursor.then_branch(shape, op));
        let fused = fused.or_else(|| self.attempt(|cursor| cursor.then_pop(shape, op)));
        fused.or_else(|| Some(Op { run: shape.handler()?, ..op })).map(Group::Op)
    }

    fn then_branch(&mut self, shape: Shape, op: Op) -> Option<Op> {
        let (address, instruction) = (self.pc, self.next()?);
        let (condition, exit) = self.branch(instruction, address)?;
        Some(Op { run: Shape { branch: Some(condition), ..shape }.handler()?, exit, ..op })
    }

    fn then_pop(&mut self, shape: Shape, op: Op) -> Option<Op> {
        let Instruction::Pop(width, Place { address, offset: false }) = self.next()? else {
            return None;
        };
        self.free(width.bytes()).filter(|_| width == shape.width)?;
        let second_result = Index::of(self.frame.locate(address, width as usize))?;
        Some(Op { run: shape.with_pop()?.handler()?, second_result, ..op })
    }

    /// The end of a counting loop: `INC` and `CMP` of one variable, and a branch.
    fn count(&mut self) -> Option<Group> {
        let Instruction::Memory { width, operator: Operator::Inc, destination, .. } =
            self.next()?
        else {
            return None;
        };
        let compare = self.next()?;
        let Instruction::Memory { operator: Operator::Cmp, destination: compared, .. } = compare
        else {
            return None;
        };
        let mut op = Op::EMPTY;
        let shape = self.operands(compare, &mut op, &mut Pushes::new())?;
        if compared != destination || shape.width != width || shape.left != Mode::Direct {
            return None;
        }
        self.then_branch(Shape { left: Mode::Incremented, ..shape }, op).map(Group::Op)
    }
}

fn has_width(instruction: Instruction) -> bool {
    use Instruction::{Memory, Pop, Push, Pushla, Stack};
    matches!(instruction, Push(..) | Pushla(_) | Pop(..) | Stack(..) | Memory { .. })
}
