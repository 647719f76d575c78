use super::DEFAULT_LATENCY_STEPS;

/// A clock over any function that gives the time as a 64-bit count of microseconds.
///
/// With Embassy it is `MicrosClock::new(|| Instant::now().as_micros())`. It is `Copy` if the function
/// is, so several boards can hold the same clock.
///
/// ```
/// use hal_adapters::clock::MicrosClock;
///
/// let start = std::time::Instant::now();
/// let clock = MicrosClock::new(|| start.elapsed().as_micros() as u64);
/// let script_board = pe0003_vm::Board::new().with_clock(clock);
/// let monitor_board = scp::Board::new().with_clock(clock);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct MicrosClock<F> {
    read: F,
    latency_steps: u32,
}

impl<F: FnMut() -> u64> MicrosClock<F> {
    /// Makes a clock from `read`, which gives microseconds since any fixed moment and never goes back.
    pub const fn new(read: F) -> Self {
        MicrosClock { read, latency_steps: DEFAULT_LATENCY_STEPS }
    }

    /// Sets the most instructions that an engine runs between two looks at its timers and
    /// interrupts. With 1 it looks after every instruction, and is several times slower.
    #[must_use]
    pub const fn with_latency_steps(mut self, steps: u32) -> Self {
        self.latency_steps = if steps == 0 { 1 } else { steps };
        self
    }

    /// The most instructions that an engine runs between two looks at its timers and interrupts.
    pub const fn latency_steps(&self) -> u32 {
        self.latency_steps
    }

    /// The time in microseconds, as the function gives it.
    pub fn now_us(&mut self) -> u64 {
        (self.read)()
    }
}
