//! The function commands, a byte at a time.
//!
//! A request is followed by the chip's reply and the CRC of both. One that changes anything then
//! waits for the master's confirmation. The chip refuses a request by falling silent.

use crc::{CRC_16_MAXIM_DOW, Crc, NoTable};

use super::chip::{Chip, page_at};
use crate::Caching;
use crate::hal::{ErrorOf, Flash, Hardware};
use crate::registers::{I2C_CONTINUE, I2C_TRANSFER, LCD_WRITE, SERIAL_WRITE};

const VERSION: u8 = 0x11;
const TYPE: u8 = 0x12;
const READ: u8 = 0x14;
const WRITE: u8 = 0x15;
const ERASE: u8 = 0x16;
const WRITE_READ: u8 = 0x17;
const SEQUENTIAL_WRITE: u8 = 0x18;
const SEQUENTIAL_READ: u8 = 0x19;
const RESULT: u8 = 0x1A;
const CONFIRM: u8 = 0xBC;

// Each of the three stream commands numbers its functions in its own way.
const BEGIN_I2C: u8 = 0;
const END_I2C: u8 = 1;
const TO_LCD: u8 = 0;
const TO_I2C: u8 = 3;
const TO_SERIAL: u8 = 4;
const FROM_I2C: u8 = 1;
const FROM_SERIAL: u8 = 2;

const FIRMWARE_AND_BOOTSTRAP: [u8; 2] = [1, 1];
/// Device 3 is the BAE0911.
const DEVICE_AND_CHIP: [u8; 2] = [3, 1];
const DONE: u8 = 0x00;
const FAILED: u8 = 0x01;

const MAX_DATA: usize = 32;
/// A command with three parameters, the data and the CRC.
const MAX_MESSAGE: usize = 4 + MAX_DATA + 2;
const CRC: Crc<u16, NoTable> = Crc::<u16, NoTable>::new(&CRC_16_MAXIM_DOW);

/// What the slave does in the next eight time slots.
pub(super) enum Next {
    Listen,
    Send(u8),
    Done,
}

#[derive(Clone, Debug)]
pub(super) struct Functions {
    /// The request, and then the reply.
    message: Bytes<MAX_MESSAGE>,
    phase: Phase,
    /// Of the last stream command.
    status: u8,
    result: Bytes<MAX_DATA>,
    is_i2c_open: bool,
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    Request,
    /// With the place in the message of the next byte to send.
    Reply(usize),
    Confirmation,
}

impl Functions {
    pub(super) const fn new() -> Self {
        let (message, result) = (Bytes::EMPTY, Bytes::EMPTY);
        Functions { message, phase: Phase::Request, status: DONE, result, is_i2c_open: false }
    }

    pub(super) fn restart(&mut self) {
        (self.message.len, self.phase) = (0, Phase::Request);
    }

