//! The inner loop without a cache: arithmetic and jumps on `A` to `Z`, straight from the bytes.
//!
//! It knows no board, so it is compiled once. Whatever is unusual it leaves to `execute`.

use super::{State, reachable};
use crate::instruction::code::{COMPARE, JUMP, LET, NUMBER, VARIABLE};
use crate::instruction::{Condition, LETTERS, Operation, Variable, Width};

/// Runs up to `budget` instructions, stops before the first that it does not know, and returns
/// how many it ran.
#[inline(never)]
pub(super) fn run(state: &mut State, code: &[u8], budget: u32) -> u32 {
    let code = reachable(code);
    let mut pc = usize::from(state.pc);
    let mut left = budget;
    while left > 0
        && let Some(next) = step(&mut state.variables, state.width, code, pc)
    {
        pc = next;
        left -= 1;
    }
    state.pc = pc as u16;
    budget.wrapping_sub(left)
}

/// Runs one instruction and returns the next `pc`.
#[inline(always)]
fn step(variables: &mut [u32; LETTERS], width: Width, code: &[u8], pc: usize) -> Option<usize> {
    let (&[family, form, name, mode], rest) = code.get(pc..)?.split_first_chunk()?;
    let jump = |len: usize, offset: [u8; 2]| {
        let target = pc.wrapping_add(len).wrapping_add(i16::from_le_bytes(offset) as usize);
        (target < code.len()).then_some(target)
    };
    if [family, form] == JUMP {
        return jump(4, [name, mode]);
    }
    let index = Variable::letter_index(name);
    let left = *variables.get(index)?;
    if family == COMPARE {
        let (right, len) = operand(variables, width, form, rest)?;
        let &offset = rest.get(len..)?.first_chunk()?;
        let holds = Condition::from_code(mode)?.holds(left, right);
        return if holds { jump(len + 6, offset) } else { Some(pc.wrapping_add(len + 6)) };
    }
    if family != LET {
        return None;
    }
    let operation = Operation::from_code(mode)?;
    let (right, len) = match operation.number_len(width) {
        _ if operation.takes_variable() => operand(variables, width, form, rest)?,
        _ if form != NUMBER => return None,
        0 => (1, 0),
        _ => ((*rest.first()?).into(), 1),
    };
    *variables.get_mut(index)? = operation.apply(left, right)? & width.mask();
    Some(pc.wrapping_add(len + 4))
}

/// The value and the length of a last operand.
#[inline(always)]
fn operand(
    variables: &[u32; LETTERS],
    width: Width,
    form: u8,
    bytes: &[u8],
) -> Option<(u32, usize)> {
    match (form, width) {
        (VARIABLE, _) => Some((*variables.get(Variable::letter_index(*bytes.first()?))?, 1)),
        (NUMBER, Width::Bits16) => Some((u16::from_le_bytes(*bytes.first_chunk()?).into(), 2)),
        (NUMBER, Width::Bits32) => Some((u32::from_le_bytes(*bytes.first_chunk()?), 4)),
        _ => None,
    }
}
