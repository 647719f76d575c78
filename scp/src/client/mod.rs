//! The host's end of the protocol.

mod error;
mod line;
mod memory;
mod program;
mod session;

use embedded_hal::delay::DelayNs;
use embedded_io::{Read, ReadReady, Write};

pub use error::Error;
pub use memory::Space;
pub use program::Progress;

use crate::command::{Command, Node, Reply, Text};
use line::Line;
use session::Selection;

/// Talks to one device over a serial port, and blocks while it does.
///
/// The protocol has no checksums, so the client checks everything by other means. It reads each
/// register back, checks the buffer with `Q` before it stores, and reads until two replies agree.
/// After any damage it enters control mode afresh and tries again, a bounded number of times.
///
/// ```
/// use embedded_hal::delay::DelayNs;
/// use embedded_io::{Read, ReadReady, Write};
/// use scp::client::{Client, Error};
///
/// fn reprogram<S>(uart: S, delay: impl DelayNs, program: &[u8]) -> Result<(), Error<S::Error>>
/// where
///     S: Read + ReadReady + Write,
/// {
///     let mut client = Client::new(uart, delay);
///     client.reset_and_stop()?;
///     client.upload(0, program, |_progress| {})?;
///     client.reset()
/// }
/// ```
#[derive(Debug)]
pub struct Client<S, D> {
    line: Line<S, D>,
    node: Node,
    timeout_us: u32,
    doublings: u32,
    confirms_reads: bool,
    has_answered: bool,
    /// What the device's registers hold, while the two ends are known to be in step.
    selection: Option<Selection>,
}

impl<S, D> Client<S, D> {
    /// A client for node 0. It waits for the port by `delay`, a millisecond at a time.
    pub const fn new(port: S, delay: D) -> Self {
        Client {
            line: Line::new(port, delay),
            node: Node::ANY,
            timeout_us: 150_000,
            doublings: 0,
            confirms_reads: true,
            has_answered: false,
            selection: None,
        }
    }

    /// Talks to this node from now on.
    pub const fn set_node(&mut self, node: Node) {
        (self.node, self.has_answered, self.selection) = (node, false, None);
    }

    /// How long to wait for a reply: 150 ms at first, which suits 2400 baud and more.
    ///
    /// A first try gives up sooner, once replies have been seen to come quickly.
    /// Each retry waits twice as long, and a device counts as silent after five: 31 times this.
    pub const fn set_timeout_us(&mut self, timeout_us: u32) {
        self.timeout_us = timeout_us;
    }

    /// Whether to read until two replies agree, as it does at first. Without that, reading is
    /// faster and safe on memory that a read changes, but a damaged digit goes unnoticed.
    pub const fn set_confirm_reads(&mut self, confirms: bool) {
        self.confirms_reads = confirms;
    }

    /// Gives the port and the delay back.
    pub fn release(self) -> (S, D) {
        (self.line.port, self.line.delay)
    }
}

impl<S: Read + ReadReady + Write, D: DelayNs> Client<S, D> {
    /// Checks that the device answers.
    pub fn ping(&mut self) -> Result<(), Error<S::Error>> {
        self.selection = None;
        self.retry(|_| Ok(()))
    }

    /// The reply to `Z`, as text. A [`Device`](crate::Device) sends its node, then its version.
    pub fn version(&mut self) -> Result<Text, Error<S::Error>> {
        self.confirmed(|client| {
            let (mut text, mut version) = (Text::new(), Text::new());
            // No one has published the real chip's reply, so any text will do.
            match (client.ask(Command::Version, &mut text).err(), text.as_bytes()) {
                (None | Some(Error::Garbage), [body @ .., b'z']) => version.extend(body),
                (error, _) => return Err(error.unwrap_or(Error::Garbage)),
            }
            Ok(version)
        })
    }

    /// Leaves control mode, which gives the line back to the application.
    pub fn leave(&mut self) -> Result<(), Error<S::Error>> {
        self.send_last(Command::Leave)
    }

    /// Sends a command that has no reply and ends control mode.
    fn send_last(&mut self, command: Command) -> Result<(), Error<S::Error>> {
        let mut text = Text::new();
        command.encode(&mut text);
        self.selection = None;
        self.line.send(&text)
    }

    /// Reads until a result has come twice. If four all differ the value is live, not damaged.
    fn confirmed<T: PartialEq>(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Result<T, Error<S::Error>>,
    ) -> Result<T, Error<S::Error>> {
        let mut earlier = [None, None, None];
        let mut latest = self.retry(&mut read)?;
        for index in 0..earlier.len() {
            if !self.confirms_reads || earlier.iter().flatten().any(|seen| *seen == latest) {
                break;
            }
            let previous = core::mem::replace(&mut latest, self.retry(&mut read)?);
            if let Some(slot) = earlier.get_mut(index) {
                *slot = Some(previous);
            }
        }
        Ok(latest)
    }

    /// Sends a command that gets a plain acknowledgement.
    fn order(&mut self, command: Command) -> Result<(), Error<S::Error>> {
        match self.ask(command, &mut Text::new())? {
            Reply::Done(_) => Ok(()),
            _ => Err(Error::Garbage),
        }
    }
}
