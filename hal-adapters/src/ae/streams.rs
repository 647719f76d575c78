//! The serial port, the LCD and the I2C bus.

use core::convert::Infallible;

use ae_vm::hal::Absent;
use embedded_hal::i2c::{Error as _, ErrorKind, I2c};
use embedded_io::{Read, ReadReady, Write, WriteReady};

use super::queue::Queue;

/// What stands behind flow I/O and `WRCMD`: a [`Serial`], an [`Lcd`], an [`I2cBus`] or [`Absent`].
pub trait Stream: sealed::Transfer<Failure = <Self as Stream>::Error> {
    /// What it can fail with.
    type Error;
}

impl<T: sealed::Transfer> Stream for T {
    type Error = T::Failure;
}

mod sealed {
    pub trait Transfer {
        type Failure;

        /// Sends all of `write` and then fills all of `read`. `false` is the program's `EOF`.
        fn transfer(&mut self, write: &[u8], read: &mut [u8]) -> Result<bool, Self::Failure>;

        /// Like `transfer`, where the first byte of `write` says whom it is for.
        fn address(&mut self, _write: &[u8], _read: &mut [u8]) -> Result<bool, Self::Failure> {
            Ok(false)
        }

        /// Passes on as many queued bytes as the hardware has room for.
        fn poll(&mut self) -> Result<(), Self::Failure> {
            Ok(())
        }

        /// Drops what is queued.
        fn clear(&mut self) {}
    }
}

impl sealed::Transfer for Absent {
    type Failure = Infallible;

    fn transfer(&mut self, _: &[u8], _: &mut [u8]) -> Result<bool, Infallible> {
        Ok(false)
    }
}

/// A serial port with a queue each way, so that a `WRCMD` is whole or fails, and never waits.
#[derive(Clone, Debug)]
pub struct Serial<S> {
    /// The hardware, whose speed and framing are yours to set.
    pub port: S,
    outgoing: Queue,
    incoming: Queue,
}

impl<S> Serial<S> {
    pub(super) const fn new(port: S) -> Self {
        Serial { port, outgoing: Queue::EMPTY, incoming: Queue::EMPTY }
    }
}

impl<S: Read + ReadReady + Write + WriteReady> sealed::Transfer for Serial<S> {
    type Failure = S::Error;

    fn transfer(&mut self, write: &[u8], read: &mut [u8]) -> Result<bool, S::Error> {
        if !send(&mut self.port, &mut self.outgoing, write)? {
            return Ok(false);
        }
        while self.incoming.len() < read.len() {
            let mut byte = [0];
            if self.incoming.room() == 0
                || !self.port.read_ready()?
                || self.port.read(&mut byte)? == 0
            {
                return Ok(false);
            }
            self.incoming.push(&byte);
        }
        for byte in read {
            *byte = self.incoming.pop().unwrap_or(0);
        }
        Ok(true)
    }

    fn poll(&mut self) -> Result<(), S::Error> {
        drain(&mut self.port, &mut self.outgoing)
    }

    fn clear(&mut self) {
        (self.outgoing, self.incoming) = (Queue::EMPTY, Queue::EMPTY);
    }
}

/// Any writer as the LCD, with a queue before it.
#[derive(Clone, Debug)]
pub struct Lcd<W> {
    /// What gets the text.
    pub writer: W,
    outgoing: Queue,
}

impl<W> Lcd<W> {
    pub(super) const fn new(writer: W) -> Self {
        Lcd { writer, outgoing: Queue::EMPTY }
    }
}

impl<W: Write + WriteReady> sealed::Transfer for Lcd<W> {
    type Failure = W::Error;

    fn transfer(&mut self, write: &[u8], _: &mut [u8]) -> Result<bool, W::Error> {
        send(&mut self.writer, &mut self.outgoing, write)
    }

    fn poll(&mut self) -> Result<(), W::Error> {
        drain(&mut self.writer, &mut self.outgoing)
    }

    fn clear(&mut self) {
        self.outgoing = Queue::EMPTY;
    }
}

/// An I2C bus. A transfer takes as long as the bus does, and a missing acknowledge is `EOF`.
#[derive(Clone, Debug)]
pub struct I2cBus<I> {
    /// The hardware.
    pub bus: I,
    address: Option<u8>,
}

impl<I> I2cBus<I> {
    pub(super) const fn new(bus: I) -> Self {
        I2cBus { bus, address: None }
    }
}

impl<I: I2c> sealed::Transfer for I2cBus<I> {
    type Failure = I::Error;

    fn transfer(&mut self, write: &[u8], read: &mut [u8]) -> Result<bool, I::Error> {
        let Some(address) = self.address else { return Ok(false) };
        let result = if read.is_empty() {
            self.bus.write(address, write)
        } else if write.is_empty() {
            self.bus.read(address, read)
        } else {
            self.bus.write_read(address, write, read)
        };
        match result {
            Err(error) if matches!(error.kind(), ErrorKind::NoAcknowledge(_)) => Ok(false),
            other => other.map(|()| true),
        }
    }

    fn address(&mut self, write: &[u8], read: &mut [u8]) -> Result<bool, I::Error> {
        self.address = write.first().map(|byte| byte >> 1);
        self.transfer(write.get(1..).unwrap_or_default(), read)
    }

    fn clear(&mut self) {
        self.address = None;
    }
}

/// Queues all of `bytes`, or none.
fn send<W: Write + WriteReady>(
    writer: &mut W,
    queue: &mut Queue,
    bytes: &[u8],
) -> Result<bool, W::Error> {
    drain(writer, queue)?;
    let is_queued = queue.push(bytes);
    drain(writer, queue)?;
    Ok(is_queued)
}

fn drain<W: Write + WriteReady>(writer: &mut W, queue: &mut Queue) -> Result<(), W::Error> {
    // A writer that is ready promises room for one byte only.
    while let Some(byte) = queue.front()
        && writer.write_ready()?
        && writer.write(&[byte])? != 0
    {
        queue.pop();
    }
    Ok(())
}
