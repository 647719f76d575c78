//! Parts for a PE0003 [`Board`](pe0003_vm::Board).
//!
//! | Part | On a microcontroller | Simulated (`sim`) | On Linux (`linux`) |
//! |---|---|---|---|
//! | C-BUS | [`SpiCbus`], [`BitBangCbus`] | `SimChip`, `Recorder` | `Spidev` |
//! | IRQN | Any `InputPin` | `SimChip` | `open_irqn` |
//! | Ports | [`PinPorts`] | `SimPorts` | |
//! | Files | [`QueueFiles`], [`SliceFiles`] | `HostFiles` | |
//! | Console | [`SerialConsole`] | `CapturedConsole` | |

mod cbus;
mod console;
#[cfg(all(feature = "linux", target_os = "linux"))]
pub mod linux;
mod ports;
mod queue_files;
#[cfg(feature = "sim")]
pub mod sim;
mod slice_files;

pub use cbus::{BitBangCbus, CbusError, SpiCbus, Timing};
pub use console::SerialConsole;
pub use ports::PinPorts;
pub use queue_files::QueueFiles;
pub use slice_files::{SliceFile, SliceFiles};
