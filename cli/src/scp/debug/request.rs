//! What can be typed at the prompt.

use std::time::Duration;

use anyhow::{Error, Result, bail};

use crate::common::flags;

pub(super) const HELP: &str = "\
step [N]          s   run to the next source line
stepi [N]         si  run one instruction
continue          c   let the program run
wait [TIME]           wait until it stops by itself, or for at most TIME
stop                  stop it where it is
print [NAME]      p   show a variable, an element such as table[2], or all variables
set NAME VALUE        change a variable or an element
break LINE|LABEL  b   pause there, in up to four places
delete            d   forget the breakpoints
call LABEL            make the program call a subroutine
where             w   show the current line
reset                 go back to the start
quit              q   leave the program as it is, and end";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request<'a> {
    Step(u32),
    StepInstruction(u32),
    Continue,
    Wait(Duration),
    Stop,
    Print(Option<&'a str>),
    Set(&'a str, i64),
    Break(&'a str),
    Delete,
    Call(&'a str),
    Where,
    Reset,
    Help,
    Quit,
}

impl<'a> Request<'a> {
    /// `None` for a line with nothing on it but a `#` comment.
    pub(super) fn parse(line: &'a str) -> Result<Option<Self>> {
        let code = line.split('#').next().unwrap_or_default();
        let separator = |symbol: char| symbol.is_whitespace() || matches!(symbol, '=' | '\x1A');
        let words: Vec<&str> = code.split(separator).filter(|word| !word.is_empty()).collect();
        let Some((verb, arguments)) = words.split_first() else {
            return Ok(None);
        };
        Ok(Some(match (verb.to_ascii_lowercase().as_str(), arguments) {
            ("step" | "s", []) => Self::Step(1),
            ("step" | "s", [count]) => Self::Step(number(count)?),
            ("stepi" | "si", []) => Self::StepInstruction(1),
            ("stepi" | "si", [count]) => Self::StepInstruction(number(count)?),
            ("continue" | "c", []) => Self::Continue,
            ("wait", []) => Self::Wait(Duration::MAX),
            ("wait", [time]) => {
                Self::Wait(Duration::from_micros(flags::duration_us(time).map_err(Error::msg)?))
            }
            ("stop", []) => Self::Stop,
            ("print" | "p", [] | [_]) => Self::Print(arguments.first().copied()),
            ("set", [name, value]) => Self::Set(name, number(value)?),
            ("break" | "b", [place]) => Self::Break(place),
            ("delete" | "d", []) => Self::Delete,
            ("call", [label]) => Self::Call(label),
            ("where" | "w", []) => Self::Where,
            ("reset", []) => Self::Reset,
            ("help" | "h" | "?", _) => Self::Help,
            ("quit" | "q" | "exit", []) => Self::Quit,
            _ => bail!("cannot make sense of `{}`; `help` lists the commands", code.trim()),
        }))
    }
}

/// As on the command line, or in hex after the `$` of the languages.
pub(super) fn number<T: TryFrom<i128>>(text: &str) -> Result<T> {
    flags::number(&text.replacen('$', "0x", 1)).map_err(Error::msg)
}
