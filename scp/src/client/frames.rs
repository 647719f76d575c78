//! Exchanges in frames, with a monitor.

use embedded_hal::delay::DelayNs;
use embedded_io::{Read, ReadReady, Write};

use super::line::MOST_SKIPPED;
use super::{Client, Error};
use crate::command::Text;
use crate::frame::{Frame, Header, Kind, Receiver};

/// How often a frame is sent while it, or its reply, arrives damaged.
const MOST_SENDS: u32 = 8;
/// After so many, the device has probably left control mode, and needs a greeting.
const MOST_SILENCES: u32 = 3;
/// The time-out allows for about so many characters.
const CHARACTERS_PER_TIMEOUT: u32 = 40;

impl<S: Read + ReadReady + Write, D: DelayNs> Client<S, D> {
    /// Whether the device is a monitor that takes [frames](crate::frame).
    ///
    /// If it does, every exchange has a checksum, and no command is carried out twice.
    pub fn has_frames(&mut self) -> Result<bool, Error<S::Error>> {
        self.retry(|client| Ok(client.line.framed.is_some()))
    }

    /// Sends a monitor a request of its own, and gives the reply and how often it was sent.
    ///
    /// The request is `parts`, one after another. It may arrive twice if the device has to be
    /// greeted again. A device that takes no frames gives [`Error::Refused`].
    pub fn request(&mut self, parts: &[&[u8]]) -> Result<(Text, u32), Error<S::Error>> {
        if !self.has_frames()? {
            return Err(Error::Refused);
        }
        let mut sends = 0;
        let reply = self.retry(|client| client.exchange(Kind::Request, parts, &mut sends))?;
        Ok((reply, sends))
    }

    /// Sends a frame until its reply comes whole, and adds each sending to `sends`.
    pub(super) fn exchange(
        &mut self,
        kind: Kind,
        parts: &[&[u8]],
        sends: &mut u32,
    ) -> Result<Text, Error<S::Error>> {
        self.line.sequence = self.line.sequence.wrapping_add(1);
        let (node, sequence) = (self.line.framed.unwrap_or(self.node), self.line.sequence);
        let frame = Frame::new(Header { kind, node, sequence }, parts);
        let mut silences = 0;
        for _ in 0..MOST_SENDS {
            *sends = sends.saturating_add(1);
            let timeouts =
                (self.line.write_frame(&frame)? / CHARACTERS_PER_TIMEOUT + 1) << silences;
            match self.await_reply(self.patience_us().saturating_mul(timeouts)) {
                Err(Error::Garbage) => {}
                Err(Error::Silence) if silences < MOST_SILENCES - 1 => silences += 1,
                result => return result,
            }
        }
        Err(Error::Garbage)
    }

    fn await_reply(&mut self, mut patience_us: u32) -> Result<Text, Error<S::Error>> {
        let mut receiver = Receiver::new();
        for _ in 0..MOST_SKIPPED {
            if !receiver.push(self.line.next_byte(&mut patience_us)?.ok_or(Error::Silence)?) {
                continue;
            }
            let (Header { kind, node, sequence }, payload) =
                receiver.frame().open().ok_or(Error::Garbage)?;
            // Any other is an echo, or a late reply.
            if (kind, Some(node), sequence) == (Kind::Reply, self.line.framed, self.line.sequence) {
                let mut reply = Text::new();
                reply.extend(payload);
                return Ok(reply);
            }
        }
        Err(Error::Garbage)
    }
}
