use super::Port;

/// The pins of the two ports.
///
/// The latches and directions are kept elsewhere, so an implementation only moves levels.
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
