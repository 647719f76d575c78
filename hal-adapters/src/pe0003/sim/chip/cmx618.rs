//! The CMX618 vocoder: its commands, flags and packet timing, without the voice.

use bitflags::bitflags;

use super::model::{Context, Model, Register, Width, reply, value_of};
use crate::pe0003::sim::Access;

const RESET: u8 = 0x01;
const AIG: u8 = 0x05;
const AOG: u8 = 0x06;
const VCFG: u8 = 0x07;
const POWERSAVE: u8 = 0x09;
const DTMFATTEN: u8 = 0x0A;
const DECFRAME: u8 = 0x10;
const VCTRL: u8 = 0x11;
const CLOCK: u8 = 0x1D;
const IRQENAB: u8 = 0x1F;
const MVCFG: u8 = 0x2C;
const SVCACK: u8 = 0x2E;
const ENCFRAME: u8 = 0x30;
const STATUS: u8 = 0x40;

const FRAME_US: u64 = 20_000;
/// The real latencies are unpublished.
const COMMAND_US: u64 = 1000;

bitflags! {
    #[derive(Clone, Copy, Debug, Default)]
    struct Status: u16 {
        const RDY = 1 << 15;
        const SVC = 1 << 14;
        const VDW = 1 << 8;
        const VDA = 1;
    }
}

#[derive(Clone, Copy, Debug)]
struct Packet {
    bytes: u64,
    period_us: u64,
}

impl Packet {
    /// The packets that a value of VCFG selects, if it is valid.
    fn of(vcfg: u8) -> Option<Self> {
        let frames = [4, 1, 2, 3][usize::from(vcfg & 3)];
        let raw_bytes = *[6, 6, 7].get(usize::from(vcfg >> 2 & 3))?;
        let frame_bytes = if vcfg & 0x10 == 0 { raw_bytes } else { 9 };
        Some(Packet { bytes: frames * frame_bytes, period_us: frames * FRAME_US })
    }
}

#[derive(Clone, Copy, Debug, Default)]
enum Activity {
    #[default]
    Idle,
    Encoding(Packet),
    Decoding(Packet),
}

#[derive(Debug, Default)]
pub(super) struct Cmx618 {
    status: Status,
    irq_enable: Status,
    vcfg: u8,
    configured: Option<Packet>,
    is_powered: bool,
    is_clocked: bool,
    activity: Activity,
    /// The flags that the commands under way will raise at `done_at_us`, and their SVCACK.
    pending: (Status, bool),
    done_at_us: Option<u64>,
    svcack: u8,
    packet_at_us: Option<u64>,
    unread_bytes: u64,
    count: u8,
}

impl Cmx618 {
    pub(super) fn new() -> Self {
        Cmx618 { irq_enable: Status::RDY, ..Self::default() }
    }

    fn begin_command(&mut self, flag: Status, succeeds: bool, context: &Context) {
        self.pending = (self.pending.0 | flag, succeeds);
        self.done_at_us = context.after(COMMAND_US);
        self.svcack = 0;
    }

    fn configure(&mut self, vcfg: u8, context: &mut Context) -> bool {
        self.vcfg = vcfg;
        let packet = Packet::of(vcfg);
        if packet.is_none() {
            context.warn(VCFG, "VCFG is refused, because 3 in bits 3-2 is no rate");
        }
        self.configured = packet.or(self.configured);
        packet.is_some()
    }

    fn control(&mut self, vctrl: u16, context: &mut Context) -> bool {
        let Some(packet) = self.configured else {
            context.warn(VCTRL, "VCTRL is refused, because no valid VCFG came before it");
            return false;
        };
        (self.activity, self.packet_at_us) = match vctrl & 3 {
            0 => (Activity::Idle, None),
            1 => (Activity::Decoding(packet), context.after(COMMAND_US)),
            2 => (Activity::Encoding(packet), context.after(packet.period_us + FRAME_US)),
            _ => {
                context.warn(VCTRL, "VCTRL is refused: write 1 to decode or 2 to encode, not both");
                return false;
            }
        };
        if self.packet_at_us.is_some() && !self.is_clocked {
            context.warn(CLOCK, "CLOCK was never written; the data sheet requires it");
        }
        if self.packet_at_us.is_some() && !self.is_powered {
            context.warn(POWERSAVE, "POWERSAVE has not switched on the bias and the codec");
        }
        true
    }

