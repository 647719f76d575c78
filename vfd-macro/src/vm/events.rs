//! The timer, the two events and `WAIT`.

use super::execute::Execution;
use super::{Caching, Status};
use crate::FaultKind;
use crate::hal::{Clock, Code, Parts, Port};
use crate::instruction::Trigger;

/// A handler's address may lie outside the macro. That is a fault only if its event happens.
#[derive(Clone, Debug)]
pub(super) struct Events {
    pub(super) are_enabled: bool,
    pub(super) is_in_handler: bool,
    is_timer_pending: bool,
    timer_handler: Option<u16>,
    pub(super) port_handler: Option<u16>,
    pub(super) trigger: Trigger,
    /// 0 until the timer is first written. It is brought up to date only when that matters.
    period_us: u32,
    due_us: u64,
}

impl Events {
    #[inline]
    pub(super) const fn new() -> Self {
        Events {
            are_enabled: false,
            is_in_handler: false,
            is_timer_pending: false,
            timer_handler: None,
            port_handler: None,
            trigger: Trigger { port: Port::Zero, on_mismatch: false, data: 0, mask: 0 },
            period_us: 0,
            due_us: 0,
        }
    }
}

impl<P: Code + ?Sized, C: Caching, B: Parts> Execution<'_, P, C, B> {
    /// Enters the handler of an event that is due. Returns how many instructions may then run
    /// before it must be asked again, if they leave the board and the events alone.
    pub(super) fn poll_events(&mut self) -> Option<u32> {
        let events = &self.state.events;
        let is_timed = events.timer_handler.is_some() && events.period_us > 0;
        if !events.are_enabled || events.is_in_handler || !is_timed && events.port_handler.is_none()
        {
            return Some(u32::MAX);
        }
        self.update_timer();
        let events = &self.state.events;
        let handler = if events.is_timer_pending {
            events.timer_handler
        } else if let (Some(handler), trigger) = (events.port_handler, events.trigger) {
            trigger.holds(self.on_board(|board| board.read_port(trigger.port))?).then_some(handler)
        } else {
            None
        };
        let Some(handler) = handler else {
            let deadline_us = is_timed.then_some(self.state.events.due_us);
            return Some(self.board.clock().quiet_steps(deadline_us).max(1));
        };
        self.state.pc = self.call(handler, self.state.pc)?;
        self.state.events.is_timer_pending = false;
        self.state.events.is_in_handler = true;
        Some(u32::MAX)
    }

    /// Reloads the timer as often as it has run out, and returns the time.
    fn update_timer(&mut self) -> u64 {
        let now_us = self.board.clock().now_us();
        let events = &mut self.state.events;
        if events.period_us > 0
            && let Some(late_us) = now_us.checked_sub(events.due_us)
        {
            events.is_timer_pending = events.timer_handler.is_some();
            events.due_us = now_us.wrapping_add(to_next_multiple(late_us, events.period_us).into());
        }
        now_us
    }

    pub(super) fn set_timer_handler(&mut self, handler: Option<u16>) {
        self.update_timer();
        self.state.events.timer_handler = handler;
        self.state.events.is_timer_pending &= handler.is_some();
    }

    pub(super) fn read_timer(&mut self) -> u32 {
        let now_us = self.update_timer();
        if self.state.events.period_us == 0 {
            return 0;
        }
        let left_us = self.state.events.due_us.wrapping_sub(now_us) as u32;
        let whole_ticks = left_us.wrapping_sub(1).checked_div(self.board.timing_unit_us());
        whole_ticks.unwrap_or(0).wrapping_add(1)
    }

    pub(super) fn write_timer(&mut self, ticks: u16) {
        let now_us = self.update_timer();
        let period_us = u32::from(ticks.max(1)).wrapping_mul(self.board.timing_unit_us());
        self.state.events.period_us = period_us;
        self.state.events.due_us = now_us.wrapping_add(period_us.into());
    }

    /// Sleeps until the second tick. The ticks fall on multiples of the timing unit.
    pub(super) fn wait(&mut self) -> Option<()> {
        let (now_us, unit_us) = (self.board.clock().now_us(), self.board.timing_unit_us());
        if self.state.progress == 0 {
            let pause_us = to_next_multiple(now_us, unit_us).wrapping_add(unit_us);
            (self.state.wake_us, self.state.progress) = (now_us.wrapping_add(pause_us.into()), 1);
        }
        let until_us = self.state.wake_us;
        if now_us < until_us { self.pause(Status::Sleeping { until_us }) } else { Some(()) }
    }

    /// Pushes `back`, and returns `target` if the macro may go there.
    pub(super) fn call(&mut self, target: u16, back: u16) -> Option<u16> {
        if self.state.calls.is_full() {
            return self.fail(FaultKind::CallStackOverflow);
        }
        self.inside(target)?;
        self.state.calls.push(back).ok()?;
        Some(target)
    }
}

/// From 1 to `period`. Long division by hand, because the 64-bit routine of a small target would
/// add a fifth to the interpreter.
fn to_next_multiple(mut value: u64, period: u32) -> u32 {
    let mut remainder = 0_u32;
    for _ in 0..u64::BITS {
        let overflows = remainder >> 31 == 1;
        remainder = remainder << 1 | (value >> 63) as u32;
        value <<= 1;
        if overflows || remainder >= period {
            remainder = remainder.wrapping_sub(period);
        }
    }
    period.wrapping_sub(remainder)
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_division_agrees_with_the_operator() {
        for value in [0, 1, 13_999, 14_000, 1 << 32, 0x1234_5678_9ABC_DEF0, u64::MAX] {
            for period in [1, 14_000, 65_535 * 65_535, u32::MAX] {
                let expected = u64::from(period) - value % u64::from(period);
                assert_eq!(u64::from(super::to_next_multiple(value, period)), expected);
            }
        }
    }
}
