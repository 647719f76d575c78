//! The count-up time and the countdown timer. Neither ticks: each is worked out when it is asked.

const MILLISECOND_US: u32 = 1000;

/// `settime` and `gettime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stopwatch {
    /// It read exactly `reading_ms` at this moment.
    moment_us: u64,
    reading_ms: u16,
}

impl Stopwatch {
    pub(super) const ZERO: Self = Stopwatch { moment_us: 0, reading_ms: 0 };

    pub(super) fn set(&mut self, reading_ms: u16, now_us: u64) {
        *self = Stopwatch { moment_us: now_us, reading_ms };
    }

    /// Catches up in strides of a power of two, so that a small core links no 64-bit division.
    pub(super) fn read(&mut self, now_us: u64) -> u16 {
        let mut behind_us = now_us.saturating_sub(self.moment_us);
        while behind_us >= MILLISECOND_US.into() {
            let (mut stride_us, mut milliseconds) = (u64::from(MILLISECOND_US), 1_u16);
            while stride_us <= behind_us >> 1 {
                (stride_us, milliseconds) = (stride_us << 1, milliseconds << 1);
            }
            behind_us = behind_us.wrapping_sub(stride_us);
            self.set(self.reading_ms.wrapping_add(milliseconds), now_us.wrapping_sub(behind_us));
        }
        self.reading_ms
    }
}

/// `settimer`, `starttimer` and `stoptimer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Countdown {
    motion: Motion,
    /// Latched until the interrupt is taken or the timer is set again.
    pub(super) has_expired: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Motion {
    /// Never set, or run out.
    Idle,
    Stopped {
        left_us: u32,
    },
    Running {
        due_us: u64,
    },
}

impl Countdown {
    pub(super) const IDLE: Self = Countdown { motion: Motion::Idle, has_expired: false };

    pub(super) fn set(&mut self, duration_ms: u16) {
        let left_us = u32::from(duration_ms) * MILLISECOND_US;
        *self = Countdown { motion: Motion::Stopped { left_us }, has_expired: false };
    }

    pub(super) fn start(&mut self, now_us: u64) {
        if let Motion::Stopped { left_us } = self.motion {
            self.motion = Motion::Running { due_us: now_us.saturating_add(left_us.into()) };
        }
    }

    pub(super) fn stop(&mut self, now_us: u64) {
        self.catch_up(now_us);
        if let Some(due_us) = self.deadline_us() {
            self.motion = Motion::Stopped { left_us: due_us.wrapping_sub(now_us) as u32 };
        }
    }

    pub(super) fn catch_up(&mut self, now_us: u64) {
        if self.deadline_us().is_some_and(|due_us| due_us <= now_us) {
            *self = Countdown { motion: Motion::Idle, has_expired: true };
        }
    }

    pub(super) fn deadline_us(&self) -> Option<u64> {
        match self.motion {
            Motion::Running { due_us } => Some(due_us),
            Motion::Idle | Motion::Stopped { .. } => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stopwatch_agrees_with_division() {
        let mut stopwatch = Stopwatch::ZERO;
        stopwatch.set(7, 500);
        for elapsed_us in [0, 999, 1000, 1999, 65_535_999, 1 << 32, 1 << 50, u64::MAX - 500] {
            assert_eq!(stopwatch.read(500 + elapsed_us), (7 + elapsed_us / 1000) as u16);
        }
    }
}
