//! What ops do.

use core::hint::cold_path;

use super::data::Data;
use super::op::{Kind, Op, Registers};
use super::{State, op_at};
use crate::instruction::{Access, Area, Operation};

/// Why the inner loop ended. The state's `pc` says where.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    /// The next instruction is for the plain interpreter.
    Stopped,
    /// The area has changed, or a return led to code that is not decoded, or that the budget may
    /// not cover.
    Moved,
    /// The jump of the op with this index led to such code.
    Jumped(usize),
}

/// Where an op leads, and with how many steps left.
pub(super) enum Flow<'a> {
    Next,
    Jump(&'a [Op], i32),
    /// Out of the inner loop, for the reason in [`Machine::exit`].
    Leave(i32),
}

/// All that ops reach but the registers.
pub(super) struct Machine<'a, D> {
    ops: &'a [Op],
    map: &'a [u16],
    state: &'a mut State,
    data: D,
    mask: u32,
    access: Access,
    pub(super) exit: Exit,
}

impl<'a, D: Data> Machine<'a, D> {
    pub(super) fn new(ops: &'a [Op], map: &'a [u16], state: &'a mut State, data: D) -> Self {
        let (mask, access) = (state.width.mask(), state.access);
        Machine { ops, map, state, data, mask, access, exit: Exit::Stopped }
    }

    /// `kind` is that of `op`, apart from it so that it can be a constant. `after` follows `op`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn execute(
        &mut self,
        kind: Kind,
        op: &Op,
        after: &[Op],
        registers: &mut Registers,
        left: i32,
    ) -> Flow<'a> {
        if self.compute(kind, op, registers).is_none() {
            return self.stop_before(op, left);
        }
        let [x, y] = op.tested.map(|register| registers.get(register));
        let is_taken = match kind {
            Kind::SetArea => return self.leave(Exit::Moved, op.target_pc, left),
            Kind::Return => return self.return_from_call(op, left),
            Kind::Jump | Kind::Call => true,
            Kind::IfEqual | Kind::AddIfEqual | Kind::AndIfEqual => x == y,
            Kind::IfNotEqual | Kind::AddIfNotEqual | Kind::AndIfNotEqual => x != y,
            Kind::IfLess | Kind::AddIfLess => x < y,
            Kind::IfLessOrEqual | Kind::AddIfLessOrEqual => x <= y,
            _ => false,
        };
        if is_taken { self.jump(op, after, left) } else { Flow::Next }
    }

    /// Does all of an op but its jump. `None` if it has done nothing, as it would fault.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute(&mut self, kind: Kind, op: &Op, registers: &mut Registers) -> Option<()> {
        let (left, right, mask) = (registers.get(op.left), registers.get(op.right), self.mask);
        let result = match kind {
            Kind::Stop => return None,
            Kind::Move => Operation::Assign.apply(left, right)?,
            Kind::Add
            | Kind::AddIfEqual
            | Kind::AddIfNotEqual
            | Kind::AddIfLess
            | Kind::AddIfLessOrEqual => Operation::Add.apply(left, right)? & mask,
            Kind::Subtract => Operation::Subtract.apply(left, right)? & mask,
            Kind::Multiply => Operation::Multiply.apply(left, right)? & mask,
            Kind::Divide => Operation::Divide.apply(left, right)?,
            Kind::Remainder => Operation::Remainder.apply(left, right)?,
            Kind::Or => Operation::Or.apply(left, right)?,
            Kind::And | Kind::AndIfEqual | Kind::AndIfNotEqual => {
                Operation::And.apply(left, right)?
            }
            Kind::Xor => Operation::Xor.apply(left, right)?,
            Kind::ShiftLeft => Operation::ShiftLeft.apply(left, right)? & mask,
            Kind::ShiftRight => Operation::ShiftRight.apply(left, right)?,
            Kind::Load => self.data.load(left, self.access)? & mask,
            Kind::LoadDisplay => (*self.data.display_byte(left)?).into(),
            Kind::Pop => self.state.stack.pop()? & mask,
            Kind::Store => return self.data.store(left, self.access, right, self.map),
            Kind::StoreDisplay => return self.data.display_byte(left).map(|it| *it = right as u8),
            Kind::Push => return self.state.stack.push(right).ok(),
            Kind::Call => return self.state.calls.push(u16::from_le_bytes(op.tested)).ok(),
            Kind::Access8 => return self.set_access(Access::Bits8),
            Kind::Access16 => return self.set_access(Access::Bits16),
            Kind::Access32 => return self.set_access(Access::Bits32),
            Kind::SetArea => {
                return Area::ALL.get(usize::from(op.left)).map(|&area| self.state.area = area);
            }
            Kind::Jump
            | Kind::Return
            | Kind::IfEqual
            | Kind::IfNotEqual
            | Kind::IfLess
            | Kind::IfLessOrEqual => return Some(()),
        };
        registers.set(op.result, result);
        Some(())
    }

    #[inline(always)]
    #[expect(clippy::unnecessary_wraps, reason = "it ends an arm of `compute`")]
    fn set_access(&mut self, access: Access) -> Option<()> {
        (self.access, self.state.access) = (access, access);
        Some(())
    }

    #[inline(always)]
    fn jump(&mut self, op: &Op, after: &[Op], left: i32) -> Flow<'a> {
        let rest = left.wrapping_sub(op.charge.into());
        if let (0.., Some(target @ [_, ..])) = (rest, self.ops.get(op.target.into()..)) {
            return Flow::Jump(target, rest);
        }
        cold_path();
        let index = self.ops.len().wrapping_sub(after.len()).wrapping_sub(1);
        self.leave(Exit::Jumped(index), op.target_pc, left.wrapping_add(op.steps_skipped.into()))
    }

    #[inline(always)]
    fn return_from_call(&mut self, op: &Op, left: i32) -> Flow<'a> {
        let Some(pc) = self.state.calls.pop() else { return self.stop_before(op, left) };
        match op_at(self.map, pc).and_then(|index| self.ops.get(index..)) {
            Some(target @ [first, ..]) if left >= first.steps_from_here.into() => {
                Flow::Jump(target, left.wrapping_sub(first.steps_from_here.into()))
            }
            _ => {
                cold_path();
                self.leave(Exit::Moved, pc, left)
            }
        }
    }

    #[inline(always)]
    fn stop_before(&mut self, op: &Op, left: i32) -> Flow<'a> {
        cold_path();
        self.leave(Exit::Stopped, op.pc, left.wrapping_add(op.steps_from_here.into()))
    }

    #[inline(always)]
    fn leave(&mut self, exit: Exit, pc: u16, left: i32) -> Flow<'a> {
        (self.exit, self.state.pc) = (exit, pc);
        Flow::Leave(left)
    }
}
