//! The socket of the program EEPROM, and the file that keeps its contents.

use std::path::Path;

use anyhow::{Context, Result};
use embedded_hal::i2c::{self, ErrorKind, I2c, Operation};
use hal_adapters::clock::VirtualClock;
use hal_adapters::scp::sim::Eeprom24lc256;
use scp::hal::Absent;

use crate::common::files::{self, OutputFile};

pub(super) struct Socket {
    chip: Option<Eeprom24lc256>,
    file: Option<OutputFile>,
    /// Why the file could not be written. The device only sees a fault of the bus.
    file_error: Option<anyhow::Error>,
}

impl Socket {
    pub(super) const EMPTY: Self = Socket { chip: None, file: None, file_error: None };

    /// A file that is shorter than the chip fills its start, so a built program will do.
    pub(super) fn new(path: Option<&Path>, clock: &VirtualClock) -> Result<Self> {
        let file = path.map(OutputFile::reserve).transpose()?;
        let chip = match path {
            Some(path) if path.exists() => Eeprom24lc256::holding(&files::read(path)?, clock)
                .with_context(|| {
                    format!("{} is larger than the EEPROM's 32 KiB", path.display())
                })?,
            _ => Eeprom24lc256::new(clock),
        };
        if let Some(file) = file.as_ref().filter(|file| !file.path().exists()) {
            file.replace(chip.bytes())?;
        }
        Ok(Socket { chip: Some(chip), file, file_error: None })
    }

    pub(super) fn check_file(&mut self) -> Result<()> {
        self.file_error.take().map_or(Ok(()), Err)
    }
}

impl i2c::ErrorType for Socket {
    type Error = ErrorKind;
}

impl I2c for Socket {
    /// A write is in the file before the host hears of it.
    fn transaction(
        &mut self,
        device: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), ErrorKind> {
        let Some(chip) = &mut self.chip else {
            return Absent.transaction(device, operations);
        };
        let writes = chip.writes();
        chip.transaction(device, operations)?;
        if let Some(file) = self.file.as_ref().filter(|_| chip.writes() != writes) {
            file.replace(chip.bytes()).map_err(|error| {
                self.file_error = Some(error);
                ErrorKind::Other
            })?;
        }
        Ok(())
    }
}
