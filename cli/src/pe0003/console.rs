//! The console on stdout, and the replies to dialogs.

use std::collections::VecDeque;
use std::io::{self, Write};

use anyhow::{Result, bail};
use pe0003_vm::format::Message;
use pe0003_vm::hal::{Console, Dialog, Reply};

use super::trace::Tracer;
use crate::common::flags;
use crate::common::input::Stdin;
use crate::common::output::{self, Stdout};

pub(super) struct Terminal {
    /// The replies of `--answer` that are still to be used.
    answers: VecDeque<Reply>,
    /// The dialog that waits for the user, and what the user then said.
    open: Option<Dialog>,
    typed: Option<Reply>,
    stdin: Stdin,
    tracer: Tracer,
    /// Room to format a message in.
    text: String,
}

impl Terminal {
    pub(super) fn new(answers: &[Reply], stdin: Stdin, tracer: Tracer) -> Self {
        let answers = answers.iter().copied().collect();
        Terminal { answers, open: None, typed: None, stdin, tracer, text: String::new() }
    }

    /// Takes the reply to the open dialog from stdin, and says whether there was one.
    pub(super) fn consult_user(&mut self) -> Result<bool> {
        let is_terminal = Stdin::is_terminal();
        while let (Some(dialog), None) = (self.open, self.typed) {
            if is_terminal {
                output::note(match dialog {
                    Dialog::Notice => "[Enter to go on, or abort]",
                    Dialog::YesNo => "[yes, no or abort]",
                    Dialog::Entry => "[a number, or abort]",
                });
            }
            let Some(line) = self.stdin.read_line()? else { return Ok(false) };
            let line = line.trim();
            match parse_reply(line) {
                Ok(reply) => self.typed = Some(reply),
                Err(_) if line.is_empty() => {
                    self.typed = (dialog == Dialog::Notice).then_some(Reply::Value(0));
                }
                Err(problem) if is_terminal => output::warning(problem),
                // Reading on would give each later question the wrong reply.
                Err(problem) => bail!("bad reply on stdin: {problem}"),
            }
        }
        Ok(true)
    }
}

impl Console for Terminal {
    type Error = io::Error;

    fn display(&mut self, message: Message<'_>) -> io::Result<()> {
        self.text.clear();
        message.write_to(&mut self.text).map_err(io::Error::other)?;
        Stdout.write_all(self.text.as_bytes())
    }

    fn clear(&mut self) -> io::Result<()> {
        if Stdout::is_terminal() { Stdout::write_raw("\x1B[H\x1B[2J") } else { Ok(()) }
    }

    fn reply(&mut self, dialog: Dialog) -> io::Result<Option<Reply>> {
        let reply = self.typed.take().or_else(|| match dialog {
            Dialog::Notice => (!Stdin::is_terminal()).then_some(Reply::Value(0)),
            Dialog::YesNo | Dialog::Entry => self.answers.pop_front(),
        });
        self.open = reply.is_none().then_some(dialog);
        if let (Dialog::YesNo, Some(Reply::Value(number @ 2..))) = (dialog, reply) {
            output::warning(format_args!(
                "the reply {number} to a yes-or-no question counts as yes"
            ));
            return Ok(Some(Reply::Value(1)));
        }
        Ok(reply)
    }

    fn set_logging(&mut self, on: bool) -> io::Result<()> {
        self.tracer.set_logging(on);
        Ok(())
    }
}

pub(super) fn parse_reply(text: &str) -> Result<Reply, String> {
    match text.trim().to_ascii_lowercase().as_str() {
        "yes" | "y" => Ok(Reply::Value(1)),
        "no" | "n" => Ok(Reply::Value(0)),
        "abort" => Ok(Reply::Abort),
        number => match flags::number::<i32>(&number.replacen('$', "0x", 1)) {
            Ok(value @ -32768..=65535) => Ok(Reply::Value(value as u16)),
            _ => Err(format!(
                "`{text}` is not yes, no, abort, or a number from -32768 to 65535 such as 42 or 0x2A"
            )),
        },
    }
}
