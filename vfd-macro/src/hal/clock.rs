/// A monotonic clock. Only [`now_us`](Clock::now_us) is needed on real hardware.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a clock for a Program Macro board",
    note = "`with_clock` takes a `vfd_macro::hal::Clock`, such as `MicrosClock` or `TickClock` of `hal_adapters::clock`"
)]
pub trait Clock {
    /// Microseconds since any fixed moment. Never goes back.
    fn now_us(&mut self) -> u64;

    /// The engine has completed `steps` more instructions. It says so before it next touches the
    /// board, and before `run` returns. A virtual clock moves here.
    fn count_steps(&mut self, steps: u32) {
        let _ = steps;
    }

    /// How many instructions may run before the engine looks at its inputs and timers again. Its
    /// next timer is due at `deadline_us`.
    ///
    /// A simulator knows the answer exactly. Firmware may trade interrupt latency for speed.
    fn quiet_steps(&mut self, deadline_us: Option<u64>) -> u32 {
        let _ = deadline_us;
        1
    }

    /// The time to report in `Status::Sleeping` for a sleep that lasts until `until_us`.
    ///
    /// A clock that must be read regularly, such as one over a short counter, returns an earlier
    /// time. The caller then comes back early, and the sleep goes on.
    fn wake_at(&mut self, until_us: u64) -> u64 {
        until_us
    }
}

impl<T: Clock + ?Sized> Clock for &mut T {
    fn now_us(&mut self) -> u64 {
        T::now_us(self)
    }

    fn count_steps(&mut self, steps: u32) {
        T::count_steps(self, steps);
    }

    fn quiet_steps(&mut self, deadline_us: Option<u64>) -> u32 {
        T::quiet_steps(self, deadline_us)
    }

    fn wake_at(&mut self, until_us: u64) -> u64 {
        T::wake_at(self, until_us)
    }
}
