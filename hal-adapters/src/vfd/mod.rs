//! Hardware for Program Macros and the display module.
//!
//! A board names only the parts that it has. This one has a button, a lamp and a clock:
//!
//! ```
//! use hal_adapters::port::{Input, Output, Port as _, Unwired};
//! use hal_adapters::vfd::PinPorts;
//! use vfd_macro::{Board, Vm, hal::Port};
//! # use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
//! # let mut button = Mock::new(&[Transaction::get(State::High)]);
//! # let mut lamp = Mock::new(&[Transaction::set(State::High)]);
//! # let clock = hal_adapters::clock::VirtualClock::new();
//! # let mut delay = clock.clone();
//!
//! // Waits two ticks, then shifts port 0 left by one.
//! static MACRO: &[u8] = b"WTL#0<\x01BK";
//!
//! let pins = Input::at(0, &mut button).and(Output::at(1, &mut lamp));
//! let mut board = Board::new()
//!     .with_clock(clock)
//!     .with_ports(PinPorts(pins, Unwired::new()))
//!     .with_outputs(Port::Zero, 0b10);
//! Vm::new(MACRO).run_blocking(&mut board, &mut delay)?;
//! # button.done();
//! # lamp.done();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The same board runs a `vfd_macro::module::Module`. DIP switches are a byte for
//! [`Board::with_dip_switches`](vfd_macro::Board::with_dip_switches): to take them from pins,
//! [`sense`](crate::port::Port::sense) a port once at start-up.

#[cfg(feature = "sim")]
mod ports;
#[cfg(feature = "sim")]
mod serial;

#[cfg(feature = "sim")]
pub use ports::SimulatedPorts;
#[cfg(feature = "sim")]
pub use serial::SimulatedSerial;
use vfd_macro::hal::{Port, Ports};

use crate::port;

/// Ports 0 and 1, made of pins. [`Unwired`](port::Unwired) stands for one that has none.
#[derive(Clone, Debug)]
pub struct PinPorts<Zero, One>(pub Zero, pub One);

impl<Zero: port::Port, One: port::Port<Error = Zero::Error>> Ports for PinPorts<Zero, One> {
    type Error = Zero::Error;

    fn drive(&mut self, port: Port, outputs: u8, levels: u8) -> Result<(), Self::Error> {
        match port {
            Port::Zero => self.0.drive(outputs.into(), levels.into()),
            Port::One => self.1.drive(outputs.into(), levels.into()),
        }
    }

    fn sense(&mut self, port: Port) -> Result<u8, Self::Error> {
        let levels = match port {
            Port::Zero => self.0.sense()?,
            Port::One => self.1.sense()?,
        };
        Ok(levels as u8)
    }
}
