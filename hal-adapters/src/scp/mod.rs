//! What stands behind an SCP [`Device`](scp::Device): an ooPIC's memory, and program EEPROMs.

mod oopic;
mod ram_eeprom;
#[cfg(feature = "sim")]
pub mod sim;

pub use oopic::{ObjectError, ObjectKind, Oopic};
pub use ram_eeprom::RamEeprom;
