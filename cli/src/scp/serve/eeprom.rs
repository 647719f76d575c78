//! The socket of the program EEPROM, and the file that keeps its contents.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use embedded_hal::i2c::{self, ErrorKind, I2c, Operation};
use hal_adapters::clock::VirtualClock;
use hal_adapters::scp::Eeprom24lc256;
use scp::hal::Absent;

use crate::common::files;

pub(super) struct Socket {
    chip: Option<Eeprom24lc256>,
    file: Option<PathBuf>,
}

#[derive(Debug)]
pub(super) enum SocketError {
    Bus(ErrorKind),
    File(anyhow::Error),
}

impl Socket {
    pub(super) const EMPTY: Self = Socket { chip: None, file: None };

    /// A file that is shorter than the chip fills its start, so a built program will do.
    pub(super) fn new(file: Option<&Path>, clock: &VirtualClock) -> Result<Self> {
        let chip = match file {
            Some(path) if path.exists() => Eeprom24lc256::holding(&files::read(path)?, clock)
                .with_context(|| {
                    format!("{} is larger than the EEPROM's 32 KiB", path.display())
                })?,
            _ => Eeprom24lc256::new(clock),
        };
        if let Some(path) = file.filter(|path| !path.exists()) {
            files::replace(path, chip.bytes())?;
        }
        Ok(Socket { chip: Some(chip), file: file.map(Path::to_owned) })
    }
}

impl i2c::Error for SocketError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::Bus(kind) => *kind,
            Self::File(_) => ErrorKind::Other,
        }
    }
}

impl i2c::ErrorType for Socket {
    type Error = SocketError;
}

impl I2c for Socket {
    /// A write is in the file before the host hears of it.
    fn transaction(
        &mut self,
        device: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), SocketError> {
        let Some(chip) = &mut self.chip else {
            return Absent.transaction(device, operations).map_err(SocketError::Bus);
        };
        let writes = chip.writes();
        chip.transaction(device, operations).map_err(SocketError::Bus)?;
        match &self.file {
            Some(path) if chip.writes() != writes => {
                files::replace(path, chip.bytes()).map_err(SocketError::File)
            }
            _ => Ok(()),
        }
    }
}
