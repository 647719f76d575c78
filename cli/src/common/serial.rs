//! Serial ports.

use std::time::Duration;

use anyhow::{Context, Result};
use serialport::{ClearBuffer, SerialPort};

use super::flags;

/// Parses the value of `--baud`.
pub(crate) fn baud(text: &str) -> Result<u32, String> {
    Some(flags::number(text)?).filter(|&baud| baud > 0).ok_or_else(|| "it cannot be 0".into())
}

/// Opens a port as 8N1, and drops whatever it had received before.
pub(crate) fn open(name: &str, baud: u32, timeout: Duration) -> Result<Box<dyn SerialPort>> {
    let builder = serialport::new(name, baud).timeout(timeout);
    // On a pty, exclusive mode would outlive a client that is killed, and lock the next out.
    #[cfg(unix)]
    let builder = builder.exclusive(false);
    builder
        .open()
        .and_then(|port| port.clear(ClearBuffer::Input).map(|()| port))
        .with_context(|| format!("cannot open the serial port {name}"))
}
