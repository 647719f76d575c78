//! A serial line with simulated ooPICs on it.

use std::collections::VecDeque;
use std::convert::Infallible;

use embedded_hal::i2c::I2c;
use embedded_io::{ErrorType, Read, ReadReady, Write};
use hal_adapters::clock::VirtualClock;
use hal_adapters::scp::sim::Eeprom24lc256;
use hal_adapters::scp::{ObjectKind, Oopic};
use scp::hal::Absent;
use scp::{Board, Client, Device, Fed, Node, Status};

pub(crate) struct Chip<I = Eeprom24lc256> {
    pub(crate) device: Device,
    pub(crate) board: Board<Absent, Oopic, I, VirtualClock>,
}

impl Chip {
    pub(crate) fn new(node: u8) -> Self {
        Chip::with_bus(node, Eeprom24lc256::new)
    }
}

impl<I: I2c> Chip<I> {
    /// A chip with an oByte at 126.
    pub(crate) fn with_bus(node: u8, bus: impl FnOnce(&VirtualClock) -> I) -> Self {
        let (clock, mut oopic) = (VirtualClock::new(), Oopic::new());
        oopic.add_object(126, ObjectKind::Byte).unwrap();
        let board = Board::new().with_target(oopic).with_i2c(bus(&clock)).with_clock(clock);
        Chip { device: Device::new(Node::new(node).unwrap()), board }
    }

    pub(crate) fn take(&mut self, byte: u8, mut send: impl FnMut(u8)) {
        // A character at 9600 baud.
        self.board.clock.advance_us(1042);
        assert!(self.device.feed(byte) != Fed::Busy);
        while let Status::Sleeping { until_us } = self.device.execute(&mut self.board).unwrap() {
            self.board.clock.advance_to(until_us);
        }
        for &byte in self.device.reply() {
            send(byte);
        }
        self.device.consume(usize::MAX);
    }

    pub(crate) fn ask(&mut self, text: &str) -> String {
        let mut reply = String::new();
        text.bytes().for_each(|byte| self.take(byte, |byte| reply.push(byte.into())));
        reply
    }
}

/// Drops or corrupts bytes.
pub(crate) struct Noise {
    state: u64,
    per_mille: u64,
    pub(crate) hits: u32,
}

impl Noise {
    pub(crate) fn new(seed: u64, per_mille: u64) -> Self {
        Noise {
            state: seed.wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15),
            per_mille,
            hits: 0,
        }
    }

    /// Knuth's linear congruential generator.
    pub(crate) fn random(&mut self) -> u64 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        self.state >> 33
    }

    /// Of the bytes that it hits, half are lost, a quarter have a bit flipped and a quarter are
    /// any other byte.
    pub(crate) fn pass(&mut self, byte: u8) -> Option<u8> {
        if self.random() % 1000 >= self.per_mille {
            return Some(byte);
        }
        self.hits += 1;
        match self.random() % 4 {
            0 => Some(byte ^ (1 << (self.random() % 8))),
            1 => Some(byte ^ (1 + self.random() % 255) as u8),
            _ => None,
        }
    }
}

/// The host's port. The far end gets each byte that is sent, and appends what comes back.
pub(crate) struct Port<F> {
    far_end: F,
    received: VecDeque<u8>,
}

pub(crate) fn client<F: FnMut(u8, &mut VecDeque<u8>)>(far_end: F) -> Client<Port<F>, VirtualClock> {
    let mut client = Client::new(Port { far_end, received: VecDeque::new() }, VirtualClock::new());
    // Replies are instant here.
    client.set_timeout_us(1000);
    client
}

pub(crate) fn client_of<I: I2c>(
    chip: &mut Chip<I>,
) -> Client<Port<impl FnMut(u8, &mut VecDeque<u8>)>, VirtualClock> {
    client(|byte, back| chip.take(byte, |byte| back.push_back(byte)))
}

pub(crate) fn noisy_client_of(
    chip: &mut Chip,
    noise: &mut Noise,
) -> Client<Port<impl FnMut(u8, &mut VecDeque<u8>)>, VirtualClock> {
    client(|byte, back| {
        if let Some(byte) = noise.pass(byte) {
            chip.take(byte, |byte| {
                if let Some(byte) = noise.pass(byte) {
                    back.push_back(byte);
                }
            });
        }
    })
}

impl<F> ErrorType for Port<F> {
    type Error = Infallible;
}

impl<F> ReadReady for Port<F> {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.received.is_empty())
    }
}

impl<F> Read for Port<F> {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Infallible> {
        bytes[0] = self.received.pop_front().unwrap();
        Ok(1)
    }
}

impl<F: FnMut(u8, &mut VecDeque<u8>)> Write for Port<F> {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        for &byte in bytes {
            (self.far_end)(byte, &mut self.received);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
