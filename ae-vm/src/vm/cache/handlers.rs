//! What ops do.
//!
//! Widths, operators and conditions are const parameters, given as their codes. Each handler ends
//! by calling the next, which an optimised build turns into a jump. Where it does not, the depth is
//! bounded by the length of a trace.

use super::op::{Op, Rom};
use super::operands::{Left, Right};
use crate::instruction::{Condition, Operator, Width};
use crate::vm::cpu::Cpu;
use crate::vm::{alu, ram};

/// In place of an operator: a move that sets no flag.
pub(super) const COPY: u8 = 0;
/// In place of a condition: no branch follows.
pub(super) const GO_ON: u8 = Condition::Never as u8;
/// In place of a condition: a `POP` of the result follows.
pub(super) const THEN_POP: u8 = 0x10;

/// Runs `action` on the first op. If that says to go on, runs the next op.
#[inline(always)]
fn then_next<'a>(
    cpu: &mut Cpu,
    ops: &'a [Op],
    rom: &Rom<'_>,
    action: impl FnOnce(&mut Cpu, &Op) -> Option<()>,
) -> Option<&'a Op> {
    let [op, next, ..] = ops else { return None };
    match action(cpu, op) {
        Some(()) => (next.run)(cpu, ops.get(1..)?, rom),
        None => Some(op),
    }
}

const fn width(bytes: u8) -> Width {
    match bytes {
        1 => Width::Byte,
        2 => Width::Word,
        _ => Width::Long,
    }
}

/// An operator or a copy, with the pushes before it and the pop or branch after it.
pub(super) fn operate<
    'a,
    const BYTES: u8,
    const OPERATOR: u8,
    const THEN: u8,
    L: Left,
    R: Right,
>(
    cpu: &mut Cpu,
    ops: &'a [Op],
    rom: &Rom<'_>,
) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |Cpu { context, ram }, op| {
        let width = const { width(BYTES) };
        let (destination, known) = L::locate(ram, op, width)?;
        let right = R::fetch(ram, op, rom, width)?;
        let Some(operator) = (const { Operator::from_code(OPERATOR) }) else {
            return ram.store(destination, width, right);
        };
        let bytes = ram.slot(destination)?;
        let left = known.unwrap_or_else(|| ram::load(bytes, width));
        let result = alu::apply(operator, width, left, right, &mut context.flags);
        if operator.writes() {
            ram::store(bytes, width, result);
        }
        let second = op.second_result.get();
        if OPERATOR == Operator::Div as u8 {
            ram.store(second, Width::Byte, alu::remainder(width, left, right, result))
        } else if THEN == THEN_POP {
            if operator.writes() { ram.store(second, width, result) } else { Some(()) }
        } else {
            (!context.flags.satisfy(const { Condition::from_code(THEN) })).then_some(())
        }
    })
}

/// A run of `GROW` or of `GROWS`. It stores the whole value, as a host is slow to load one that
/// was stored in pieces.
pub(super) fn widen<'a, const FROM: u8, const TO: u8, const SIGNED: bool>(
    cpu: &mut Cpu,
    ops: &'a [Op],
    rom: &Rom<'_>,
) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |cpu, op| {
        let (value, bits) = (cpu.ram.load(op.right.at.get(), width(FROM))?, 8 * (TO - FROM));
        let value = if SIGNED { (value as i32 >> bits) as u32 } else { value >> bits };
        cpu.ram.store(op.left.at.get(), width(TO), value)
    })
}

pub(super) fn shrink_signed<'a>(cpu: &mut Cpu, ops: &'a [Op], rom: &Rom<'_>) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |cpu, op| {
        let [high, low, ..] = cpu.ram.slot(op.left.at.get())?;
        *low |= *high & 0x80;
        Some(())
    })
}

pub(super) fn set_carry<'a, const CARRY: bool>(
    cpu: &mut Cpu,
    ops: &'a [Op],
    rom: &Rom<'_>,
) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |cpu, _| {
        cpu.context.flags.c = CARRY;
        Some(())
    })
}

pub(super) fn branch<'a, const CONDITION: u8>(
    cpu: &mut Cpu,
    ops: &'a [Op],
    rom: &Rom<'_>,
) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |cpu, _| {
        (!cpu.context.flags.satisfy(const { Condition::from_code(CONDITION) })).then_some(())
    })
}

/// Stores a call's frame, which is the immediate. The trace goes on in the subroutine.
pub(super) fn call<'a>(cpu: &mut Cpu, ops: &'a [Op], rom: &Rom<'_>) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |cpu, op| {
        let [lp, address @ .., _] = cpu.ram.slot(op.left.at.get())?;
        (*lp, *address) = ((op.immediate >> 16) as u8, (op.immediate as u16).to_be_bytes());
        Some(())
    })
}

/// A `RET` from a call in the same trace, which goes on unless the program has changed the frame.
pub(super) fn expect_return<'a>(cpu: &mut Cpu, ops: &'a [Op], rom: &Rom<'_>) -> Option<&'a Op> {
    then_next(cpu, ops, rom, |cpu, op| {
        let (lp, pc) = call_frame(cpu, op)?;
        (lp == (op.immediate >> 16) as u8 && pc == op.immediate as u16).then_some(())
    })
}

/// The `lp` and `pc` that a `RET` restores.
#[inline(always)]
pub(super) fn call_frame(cpu: &mut Cpu, op: &Op) -> Option<(u8, u16)> {
    let [lp, address @ .., _] = cpu.ram.slot(op.left.at.get())?;
    Some((*lp, u16::from_be_bytes(*address)))
}

pub(super) fn leave<'a>(_: &mut Cpu, ops: &'a [Op], _: &Rom<'_>) -> Option<&'a Op> {
    ops.first()
}
