//! Bytes to and from the port, with time-outs.

use embedded_hal::delay::DelayNs;
use embedded_io::{Read, ReadReady, Write};

use super::Error;
use crate::command::{Command, MemoryType, Node, Reply, Text};

const POLL_US: u32 = 1000;
/// How much stale input and application output one greeting reads past. The first few together
/// must get through all that a host's serial driver can hold, which on Linux is over 20 KiB.
const MOST_SKIPPED: u32 = 16_384;

#[derive(Debug)]
pub(super) struct Line<S, D> {
    pub(super) port: S,
    pub(super) delay: D,
    /// Tells the answer to this greeting from late answers to earlier ones.
    greetings: u8,
    /// The longest that a byte has lately taken to come.
    pub(super) slowest_us: u32,
}

impl<S, D> Line<S, D> {
    pub(super) const fn new(port: S, delay: D) -> Self {
        Line { port, delay, greetings: 0, slowest_us: 0 }
    }
}

impl<S: Read + ReadReady + Write, D: DelayNs> Line<S, D> {
    pub(super) fn send(&mut self, text: &Text) -> Result<(), Error<S::Error>> {
        // `write_all` can panic.
        let mut rest = text.as_bytes();
        while !rest.is_empty() {
            match self.port.write(rest).map_err(Error::Port)? {
                0 => return Err(Error::Closed),
                count => rest = rest.get(count..).unwrap_or_default(),
            }
        }
        self.port.flush().map_err(Error::Port)
    }

    /// Reads the reply to `command` into `text`. `*` and `!` are errors.
    pub(super) fn receive<'a>(
        &mut self,
        text: &'a mut Text,
        command: Command,
        memory_type: MemoryType,
        timeout_us: u32,
    ) -> Result<Reply<'a>, Error<S::Error>> {
        text.clear();
        while !Reply::is_complete(text.as_bytes(), command) {
            match self.next_byte(&mut { timeout_us })? {
                Some(byte) if text.as_bytes().len() < Text::CAPACITY => text.push(byte),
                None if text.as_bytes().is_empty() => return Err(Error::Silence),
                _ => return Err(Error::Garbage),
            }
        }
        match Reply::decode(text.as_bytes(), command, memory_type) {
            Some(Reply::Refused) => Err(Error::Refused),
            Some(Reply::NoAcknowledge) => Err(Error::NoAcknowledge),
            reply => reply.ok_or(Error::Garbage),
        }
    }

    /// Enters control mode with acknowledgements on, and reads past whatever came before.
    pub(super) fn greet(&mut self, node: Node, timeout_us: u32) -> Result<(), Error<S::Error>> {
        self.greetings = self.greetings.wrapping_add(1);
        self.slowest_us = self.slowest_us.saturating_sub(self.slowest_us / 16);
        let (mut request, mut answer) = (Text::new(), Text::new());
        Command::Enter(node).encode(&mut request);
        Command::Verbose.encode(&mut request);
        Reply::Done(Command::Verbose).encode(&mut answer);
        for text in [&mut request, &mut answer] {
            text.push_hex(&[self.greetings]);
        }
        for command in [Command::Query, Command::Clear] {
            command.encode(&mut request);
            Reply::Done(command).encode(&mut answer);
        }
        self.send(&request)?;

        let (answer, echo) = (last_four(answer.as_bytes()), last_four(request.as_bytes()));
        let (mut heard, mut patience_us) = (0, timeout_us);
        for count in 0..MOST_SKIPPED {
            match self.next_byte(&mut patience_us)? {
                Some(byte) => heard = (heard << 8) | u32::from(byte),
                None if count == 0 => return Err(Error::Silence),
                None => break,
            }
            if heard == answer {
                return Ok(());
            } else if heard == echo {
                return Err(Error::Echo);
            }
        }
        Err(Error::Garbage)
    }

    /// Waits for a byte, and takes the wait from `patience_us`.
    fn next_byte(&mut self, patience_us: &mut u32) -> Result<Option<u8>, Error<S::Error>> {
        let at_first_us = *patience_us;
        while !self.port.read_ready().map_err(Error::Port)? {
            if *patience_us == 0 {
                return Ok(None);
            }
            self.delay.delay_ns(POLL_US * 1000);
            *patience_us = patience_us.saturating_sub(POLL_US);
        }
        self.slowest_us = self.slowest_us.max(at_first_us.saturating_sub(*patience_us));
        let mut byte = 0;
        match self.port.read(core::slice::from_mut(&mut byte)).map_err(Error::Port)? {
            0 => Err(Error::Closed),
            _ => Ok(Some(byte)),
        }
    }
}

fn last_four(bytes: &[u8]) -> u32 {
    bytes.last_chunk().map_or(0, |last| u32::from_be_bytes(*last))
}
