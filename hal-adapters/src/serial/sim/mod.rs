//! A simulated UART that is as unkind as a real one.

#[cfg(feature = "async")]
mod asynchronous;
mod host;
mod line;
mod uart;

pub use host::SimHost;
pub use uart::{Quirk, SimUart};
