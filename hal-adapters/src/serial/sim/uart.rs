use std::cell::{RefCell, RefMut};
use std::mem;
use std::rc::Rc;

use embedded_io::{ErrorKind, ErrorType, Read, ReadReady, Write, WriteReady};

use super::SimHost;
use super::line::Line;
use crate::clock::VirtualClock;

/// A start bit, eight data bits and a stop bit.
const BITS_PER_FRAME: u64 = 10;

/// A UART in virtual time, with a baud rate and FIFOs that overrun.
///
/// Clones are the same UART, so a test can keep one and give another to a board. A call that would
/// block moves the clock on, and counts in [`blocked_us`](Self::blocked_us). One that would block
/// for ever fails with `TimedOut`. With the feature `async` it has `embedded-io-async`'s traits too.
///
/// ```
/// use embedded_io::{Read, Write, WriteReady};
/// use hal_adapters::{clock::VirtualClock, serial::sim::SimUart};
///
/// let clock = VirtualClock::new();
/// let mut uart = SimUart::new(&clock, 9600, 1);
/// assert_eq!(uart.write(b"hi"), Ok(1));
/// assert_eq!(uart.write_ready(), Ok(false));
///
/// uart.host().send(b"abc");
/// clock.advance_us(5000);
/// assert_eq!(uart.read(&mut [0; 3]), Ok(1)); // It was read too late for the other two.
/// assert_eq!((uart.lost(), uart.host().received()), (2, b"h".to_vec()));
/// ```
#[derive(Clone, Debug)]
pub struct SimUart(Rc<RefCell<Line>>);

/// A habit of some HAL's UART, for [`SimUart::with_quirk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quirk {
    /// `write` gives `Ok(0)` while the transmitter is full, as in stm32f4xx-hal.
    ZeroWhenBusy,
    /// Bytes wait in a buffer as deep as the FIFO until a `flush`, or a `write` that finds the
    /// buffer full. `write_ready` is false while it is full.
    HoldsUntilFlush,
    /// Bytes leave at once, but their room comes back only with a `flush`, or a `write` that finds
    /// none. The nRF52 HALs work in this way.
    FullUntilFlush,
    /// After an overrun, one `read` fails with `Other`, as in rp2040-hal.
    ReportsOverrun,
}

impl SimUart {
    /// A UART whose FIFOs hold `depth` bytes each, counting the byte that is being sent.
    ///
    /// # Panics
    ///
    /// If `baud` or `depth` is 0.
    pub fn new(clock: &VirtualClock, baud: u32, depth: usize) -> Self {
        assert!(baud > 0 && depth > 0, "a UART needs a baud rate and a depth of at least 1");
        let byte_us = (BITS_PER_FRAME * 1_000_000).div_ceil(baud.into());
        SimUart(Rc::new(RefCell::new(Line::new(clock, byte_us, depth))))
    }

    /// A UART that takes no time and never fills, for tests that are about something else.
    pub fn ideal(clock: &VirtualClock) -> Self {
        SimUart(Rc::new(RefCell::new(Line::new(clock, 0, usize::MAX))))
    }

    /// Gives it a habit of a real HAL.
    #[must_use]
    pub fn with_quirk(self, quirk: Quirk) -> Self {
        self.line().quirks.push(quirk);
        self
    }

    /// The other end of the cable.
    pub fn host(&self) -> SimHost {
        SimHost(self.clone())
    }

    /// How many bytes have arrived while the receive FIFO was full.
    pub fn lost(&self) -> usize {
        self.line().lost
    }

    /// For how many microseconds `read`, `write` and `flush` have kept their callers waiting.
    pub fn blocked_us(&self) -> u64 {
        self.line().blocked_us
    }

    /// Does what the UART's interrupt does: wakes the tasks that await it, if a byte has come or
    /// gone. A test's executor calls it after moving the clock on.
    pub fn interrupt(&self) {
        self.0.borrow_mut().catch_up();
    }

    pub(super) fn line(&self) -> RefMut<'_, Line> {
        let mut line = self.0.borrow_mut();
        line.catch_up();
        line
    }
}

impl ErrorType for SimUart {
    type Error = ErrorKind;
}

impl ReadReady for SimUart {
    fn read_ready(&mut self) -> Result<bool, ErrorKind> {
        let line = self.line();
        Ok(line.has_overrun || !line.receive_fifo.is_empty())
    }
}

impl Read for SimUart {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, ErrorKind> {
        let line = &mut *self.line();
        let Some((first, rest)) = buffer.split_first_mut() else { return Ok(0) };
        if mem::take(&mut line.has_overrun) {
            return Err(ErrorKind::Other);
        }
        *first = loop {
            match line.receive_fifo.pop_front() {
                Some(frame) => break frame?,
                None => line.blocked_us += line.wait_until(line.next_arrival_us())?,
            }
        };
        let mut len = 1;
        for slot in rest {
            let Some(Ok(byte)) = line.receive_fifo.pop_front_if(|it| it.is_ok()) else { break };
            (*slot, len) = (byte, len + 1);
        }
        Ok(len)
    }
}

impl WriteReady for SimUart {
    fn write_ready(&mut self) -> Result<bool, ErrorKind> {
        Ok(room(&self.line()) > 0)
    }
}

impl Write for SimUart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let line = &mut *self.line();
        if bytes.is_empty() || room(line) == 0 && line.quirks.contains(&Quirk::ZeroWhenBusy) {
            return Ok(0);
        }
        if room(line) == 0 && line.quirks.contains(&Quirk::FullUntilFlush) {
            flush(line)?;
        }
        while room(line) == 0 {
            send_a_byte(line)?;
        }
        let taken = &bytes[..bytes.len().min(room(line))];
        if line.quirks.contains(&Quirk::HoldsUntilFlush) {
            line.unflushed.extend(taken);
        } else {
            line.transmit_fifo.extend(taken);
        }
        line.written_since_flush += taken.len();
        line.catch_up();
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        flush(&mut self.line())
    }
}

fn room(line: &Line) -> usize {
    let is_held = line.quirks.contains(&Quirk::FullUntilFlush);
    line.depth - if is_held { line.written_since_flush } else { line.unsent() }
}

fn flush(line: &mut Line) -> Result<(), ErrorKind> {
    while line.unsent() > 0 {
        send_a_byte(line)?;
    }
    line.written_since_flush = 0;
    Ok(())
}

/// Starts on whatever was held back, and blocks until one byte has left.
fn send_a_byte(line: &mut Line) -> Result<(), ErrorKind> {
    line.release_unflushed();
    if line.unsent() > 0 {
        line.blocked_us += line.wait_until(line.next_delivery_us())?;
    }
    Ok(())
}
