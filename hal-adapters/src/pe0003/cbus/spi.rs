use embedded_hal::delay::DelayNs;
use embedded_hal::digital::OutputPin;
use embedded_hal::spi::{ErrorType, Operation, SpiBus, SpiDevice};

use super::{CbusError, Framing, Timing};

/// C-BUS over an SPI peripheral and a chip-select pin.
///
/// Set the peripheral to mode 0, most significant bit first, and at most
/// [`Timing::max_clock_hz`]. The adapter keeps the gaps.
#[derive(Clone, Debug)]
pub struct SpiCbus<B, P, D> {
    bus: B,
    framing: Framing<P, D>,
}

impl<B: SpiBus, P: OutputPin, D: DelayNs> SpiCbus<B, P, D> {
    /// Takes the bus, and sets `csn` high.
    pub fn new(bus: B, csn: P, delay: D, timing: Timing) -> Result<Self, P::Error> {
        Ok(SpiCbus { bus, framing: Framing::new(csn, delay, timing)? })
    }
}

impl<B: SpiBus, P: OutputPin, D> ErrorType for SpiCbus<B, P, D> {
    type Error = CbusError<B::Error, P::Error>;
}

impl<B: SpiBus, P: OutputPin, D: DelayNs> SpiDevice for SpiCbus<B, P, D> {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Self::Error> {
        self.framing.transaction(operations, |sent, _| {
            let mut byte = [sent];
            let transferred = self.bus.transfer_in_place(&mut byte);
            // A gap starts only when the bus is idle, after an error too.
            let flushed = self.bus.flush();
            transferred.and(flushed).map(|()| byte[0])
        })
    }
}
