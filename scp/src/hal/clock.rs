/// A monotonic clock. It times the retries while an EEPROM is busy.
pub trait Clock {
    /// Microseconds since any fixed moment. Never goes back.
    fn now_us(&mut self) -> u64;
}

impl<T: Clock + ?Sized> Clock for &mut T {
    fn now_us(&mut self) -> u64 {
        T::now_us(self)
    }
}
