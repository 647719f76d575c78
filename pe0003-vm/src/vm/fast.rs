//! The inner loop: instructions that touch only memory.
//!
//! It knows no board, so it is compiled once, with the program counter and the budget in
//! registers. Each specialised opcode gets its own copy of [`specialised`], in which the operator
//! and the operand kinds are constants.

use core::hint::cold_path;

use super::memory::Memory;
use super::state::State;
use crate::instruction::encoding::{
    CALL, JUMP, Operator, RETURN, Record, Specialised, match_specialised,
};

pub(super) struct Stretch {
    pub(super) steps: u32,
    /// The instruction after those steps reached outside the data.
    pub(super) has_faulted: bool,
}

/// Runs up to `budget` instructions, and stops before the first that it does not know.
#[inline(never)]
pub(super) fn run(
    code: &[Record],
    memory: &mut Memory<'_>,
    state: &mut State,
    budget: u32,
) -> Stretch {
    // A copy that no store can alias, so that its slices stay in registers.
    let memory = &mut Memory { data: memory.data, stack: memory.stack, elements: memory.elements };
    let mut pc = usize::from(state.pc);
    let mut left = budget;
    let mut has_faulted = false;
    while left > 0
        && let Some(record) = code.get(pc)
    {
        // Loaded once for all arms, which on Thumb takes eight instructions.
        let fields = record.operand_fields();
        let next = match_specialised!(
            record.opcode,
            specialised(record, fields, memory, pc),
            JUMP => Some(record.target().into()),
            CALL => match state.stack.push(memory.stack, (pc + 1) as u16) {
                Some(()) => Some(record.target().into()),
                None => break,
            },
            RETURN => match state.stack.pop(memory.stack) {
                Some(return_pc) => Some(return_pc.into()),
                None => break,
            },
            _ => break,
        );
        let Some(next) = next else {
            cold_path();
            has_faulted = true;
            break;
        };
        pc = next;
        left -= 1;
    }
    state.pc = pc as u16;
    Stretch { steps: budget - left, has_faulted }
}

/// Runs one instruction and returns the next `pc`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn specialised<const OPCODE: u8>(
    record: &Record,
    fields: [u16; 2],
    memory: &mut Memory<'_>,
    pc: usize,
) -> Option<usize> {
    let form = const { Specialised::of(OPCODE) };
    let (a, b) = form.operands(fields);
    match form.operator {
        Operator::Compute(operation) => {
            let source = memory.load(a)?;
            memory.update(operation, source, b)?;
        }
        Operator::Jump(condition) => {
            if condition.holds(memory.load(b)?, memory.load(a)?) {
                return Some(record.target().into());
            }
            // Keeps this a branch. As a conditional move it makes every fetch wait for the data.
            cold_path();
        }
    }
    Some(pc + 1)
}
