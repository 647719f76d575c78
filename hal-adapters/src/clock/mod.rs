//! Clocks. Each one implements the `Clock` trait of every engine that is switched on.

mod tick;
#[cfg(feature = "sim")]
mod virtual_clock;

pub use tick::TickClock;
#[cfg(feature = "sim")]
pub use virtual_clock::VirtualClock;

/// The engines do not know each other, so each has its own copy of the one trait.
#[cfg(any(feature = "ae", feature = "pe0003", feature = "vfd"))]
macro_rules! implement_clock {
    ($clock:path) => {
        impl<F: FnMut() -> u32> $clock for TickClock<F> {
            fn now_us(&mut self) -> u64 {
                TickClock::now_us(self)
            }
        }

        #[cfg(feature = "sim")]
        impl $clock for VirtualClock {
            fn now_us(&mut self) -> u64 {
                VirtualClock::now_us(self)
            }

            #[inline]
            fn count_steps(&mut self, steps: u32) {
                self.advance_us(steps.into());
            }

            fn quiet_steps(&mut self, deadline_us: Option<u64>) -> u32 {
                self.quiet_us(deadline_us).try_into().unwrap_or(u32::MAX)
            }
        }
    };
}

#[cfg(feature = "ae")]
implement_clock!(ae_vm::hal::Clock);
#[cfg(feature = "pe0003")]
implement_clock!(pe0003_vm::hal::Clock);
#[cfg(feature = "vfd")]
implement_clock!(vfd_macro::hal::Clock);

// SCP runs no instructions, so its trait has only the time.
#[cfg(feature = "scp")]
impl<F: FnMut() -> u32> scp::hal::Clock for TickClock<F> {
    fn now_us(&mut self) -> u64 {
        TickClock::now_us(self)
    }
}

#[cfg(all(feature = "scp", feature = "sim"))]
impl scp::hal::Clock for VirtualClock {
    fn now_us(&mut self) -> u64 {
        VirtualClock::now_us(self)
    }
}
