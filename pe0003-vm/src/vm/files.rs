//! The file commands. Each asks its FIFO first, so that none blocks.

use embedded_io::{Read, ReadReady, Write, WriteReady};

use super::execute::{Execution, Halt, Outcome};
use super::state::Phase;
use super::status::Wait;
use crate::FaultKind;
use crate::hal::{Files, Hardware};
use crate::instruction::{Operand, Operation};

/// The messages that the vendor's uplink holds.
const UPLINK_MESSAGES: u16 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct OpenFiles {
    is_reading: bool,
    /// The address of the variable that follows the number of values left to read.
    remaining: Option<u16>,
    /// While a file is written, the format that its `fopenw` gave.
    write_format: Option<u16>,
}

impl OpenFiles {
    pub(super) const NONE: Self =
        OpenFiles { is_reading: false, remaining: None, write_format: None };
}

impl<B: Hardware> Execution<'_, B> {
    pub(super) fn open_read(
        &mut self,
        name: u16,
        format: u16,
        remaining: Option<Operand>,
    ) -> Outcome<(), B> {
        let (name, format) = (self.string(name)?, self.string(format)?);
        self.state.files.is_reading = false;
        self.state.files.remaining =
            remaining.map(|operand| self.address_of(operand)).transpose()?;
        self.board.files(|files| files.open_read(name, format)).map_err(unable_to_open)?;
        self.state.files.is_reading = true;
        self.store_remaining()
    }

    pub(super) fn open_write(&mut self, name: u16, format: u16) -> Outcome<(), B> {
        let name = self.string(name)?;
        self.close_written_file()?;
        self.board.files(|files| files.open_write(name)).map_err(unable_to_open)?;
        self.state.files.write_format = Some(format);
        Ok(())
    }

    pub(super) fn close_file(&mut self) -> Outcome<(), B> {
        if self.state.files.write_format.is_none() && self.state.files.is_reading {
            self.board.files(Files::close_read)?;
            self.state.files.is_reading = false;
        }
        self.close_written_file()
    }

    fn close_written_file(&mut self) -> Outcome<(), B> {
        if self.state.files.write_format.is_some() && !self.board.files(Files::close_write)? {
            return Err(Halt::Blocked(Wait::Uplink));
        }
        self.state.files.write_format = None;
        Ok(())
    }

    pub(super) fn read_file(&mut self, destination: Operand) -> Outcome<(), B> {
        let low = match self.state.phase {
            Phase::Holding(low) => low,
            _ => self.receive_byte()?.into(),
        };
        self.state.phase = Phase::Holding(low);
        let high = self.receive_byte()?;
        self.state.phase = Phase::Between;
        self.update(Operation::Copy, u16::from(high) << 8 | low, destination)?;
        self.store_remaining()
    }

    fn receive_byte(&mut self) -> Outcome<u8, B> {
        let mut byte = [0];
        if self.state.files.is_reading {
            if !self.board.files(ReadReady::read_ready)? {
                return Err(self.stall(Wait::FileData));
            }
            if self.board.files(|files| files.read(&mut byte))? > 0 {
                return Ok(byte[0]);
            }
        }
        Err(Halt::Fault(FaultKind::ReadPastEndOfFile))
    }

    fn store_remaining(&mut self) -> Outcome<(), B> {
        let Some(address) = self.state.files.remaining else {
            return Ok(());
        };
        let remaining = self.board.files(|files| Ok(files.remaining()))?;
        self.update(Operation::Copy, remaining, Operand::Variable(address))
    }

    /// `filew` without a string.
    pub(super) fn write_file_value(&mut self, value: Operand) -> Outcome<(), B> {
        self.write_file(self.state.files.write_format.unwrap_or(0), Some(value))
    }

    pub(super) fn write_file(&mut self, format: u16, value: Option<Operand>) -> Outcome<(), B> {
        if self.state.files.write_format.is_none() {
            return Err(Halt::Fault(FaultKind::NoFileOpen));
        }
        if matches!(self.state.phase, Phase::Between | Phase::Waiting) {
            self.ensure_writable()?;
            let message = self.message(format, value)?;
            match (self.board.files(|files| files.write_text(message))?, message.value) {
                (false, Some(word)) => self.state.phase = Phase::Holding(word),
                _ => return Ok(()),
            }
        }
        if let Phase::Holding(word) = self.state.phase {
            self.send_byte(word as u8)?;
            self.state.phase = Phase::HalfSent(word >> 8);
        }
        if let Phase::HalfSent(high) = self.state.phase {
            self.send_byte(high as u8)?;
        }
        Ok(())
    }

    fn send_byte(&mut self, byte: u8) -> Outcome<(), B> {
        self.ensure_writable()?;
        match self.board.files(|files| files.write(&[byte]))? {
            0 => Err(self.stall(Wait::Uplink)),
            _ => Ok(()),
        }
    }

    fn ensure_writable(&mut self) -> Outcome<(), B> {
        if self.board.files(WriteReady::write_ready)? {
            Ok(())
        } else {
            Err(self.stall(Wait::Uplink))
        }
    }

    pub(super) fn wait_for_values(&mut self, count: u16) -> Outcome<(), B> {
        if !self.state.files.is_reading || self.board.files(|files| Ok(files.has_values(count)))? {
            return Ok(());
        }
        self.state.phase = Phase::Holding(count);
        Err(Halt::Blocked(Wait::FileData))
    }

    pub(super) fn wait_for_room(&mut self, count: u16) -> Outcome<(), B> {
        if count > UPLINK_MESSAGES {
            return Err(Halt::Fault(FaultKind::UplinkTooSmall));
        }
        if self.board.files(|files| Ok(files.has_room(count)))? {
            return Ok(());
        }
        self.state.phase = Phase::Holding(count);
        Err(Halt::Blocked(Wait::Uplink))
    }
}

fn unable_to_open<E>(cause: E) -> Halt<E> {
    Halt::Fault(FaultKind::UnableToOpenFile(cause))
}
