//! The names of the commands and declarations, and what each takes.

use crate::instruction::encoding::{ACTIONS, CHANNELS, OPERATIONS, READINGS, SETTINGS};
use crate::instruction::{Action, Channel, Operation, Reading, Setting};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Const,
    Word,
    Buffer,
    Register,
    SetVector,
    If,
    ElseIf,
    Else,
    EndIf,
    While,
    EndWhile,
    Jump,
    JumpIf,
    Call,
    CallIf,
    Read,
    Write,
    OpenRead,
    OpenWrite,
    Compute(Operation),
    Do(Action),
    Put(Setting),
    Get(Reading),
    Say(Channel),
}

const OWN_NAMES: &[(&str, Keyword)] = &[
    ("const", Keyword::Const),
    ("word", Keyword::Word),
    ("buffer", Keyword::Buffer),
    ("register", Keyword::Register),
    ("setvect", Keyword::SetVector),
    ("if", Keyword::If),
    ("elseif", Keyword::ElseIf),
    ("else", Keyword::Else),
    ("endif", Keyword::EndIf),
    ("while", Keyword::While),
    ("endwhile", Keyword::EndWhile),
    ("jmp", Keyword::Jump),
    ("jmpc", Keyword::JumpIf),
    ("jsr", Keyword::Call),
    ("jsrc", Keyword::CallIf),
    ("read", Keyword::Read),
    ("write", Keyword::Write),
    ("fopenr", Keyword::OpenRead),
    ("fopenw", Keyword::OpenWrite),
];

impl Keyword {
    /// Every keyword with its name. `filew` is found as a channel before it is as a setting.
    pub(super) fn all() -> impl Iterator<Item = (&'static str, Keyword)> {
        (OPERATIONS.iter().map(|&it| (it.mnemonic(), Self::Compute(it))))
            .chain(OWN_NAMES.iter().copied())
            .chain(CHANNELS.iter().map(|&it| (it.mnemonic(), Self::Say(it))))
            .chain(ACTIONS.iter().map(|&it| (it.mnemonic(), Self::Do(it))))
            .chain(SETTINGS.iter().map(|&it| (it.mnemonic(), Self::Put(it))))
            .chain(READINGS.iter().map(|&it| (it.mnemonic(), Self::Get(it))))
    }

    pub(super) fn named(name: &str) -> Option<Self> {
        Self::all().find(|(own, _)| own.eq_ignore_ascii_case(name)).map(|(_, keyword)| keyword)
    }

    pub(super) fn is_declaration(self) -> bool {
        matches!(self, Self::Const | Self::Word | Self::Buffer)
    }

    /// How many parameters it takes, in words, and how they are written.
    pub(super) fn parameters(self) -> (&'static str, &'static str) {
        const ONE: &str = "1 parameter";
        const TWO: &str = "2 parameters";
        const ONE_OR_TWO: &str = "1 or 2 parameters";
        match self {
            Self::Do(_) | Self::Else | Self::EndIf | Self::EndWhile => ("no parameters", ""),
            Self::Const | Self::Put(_) => (ONE, " VALUE"),
            Self::Word => ("constants", " 1, 2, 3"),
            Self::Buffer => (ONE, " LENGTH"),
            Self::Get(_) => (ONE, " VARIABLE"),
            Self::Jump | Self::Call => (ONE, " LABEL"),
            Self::Register => ("3 parameters", " DEVICE, ADDRESS, BYTES"),
            Self::SetVector => (TWO, " INTERRUPT, LABEL"),
            Self::Compute(_) => (TWO, " SOURCE, DESTINATION"),
            Self::If | Self::ElseIf | Self::While => ("one condition", " count < 10"),
            Self::JumpIf | Self::CallIf => ("one condition and a label", " count < 10, LABEL"),
            Self::Read => ("2 or 3 parameters", " *REGISTER, ARRAY, COUNT"),
            Self::Write => ("2 or 3 parameters", " ARRAY, *REGISTER, COUNT"),
            Self::OpenRead => ("2 or 3 parameters", " \"FILE\", \"%04X\", REMAINING"),
            Self::OpenWrite => (ONE_OR_TWO, " \"FILE\""),
            Self::Say(Channel::YesNo | Channel::Entry) => (TWO, " \"QUESTION\", VARIABLE"),
            Self::Say(_) => (ONE_OR_TWO, " \"TEXT %u\", VALUE"),
        }
    }
}
