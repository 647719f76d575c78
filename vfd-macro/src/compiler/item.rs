//! What the generator makes and the layout turns into bytes: instructions with holes in them.

use alloc::vec::Vec;

use super::symbols::Label;
use super::syntax::{Expr, Origin};
use crate::instruction::{Instruction, Width};

pub(super) struct Item<'a, 's> {
    pub(super) content: Content<'a, 's>,
    pub(super) origin: &'a Origin,
}

pub(super) enum Content<'a, 's> {
    Label(Label),
    /// Its number and its offset are 0 until they are filled in from these.
    Instruction {
        blank: Instruction<'static>,
        number: Option<Value<'a, 's>>,
        target: Option<Value<'a, 's>>,
    },
    Print(Vec<Piece<'a, 's>>),
    PrintVariables(Vec<u8>),
    Data(Vec<Piece<'a, 's>>),
    /// From here on numbers have this width, or with `None` the one that the control flow gives.
    Assume(Option<Width>),
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a, 's> {
    Known(i64),
    Label(Label),
    Constant(&'a Expr<'s>),
}

pub(super) enum Piece<'a, 's> {
    Bytes(&'a [u8]),
    Zeros(usize),
    /// A number, and how many bytes it takes.
    Number(Value<'a, 's>, usize),
}

impl Piece<'_, '_> {
    pub(super) fn len(&self) -> usize {
        match *self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Zeros(len) | Self::Number(_, len) => len,
        }
    }
}
