//! Frames with a checksum, which carry the protocol between a client and a Quartet monitor.
//!
//! They are no part of the vendor's protocol. A frame is `{`, its bytes at five bits a character,
//! and `}`. None of its characters is a command or the escape, even with one bit wrong, so a device
//! that knows no frames only puts them into its buffer.
//!
//! ```
//! use scp::Node;
//! use scp::frame::{Frame, Header, Kind, Receiver};
//!
//! let header = Header { kind: Kind::Commands, node: Node::ANY, sequence: 1 };
//! let frame = Frame::new(header, &[b"126JM"]);
//! let mut receiver = Receiver::new();
//! assert!(frame.characters().filter(|&character| receiver.push(character)).eq(*b"}"));
//! assert_eq!(receiver.frame().open(), Some((header, &b"126JM"[..])));
//! ```

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};

use crate::Node;

/// The first character of a frame.
pub const OPEN: u8 = b'{';
/// The last character of a frame.
pub const CLOSE: u8 = b'}';

/// The characters in between go from here to `?`.
const FIRST_DIGIT: u8 = b' ';
const DIGIT_BITS: usize = 5;
const DIGIT_MASK: u8 = (1 << DIGIT_BITS) - 1;
const HEADER_LEN: usize = 2;
const CHECKSUM_LEN: usize = 4;
const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// What a frame is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Kind {
    /// A client's first frame, straight after the escape. It ends what another client left undone.
    Hello = 0,
    /// The same, from a client that has lost step.
    HelloAgain = 1,
    /// Characters of the vendor's protocol.
    Commands = 2,
    /// A request to the monitor itself.
    Request = 3,
    /// Announces the escape that leaves control mode, so that it works even if it is damaged.
    Goodbye = 4,
    /// The device's answer to any of the others.
    Reply = 5,
}

impl Kind {
    const ALL: [Self; 6] =
        [Self::Hello, Self::HelloAgain, Self::Commands, Self::Request, Self::Goodbye, Self::Reply];
}

/// The first two bytes of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Header {
    /// What the frame is for.
    pub kind: Kind,
    /// The device that it is for, or from.
    pub node: Node,
    /// A reply repeats it. A frame with the number of the one before is answered and not obeyed.
    pub sequence: u8,
}

/// A header, a payload and their CRC-32.
#[derive(Clone, Debug, Default)]
pub struct Frame(heapless::Vec<u8, { HEADER_LEN + Frame::CAPACITY + CHECKSUM_LEN }>);

impl Frame {
    /// The most bytes of payload.
    pub const CAPACITY: usize = 132;
    /// The frame of no bytes, which a device sends for one that was damaged.
    pub const EMPTY: Self = Frame(heapless::Vec::new());

    /// A frame whose payload is `parts`, one after another. What does not fit is dropped.
    pub fn new(header: Header, parts: &[&[u8]]) -> Self {
        let mut frame = Self::EMPTY;
        frame.extend(&[(header.kind as u8) << 4 | header.node.number(), header.sequence]);
        for byte in parts.iter().copied().flatten().take(Self::CAPACITY) {
            frame.extend(&[*byte]);
        }
        frame.extend(&checksum(&frame.0));
        frame
    }

    /// The header and the payload, unless the frame is damaged or of an unknown kind.
    pub fn open(&self) -> Option<(Header, &[u8])> {
        let (covered, found) = self.0.split_last_chunk()?;
        let (&[first, sequence], payload) = covered.split_first_chunk()?;
        let kind = *Kind::ALL.get(usize::from(first >> 4))?;
        let header = Header { kind, node: Node::new(first & 0xF)?, sequence };
        (checksum(covered) == *found).then_some((header, payload))
    }

    /// The payload, of a frame that is known to be whole.
    pub fn payload(&self) -> &[u8] {
        self.0.get(HEADER_LEN..self.0.len().saturating_sub(CHECKSUM_LEN)).unwrap_or_default()
    }

    /// The frame as it goes on the wire.
    pub fn characters(&self) -> impl Iterator<Item = u8> {
        (0..usize::MAX).map_while(|index| self.character(index))
    }

    /// One of its [`characters`](Self::characters), or `None` after the last.
    pub fn character(&self, index: usize) -> Option<u8> {
        let Some(digit) = index.checked_sub(1) else { return Some(OPEN) };
        let (bit, bits) = (digit.checked_mul(DIGIT_BITS)?, self.0.len().saturating_mul(8));
        if let Some(beyond) = bit.checked_sub(bits) {
            return (beyond < DIGIT_BITS).then_some(CLOSE);
        }
        let byte = |index| self.0.get(index).copied().unwrap_or(0);
        let pair = u16::from_le_bytes([byte(bit / 8), byte(bit / 8 + 1)]);
        Some(FIRST_DIGIT | (pair >> (bit % 8)) as u8 & DIGIT_MASK)
    }

    fn extend(&mut self, bytes: &[u8]) {
        // A frame that is too long loses its end, and so fails its checksum.
        for &byte in bytes {
            let _ = self.0.push(byte);
        }
    }
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_LEN] {
    let crc = CRC;
    crc.checksum(bytes).to_le_bytes()
}

/// Finds frames among the characters on a line.
#[derive(Clone, Debug, Default)]
pub struct Receiver {
    state: State,
    frame: Frame,
}

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Outside,
    /// With the bits of a byte that is not whole yet.
    Inside { bits: u16, count: u8 },
    /// After a character that is no digit. A greeting keeps the vendor's commands here.
    Trailing,
}

impl Receiver {
    /// A receiver that waits for `{`.
    pub const fn new() -> Self {
        Receiver { state: State::Outside, frame: Frame::EMPTY }
    }

    /// Takes a character, and says whether it has ended a [`frame`](Self::frame), whole or damaged.
    pub fn push(&mut self, character: u8) -> bool {
        let before = self.state;
        self.state = match (before, character) {
            (_, OPEN) => {
                self.frame.0.clear();
                State::Inside { bits: 0, count: 0 }
            }
            (State::Outside, _) | (_, CLOSE) => State::Outside,
            (State::Inside { bits, count }, _) if character & !DIGIT_MASK == FIRST_DIGIT => {
                let bits = bits | u16::from(character & DIGIT_MASK) << (count % 8);
                let count = count % 8 + DIGIT_BITS as u8;
                if count >= 8 {
                    self.frame.extend(&[bits as u8]);
                }
                State::Inside { bits: if count >= 8 { bits >> 8 } else { bits }, count: count % 8 }
            }
            _ => State::Trailing,
        };
        character == CLOSE && !matches!(before, State::Outside)
    }

    /// The last frame. It is good until the next `{`.
    pub const fn frame(&self) -> &Frame {
        &self.frame
    }
}
