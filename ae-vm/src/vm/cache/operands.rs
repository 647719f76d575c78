//! The ways in which an op reaches its operands. Each is a type, so that a handler is compiled for
//! just one.
//!
//! `None` means that an offset leaves its area. Nothing has then been written that running the
//! op's instructions again would not write too.

use core::marker::PhantomData;

use super::op::{Op, Operand, Rom};
use crate::instruction::Width;
use crate::vm::alu;
use crate::vm::ram::{self, Location, Ram};

/// In the op.
pub(super) struct Immediate;
/// At a fixed place in RAM.
pub(super) struct Direct;
/// In RAM, at an offset.
pub(super) struct Indexed;
/// In flash, at an offset.
pub(super) struct Table;
/// Direct, and the op adds 1 to it first. The `CMP` that follows sets every flag that `INC` does.
pub(super) struct Incremented;
/// Pushed by the op itself, from `S`.
pub(super) struct Pushed<S>(PhantomData<S>);

/// A left operand, which takes the result. It is reached before the right one.
pub(super) trait Left {
    /// Where it is, and its value if the right operand cannot change that.
    fn locate(ram: &mut Ram, op: &Op, width: Width) -> Option<(Location, Option<u32>)>;
}

/// A right operand.
pub(super) trait Right {
    fn fetch(ram: &mut Ram, op: &Op, rom: &Rom<'_>, width: Width) -> Option<u32>;
}

impl Left for Direct {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate(_: &mut Ram, op: &Op, _: Width) -> Option<(Location, Option<u32>)> {
        Some((op.left.at.get(), None))
    }
}

impl Left for Indexed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate(ram: &mut Ram, op: &Op, _: Width) -> Option<(Location, Option<u32>)> {
        Some((indexed(ram, &op.left)?, None))
    }
}

impl Left for Incremented {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate(ram: &mut Ram, op: &Op, width: Width) -> Option<(Location, Option<u32>)> {
        let location = op.left.at.get();
        let value = ram.load(location, width)?.wrapping_add(alu::align(1, width));
        ram.store(location, width, value)?;
        Some((location, Some(value)))
    }
}

impl Left for Pushed<Direct> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn locate(ram: &mut Ram, op: &Op, width: Width) -> Option<(Location, Option<u32>)> {
        let (slot, value) = (op.left.slot.get(), ram.load(op.left.at.get(), width)?);
        ram.store(slot, width, value)?;
        Some((slot, Some(value)))
    }
}

impl Right for Immediate {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(_: &mut Ram, op: &Op, _: &Rom<'_>, width: Width) -> Option<u32> {
        // The spare bits are 0 already; saying so lets the compiler work in the narrow width.
        Some(op.immediate >> width.spare_bits() << width.spare_bits())
    }
}

impl Right for Direct {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(ram: &mut Ram, op: &Op, _: &Rom<'_>, width: Width) -> Option<u32> {
        ram.load(op.right.at.get(), width)
    }
}

impl Right for Indexed {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(ram: &mut Ram, op: &Op, _: &Rom<'_>, width: Width) -> Option<u32> {
        let location = indexed(ram, &op.right)?;
        ram.load(location, width)
    }
}

impl Right for Table {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(ram: &mut Ram, op: &Op, rom: &Rom<'_>, width: Width) -> Option<u32> {
        let Location(address) = indexed(ram, &op.right)?;
        Some(ram::load(rom.0.get(address..)?.first_chunk()?, width))
    }
}

impl<S: Right> Right for Pushed<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fetch(ram: &mut Ram, op: &Op, rom: &Rom<'_>, width: Width) -> Option<u32> {
        let value = S::fetch(ram, op, rom, width)?;
        ram.store(op.right.slot.get(), width, value)?;
        Some(value)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn indexed(ram: &mut Ram, operand: &Operand) -> Option<Location> {
    let offset = ram.slot(operand.offset.get())?[0];
    if offset > operand.max_offset {
        return None;
    }
    ram.slot(operand.slot.get())?[0] = offset;
    Some(operand.at.plus(offset))
}
