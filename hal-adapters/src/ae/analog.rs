use core::convert::Infallible;

use ae_vm::hal::Absent;

/// The analog inputs.
pub trait Analog {
    /// What a conversion can fail with.
    type Error;

    /// The reading of a channel from 0 to 15, for `adc`.
    fn convert(&mut self, channel: u8) -> Result<u16, Self::Error>;

    /// The output of the comparator, for `acmpo`. It is asked only while `acmpe` is set.
    fn compare(&mut self) -> Result<bool, Self::Error> {
        Ok(false)
    }
}

impl<T: Analog + ?Sized> Analog for &mut T {
    type Error = T::Error;

    fn convert(&mut self, channel: u8) -> Result<u16, T::Error> {
        T::convert(self, channel)
    }

    fn compare(&mut self) -> Result<bool, T::Error> {
        T::compare(self)
    }
}

impl Analog for Absent {
    type Error = Infallible;

    fn convert(&mut self, _: u8) -> Result<u16, Infallible> {
        Ok(0)
    }
}
