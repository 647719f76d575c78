//! From what an op must do to the handler that is compiled for it.

use super::handlers::{COPY, GO_ON, THEN_POP, branch, operate, widen};
use super::op::Handler;
use super::operands::{Direct, Immediate, Incremented, Indexed, Left, Pushed, Right, Table};
use crate::instruction::{Condition, Operator, Width};

/// The types of [`operands`](super::operands), as values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Immediate,
    Direct,
    Indexed,
    Table,
    Incremented,
    PushedImmediate,
    PushedDirect,
}

/// What [`operate`] is to do.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) width: Width,
    /// `None` is a copy.
    pub(super) operator: Option<Operator>,
    pub(super) left: Mode,
    pub(super) right: Mode,
    pub(super) is_on_stack: bool,
    /// The branch that follows.
    pub(super) branch: Option<Condition>,
}

impl Shape {
    /// `None` if no handler has this shape. Each one costs code, so only the usual ones exist.
    pub(super) fn handler(self) -> Option<Handler> {
        match self.width {
            Width::Byte => self.in_width::<1>(),
            Width::Word => self.in_width::<2>(),
            Width::Long => self.in_width::<4>(),
        }
    }

    /// The shape whose handler also pops the result into the op's second place.
    pub(super) fn with_pop(self) -> Option<Self> {
        let operator = self.operator.filter(|it| it.is_binary() && it.writes())?;
        // An operand that is on the stack already is pushed onto itself.
        let right = if self.right == Mode::Direct { Mode::PushedDirect } else { self.right };
        (self.is_on_stack && operator != Operator::Div).then_some(Shape { right, ..self })
    }

    fn in_width<const W: u8>(self) -> Option<Handler> {
        if let Some(condition) = self.branch {
            return match (self.left, self.right) {
                (Mode::Direct, Mode::Immediate) => test::<W, Immediate>(self.operator?, condition),
                (Mode::Direct, Mode::Direct) => test::<W, Direct>(self.operator?, condition),
                (Mode::Incremented, Mode::Immediate) => {
                    compare::<W, Incremented, Immediate>(condition)
                }
                (Mode::Incremented, Mode::Direct) => compare::<W, Incremented, Direct>(condition),
                _ => None,
            };
        }
        if let Some(operator) = self.operator.filter(|operator| !operator.is_binary()) {
            return match self.left {
                Mode::Direct => unary::<W, Direct>(operator),
                Mode::Indexed => unary::<W, Indexed>(operator),
                Mode::PushedDirect => unary::<W, Pushed<Direct>>(operator),
                _ => None,
            };
        }
        let pick = match (self.left, self.right) {
            (Mode::Direct, Mode::Immediate) => binary::<W, GO_ON, Direct, Immediate>,
            (Mode::Direct, Mode::Direct) => binary::<W, GO_ON, Direct, Direct>,
            (Mode::Direct, Mode::Indexed) => binary::<W, GO_ON, Direct, Indexed>,
            (Mode::Direct, Mode::Table) => binary::<W, GO_ON, Direct, Table>,
            (Mode::Indexed, Mode::Immediate) => binary::<W, GO_ON, Indexed, Immediate>,
            (Mode::Indexed, Mode::Direct) => binary::<W, GO_ON, Indexed, Direct>,
            (Mode::Indexed, Mode::Indexed) => binary::<W, GO_ON, Indexed, Indexed>,
            (Mode::Indexed, Mode::Table) => binary::<W, GO_ON, Indexed, Table>,
            (Mode::Direct, Mode::PushedImmediate) => {
                binary::<W, THEN_POP, Direct, Pushed<Immediate>>
            }
            (Mode::Direct, Mode::PushedDirect) => binary::<W, THEN_POP, Direct, Pushed<Direct>>,
            (Mode::PushedDirect, Mode::PushedImmediate) => {
                binary::<W, THEN_POP, Pushed<Direct>, Pushed<Immediate>>
            }
            (Mode::PushedDirect, Mode::PushedDirect) => {
                binary::<W, THEN_POP, Pushed<Direct>, Pushed<Direct>>
            }
            _ => return None,
        };
        pick(self.operator)
    }
}

fn unary<const W: u8, L: Left>(operator: Operator) -> Option<Handler> {
    Some(match operator {
        Operator::Clr => operate::<W, { Operator::Clr as u8 }, GO_ON, L, Immediate>,
        Operator::Neg => operate::<W, { Operator::Neg as u8 }, GO_ON, L, Immediate>,
        Operator::Not => operate::<W, { Operator::Not as u8 }, GO_ON, L, Immediate>,
        Operator::Shr => operate::<W, { Operator::Shr as u8 }, GO_ON, L, Immediate>,
        Operator::Shl => operate::<W, { Operator::Shl as u8 }, GO_ON, L, Immediate>,
        Operator::Inc => operate::<W, { Operator::Inc as u8 }, GO_ON, L, Immediate>,
        Operator::Dec => operate::<W, { Operator::Dec as u8 }, GO_ON, L, Immediate>,
        Operator::Tst => operate::<W, { Operator::Tst as u8 }, GO_ON, L, Immediate>,
        _ => return None,
    })
}

