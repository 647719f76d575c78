//! The inner loop: instructions that touch only memory.
//!
//! It knows no board, so it is compiled once, with its counters in registers. It has two
//! dispatchers: [`wide`] has a handler for every specialised opcode, and [`compact`] only for the
//! common ones, to spare a microcontroller's flash and registers. Hosts single-step with the
//! compact one, so that the tests hold the two against each other.

use super::memory::Memory;
use super::state::State;
use crate::image::layout::Element;
use crate::instruction::encoding::{
    CALL, JUMP, Operator, RETURN, Record, Specialised, match_specialised,
};

/// The largest budget of one call. With it, the loop's sums cannot overflow.
pub(super) const LONGEST_STRETCH: u32 = 1 << 30;

pub(super) struct Stretch {
    pub(super) steps: u32,
    /// The instruction after those steps reached outside the data.
    pub(super) has_faulted: bool,
}

/// What became of one instruction.
enum Step {
    Next,
    Jump(usize),
    /// Nothing has happened. It is for the general path.
    Declined,
    OutsideData,
}

/// What most instructions do not need, behind one pointer.
struct Rest<'a> {
    stack: &'a mut [u16],
    elements: &'a [Element],
    state: &'a mut State,
}

/// Runs up to `budget` instructions, and stops before the first that needs the general path.
pub(super) fn run(
    code: &[Record],
    memory: &mut Memory<'_>,
    state: &mut State,
    budget: u32,
) -> Stretch {
    let rest = &mut Rest { stack: memory.stack, elements: memory.elements, state };
    if cfg!(target_os = "none") || budget == 1 {
        repeat::<false>(code, memory.data, rest, budget)
    } else {
        repeat::<true>(code, memory.data, rest, budget)
    }
}

/// The budget is kept as the `pc` at which it would run out, and the code is cut short there. So
/// one check serves both, and only a jump has to count.
#[inline(never)]
fn repeat<const IS_WIDE: bool>(
    code: &[Record],
    data: &mut [u16],
    rest: &mut Rest<'_>,
    budget: u32,
) -> Stretch {
    let mut pc = usize::from(rest.state.pc);
    let mut limit = pc.wrapping_add(budget as usize);
    let has_faulted = 'stretch: loop {
        let affordable = code.get(..limit).unwrap_or(code);
        let target = loop {
            let Some(record) = affordable.get(pc) else { break 'stretch false };
            let step = if IS_WIDE {
                wide(record, data, rest, pc)
            } else {
                compact(record, data, rest, pc)
            };
            match step {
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
fn wide(record: &Record, data: &mut [u16], rest: &mut Rest<'_>, pc: usize) -> Step {
    match_specialised!(
        all,
        record.opcode,
        handler(record, record.operand_fields(), data, rest.elements),
        JUMP => Step::Jump(record.target().into()),
        CALL => call(record, rest, pc),
        RETURN => leave(rest),
        _ => Step::Declined,
    )
}

#[inline(always)]
fn compact(record: &Record, data: &mut [u16], rest: &mut Rest<'_>, pc: usize) -> Step {
    // Loaded and checked here, no handler has to. Where `b` is no address, it is nearly always 0.
    let fields @ [_, b] = record.operand_fields();
    if usize::from(b) >= data.len() {
        return Step::Declined;
    }
    match_specialised!(
        common,
        record.opcode,
        handler(record, fields, data, &[]),
        JUMP => Step::Jump(record.target().into()),
        _ => uncommon(record, data, rest, pc),
    )
}

#[cold]
#[inline(never)]
fn uncommon(record: &Record, data: &mut [u16], rest: &mut Rest<'_>, pc: usize) -> Step {
    match record.opcode {
        CALL => call(record, rest, pc),
        RETURN => leave(rest),
        _ => {
            let Some((operation, a, b)) = record.specialised_computation() else {
                return Step::Declined;
            };
            let mut memory = Memory { data, stack: &mut [], elements: rest.elements };
            let done = memory.load(a).and_then(|source| memory.update_any(operation, source, b));
            done.map_or(Step::OutsideData, |()| Step::Next)
        }
    }
}

/// In each copy of this, the operator and the kinds of operand are constants.
#[cfg_attr(not(debug_assertions), inline(always))]
fn handler<const OPCODE: u8>(
    record: &Record,
    fields: [u16; 2],
    data: &mut [u16],
    elements: &[Element],
) -> Step {
    let form = const { Specialised::of(OPCODE) };
    let (a, b) = form.operands(fields);
    let mut memory = Memory { data, stack: &mut [], elements };
    match form.operator {
        Operator::Compute(operation) => {
            let Some(source) = memory.load(a) else { return Step::OutsideData };
            if memory.update(operation, source, b).is_none() {
                return Step::OutsideData;
            }
        }
        Operator::Jump(condition) => {
            let Some(left) = memory.load(b) else { return Step::OutsideData };
            let Some(right) = memory.load(a) else { return Step::OutsideData };
            if condition.holds(left, right) {
                return Step::Jump(record.target().into());
            }
        }
    }
    Step::Next
}

#[inline(always)]
fn call(record: &Record, rest: &mut Rest<'_>, pc: usize) -> Step {
    match rest.state.stack.push(rest.stack, pc.wrapping_add(1) as u16) {
        Some(()) => Step::Jump(record.target().into()),
        None => Step::Declined,
    }
}

#[inline(always)]
fn leave(rest: &mut Rest<'_>) -> Step {
    match rest.state.stack.pop(rest.stack) {
        Some(return_pc) => Step::Jump(return_pc.into()),
        None => Step::Declined,
    }
}
