//! Simulated ports and a simulated host, for testing macros with `cargo test`.

mod ports;
mod serial;

pub use ports::SimPorts;
pub use serial::SimSerial;