fn binary<const W: u8, const THEN: u8, L: Left, R: Right>(
    operator: Option<Operator>,
) -> Option<Handler> {
    Some(match operator {
        None => operate::<W, COPY, THEN, L, R>,
        Some(Operator::Add) => operate::<W, { Operator::Add as u8 }, THEN, L, R>,
        Some(Operator::Sub) => operate::<W, { Operator::Sub as u8 }, THEN, L, R>,
        Some(Operator::Cmp) => operate::<W, { Operator::Cmp as u8 }, THEN, L, R>,
        Some(Operator::Mov) => operate::<W, { Operator::Mov as u8 }, THEN, L, R>,
        Some(Operator::And) => operate::<W, { Operator::And as u8 }, THEN, L, R>,
        Some(Operator::Bit) => operate::<W, { Operator::Bit as u8 }, THEN, L, R>,
        Some(Operator::Or) => operate::<W, { Operator::Or as u8 }, THEN, L, R>,
        Some(Operator::Xor) => operate::<W, { Operator::Xor as u8 }, THEN, L, R>,
        Some(Operator::Div) => operate::<W, { Operator::Div as u8 }, THEN, L, R>,
        Some(Operator::Mul) => operate::<W, { Operator::Mul as u8 }, THEN, L, R>,
        Some(_) => return None,
    })
}

/// An operator on memory, and the branch that tests it.
fn test<const W: u8, R: Right>(operator: Operator, condition: Condition) -> Option<Handler> {
    match operator {
        Operator::Cmp => compare::<W, Direct, R>(condition),
        Operator::Bit => on_zero::<W, { Operator::Bit as u8 }, Direct, R>(condition),
        Operator::Tst => on_zero::<W, { Operator::Tst as u8 }, Direct, Immediate>(condition),
        Operator::Dec => on_zero::<W, { Operator::Dec as u8 }, Direct, Immediate>(condition),
        _ => None,
    }
}

fn on_zero<const W: u8, const OPERATOR: u8, L: Left, R: Right>(
    condition: Condition,
) -> Option<Handler> {
    Some(match condition {
        Condition::NotEqual => operate::<W, OPERATOR, { Condition::NotEqual as u8 }, L, R>,
        Condition::Equal => operate::<W, OPERATOR, { Condition::Equal as u8 }, L, R>,
        _ => return None,
    })
}

fn compare<const W: u8, L: Left, R: Right>(condition: Condition) -> Option<Handler> {
    use Condition as C;
    const CMP: u8 = Operator::Cmp as u8;
    Some(match condition {
        C::Higher => operate::<W, CMP, { C::Higher as u8 }, L, R>,
        C::LowerOrSame => operate::<W, CMP, { C::LowerOrSame as u8 }, L, R>,
        C::CarryClear => operate::<W, CMP, { C::CarryClear as u8 }, L, R>,
        C::CarrySet => operate::<W, CMP, { C::CarrySet as u8 }, L, R>,
        C::GreaterOrEqual => operate::<W, CMP, { C::GreaterOrEqual as u8 }, L, R>,
        C::Less => operate::<W, CMP, { C::Less as u8 }, L, R>,
        C::Greater => operate::<W, CMP, { C::Greater as u8 }, L, R>,
        C::LessOrEqual => operate::<W, CMP, { C::LessOrEqual as u8 }, L, R>,
        _ => return on_zero::<W, CMP, L, R>(condition),
    })
}

pub(super) fn branch_on(condition: Condition) -> Handler {
    use Condition as C;
    match condition {
        C::Always => branch::<{ C::Always as u8 }>,
        C::Never => branch::<{ C::Never as u8 }>,
        C::Higher => branch::<{ C::Higher as u8 }>,
        C::LowerOrSame => branch::<{ C::LowerOrSame as u8 }>,
        C::CarryClear => branch::<{ C::CarryClear as u8 }>,
        C::CarrySet => branch::<{ C::CarrySet as u8 }>,
        C::NotEqual => branch::<{ C::NotEqual as u8 }>,
        C::Equal => branch::<{ C::Equal as u8 }>,
        C::HalfCarryClear => branch::<{ C::HalfCarryClear as u8 }>,
        C::HalfCarrySet => branch::<{ C::HalfCarrySet as u8 }>,
        C::Plus => branch::<{ C::Plus as u8 }>,
        C::Minus => branch::<{ C::Minus as u8 }>,
        C::GreaterOrEqual => branch::<{ C::GreaterOrEqual as u8 }>,
        C::Less => branch::<{ C::Less as u8 }>,
        C::Greater => branch::<{ C::Greater as u8 }>,
        C::LessOrEqual => branch::<{ C::LessOrEqual as u8 }>,
    }
}

/// The handler for a run of `GROW` or `GROWS` that adds this many bytes, and the width it reads.
pub(super) fn widen_by(bytes: u8, is_signed: bool) -> (Handler, Width) {
    match (bytes, is_signed) {
        (1, false) => (widen::<1, 2, false>, Width::Byte),
        (1, true) => (widen::<1, 2, true>, Width::Byte),
        (2, false) => (widen::<2, 4, false>, Width::Word),
        (2, true) => (widen::<2, 4, true>, Width::Word),
        (_, false) => (widen::<1, 4, false>, Width::Byte),
        (_, true) => (widen::<1, 4, true>, Width::Byte),
    }
}
