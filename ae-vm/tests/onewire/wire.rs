//! A wire in simulated time, with slow processors on it, for the `one-wire-bus` crate to master.

use std::cell::{Cell, RefCell};
use std::convert::Infallible;
use std::rc::Rc;

use ae_vm::hal::{Absent, FLASH_SIZE};
use ae_vm::onewire::{Id, PinSlave};
use ae_vm::{Board, Vm};
use embedded_hal::digital::{ErrorKind, ErrorType, InputPin, OutputPin};
use embedded_hal_02::blocking::delay::DelayUs;
use embedded_hal_02::digital::v2;

use crate::bus::Peripherals;

/// The most Cortex-M0 instructions that `firmware/check` allows each part.
const EDGE_INSTRUCTIONS: u64 = 36;
const SLOT_INSTRUCTIONS: u64 = 260;
const LOCK_INSTRUCTIONS: u64 = 90;
/// The processor's 16 cycles to enter an interrupt, and the firmware's own code in it.
const ENTRY_INSTRUCTIONS: u64 = 20;
/// Every time here is in ticks, unless its name says otherwise.
const TICKS_PER_US: u64 = 4;
/// How long the pull-up resistor takes to raise the wire.
const RISE_TIME: u64 = 2 * TICKS_PER_US;

/// A slave's pin. The wire copies its level in, and takes what it drives.
#[derive(Default)]
pub(crate) struct Pin {
    is_wire_low: bool,
    pub(crate) pulls_low: bool,
    pub(crate) fails_to_read: bool,
}

impl ErrorType for Pin {
    type Error = ErrorKind;
}

impl InputPin for Pin {
    fn is_high(&mut self) -> Result<bool, ErrorKind> {
        self.is_low().map(|is_low| !is_low)
    }

    fn is_low(&mut self) -> Result<bool, ErrorKind> {
        if self.fails_to_read { Err(ErrorKind::Other) } else { Ok(self.is_wire_low) }
    }
}

impl OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), ErrorKind> {
        self.pulls_low = true;
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), ErrorKind> {
        self.pulls_low = false;
        Ok(())
    }
}

#[derive(Clone, Copy)]
enum Task {
    Edge,
    Timer,
    /// The rest of an interrupt, or a lock.
    Busy,
}

/// A processor with a slave, two interrupts of one priority, and a main loop.
pub(crate) struct Node {
    pub(crate) slave: PinSlave<Pin>,
    pub(crate) vm: Vm<[u8; FLASH_SIZE]>,
    pub(crate) board: Board<Absent, Peripherals>,
    pub(crate) serve_period_us: u64,
    pub(crate) interrupts: u32,
    pub(crate) pin_errors: u32,
    mhz: u64,
    /// What the processor is in, and when that takes effect.
    task: Option<(Task, u64)>,
    is_edge_pending: bool,
    timer: Option<u64>,
    last_served: u64,
    locks_left: u32,
}

impl Node {
    pub(crate) fn new(id: Id, mhz: u64) -> Self {
        Node {
            slave: PinSlave::new(id, Pin::default()),
            vm: Vm::new([0xFF; FLASH_SIZE]),
            board: Board::new().with_registers(Peripherals::default()),
            serve_period_us: 300,
            interrupts: 0,
            pin_errors: 0,
            mhz,
            task: None,
            is_edge_pending: false,
            timer: None,
            last_served: 0,
            locks_left: 0,
        }
    }

    /// When some instructions end, at one and a half cycles each.
    fn after(&self, now: u64, instructions: u64) -> u64 {
        now + (3 * instructions * TICKS_PER_US).div_ceil(2 * self.mhz)
    }

