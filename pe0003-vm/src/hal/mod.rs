//! The traits through which a script meets the world.
//!
//! A [`Board`] holds one part for each job. C-BUS is [`SpiDevice`], IRQN is [`InputPin`] and the
//! file FIFOs are [`embedded_io`]; the traits here cover what the ecosystem has no trait for.
//!
//! [`SpiDevice`]: embedded_hal::spi::SpiDevice
//! [`InputPin`]: embedded_hal::digital::InputPin

mod absent;
mod board;
mod clock;
mod console;
mod files;
mod hardware;
mod ports;

pub use absent::Absent;
pub use board::{Board, Chip, Device};
pub use clock::Clock;
pub use console::{Console, Dialog, Reply};
pub use files::Files;
pub use hardware::{Hardware, HardwareError};
pub use ports::{Port, Ports};
