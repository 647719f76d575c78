//! The inner loop with a cache.

use core::hint::cold_path;

use super::data::{Data, OwnCode, Ram, ReadOnly};
use super::op::{Kind, Op, Registers};
use super::{State, View, op_at};
use crate::instruction::{Access, Area, Operation};

/// The most steps between two visits to the outer loop. A jump can get back up to 255.
const LONGEST_STRETCH: u32 = Op::UNLINKED as u32 - 256;

/// Why the inner loop ended. The state's `pc` says where.
pub(super) enum Exit {
    /// The next instruction is for the plain interpreter.
    Stopped,
    /// The area has changed, or a return led to code that is not decoded, or that the budget may
    /// not cover.
    Moved,
    /// The jump of the op with this index led to such code.
    Jumped(usize),
}

/// The op to start at, and the budget, which covers its trace.
type Stretch = (usize, u32);

/// Each returns the budget that is left. They are not generic, so each is compiled once, here.
impl View<'_> {
    pub(super) fn run_on_ram(
        &mut self,
        state: &mut State,
        data: Ram<'_>,
        stretch: Stretch,
    ) -> (Exit, u32) {
        self.run_on(state, data, stretch)
    }

    pub(super) fn run_on_own_code(
        &mut self,
        state: &mut State,
        data: OwnCode<'_>,
        stretch: Stretch,
    ) -> (Exit, u32) {
        self.run_on(state, data, stretch)
    }

    pub(super) fn run_on_rom(
        &mut self,
        state: &mut State,
        data: ReadOnly<'_>,
        stretch: Stretch,
    ) -> (Exit, u32) {
        self.run_on(state, data, stretch)
    }

    fn run_on(
        &mut self,
        state: &mut State,
        data: impl Data,
        (entry, budget): Stretch,
    ) -> (Exit, u32) {
        let registers = &mut self.header.registers;
        if let Some(letters) = registers.0.first_chunk_mut() {
            *letters = state.variables;
        }
        let allowed = budget.min(LONGEST_STRETCH);
        let (exit, left) = run(self.ops, self.map, registers, state, data, entry, allowed as i32);
        if let Some(letters) = registers.0.first_chunk() {
            state.variables = *letters;
        }
        (exit, budget.wrapping_sub(allowed).wrapping_add(left as u32))
    }
}

