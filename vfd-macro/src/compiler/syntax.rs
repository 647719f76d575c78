//! What the parser makes of a line.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::diagnostic::Span;
use crate::instruction::{Condition, Instruction, Operation, Variable};

/// The variables that are not letters, by name.
pub(super) const DEVICES: [(&str, Variable); 7] = [
    ("PORT0", Variable(b'0')),
    ("PORT1", Variable(b'1')),
    ("DIP", Variable(b'2')),
    ("PEEK", Variable(b'*')),
    ("SERIAL", Variable(b'@')),
    ("RECEIVED", Variable(b'%')),
    ("TIMER", Variable(b'?')),
];

/// Keywords, devices and commands may be written in any case.
pub(super) fn device(name: &str) -> Option<Variable> {
    DEVICES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, device)| device)
}

/// The index of `A` to `Z`.
pub(super) fn letter(name: &str) -> Option<u8> {
    match name.as_bytes() {
        &[letter @ b'A'..=b'Z'] => Some(letter - b'A'),
        _ => None,
    }
}

pub(super) struct Name<'s> {
    pub(super) text: &'s str,
    pub(super) span: Span,
}

pub(super) struct Expr<'s> {
    pub(super) term: Term<'s>,
    pub(super) span: Span,
}

pub(super) enum Term<'s> {
    Number(u32),
    Text(Vec<u8>),
    Name(&'s str),
    /// `$`, the address after the instruction.
    Dollar,
    Unary(Unary, Box<Expr<'s>>),
    Binary(Binary, Box<Expr<'s>>, Box<Expr<'s>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unary {
    Negate,
    Complement,
    Not,
    Memory,
    Display,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binary {
    Arithmetic(Operation),
    Compare(Condition),
    And,
    Or,
}

/// Where a statement stands.
#[derive(Clone, Default)]
pub(super) struct Origin {
    pub(super) span: Span,
    pub(super) line: u32,
}

pub(super) struct Statement<'s> {
    pub(super) form: Form<'s>,
    pub(super) origin: Origin,
}

pub(super) enum Form<'s> {
    Label(Name<'s>),
    Constant(Name<'s>, Expr<'s>),
    /// Each name, and the letter that it is tied to, if any.
    Variables(Vec<(Name<'s>, Option<u8>)>),
    Assign(Expr<'s>, Operation, Expr<'s>),
    Print(Vec<Expr<'s>>),
    Command(Name<'s>, Vec<Expr<'s>>),
    /// The bytes that each number takes.
    Data(usize, Vec<Expr<'s>>),
    Space(Expr<'s>),
    Push(Vec<Expr<'s>>),
    Pop(Vec<Expr<'s>>),
    Call(Expr<'s>),
    Leave(Leave<'s>),
    /// `ON` or `OFF`, the timer or a port's condition, and the handler.
    Event(bool, Expr<'s>, Option<Expr<'s>>),
    Width(Expr<'s>),
    Access(Expr<'s>),
    Area(Expr<'s>),
    Assume(Expr<'s>),
    Plain(Instruction<'static>),
    /// An `IF` on one line.
    When(Expr<'s>, Box<Form<'s>>),
    Open(Opening<'s>),
    ElseIf(Expr<'s>),
    Else,
    Close(Block, Closing<'s>),
}

/// A jump. Under an `IF` it takes no instruction of its own.
pub(super) enum Leave<'s> {
    Goto(Expr<'s>),
    Break,
    Continue,
}

pub(super) enum Opening<'s> {
    If(Expr<'s>),
    While(Expr<'s>),
    Do,
    For(Box<Counting<'s>>),
    Routine(Block, Name<'s>),
    /// One whose line has an error. It still pairs with its end.
    Broken(Block),
}

pub(super) struct Counting<'s> {
    pub(super) counter: Expr<'s>,
    pub(super) first: Expr<'s>,
    pub(super) last: Expr<'s>,
    pub(super) step: Option<Expr<'s>>,
}

pub(super) enum Closing<'s> {
    Plain,
    /// `LOOP` goes round again if the condition has this truth.
    Repeat(bool, Expr<'s>),
    /// `NEXT` names its counter.
    Counter(Name<'s>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Block {
    If,
    While,
    Do,
    For,
    Sub,
    Event,
}

impl Block {
    pub(super) fn opened_by(keyword: &str) -> Option<Self> {
        [Self::If, Self::While, Self::Do, Self::For, Self::Sub, Self::Event]
            .into_iter()
            .find(|block| block.keywords().0.eq_ignore_ascii_case(keyword))
    }

    /// What opens it, and what closes it.
    pub(super) const fn keywords(self) -> (&'static str, &'static str) {
        match self {
            Self::If => ("IF", "END IF"),
            Self::While => ("WHILE", "WEND"),
            Self::Do => ("DO", "LOOP"),
            Self::For => ("FOR", "NEXT"),
            Self::Sub => ("SUB", "END SUB"),
            Self::Event => ("EVENT", "END EVENT"),
        }
    }
}