    /// Takes the byte that has just crossed the wire.
    pub(super) fn advance<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        byte: u8,
        chip: &mut Chip<'_, F, C, H>,
    ) -> Result<Next, ErrorOf<H, F>> {
        match self.phase {
            Phase::Request => {
                self.message.extend(&[byte]);
                let len = self.message.len;
                Ok(match request_len(self.message.get()) {
                    Some(needed) if len < needed => Next::Listen,
                    Some(_) if self.reply(chip)? => self.send(len),
                    _ => Next::Done,
                })
            }
            Phase::Reply(index) => Ok(self.send(index)),
            Phase::Confirmation => {
                if byte == CONFIRM {
                    self.carry_out(chip)?;
                }
                Ok(Next::Done)
            }
        }
    }

    fn send(&mut self, index: usize) -> Next {
        if let Some(&byte) = self.message.get().get(index) {
            self.phase = Phase::Reply(index.wrapping_add(1));
            return Next::Send(byte);
        }
        self.phase = Phase::Confirmation;
        Next::Listen
    }

    /// Adds the reply and the CRC to a whole request, unless the chip refuses it.
    fn reply<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        chip: &mut Chip<'_, F, C, H>,
    ) -> Result<bool, ErrorOf<H, F>> {
        match *self.message.get() {
            [VERSION] => self.message.extend(&FIRMWARE_AND_BOOTSTRAP),
            [TYPE] => self.message.extend(&DEVICE_AND_CHIP),
            [RESULT] => {
                self.message.extend(&[self.status, self.result.len as u8]);
                self.message.extend(self.result.get());
            }
            // A write is tried as a read, since nothing can be refused after the CRC.
            [command @ (READ | WRITE), low, high, len, ..] => {
                let mut data = Bytes::<MAX_DATA>::EMPTY;
                if !chip.read(u16::from_le_bytes([low, high]), data.zeros(len))? {
                    return Ok(false);
                } else if command == READ {
                    self.message.extend(data.get());
                }
            }
            [ERASE, low, high] if page_at(u16::from_le_bytes([low, high])).is_none() => {
                return Ok(false);
            }
            _ => {}
        }
        self.message.extend(&CRC.checksum(self.message.get()).to_le_bytes());
        Ok(true)
    }

    fn carry_out<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        chip: &mut Chip<'_, F, C, H>,
    ) -> Result<(), ErrorOf<H, F>> {
        match *self.message.get() {
            [WRITE, low, high, _, ref data @ .., _, _] => {
                chip.write(u16::from_le_bytes([low, high]), data)?;
            }
            [ERASE, low, high, ..] => {
                if let Some(page) = page_at(u16::from_le_bytes([low, high])) {
                    chip.erase(page)?;
                }
            }
            [WRITE_READ | SEQUENTIAL_WRITE | SEQUENTIAL_READ, ..] => {
                self.result.len = 0;
                let is_done = self.stream(chip);
                self.status = DONE;
                if !matches!(is_done, Ok(true)) {
                    (self.status, self.result.len) = (FAILED, 0);
                }
                is_done?;
            }
            _ => {}
        }
        Ok(())
    }

    fn stream<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        chip: &mut Chip<'_, F, C, H>,
    ) -> Result<bool, ErrorOf<H, F>> {
        let Functions { message, result, is_i2c_open, .. } = self;
        let [request @ .., _, _] = message.get() else { return Ok(false) };
        let (command, write, read_len): (u8, &[u8], u8) = match *request {
            [WRITE_READ, _, BEGIN_I2C, len, ref data @ ..] => {
                *is_i2c_open = true;
                (I2C_TRANSFER, data, len)
            }
            [WRITE_READ, _, END_I2C, ..] => {
                *is_i2c_open = false;
                return Ok(true);
            }
            [SEQUENTIAL_WRITE, _, TO_LCD, ref data @ ..] => (LCD_WRITE, data, 0),
            [SEQUENTIAL_WRITE, _, TO_SERIAL, ref data @ ..] => (SERIAL_WRITE, data, 0),
            [SEQUENTIAL_WRITE, _, TO_I2C, ref data @ ..] if *is_i2c_open => (I2C_CONTINUE, data, 0),
            [SEQUENTIAL_READ, len, FROM_I2C] if *is_i2c_open => (I2C_CONTINUE, &[], len),
            [SEQUENTIAL_READ, len, FROM_SERIAL] => {
                result.len = chip.read_serial(result.zeros(len))?;
                return Ok(true);
            }
            _ => return Ok(false),
        };
        chip.command(command, write, result.zeros(read_len))
    }
}

/// How long the request is that begins so, as far as can be told. `None` refuses it.
fn request_len(request: &[u8]) -> Option<usize> {
    let checked = |len: u8| Some(usize::from(len)).filter(|&len| len <= MAX_DATA);
    Some(match *request {
        [VERSION | TYPE | RESULT] => 1,
        [READ, _, _, len] => checked(len).and(Some(4))?,
        [WRITE, _, _, len, ..] => 4 + checked(len)?,
        [WRITE_READ, len, _, read_len, ..] => 4 + checked(read_len).and(checked(len))?,
        [SEQUENTIAL_WRITE, len, ..] => 3 + checked(len)?,
        [SEQUENTIAL_READ, len, ..] => checked(len).and(Some(3))?,
        [READ | WRITE | WRITE_READ, ..] => 4,
        [ERASE | SEQUENTIAL_WRITE | SEQUENTIAL_READ, ..] => 3,
        _ => return None,
    })
}

/// Up to `N` bytes. Unlike a `heapless::Vec`, it links no panic.
#[derive(Clone, Debug)]
struct Bytes<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Bytes<N> {
    const EMPTY: Self = Bytes { bytes: [0; N], len: 0 };

    fn get(&self) -> &[u8] {
        self.bytes.get(..self.len).unwrap_or_default()
    }

    fn extend(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if let Some(slot) = self.bytes.get_mut(self.len) {
                (*slot, self.len) = (byte, self.len + 1);
            }
        }
    }

    /// Makes it `len` zeros, for the caller to fill.
    fn zeros(&mut self, len: u8) -> &mut [u8] {
        *self = Bytes { len: len.into(), ..Self::EMPTY };
        self.bytes.get_mut(..self.len).unwrap_or_default()
    }
}
