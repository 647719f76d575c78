//! What stands behind an SCP [`Device`](scp::Device): an ooPIC's memory, and program EEPROMs.

#[cfg(feature = "sim")]
mod eeprom;
mod oopic;
mod ram_eeprom;

#[cfg(feature = "sim")]
pub use eeprom::Eeprom24lc256;
pub use oopic::{ObjectError, ObjectKind, Oopic};
pub use ram_eeprom::RamEeprom;

use crate::clock::TickClock;
#[cfg(feature = "sim")]
use crate::clock::VirtualClock;

impl<F: FnMut() -> u32> scp::hal::Clock for TickClock<F> {
    fn now_us(&mut self) -> u64 {
        TickClock::now_us(self)
    }
}

#[cfg(feature = "sim")]
impl scp::hal::Clock for VirtualClock {
    fn now_us(&mut self) -> u64 {
        VirtualClock::now_us(self)
    }
}
