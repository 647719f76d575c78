//! The inner loops: stretches of instructions that touch only memory.
//!
//! They know no board, so each is compiled once. [`threaded`] is the fastest on a large processor,
//! and [`compact`] spares a microcontroller's flash, registers and stack. A large processor
//! single-steps with the compact one, so that the tests hold the two against each other.

mod compact;
mod threaded;

use super::memory::Memory;
use super::state::State;
use crate::image::layout::Element;
use crate::instruction::encoding::{Operator, Record, Specialised};

/// The largest budget of one call. With it, the loops' sums cannot overflow.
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

/// Runs up to `budget` instructions, and stops before the first that needs the general path.
#[inline]
pub(super) fn run(
    code: &[Record],
    memory: &mut Memory<'_>,
    state: &mut State,
    budget: u32,
) -> Stretch {
    if cfg!(all(target_pointer_width = "64", not(target_os = "none"))) && budget > 1 {
        threaded::run(code, memory, state, budget)
    } else {
        compact::run(code, memory, state, budget)
    }
}

/// Runs a specialised instruction. In each copy the operator and the kinds of operand are constants.
#[cfg_attr(not(debug_assertions), inline(always))]
fn specialised<const OPCODE: u8>(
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
