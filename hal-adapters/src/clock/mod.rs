//! Clocks. Each one implements the `Clock` trait of every engine that is switched on.
//!
//! | You have | Use |
//! |---|---|
//! | A 64-bit count of microseconds, as Embassy and the RP2040 give | [`MicrosClock`] |
//! | A counter that wraps, such as `SysTick` or a 32-bit timer | [`TickClock`] |
//! | A test or a simulator | `VirtualClock`, with the feature `sim` |
//!
//! # Latency
//!
//! Reading the time and the interrupt lines costs as much as many instructions of a program. So with
//! the two hardware clocks an engine looks at its timers, interrupts and waiting processes once in
//! [`DEFAULT_LATENCY_STEPS`] instructions, and at the start of each call of `run`. That is the longest
//! that an event can go unnoticed while a program computes. `with_latency_steps` changes it.

mod micros;
mod tick;
#[cfg(feature = "sim")]
mod virtual_clock;

pub use micros::MicrosClock;
pub use tick::TickClock;
#[cfg(feature = "sim")]
pub use virtual_clock::VirtualClock;

/// The most instructions that an engine runs on a hardware clock between two looks at its timers
/// and interrupts, unless `with_latency_steps` says otherwise.
pub const DEFAULT_LATENCY_STEPS: u32 = 256;

/// The engines do not know each other, so each has its own copy of the one trait. SCP runs no
/// instructions, so its copy lacks the methods about steps.
#[cfg(any(feature = "ae", feature = "pe0003", feature = "scp", feature = "vfd"))]
macro_rules! implement_clock {
    ($clock:path $(, $quiet_steps:ident)?) => {
        impl<F: FnMut() -> u64> $clock for MicrosClock<F> {
            fn now_us(&mut self) -> u64 {
                MicrosClock::now_us(self)
            }

            $(fn $quiet_steps(&mut self, _: Option<u64>) -> u32 {
                self.latency_steps()
            })?
        }

        impl<F: FnMut() -> u32> $clock for TickClock<F> {
            fn now_us(&mut self) -> u64 {
                TickClock::now_us(self)
            }

            fn wake_at(&mut self, until_us: u64) -> u64 {
                until_us.min(self.read_again_by_us())
            }

            $(fn $quiet_steps(&mut self, _: Option<u64>) -> u32 {
                self.latency_steps()
            })?
        }

        #[cfg(feature = "sim")]
        impl $clock for VirtualClock {
            fn now_us(&mut self) -> u64 {
                VirtualClock::now_us(self)
            }

            $(#[inline]
            fn count_steps(&mut self, steps: u32) {
                self.advance_us(steps.into());
            }

            fn $quiet_steps(&mut self, deadline_us: Option<u64>) -> u32 {
                self.quiet_us(deadline_us).try_into().unwrap_or(u32::MAX)
            })?
        }
    };
}

#[cfg(feature = "ae")]
implement_clock!(ae_vm::hal::Clock, quiet_steps);
#[cfg(feature = "pe0003")]
implement_clock!(pe0003_vm::hal::Clock, quiet_steps);
#[cfg(feature = "vfd")]
implement_clock!(vfd_macro::hal::Clock, quiet_steps);
#[cfg(feature = "scp")]
implement_clock!(scp::hal::Clock);
