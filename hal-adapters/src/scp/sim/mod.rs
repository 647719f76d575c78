//! A simulated program EEPROM, for testing a device or a host with `cargo test`.

mod eeprom;

pub use eeprom::Eeprom24lc256;