    fn read_packet(&mut self, data: &mut [u8], context: &mut Context) {
        for byte in data {
            if self.unread_bytes == 0 {
                return context.warn(ENCFRAME, "ENCFRAME is empty and reads 00; wait for VDA");
            }
            *byte = self.count;
            self.count = self.count.wrapping_add(1);
            self.unread_bytes -= 1;
        }
    }
}

impl Model for Cmx618 {
    fn register(&self, address: u8) -> Option<Register> {
        let (name, access, width) = match address {
            RESET => ("RESET", Access::Write, Width::Bytes(0)),
            AIG => ("AIG", Access::Write, Width::Bytes(1)),
            AOG => ("AOG", Access::Write, Width::Bytes(1)),
            VCFG => ("VCFG", Access::Write, Width::Bytes(1)),
            POWERSAVE => ("POWERSAVE", Access::Write, Width::Bytes(1)),
            DTMFATTEN => ("DTMFATTEN", Access::Write, Width::Bytes(1)),
            DECFRAME => ("DECFRAME", Access::Write, Width::ByteStream),
            VCTRL => ("VCTRL", Access::Write, Width::Bytes(2)),
            CLOCK => ("CLOCK", Access::Write, Width::Bytes(2)),
            IRQENAB => ("IRQENAB", Access::Write, Width::Bytes(2)),
            MVCFG => ("MVCFG", Access::Read, Width::Bytes(1)),
            SVCACK => ("SVCACK", Access::Read, Width::Bytes(1)),
            ENCFRAME => ("ENCFRAME", Access::Read, Width::ByteStream),
            STATUS => ("STATUS", Access::Read, Width::Bytes(2)),
            _ => return None,
        };
        Some(Register { name, access, width })
    }

    fn write(&mut self, address: u8, data: &[u8], context: &mut Context) {
        match address {
            RESET => {
                *self = Self::new();
                self.begin_command(Status::RDY, false, context);
            }
            VCFG => {
                let succeeds = self.configure(data[0], context);
                self.begin_command(Status::RDY, succeeds, context);
            }
            VCTRL => {
                let succeeds = self.control(value_of(data), context);
                self.begin_command(Status::RDY, succeeds, context);
            }
            DTMFATTEN => self.begin_command(Status::SVC, true, context),
            POWERSAVE => self.is_powered = data[0] & 3 == 3,
            CLOCK => self.is_clocked = true,
            IRQENAB => self.irq_enable = Status::from_bits_truncate(value_of(data)),
            DECFRAME if !matches!(self.activity, Activity::Decoding(_)) => {
                context.warn(DECFRAME, "DECFRAME is written while the decoder is off");
            }
            // Gains and packets to decode change only the sound.
            _ => {}
        }
    }

    fn read(&mut self, address: u8, data: &mut [u8], context: &mut Context) {
        match address {
            MVCFG => reply(data, &[self.vcfg]),
            SVCACK => reply(data, &[self.svcack]),
            ENCFRAME => self.read_packet(data, context),
            _ => reply(data, &std::mem::take(&mut self.status).bits().to_be_bytes()),
        }
    }

    fn next_event_us(&self) -> Option<u64> {
        self.done_at_us.into_iter().chain(self.packet_at_us).min()
    }

    fn happen(&mut self, context: &mut Context) {
        if context.take_due(&mut self.done_at_us) {
            let (flags, succeeded) = std::mem::take(&mut self.pending);
            self.status |= flags;
            self.svcack = succeeded.into();
        }
        if !context.take_due(&mut self.packet_at_us) {
            return;
        }
        match self.activity {
            Activity::Idle => {}
            Activity::Decoding(packet) => {
                self.status |= Status::VDW;
                self.packet_at_us = context.after(packet.period_us);
            }
            Activity::Encoding(packet) => {
                if self.unread_bytes > 0 {
                    context.warn(ENCFRAME, "a packet is ready before the last one was read out");
                }
                self.status |= Status::VDA;
                self.unread_bytes += packet.bytes;
                self.packet_at_us = context.after(packet.period_us);
            }
        }
    }

    fn is_interrupting(&self) -> bool {
        self.status.intersects(self.irq_enable)
    }
}
