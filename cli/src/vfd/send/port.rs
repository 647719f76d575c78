//! The serial port of a module, with the lines that may carry its BUSY signal.

use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

use anyhow::Result;
use serialport::SerialPort;

use crate::common::serial;

/// How long a write may wait for a port that takes nothing.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// What a link needs of a port and of time.
pub(super) trait Port {
    /// Returns once the bytes have left.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn read(&mut self, timeout: Duration) -> io::Result<Option<u8>>;
    /// Whether CTS and DSR are on. A line that the port lacks is off.
    fn handshake(&mut self) -> [bool; 2];
    fn now(&self) -> Duration;
}

pub(super) struct Serial {
    port: Box<dyn SerialPort>,
    opened: Instant,
}

impl Serial {
    pub(super) fn open(name: &str, baud: u32) -> Result<Self> {
        let mut port = serial::open(name, baud, WRITE_TIMEOUT)?;
        // A module replies only while its own DSR is on. A pty has neither line.
        let _ = (port.write_data_terminal_ready(true), port.write_request_to_send(true));
        Ok(Serial { port, opened: Instant::now() })
    }
}

impl Port for Serial {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.set_timeout(WRITE_TIMEOUT)?;
        self.port.write_all(bytes)?;
        self.port.flush()
    }

    fn read(&mut self, timeout: Duration) -> io::Result<Option<u8>> {
        let mut byte = [0];
        self.port.set_timeout(timeout)?;
        match self.port.read_exact(&mut byte) {
            Ok(()) => Ok(Some(byte[0])),
            Err(error) if error.kind() == io::ErrorKind::TimedOut => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn handshake(&mut self) -> [bool; 2] {
        [self.port.read_clear_to_send(), self.port.read_data_set_ready()]
            .map(|is_on| is_on.unwrap_or(false))
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}
