use super::Port;

/// The pins of the two ports.
///
/// The latches and directions are kept elsewhere, so an implementation only moves levels.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the ports of a Program Macro board",
    note = "`with_ports` takes a `vfd_macro::hal::Ports`; wrap pins in `hal_adapters::vfd::PinPorts`"
)]
pub trait Ports {
    /// What the pins can fail with.
    type Error;

    /// Makes the bits of `outputs` drive their bits of `levels`, and every other bit an input.
    fn drive(&mut self, port: Port, outputs: u8, levels: u8) -> Result<(), Self::Error>;

    /// The levels on the pins. The engine ignores the bits that are outputs.
    fn sense(&mut self, port: Port) -> Result<u8, Self::Error>;
}

impl<T: Ports + ?Sized> Ports for &mut T {
    type Error = T::Error;

    fn drive(&mut self, port: Port, outputs: u8, levels: u8) -> Result<(), T::Error> {
        T::drive(self, port, outputs, levels)
    }

    fn sense(&mut self, port: Port) -> Result<u8, T::Error> {
        T::sense(self, port)
    }
}
