//! A simulated bench, on which `cargo test` can run a script or a driver.
//!
//! A driver of your own needs no script: a [`SimChip`] is an ordinary `SpiDevice`.
//!
//! ```
//! use embedded_hal::spi::SpiDevice;
//! use hal_adapters::clock::VirtualClock;
//! use hal_adapters::pe0003::sim::SimChip;
//!
//! let mut chip = SimChip::cmx618(&VirtualClock::new());
//! chip.write(&[0x07, 0x00, 0x37])?;
//! let warning = chip.take_warnings()[0].to_string();
//! assert!(warning.contains("VCFG ($07) takes 1 data byte, not 2"));
//! # Ok::<(), core::convert::Infallible>(())
//! ```

mod chip;
mod console;
mod files;
mod ports;
mod recorder;
mod warning;
mod wire;

pub use chip::{DeviceFileError, SimChip};
pub use console::CapturedConsole;
pub use files::{DataError, DataReader, FileError, HostFiles};
pub use ports::SimPorts;
pub use recorder::{Recorder, Transaction};
pub use warning::Warning;
pub use wire::Access;
