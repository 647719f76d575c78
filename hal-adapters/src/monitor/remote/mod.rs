//! A monitor, from the host's end.

mod upload;

use embedded_hal::delay::DelayNs;
use embedded_io::{Read, ReadReady, Write};
use scp::client::{Client, Error, Space};
use scp::command::Bank;
use zerocopy::little_endian::U16;
use zerocopy::{FromBytes, IntoBytes};

use super::map::{self, RawFault};
use super::{Inventory, Snapshot};

const REGISTERS: Space = Space::Ram(map::REGISTER_BANK);
const VARIABLES: Space = Space::Ram(map::VARIABLE_BANK);

/// A program's last fault, or the reason why there is no program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LastFault(RawFault);

impl LastFault {
    /// The kebab-case name.
    pub fn name(&self) -> &str {
        let name = self.0.name.split(|&byte| byte == 0).next().unwrap_or_default();
        str::from_utf8(name).unwrap_or("unknown")
    }

    /// The address of the instruction.
    pub const fn pc(&self) -> u16 {
        self.0.pc.get()
    }
}

/// A [`Client`] that knows the monitor's address map.
#[derive(Debug)]
pub struct Remote<'a, S, D> {
    /// For `stop`, `step` and the rest of the protocol.
    pub client: &'a mut Client<S, D>,
}

impl<'a, S: Read + ReadReady + Write, D: DelayNs> Remote<'a, S, D> {
    /// How many breakpoints a monitor keeps.
    pub const BREAKPOINTS: usize = 4;

    /// The monitor that `client` talks to, or `None` if that is some other device.
    pub fn find(client: &'a mut Client<S, D>) -> Result<Option<Self>, Error<S::Error>> {
        let is_monitor = client.has_frames()?
            || client.version()?.as_bytes().get(1..) == Some(map::VERSION.as_bytes());
        Ok(is_monitor.then_some(Remote { client }))
    }

    /// What it offers, and what it has loaded.
    pub fn inventory(&mut self) -> Result<Inventory, Error<S::Error>> {
        self.register(map::INVENTORY).map(Inventory)
    }

    /// Where the program is now.
    pub fn snapshot(&mut self) -> Result<Snapshot, Error<S::Error>> {
        self.register(map::SNAPSHOT).map(Snapshot)
    }

    /// The last fault since the reset.
    pub fn last_fault(&mut self) -> Result<Option<LastFault>, Error<S::Error>> {
        let fault = LastFault(self.register(map::FAULT)?);
        Ok(Some(fault).filter(|fault| !fault.name().is_empty()))
    }

    /// Fills `bytes` from the engine's memory. The address map says what lies where.
    pub fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Error<S::Error>> {
        let mut address = address;
        for piece in bytes.chunks_mut(Bank::LEN) {
            self.move_window(&mut address)?;
            self.client.read(VARIABLES, 0, piece)?;
        }
        Ok(())
    }

    /// Writes to the engine's memory.
    pub fn write(&mut self, address: u32, bytes: &[u8]) -> Result<(), Error<S::Error>> {
        let mut address = address;
        for piece in bytes.chunks(Bank::LEN) {
            self.move_window(&mut address)?;
            self.client.write(VARIABLES, 0, piece)?;
        }
        Ok(())
    }

    /// Replaces the breakpoints, which last until the next reset.
    pub fn set_breakpoints(&mut self, addresses: [Option<u16>; 4]) -> Result<(), Error<S::Error>> {
        let words = addresses.map(|address| U16::new(address.unwrap_or(map::NO_BREAKPOINT)));
        self.client.write(REGISTERS, map::BREAKPOINTS as u16, words.as_bytes())
    }

    fn register<T: FromBytes + IntoBytes>(&mut self, offset: usize) -> Result<T, Error<S::Error>> {
        let mut value = T::new_zeroed();
        self.client.read(REGISTERS, offset as u16, value.as_mut_bytes())?;
        Ok(value)
    }

    /// Puts the window at `next`, and moves that on by a bank.
    fn move_window(&mut self, next: &mut u32) -> Result<(), Error<S::Error>> {
        self.client.write(REGISTERS, map::WINDOW as u16, &next.to_le_bytes())?;
        *next = next.saturating_add(Bank::LEN as u32);
        Ok(())
    }
}
