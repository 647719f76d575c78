//! What the parser makes.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use crate::compiler::source::Span;
use crate::compiler::symbol::Type;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    /// In lower case.
    pub(crate) key: String,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    pub(crate) span: Span,
    pub(super) depth: u16,
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Number(u32),
    Text(Vec<u8>),
    Name(Name),
    Element(Name, Box<Expr>),
    SizeOf(Name),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Stands for what could not be parsed, so that its block still opens or closes.
    Invalid,
}

/// An operand of an instruction.
#[derive(Debug)]
pub(crate) struct Argument {
    pub(crate) value: Expr,
    /// Written after `*`: it holds a pointer to what is meant.
    pub(crate) is_indirect: bool,
    /// Written after `@`.
    pub(crate) is_address: bool,
    /// Written before `[]`: an offset from the stack is added.
    pub(crate) is_offset: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum WrittenForm {
    Scalar,
    Pointer,
    /// Only a `CONST` may leave out the length.
    Array(Option<Expr>),
}

/// `name AS type`.
#[derive(Debug)]
pub(crate) struct Typed {
    pub(crate) name: Name,
    pub(crate) ty: Type,
    pub(crate) form: WrittenForm,
}

#[derive(Debug)]
pub(crate) struct Signature {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<Typed>,
}

#[derive(Debug)]
pub(crate) struct Range {
    pub(crate) counter: Name,
    pub(crate) first: Expr,
    pub(crate) last: Expr,
}

#[derive(Debug)]
pub(crate) struct Statement {
    pub(crate) kind: StatementKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum StatementKind {
    Include(String),
    Declare(Box<Declaration>),
    Org(Expr),
    Label(Name),
    /// Without a signature if that could not be parsed.
    Sub(Option<Signature>),
    EndSub,
    Instruction(Name, Vec<Argument>),
    Basic(Basic),
}

#[derive(Debug)]
pub(crate) enum Declaration {
    Define(Name, Expr),
    Pages(Expr, Expr),
    Extern(Signature, Expr),
    Global(Typed),
    Local(Typed),
    Register(Typed, Option<Expr>),
    /// `CONST` without a type: a string or a number.
    Constant(Name, Vec<Expr>),
    Table(Typed, Vec<Expr>),
    /// A name whose declaration has an error. Its uses have none.
    Invalid(Name),
}

#[derive(Debug)]
pub(crate) enum Basic {
    Assign {
        target: Box<Expr>,
        update: Option<Arithmetic>,
        value: Expr,
    },
    Call(Name, Vec<Expr>),
    Goto(Name),
    If(Expr),
    ElseIf(Expr),
    Else,
    EndIf,
    /// Without a range if that could not be parsed.
    For(Option<Box<Range>>),
    Next(Option<Name>),
    Do,
    While(Expr),
    Break,
    Continue,
}
