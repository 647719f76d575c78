//! A script as the parser leaves it: one statement a line, with names not yet looked up.

use alloc::vec::Vec;

use super::diagnostic::{Reporter, Span};
use super::keyword::Keyword;
use crate::instruction::Condition;

pub(super) struct Statement<'a> {
    pub(super) line: u32,
    pub(super) label: Option<Name<'a>>,
    pub(super) command: Option<Command<'a>>,
}

#[derive(Clone)]
pub(super) struct Name<'a> {
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) struct Command<'a> {
    pub(super) name: Name<'a>,
    /// `None` for an unknown command, which has been reported.
    pub(super) keyword: Option<Keyword>,
    /// `None` after a syntax error, which has been reported.
    pub(super) arguments: Option<Vec<Argument<'a>>>,
}

pub(super) struct Argument<'a> {
    pub(super) form: Form<'a>,
    pub(super) span: Span,
}

pub(super) enum Form<'a> {
    Plain(Atom<'a>),
    /// `*ADDRESS`
    Register(Atom<'a>),
    /// `array[index]`, with what `++` or `--` adds to the index.
    Indexed {
        array: Name<'a>,
        index: Atom<'a>,
        step: u16,
    },
    /// Without its quotes.
    String(&'a str),
    Condition(Condition),
}

pub(super) enum Atom<'a> {
    Number(u16),
    Name(Name<'a>),
    /// `#NAME`, which must be a constant.
    ConstantName(Name<'a>),
}

impl Command<'_> {
    /// Reports that the arguments are not what the keyword takes.
    pub(super) fn report_usage(&self, reporter: &mut Reporter) {
        let (Some(keyword), Some(arguments)) = (self.keyword, &self.arguments) else { return };
        let Name { text, span } = &self.name;
        let (count, example) = keyword.parameters();
        let name = if keyword.is_declaration() { "NAME " } else { "" };
        reporter.error(
            span.start..arguments.last().map_or(span.end, |last| last.span.end),
            format_args!("`{text}` requires {count}"),
            format_args!("write it like `{name}{text}{example}`"),
        );
    }
}

impl<'a> Atom<'a> {
    pub(super) fn name(&self) -> Option<&Name<'a>> {
        match self {
            Atom::Name(name) | Atom::ConstantName(name) => Some(name),
            Atom::Number(_) => None,
        }
    }
}