    fn tick(&mut self, now: u64, is_wire_low: bool) {
        let pin = self.slave.pin_mut();
        self.is_edge_pending |= is_wire_low && !pin.is_wire_low;
        pin.is_wire_low = is_wire_low;

        self.task = match self.task {
            Some((_, at)) if now < at => return,
            Some((Task::Edge, _)) => {
                let next = self.slave.on_falling_edge();
                self.end_interrupt(now, next);
                self.next_task(now)
            }
            Some((Task::Timer, _)) => {
                let next = self.slave.on_timer();
                let end = self.after(now, SLOT_INSTRUCTIONS - EDGE_INSTRUCTIONS);
                // The wire's own events are short, and a slot's work comes before its timer.
                let is_slot = next.is_ok_and(|us| us.is_none_or(|us| us > 200));
                let end = if is_slot { end } else { now };
                self.end_interrupt(end, next);
                Some((Task::Busy, end))
            }
            Some((Task::Busy, _)) | None => self.next_task(now),
        };
    }

    fn end_interrupt(&mut self, now: u64, next: Result<Option<u16>, ErrorKind>) {
        self.interrupts += 1;
        match next {
            Ok(us) => self.timer = us.map(|us| now + u64::from(us) * TICKS_PER_US).or(self.timer),
            Err(_) => self.pin_errors += 1,
        }
    }

    fn next_task(&mut self, now: u64) -> Option<(Task, u64)> {
        let reaches_pin = self.after(now, ENTRY_INSTRUCTIONS + EDGE_INSTRUCTIONS);
        if std::mem::take(&mut self.is_edge_pending) {
            return Some((Task::Edge, reaches_pin));
        }
        if self.timer.take_if(|at| *at <= now).is_some() {
            return Some((Task::Timer, reaches_pin));
        }
        if now >= self.last_served + self.serve_period_us * TICKS_PER_US {
            let Node { slave, vm, board, locks_left, .. } = self;
            let lock = |work: &mut dyn FnMut(&mut _)| {
                *locks_left += 1;
                work(slave);
            };
            PinSlave::serve(lock, vm, board).unwrap();
            self.last_served = now;
        }
        self.locks_left = self.locks_left.checked_sub(1)?;
        Some((Task::Busy, self.after(now, LOCK_INSTRUCTIONS)))
    }
}

/// The master's pin and its delay. Time passes only in the delay.
#[derive(Clone, Default)]
pub(crate) struct Wire(Rc<Shared>);

#[derive(Default)]
struct Shared {
    nodes: RefCell<Vec<Node>>,
    now: Cell<u64>,
    master_pulls_low: Cell<bool>,
    rises_at: Cell<u64>,
}

impl Wire {
    pub(crate) fn new(nodes: impl IntoIterator<Item = Node>) -> Self {
        let wire = Wire::default();
        wire.0.nodes.borrow_mut().extend(nodes);
        wire
    }

    pub(crate) fn node<T>(&self, index: usize, work: impl FnOnce(&mut Node) -> T) -> T {
        work(&mut self.0.nodes.borrow_mut()[index])
    }
}

impl DelayUs<u16> for Wire {
    fn delay_us(&mut self, us: u16) {
        let Shared { nodes, now, master_pulls_low, rises_at } = &*self.0;
        let mut nodes = nodes.borrow_mut();
        for _ in 0..u64::from(us) * TICKS_PER_US {
            now.set(now.get() + 1);
            if master_pulls_low.get() || nodes.iter_mut().any(|node| node.slave.pin_mut().pulls_low)
            {
                rises_at.set(now.get() + RISE_TIME);
            }
            for node in &mut *nodes {
                node.tick(now.get(), now.get() < rises_at.get());
            }
        }
    }
}

impl v2::InputPin for Wire {
    type Error = Infallible;

    fn is_high(&self) -> Result<bool, Infallible> {
        self.is_low().map(|is_low| !is_low)
    }

    fn is_low(&self) -> Result<bool, Infallible> {
        Ok(self.0.now.get() < self.0.rises_at.get())
    }
}

impl v2::OutputPin for Wire {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.master_pulls_low.set(true);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.master_pulls_low.set(false);
        Ok(())
    }
}
