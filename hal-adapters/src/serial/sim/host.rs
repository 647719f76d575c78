use std::vec::Vec;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write};

use super::SimUart;

/// The computer at the other end of a [`SimUart`]'s cable. Its own buffers never fill.
///
/// It is also a port for a host program, such as `scp::Client`.
#[derive(Clone, Debug)]
pub struct SimHost(pub(super) SimUart);

impl SimHost {
    /// Sends bytes back to back, starting now or after those sent before.
    pub fn send(&self, bytes: &[u8]) {
        self.send_at(0, bytes);
    }

    /// Sends bytes back to back, starting at this moment or after those sent before.
    pub fn send_at(&self, start_us: u64, bytes: &[u8]) {
        let mut line = self.0.line();
        for &byte in bytes {
            line.send_to_uart(start_us, Ok(byte));
        }
    }

    /// Sends a byte with no stop bit. The UART's `read` fails with `InvalidData` in its place.
    pub fn send_framing_error(&self) {
        self.0.line().send_to_uart(0, Err(ErrorKind::InvalidData));
    }

    /// Stops or restarts the UART's transmitter, as hardware flow control does.
    pub fn set_paused(&self, is_paused: bool) {
        self.0.line().set_paused(is_paused);
    }

    /// The bytes that have reached the host by now, and that it has not taken or read.
    pub fn received(&self) -> Vec<u8> {
        self.0.line().delivered.iter().copied().collect()
    }

    /// Moves the clock on until the UART's transmitter stops, then takes all that has arrived.
    pub fn drain(&self) -> Vec<u8> {
        let line = &mut *self.0.line();
        while line.wait_until(line.next_delivery_us()).is_ok() {}
        line.delivered.drain(..).collect()
    }
}

impl ErrorType for SimHost {
    type Error = ErrorKind;
}

impl ReadReady for SimHost {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(!self.0.line().delivered.is_empty())
    }
}

impl Read for SimHost {
    /// Waits for a byte by moving the clock on, and times out if none is on its way.
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let line = &mut *self.0.line();
        if line.delivered.is_empty() && !buffer.is_empty() {
            line.wait_until(line.next_delivery_us())?;
        }
        let len = buffer.len().min(line.delivered.len());
        buffer.iter_mut().zip(line.delivered.drain(..len)).for_each(|(slot, byte)| *slot = byte);
        Ok(len)
    }
}

impl Write for SimHost {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        self.send(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}
