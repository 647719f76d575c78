//! The CMX865A modem: its flags, and characters that go round its loopback at their bit rate.

use bitflags::bitflags;

use super::model::{Context, Model, Register, Width, reply, value_of};
use crate::pe0003::sim::Access;

const RESET: u8 = 0x01;
const CONTROL: u8 = 0xE0;
const TX_MODE: u8 = 0xE1;
const RX_MODE: u8 = 0xE2;
const TX_DATA: u8 = 0xE3;
const RX_DATA: u8 = 0xE5;
const STATUS: u8 = 0xE6;
const PROGRAMMING: u8 = 0xE8;

const PROGRAMMING_US: u64 = 150;
/// A start bit, eight data bits and a stop bit.
const CHARACTER_BITS: u64 = 10;

bitflags! {
    #[derive(Clone, Copy, Debug, Default)]
    struct Control: u16 {
        const LOOPBACK = 1 << 11;
        const POWER_UP = 1 << 8;
        const RESET = 1 << 7;
        const IRQN_ENABLE = 1 << 6;
        const PROGRAMMING_IRQ = 1 << 4;
        const TX_IRQ = 1 << 3;
        const RX_IRQ = 1;
    }

    #[derive(Clone, Copy, Debug, Default)]
    struct Status: u16 {
        const IRQ = 1 << 15;
        const PROGRAMMED = 1 << 13;
        const TX_READY = 1 << 12;
        const TX_UNDERFLOW = 1 << 11;
        const RX_READY = 1 << 6;
        const RX_OVERFLOW = 1 << 5;
    }
}

#[derive(Debug, Default)]
pub(super) struct Cmx865a {
    control: Control,
    status: Status,
    tx_bps: Option<u64>,
    rx_bps: Option<u64>,
    /// The character that waits in Tx data, and the one that is on the line.
    waiting: Option<u8>,
    sending: Option<u8>,
    received: u8,
    tx_at_us: Option<u64>,
    programmed_at_us: Option<u64>,
}

/// The bit rate of a mode register. Off and tones have none.
fn bits_per_second(mode: u16) -> Option<u64> {
    match mode >> 12 {
        2 => Some(150),
        3 | 5 => Some(1200),
        4 => Some(75),
        6..=9 => Some(300),
        _ => None,
    }
}

impl Cmx865a {
    fn is_powered(&self) -> bool {
        self.control.contains(Control::POWER_UP) && !self.control.contains(Control::RESET)
    }

    fn sending_bps(&self) -> Option<u64> {
        self.tx_bps.filter(|_| self.is_powered())
    }

    fn raise(&mut self, flag: Status, mask: Control) {
        if !self.status.contains(flag) && self.control.contains(mask) {
            self.status |= Status::IRQ;
        }
        self.status |= flag;
    }

    fn set_control(&mut self, control: Control) {
        let was_powered = self.is_powered();
        if control.contains(Control::RESET) {
            *self = Self::default();
        }
        self.control = control;
        if self.is_powered() && !was_powered && self.programmed_at_us.is_none() {
            self.status |= Status::PROGRAMMED;
        }
    }

    /// Starts or stops the transmitter to suit the registers.
    fn pace_transmitter(&mut self, context: &Context) {
        match (self.sending_bps(), self.waiting) {
            (None, _) => (self.sending, self.tx_at_us) = (None, None),
            (Some(_), None) => self.raise(Status::TX_READY, Control::TX_IRQ),
            // An idle transmitter takes a character at its next bit.
            (Some(bps), Some(_)) => {
                self.tx_at_us = self.tx_at_us.or(context.after(1_000_000 / bps));
            }
        }
    }

    fn end_character(&mut self, context: &mut Context) {
        if let Some(character) = self.sending
            && self.control.contains(Control::LOOPBACK)
        {
            self.receive(character, context);
        }
        self.sending = self.waiting.take();
        if let (Some(_), Some(bps)) = (self.sending, self.tx_bps) {
            self.tx_at_us = context.after(CHARACTER_BITS * 1_000_000 / bps);
            self.raise(Status::TX_READY, Control::TX_IRQ);
        } else {
            self.raise(Status::TX_UNDERFLOW, Control::TX_IRQ);
        }
    }

    fn receive(&mut self, character: u8, context: &mut Context) {
        if self.rx_bps != self.tx_bps {
            return context.warn(RX_MODE, "nothing is received: Rx mode lacks the rate of Tx mode");
        }
        if self.status.contains(Status::RX_READY) {
            self.raise(Status::RX_OVERFLOW, Control::RX_IRQ);
        }
        self.received = character;
        self.raise(Status::RX_READY, Control::RX_IRQ);
    }
}

impl Model for Cmx865a {
    fn register(&self, address: u8) -> Option<Register> {
        let (name, access, bytes) = match address {
            RESET => ("reset", Access::Write, 0),
            CONTROL => ("control", Access::Write, 2),
            TX_MODE => ("Tx mode", Access::Write, 2),
            RX_MODE => ("Rx mode", Access::Write, 2),
            TX_DATA => ("Tx data", Access::Write, 1),
            RX_DATA => ("Rx data", Access::Read, 1),
            STATUS => ("status", Access::Read, 2),
            PROGRAMMING => ("programming", Access::Write, 2),
            _ => return None,
        };
        Some(Register { name, access, width: Width::Bytes(bytes) })
    }

    fn write(&mut self, address: u8, data: &[u8], context: &mut Context) {
        match address {
            RESET => *self = Self::default(),
            CONTROL => self.set_control(Control::from_bits_truncate(value_of(data))),
            _ if self.control.contains(Control::RESET) => {
                context.warn(address, "the write is lost, because control bit 7 holds the reset");
            }
            TX_MODE => self.tx_bps = bits_per_second(value_of(data)),
            RX_MODE => self.rx_bps = bits_per_second(value_of(data)),
            TX_DATA => {
                if self.waiting.replace(data[0]).is_some() {
                    context.warn(TX_DATA, "a character is overwritten; wait for Tx ready");
                } else if !self.is_powered() {
                    context.warn(TX_DATA, "nothing is sent until control bit 8 powers the chip up");
                }
                self.status -= Status::TX_READY | Status::TX_UNDERFLOW;
            }
            _ => {
                self.status -= Status::PROGRAMMED;
                self.programmed_at_us = context.after(PROGRAMMING_US);
            }
        }
        self.pace_transmitter(context);
    }

    fn read(&mut self, address: u8, data: &mut [u8], _: &mut Context) {
        if address == RX_DATA {
            reply(data, &[self.received]);
            self.status -= Status::RX_READY | Status::RX_OVERFLOW;
        } else {
            reply(data, &self.status.bits().to_be_bytes());
            self.status -= Status::IRQ;
        }
    }

    fn next_event_us(&self) -> Option<u64> {
        self.tx_at_us.into_iter().chain(self.programmed_at_us).min()
    }

    fn happen(&mut self, context: &mut Context) {
        if context.take_due(&mut self.programmed_at_us) {
            self.raise(Status::PROGRAMMED, Control::PROGRAMMING_IRQ);
        }
        if context.take_due(&mut self.tx_at_us) {
            self.end_character(context);
        }
    }

    fn is_interrupting(&self) -> bool {
        self.status.contains(Status::IRQ) && self.control.contains(Control::IRQN_ENABLE)
    }
}
