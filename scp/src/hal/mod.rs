//! The traits through which a device meets the world.
//!
//! A [`Board`] holds one part for each job. The serial port is [`embedded_io`] and external memory
//! is [`I2c`](embedded_hal::i2c::I2c); the traits here cover what the ecosystem has no trait for.

mod absent;
mod board;
mod clock;
mod target;

pub use absent::Absent;
pub use board::Board;
pub use clock::Clock;
pub use target::{Control, Refusal, Target};
