use core::num::NonZeroU32;

const MICROSECONDS_A_SECOND: u64 = 1_000_000;

/// A monotonic clock made from any counter that counts up and wraps.
///
/// It must be read at least once in each period of the counter. No fraction of a microsecond is
/// lost, so it drifts only as the counter does. For a counter that counts down, pass its inverse.
///
/// ```
/// use core::num::NonZeroU32;
/// use hal_adapters::clock::TickClock;
///
/// let mut readings = [0xFFF0, 0x7FF0].into_iter();
/// let rate = NonZeroU32::new(32_768).unwrap();
/// let mut clock = TickClock::new(|| readings.next().unwrap(), rate, 16);
/// assert_eq!(clock.now_us(), 1_000_000);
/// ```
#[derive(Clone, Debug)]
pub struct TickClock<F> {
    read: F,
    hertz: NonZeroU32,
    mask: u32,
    last: u32,
    now_us: u64,
    /// What the last division left over, in microseconds times `hertz`.
    remainder: u32,
}

impl<F: FnMut() -> u32> TickClock<F> {
    /// Starts at 0. `read` gives a counter of `bits` bits that ticks `hertz` times a second.
    pub fn new(mut read: F, hertz: NonZeroU32, bits: u32) -> Self {
        let mask = !u32::MAX.unbounded_shl(bits);
        TickClock { last: read(), read, hertz, mask, now_us: 0, remainder: 0 }
    }

    /// Microseconds since the clock was made.
    pub fn now_us(&mut self) -> u64 {
        let reading = (self.read)();
        let ticks = reading.wrapping_sub(self.last) & self.mask;
        self.last = reading;
        let scaled = u64::from(ticks) * MICROSECONDS_A_SECOND + u64::from(self.remainder);
        let hertz = core::num::NonZeroU64::from(self.hertz);
        self.remainder = (scaled % hertz) as u32;
        self.now_us = self.now_us.saturating_add(scaled / hertz);
        self.now_us
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_add_up_across_wraps() {
        for bits in [8, 24, 32] {
            let mut counter = u32::MAX - 1000;
            let read = || {
                counter = counter.wrapping_add(7);
                counter & !u32::MAX.unbounded_shl(bits)
            };
            let mut clock = TickClock::new(read, NonZeroU32::new(32_768).unwrap(), bits);
            let last = (0..32_768).map(|_| clock.now_us()).last();
            assert_eq!(last, Some(7_000_000));
        }
    }
}
