//! Threaded code: a function for each opcode, which ends by calling that of the next instruction.
//!
//! The optimiser turns those calls into jumps. Each then has few destinations and is predicted at
//! no cost, where the one jump of a `match` in a loop has them all.

use super::{Step, Stretch, specialised};
use crate::image::layout::Element;
use crate::instruction::encoding::{CALL, JUMP, RETURN, Record, match_specialised};
use crate::vm::memory::{CallStack, Memory};
use crate::vm::state::State;

/// Rust does not promise the jumps, so a chain is kept short enough to do no harm as recursion.
const LONGEST_CHAIN: u32 = if cfg!(debug_assertions) { 32 } else { 1024 };

/// The arguments are what stays in registers: the code from this instruction on, the data, and the
/// steps that are left, which are never 0.
type Handler = for<'a> fn(&'a [Record], &mut Chain<'a>, &mut [u16], u32);

struct Chain<'a> {
    code: &'a [Record],
    elements: &'a [Element],
    stack: &'a mut [u16],
    calls: CallStack,
    /// Where the chain ended, and with how many steps left.
    pc: usize,
    left: u32,
    has_faulted: bool,
}

#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
static HANDLERS: [Handler; 256] = {
    let mut handlers = [end as Handler; 256];
    let mut opcode = 0;
    while opcode < handlers.len() {
        handlers[opcode] = match_specialised!(
            all,
            opcode as u8,
            handler_of(),
            JUMP => jump,
            CALL => call,
            RETURN => leave,
            _ => end,
        );
        opcode += 1;
    }
    handlers
};

pub(super) fn run(
    code: &[Record],
    memory: &mut Memory<'_>,
    state: &mut State,
    budget: u32,
) -> Stretch {
    let (elements, calls, pc) = (memory.elements, state.stack, state.pc.into());
    let mut chain =
        Chain { code, elements, stack: memory.stack, calls, pc, left: 0, has_faulted: false };
    let mut steps = 0;
    while steps < budget && chain.left == 0 {
        let length = (budget - steps).min(LONGEST_CHAIN);
        take_up(chain.pc, &mut chain, memory.data, length);
        steps += length.wrapping_sub(chain.left);
    }
    (state.pc, state.stack) = (chain.pc as u16, chain.calls);
    Stretch { steps, has_faulted: chain.has_faulted }
}

/// Runs `first`, with which `ahead` begins.
#[inline(always)]
fn go_on<'a>(
    first: &Record,
    ahead: &'a [Record],
    chain: &mut Chain<'a>,
    data: &mut [u16],
    left: u32,
) {
    match HANDLERS.get(usize::from(first.opcode)) {
        Some(handler) if left > 0 => handler(ahead, chain, data, left),
        _ => end(ahead, chain, data, left),
    }
}

#[inline(always)]
fn go_to(pc: usize, chain: &mut Chain<'_>, data: &mut [u16], left: u32) {
    let Some(first) = chain.code.get(pc) else { return end_outside(pc, chain, left) };
    go_on(first, chain.code.get(pc..).unwrap_or_default(), chain, data, left);
}

/// The same as [`go_to`], with one more branch. Without that, returns in some nests of calls were
/// measured a third slower.
#[inline(always)]
fn take_up(pc: usize, chain: &mut Chain<'_>, data: &mut [u16], left: u32) {
    match chain.code.get(pc..) {
        Some(ahead @ [first, ..]) if left > 0 => go_on(first, ahead, chain, data, left),
        _ => (chain.pc, chain.left) = (pc, left),
    }
}

const fn handler_of<const OPCODE: u8>() -> Handler {
    |ahead, chain, data, left| {
        // One check covers two fetches. A script's last instruction is left to the general path.
        let ([record, next, ..], [_, after @ ..]) = (ahead, ahead) else {
            return end(ahead, chain, data, left);
        };
        match specialised::<OPCODE>(record, record.operand_fields(), data, chain.elements) {
            Step::Next => go_on(next, after, chain, data, left.wrapping_sub(1)),
            Step::Jump(target) => go_to(target, chain, data, left.wrapping_sub(1)),
            Step::Declined => end(ahead, chain, data, left),
            Step::OutsideData => fault(ahead, chain, data, left),
        }
    }
}

fn jump<'a>(ahead: &'a [Record], chain: &mut Chain<'a>, data: &mut [u16], left: u32) {
    let [record, ..] = ahead else { return end(ahead, chain, data, left) };
    go_to(record.target().into(), chain, data, left.wrapping_sub(1));
}

fn call<'a>(ahead: &'a [Record], chain: &mut Chain<'a>, data: &mut [u16], left: u32) {
    let [record, after @ ..] = ahead else { return end(ahead, chain, data, left) };
    let return_pc = chain.pc_of(after) as u16;
    match chain.calls.push(chain.stack, return_pc) {
        Some(()) => go_to(record.target().into(), chain, data, left.wrapping_sub(1)),
        None => end(ahead, chain, data, left),
    }
}

fn leave<'a>(ahead: &'a [Record], chain: &mut Chain<'a>, data: &mut [u16], left: u32) {
    match chain.calls.pop(chain.stack) {
        Some(return_pc) => take_up(return_pc.into(), chain, data, left.wrapping_sub(1)),
        None => end(ahead, chain, data, left),
    }
}

#[cold]
#[inline(never)]
fn fault<'a>(ahead: &'a [Record], chain: &mut Chain<'a>, data: &mut [u16], left: u32) {
    chain.has_faulted = true;
    end(ahead, chain, data, left);
}

#[cold]
#[inline(never)]
fn end<'a>(ahead: &'a [Record], chain: &mut Chain<'a>, _: &mut [u16], left: u32) {
    (chain.pc, chain.left) = (chain.pc_of(ahead), left);
}

#[cold]
#[inline(never)]
fn end_outside(pc: usize, chain: &mut Chain<'_>, left: u32) {
    (chain.pc, chain.left) = (pc, left);
}

impl Chain<'_> {
    #[inline(always)]
    fn pc_of(&self, ahead: &[Record]) -> usize {
        self.code.len().wrapping_sub(ahead.len())
    }
}
