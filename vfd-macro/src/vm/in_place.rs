//! The inner loop without a cache: arithmetic and jumps on `A` to `Z`, straight from the bytes.
//!
//! It knows no board, so it is compiled once. Whatever is unusual it leaves to `execute`.

use super::State;
use crate::instruction::code::{COMPARE, JUMP, LET, NUMBER, VARIABLE};
use crate::instruction::{Condition, Operation, Variable};

/// Runs up to `budget` instructions, stops before the first that it does not know, and returns
/// how many it ran.
#[inline(never)]
pub(super) fn run(state: &mut State, code: &[u8], budget: u32) -> u32 {
    let mask = state.width.mask();
    let mut left = budget;
    while left > 0
        && let Some(next) = step(state, code, mask)
    {
        state.pc = next as u16;
        left -= 1;
    }
    budget.wrapping_sub(left)
}

/// Runs one instruction and returns the next `pc`. One check of the bounds covers its operands, so
/// the last few bytes of a macro are not run here.
#[inline(always)]
fn step(state: &mut State, code: &[u8], mask: u32) -> Option<usize> {
    let pc = usize::from(state.pc);
    let bytes: &[u8; 8] = code.get(pc..pc + 8)?.first_chunk()?;
    let mut next = pc + 2;
    if bytes[0] == JUMP[0] {
        (bytes[1] == JUMP[1]).then_some(())?;
    } else {
        let mut right = u32::from(bytes[4]);
        if bytes[1] == NUMBER {
            (right, next) = (right | u32::from(bytes[5]) << 8, pc + 6);
            if mask > 0xFFFF {
                (right, next) =
                    (right | u32::from(bytes[6]) << 16 | u32::from(bytes[7]) << 24, pc + 8);
            }
        } else if bytes[1] == VARIABLE {
            (right, next) = (*state.variables.get(Variable::letter_index(bytes[4]))?, pc + 5);
        } else {
            return None;
        }
        let left = state.variables.get_mut(Variable::letter_index(bytes[2]))?;
        if bytes[0] == LET {
            // Naming each operation makes this one jump. A shift takes the low bits of `right`.
            let short = |len| (bytes[1] == NUMBER).then_some(pc + len);
            let apply = |operation: Operation| operation.apply(*left, right);
            let value;
            (value, next) = match Operation::from_code(bytes[3])? {
                Operation::Divide | Operation::Remainder => return None,
                Operation::ShiftLeft => (apply(Operation::ShiftLeft)?, short(5)?),
                Operation::ShiftRight => (apply(Operation::ShiftRight)?, short(5)?),
                Operation::Increment => (apply(Operation::Increment)?, short(4)?),
                Operation::Decrement => (apply(Operation::Decrement)?, short(4)?),
                Operation::Assign => (apply(Operation::Assign)?, next),
                Operation::Add => (apply(Operation::Add)?, next),
                Operation::Subtract => (apply(Operation::Subtract)?, next),
                Operation::Multiply => (apply(Operation::Multiply)?, next),
                Operation::Or => (apply(Operation::Or)?, next),
                Operation::And => (apply(Operation::And)?, next),
                Operation::Xor => (apply(Operation::Xor)?, next),
            };
            *left = value & mask;
            return Some(next);
        }
        (bytes[0] == COMPARE).then_some(())?;
        if !Condition::from_code(bytes[3])?.holds(*left, right) {
            return Some(next + 2).filter(|&next| next <= code.len());
        }
    }
    let offset = i16::from_le_bytes(*code.get(next..next + 2)?.first_chunk()?);
    Some((next + 2).wrapping_add(offset as usize)).filter(|&target| target < code.len())
}
