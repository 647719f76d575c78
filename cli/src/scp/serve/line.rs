//! The server's serial line.

use std::io;
use std::time::Duration;

use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};

use crate::common::input::Stdin;
use crate::common::output::Stdout;
use crate::common::pty::Pty;

pub(super) enum Line {
    Standard(Stdin),
    Pty(Pty),
}

impl Line {
    pub(super) fn has_ended(&self) -> bool {
        matches!(self, Line::Standard(stdin) if stdin.is_exhausted())
    }

    /// Waits up to `patience` for a byte, and says whether there is one.
    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<bool> {
        // A byte that cannot be taken yet must not end the wait.
        if self.has_ended() || !self.write_ready()? {
            std::thread::sleep(patience);
            return Ok(false);
        }
        match self {
            Line::Standard(stdin) => stdin.wait(patience),
            Line::Pty(pty) => pty.wait(patience),
        }
    }

    /// Sends what there is room for. As on a real line, what nobody reads is lost.
    pub(super) fn offer(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() && self.write_ready()? {
            match self.write(bytes)? {
                0 => break,
                count => bytes = &bytes[count..],
            }
        }
        Ok(())
    }
}

impl ErrorType for Line {
    type Error = io::Error;
}

impl ReadReady for Line {
    fn read_ready(&mut self) -> io::Result<bool> {
        match self {
            Line::Standard(stdin) => stdin.read_ready(),
            Line::Pty(pty) => (&*pty).read_ready(),
        }
    }
}

impl Read for Line {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        match self {
            Line::Standard(stdin) => stdin.read(bytes),
            Line::Pty(pty) => (&*pty).read(bytes),
        }
    }
}

impl WriteReady for Line {
    fn write_ready(&mut self) -> io::Result<bool> {
        match self {
            Line::Standard(_) => Ok(true),
            Line::Pty(pty) => (&*pty).write_ready(),
        }
    }
}

impl Write for Line {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Line::Standard(_) => Stdout.write(bytes),
            Line::Pty(pty) => match (&*pty).write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(0),
                result => result,
            },
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}
