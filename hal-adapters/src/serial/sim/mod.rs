//! A simulated UART that is as unkind as a real one.

mod host;
mod line;
mod uart;

pub use host::SimHost;
pub use uart::{Quirk, SimUart};
