//! One loop, with handlers for only the common opcodes.

use super::{Step, Stretch, specialised};
use crate::image::layout::Element;
use crate::instruction::encoding::{
    CALL, COPY_CONSTANT_TO_ELEMENT, COPY_VARIABLE_TO_ELEMENT, FROM_ELEMENT, FROM_ELEMENT_DISTANCE,
    JUMP, RETURN, Record, match_specialised,
};
use crate::instruction::{Operand, Operation};
use crate::vm::memory::Memory;
use crate::vm::state::State;

/// What the common instructions do not need, behind one pointer.
struct Rest<'a> {
    stack: &'a mut [u16],
    elements: &'a [Element],
    state: &'a mut State,
}

#[inline]
pub(super) fn run(
    code: &[Record],
    memory: &mut Memory<'_>,
    state: &mut State,
    budget: u32,
) -> Stretch {
    repeat(
        code,
        memory.data,
        &mut Rest { stack: memory.stack, elements: memory.elements, state },
        budget,
    )
}

/// The budget is kept as the `pc` at which it would run out, and the code is cut short there. So
/// one check serves both, and only a jump has to count.
#[inline(never)]
fn repeat(code: &[Record], data: &mut [u16], rest: &mut Rest<'_>, budget: u32) -> Stretch {
    let mut pc = usize::from(rest.state.pc);
    let mut limit = pc.wrapping_add(budget as usize);
    let has_faulted = 'stretch: loop {
        let affordable = code.get(..limit).unwrap_or(code);
        let target = loop {
            let Some(record) = affordable.get(pc) else { break 'stretch false };
            match step(record, data, rest, pc) {
                Step::Next => pc += 1,
                Step::Jump(target) => break target,
                Step::Declined => break 'stretch false,
                Step::OutsideData => break 'stretch true,
            }
        };
        limit = limit.wrapping_sub(pc + 1).wrapping_add(target);
        pc = target;
    };
    rest.state.pc = pc as u16;
    Stretch { steps: budget.wrapping_sub(limit.wrapping_sub(pc) as u32), has_faulted }
}

#[inline(always)]
fn step(record: &Record, data: &mut [u16], rest: &mut Rest<'_>, pc: usize) -> Step {
    // Loaded and checked here, no handler has to. Where `b` is no address, it is nearly always 0.
    let fields @ [_, b] = record.operand_fields();
    if usize::from(b) >= data.len() {
        return Step::Declined;
    }
    match_specialised!(
        common,
        record.opcode,
        specialised(record, fields, data, &[]),
        JUMP => Step::Jump(record.target().into()),
        _ => uncommon(record, data, rest, pc),
    )
}

/// `b` has been checked, so nothing fails once the index has moved.
#[inline(always)]
fn from_element(record: &Record, [a, b]: [u16; 2], data: &mut [u16], rest: &Rest<'_>) -> Step {
    let mut memory = Memory { data, stack: &mut [], elements: rest.elements };
    let Some(value) = memory.load(Operand::Element(a)) else { return Step::Declined };
    match_specialised!(
        from_constant,
        record.opcode.wrapping_sub(FROM_ELEMENT_DISTANCE),
        specialised(record, [value, b], data, &[]),
        _ => Step::Declined,
    )
}

#[inline(never)]
fn uncommon(record: &Record, data: &mut [u16], rest: &mut Rest<'_>, pc: usize) -> Step {
    let calls = &mut rest.state.stack;
    let target = match record.opcode {
        CALL => calls.push(rest.stack, pc.wrapping_add(1) as u16).map(|()| record.target()),
        RETURN => calls.pop(rest.stack),
        opcode @ (COPY_CONSTANT_TO_ELEMENT | COPY_VARIABLE_TO_ELEMENT) => {
            let [a, b] = record.operand_fields();
            let source = if opcode == COPY_CONSTANT_TO_ELEMENT {
                Some(a)
            } else {
                data.get(usize::from(a)).copied()
            };
            let mut memory = Memory { data, stack: &mut [], elements: rest.elements };
            let done = source
                .and_then(|source| memory.update_any(Operation::Copy, source, Operand::Element(b)));
            return done.map_or(Step::Declined, |()| Step::Next);
        }
        opcode if FROM_ELEMENT.contains(&opcode) => {
            return from_element(record, record.operand_fields(), data, rest);
        }
        _ => None,
    };
    target.map_or(Step::Declined, |target| Step::Jump(target.into()))
}
