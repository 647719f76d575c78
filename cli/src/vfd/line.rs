//! The module's serial line: stdin and stdout, or a pty.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};

use crate::common::input::Stdin;
use crate::common::pty::Pty;

pub(super) enum SerialLine {
    /// Replies are `held` until the live view has made way for them.
    Standard {
        stdin: Stdin,
        is_live: bool,
        held: Vec<u8>,
    },
    Pty {
        pty: Pty,
        ahead: VecDeque<u8>,
    },
}

impl SerialLine {
    pub(super) fn standard(is_realtime: bool) -> Self {
        let is_live = is_realtime || Stdin::is_terminal();
        Self::Standard { stdin: Stdin::new(is_realtime), is_live, held: Vec::new() }
    }

    pub(super) fn over(pty: Pty) -> Self {
        Self::Pty { pty, ahead: VecDeque::new() }
    }

    /// Whether no byte will ever come.
    pub(super) fn has_ended(&self) -> bool {
        matches!(self, Self::Standard { stdin, .. } if stdin.is_exhausted())
    }

    /// Waits up to `patience` for a byte, and says whether there is one.
    pub(super) fn wait(&self, patience: Duration) -> io::Result<bool> {
        match self {
            Self::Standard { stdin, .. } => stdin.wait(patience),
            Self::Pty { pty, ahead } => Ok(!ahead.is_empty() || pty.wait(patience)?),
        }
    }

    /// What is to go to stdout.
    pub(super) fn take_output(&mut self) -> Vec<u8> {
        match self {
            Self::Standard { held, .. } => std::mem::take(held),
            Self::Pty { .. } => Vec::new(),
        }
    }
}

impl ErrorType for SerialLine {
    type Error = io::Error;
}

impl ReadReady for SerialLine {
    /// In virtual time piped input is there from the start. So while a pipe has neither a byte nor
    /// its end, this fails with `WouldBlock`, which pauses the module without its time moving.
    fn read_ready(&mut self) -> io::Result<bool> {
        let is_ready = self.wait(Duration::ZERO)?;
        let is_late = matches!(self, Self::Standard { is_live: false, .. }) && !self.has_ended();
        if !is_ready && is_late { Err(io::ErrorKind::WouldBlock.into()) } else { Ok(is_ready) }
    }
}

impl Read for SerialLine {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Standard { stdin, .. } => stdin.read(buffer),
            Self::Pty { pty, ahead } => {
                if ahead.is_empty() {
                    let mut chunk = [0; 4096];
                    let len = (&*pty).read(&mut chunk)?;
                    ahead.extend(&chunk[..len]);
                }
                io::Read::read(ahead, buffer)
            }
        }
    }
}

impl WriteReady for SerialLine {
    fn write_ready(&mut self) -> io::Result<bool> {
        match self {
            Self::Standard { .. } => Ok(true),
            Self::Pty { pty, .. } => (&*pty).write_ready(),
        }
    }
}

impl Write for SerialLine {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard { held, .. } => io::Write::write(held, bytes),
            Self::Pty { pty, .. } => (&*pty).write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
