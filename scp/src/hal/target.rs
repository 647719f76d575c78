use crate::command::{Bank, Value};

/// The application behind a device: its memory and its program.
///
/// Implement what you have. Memory that is left out is refused, and program control succeeds.
/// No method may block.
#[expect(unused_variables, reason = "the names document the parameters")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the target of an SCP board",
    note = "`with_target` takes an `scp::hal::Target`, such as `hal_adapters::scp::Oopic`"
)]
pub trait Target {
    /// Reads the default property of the object at `address`.
    fn property(&mut self, address: u16) -> Result<Value, Refusal> {
        Err(Refusal::Invalid)
    }

    /// Writes it. A negative `value` comes in two's complement; drop the bits that do not fit.
    fn set_property(&mut self, address: u16, value: u32) -> Result<(), Refusal> {
        Err(Refusal::Invalid)
    }

    /// Reads a byte of RAM. `offset` is below 128.
    fn ram(&mut self, bank: Bank, offset: u8) -> Result<u8, Refusal> {
        Err(Refusal::Invalid)
    }

    /// Writes a byte of RAM. The device has read it first, to merge the bit field.
    fn set_ram(&mut self, bank: Bank, offset: u8, value: u8) -> Result<(), Refusal> {
        Err(Refusal::Invalid)
    }

    /// Reads a byte of the internal EEPROM.
    fn eeprom(&mut self, address: u8) -> Result<u8, Refusal> {
        Err(Refusal::Invalid)
    }

    /// Writes a byte of the internal EEPROM.
    fn set_eeprom(&mut self, address: u8, value: u8) -> Result<(), Refusal> {
        Err(Refusal::Invalid)
    }

    /// Acts on the program. [`Device::is_running`](crate::Device::is_running) says whether it
    /// may run, so only a step, a call and a reset need any work here.
    fn control(&mut self, control: Control) -> Result<(), Refusal> {
        Ok(())
    }

    /// Takes a byte that arrived outside control mode. Drop it if there is no room, so that the
    /// device stays reachable.
    fn receive(&mut self, byte: u8) {}

    /// What `Z` replies after the node: up to 30 characters, and no `z`.
    fn version(&self) -> &'static str {
        env!("CARGO_PKG_VERSION")
    }
}

/// What a host asks of the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Control {
    /// `S`: it stops, and leaves the I2C bus to the host.
    Stop,
    /// `T`: it has the bus again, and runs unless it is paused.
    Start,
    /// `P`: it runs one instruction, and is then paused.
    Step,
    /// `O`: it is paused no more, and runs unless it is stopped.
    Resume,
    /// `W` or `X`: it goes back to its power-on state.
    Reset,
    /// `Y`: it calls this address, and afterwards goes on where it was.
    Call(u16),
}

/// Why a [`Target`] did not do as asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Refusal {
    /// There is no such thing. The host is told `*`.
    #[error("there is no such thing")]
    Invalid,
    /// Not just now. The device tries the whole command again for 20 ms, then tells the host `!`.
    #[error("busy")]
    Busy,
}

impl<T: Target + ?Sized> Target for &mut T {
    fn property(&mut self, address: u16) -> Result<Value, Refusal> {
        T::property(self, address)
    }

    fn set_property(&mut self, address: u16, value: u32) -> Result<(), Refusal> {
        T::set_property(self, address, value)
    }

    fn ram(&mut self, bank: Bank, offset: u8) -> Result<u8, Refusal> {
        T::ram(self, bank, offset)
    }

    fn set_ram(&mut self, bank: Bank, offset: u8, value: u8) -> Result<(), Refusal> {
        T::set_ram(self, bank, offset, value)
    }

    fn eeprom(&mut self, address: u8) -> Result<u8, Refusal> {
        T::eeprom(self, address)
    }

    fn set_eeprom(&mut self, address: u8, value: u8) -> Result<(), Refusal> {
        T::set_eeprom(self, address, value)
    }

    fn control(&mut self, control: Control) -> Result<(), Refusal> {
        T::control(self, control)
    }

    fn receive(&mut self, byte: u8) {
        T::receive(self, byte);
    }

    fn version(&self) -> &'static str {
        T::version(self)
    }
}