#[inline(never)]
#[expect(clippy::too_many_lines, reason = "one arm for each kind of op")]
fn run(
    ops: &[Op],
    map: &[u16],
    registers: &mut Registers,
    state: &mut State,
    mut data: impl Data,
    entry: usize,
    budget: i32,
) -> (Exit, i32) {
    let mask = state.width.mask();
    let mut access = state.access;
    let Some(first) = ops.get(entry) else { return (Exit::Stopped, budget) };
    let mut left = budget.wrapping_sub(first.steps_from_here.into());
    let mut ahead = ops.get(entry..).unwrap_or_default().iter();
    // Every trace ends in an op that leaves it, so the ops never run out.
    while let Some(op) = ahead.next() {
        // These are macros because they leave the loop. Each arm gets its own copy, and with it
        // its own entries in the processor's branch predictor.
        macro_rules! or_stop {
            ($attempt:expr) => {{
                let Some(value) = $attempt else {
                    cold_path();
                    state.pc = op.pc;
                    return (Exit::Stopped, left.wrapping_add(op.steps_from_here.into()));
                };
                value
            }};
        }
        macro_rules! jump_if {
            ($holds:expr) => {
                if $holds {
                    let rest = left.wrapping_sub(op.charge.into());
                    let (0.., Some(target)) = (rest, ops.get(op.target.into()..)) else {
                        cold_path();
                        state.pc = op.target_pc;
                        let index = ops.len().wrapping_sub(ahead.len()).wrapping_sub(1);
                        return (Exit::Jumped(index), left.wrapping_add(op.steps_skipped.into()));
                    };
                    (left, ahead) = (rest, target.iter());
                }
            };
        }
        let [x, y] = &op.tested;
        let mut compute = |operation: Operation, mask: u32| {
            let value = operation.apply(registers.get(op.left), registers.get(op.right))?;
            registers.set(op.result, value & mask);
            Some(())
        };
        match op.kind {
            Kind::Stop => or_stop!(None),
            Kind::Move => or_stop!(compute(Operation::Assign, !0)),
            Kind::Add => or_stop!(compute(Operation::Add, mask)),
            Kind::Subtract => or_stop!(compute(Operation::Subtract, mask)),
            Kind::Multiply => or_stop!(compute(Operation::Multiply, mask)),
            Kind::Divide => or_stop!(compute(Operation::Divide, !0)),
            Kind::Remainder => or_stop!(compute(Operation::Remainder, !0)),
            Kind::Or => or_stop!(compute(Operation::Or, !0)),
            Kind::And => or_stop!(compute(Operation::And, !0)),
            Kind::Xor => or_stop!(compute(Operation::Xor, !0)),
            Kind::ShiftLeft => or_stop!(compute(Operation::ShiftLeft, mask)),
            Kind::ShiftRight => or_stop!(compute(Operation::ShiftRight, !0)),
            Kind::Load => {
                let value = or_stop!(data.load(registers.get(op.left), access));
                registers.set(op.result, value & mask);
            }
            Kind::Store => {
                or_stop!(data.store(registers.get(op.left), access, registers.get(op.right), map));
            }
            Kind::LoadDisplay => {
                let byte = *or_stop!(data.display_byte(registers.get(op.left)));
                registers.set(op.result, byte.into());
            }
            Kind::StoreDisplay => {
                *or_stop!(data.display_byte(registers.get(op.left))) =
                    registers.get(op.right) as u8;
            }
            Kind::SetArea => {
                (state.area, state.pc) =
                    (*or_stop!(Area::ALL.get(usize::from(op.left))), op.target_pc);
                return (Exit::Moved, left);
            }
            Kind::Push => or_stop!(state.stack.push(registers.get(op.right)).ok()),
            Kind::Pop => registers.set(op.result, or_stop!(state.stack.pop()) & mask),
            Kind::Access8 => (access, state.access) = (Access::Bits8, Access::Bits8),
            Kind::Access16 => (access, state.access) = (Access::Bits16, Access::Bits16),
            Kind::Access32 => (access, state.access) = (Access::Bits32, Access::Bits32),
            Kind::Jump => jump_if!(true),
            Kind::Call => {
                or_stop!(state.calls.push(u16::from_le_bytes(op.tested)).ok());
                jump_if!(true);
            }
            Kind::Return => {
                let pc = or_stop!(state.calls.pop());
                match op_at(map, pc).and_then(|index| ops.get(index..)) {
                    Some(target @ [first, ..]) if left >= first.steps_from_here.into() => {
                        left = left.wrapping_sub(first.steps_from_here.into());
                        ahead = target.iter();
                    }
                    _ => {
                        cold_path();
                        state.pc = pc;
                        return (Exit::Moved, left);
                    }
                }
            }
            Kind::IfEqual => jump_if!(registers.get(*x) == registers.get(*y)),
            Kind::IfNotEqual => jump_if!(registers.get(*x) != registers.get(*y)),
            Kind::IfLess => jump_if!(registers.get(*x) < registers.get(*y)),
            Kind::IfLessOrEqual => jump_if!(registers.get(*x) <= registers.get(*y)),
            Kind::AddIfEqual => {
                compute(Operation::Add, mask);
                jump_if!(registers.get(*x) == registers.get(*y));
            }
            Kind::AddIfNotEqual => {
                compute(Operation::Add, mask);
                jump_if!(registers.get(*x) != registers.get(*y));
            }
            Kind::AddIfLess => {
                compute(Operation::Add, mask);
                jump_if!(registers.get(*x) < registers.get(*y));
            }
            Kind::AddIfLessOrEqual => {
                compute(Operation::Add, mask);
                jump_if!(registers.get(*x) <= registers.get(*y));
            }
            Kind::AndIfEqual => {
                compute(Operation::And, !0);
                jump_if!(registers.get(*x) == registers.get(*y));
            }
            Kind::AndIfNotEqual => {
                compute(Operation::And, !0);
                jump_if!(registers.get(*x) != registers.get(*y));
            }
        }
    }
    (Exit::Stopped, left)
}
