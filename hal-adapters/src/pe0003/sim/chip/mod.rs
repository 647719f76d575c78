//! Simulated C-BUS chips.

mod cmx618;
mod cmx865a;
mod cmx994;
mod device_file;
mod model;
mod scripted;

use core::convert::Infallible;
use std::boxed::Box;
use std::cell::RefCell;
use std::rc::Rc;
use std::vec::Vec;

pub use device_file::DeviceFileError;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{self, InputPin};
use embedded_hal::spi::{self, Operation, SpiDevice};
use model::{Context, Model};

use super::Warning;
use super::wire::{self, Access};
use crate::clock::VirtualClock;

/// A simulated chip. As an `SpiDevice` it is the C-BUS, and as an `InputPin` the IRQN line.
///
/// Clones are the same chip, so a board takes two and a test keeps a third. A transaction costs no
/// time.
#[derive(Clone, Debug)]
pub struct SimChip(Rc<RefCell<State>>);

#[derive(Debug)]
struct State {
    model: Box<dyn Model>,
    context: Context,
    clock: VirtualClock,
    /// The model's next event, of which the clock has been told.
    next_event_us: Option<u64>,
    low_since_us: Option<u64>,
}

impl SimChip {
    /// Plain registers: a read gives the item last written to that address, or else 0.
    pub fn registers(clock: &VirtualClock) -> Self {
        Self::new(scripted::Scripted::default(), clock)
    }

    /// Plain registers, but for the reads and interrupts that a device file lists.
    ///
    /// ```
    /// # use hal_adapters::{clock::VirtualClock, pe0003::sim::SimChip};
    /// let device_file = r#"
    ///     irq_at_ms = [5, 20]
    ///     irq_clear = 0x40
    ///     reads = { "0xB5" = [1, 2, 3] }
    /// "#;
    /// let chip = SimChip::scripted(&VirtualClock::new(), device_file)?;
    /// # Ok::<(), hal_adapters::pe0003::sim::DeviceFileError>(())
    /// ```
    pub fn scripted(clock: &VirtualClock, device_file: &str) -> Result<Self, DeviceFileError> {
        Ok(Self::new(device_file::parse(device_file)?, clock))
    }

    /// A CMX618 vocoder. Its codec is proprietary, so its packets hold a running count, not voice.
    pub fn cmx618(clock: &VirtualClock) -> Self {
        Self::new(cmx618::Cmx618::new(), clock)
    }

    /// A CMX865A modem, which receives only through its own loopback.
    pub fn cmx865a(clock: &VirtualClock) -> Self {
        Self::new(cmx865a::Cmx865a::default(), clock)
    }

    /// The registers of a CMX994 receiver.
    pub fn cmx994(clock: &VirtualClock) -> Self {
        Self::new(cmx994::Cmx994::default(), clock)
    }

    /// Says how many data bytes an item has at each address, as a script's `register` does.
    ///
    /// Plain and scripted registers need it to split a stream into items. Without it, items have two
    /// bytes unless the length of the transaction is odd.
    #[must_use]
    pub fn with_widths(self, width_of: impl FnMut(u8) -> u8) -> Self {
        self.0.borrow_mut().context.widths = (0..=u8::MAX).map(width_of).collect();
        self
    }

    /// When IRQN fell, if it is low now.
    pub fn interrupting_since_us(&self) -> Option<u64> {
        let mut state = self.0.borrow_mut();
        state.catch_up();
        state.low_since_us
    }

    /// The warnings since the last call. Each mistake is reported once for each register.
    pub fn take_warnings(&self) -> Vec<Warning> {
        let mut state = self.0.borrow_mut();
        state.catch_up();
        state.context.take_warnings()
    }

    fn new(model: impl Model + 'static, clock: &VirtualClock) -> Self {
        let mut state = State {
            model: Box::new(model),
            context: Context::new(),
            clock: clock.clone(),
            next_event_us: None,
            low_since_us: None,
        };
        state.note_change();
        SimChip(Rc::new(RefCell::new(state)))
    }
}

impl State {
    /// Lets each event up to the present happen, at its own time.
    fn catch_up(&mut self) {
        let now_us = self.clock.now_us();
        while let Some(due_us) = self.next_event_us.filter(|&due_us| due_us <= now_us) {
            self.context.now_us = due_us;
            self.model.happen(&mut self.context);
            self.note_change();
        }
        self.context.now_us = now_us;
    }

    fn note_change(&mut self) {
        let since_us = self.low_since_us.unwrap_or(self.context.now_us);
        self.low_since_us = self.model.is_interrupting().then_some(since_us);
        let next_event_us = self.model.next_event_us();
        if next_event_us != self.next_event_us {
            self.next_event_us = next_event_us;
            next_event_us.inspect(|&due_us| self.clock.announce(due_us));
        }
    }

    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) {
        self.catch_up();
        // The engine's two shapes need no copy of their data.
        match operations {
            [Operation::Write([address]), Operation::Read(data)] => self.read(*address, data),
            [Operation::Write([address]), Operation::Write(data)] => self.write(*address, data),
            _ => self.any_transaction(operations),
        }
        self.note_change();
    }

    fn any_transaction(&mut self, operations: &mut [Operation<'_, u8>]) {
        let mut line = wire::sent(operations);
        if let Some((first, data)) = line.split_first_mut() {
            let address = std::mem::take(first);
            let access = wire::stated_access(operations)
                .or(self.model.register(address).map(|register| register.access))
                .unwrap_or_else(|| wire::likely_access(data));
            if access == Access::Read {
                self.read(address, data);
            } else {
                self.write(address, data);
                data.fill(0);
            }
        }
        wire::for_each_receiver(operations, |bytes, place| bytes.copy_from_slice(&line[place]));
        for operation in operations {
            if let Operation::DelayNs(ns) = operation {
                self.clock.delay_ns(*ns);
            }
        }
    }

    fn read(&mut self, address: u8, data: &mut [u8]) {
        data.fill(0);
        if self.model.admits(address, Access::Read, data.len(), &mut self.context) {
            self.model.read(address, data, &mut self.context);
        }
    }

    fn write(&mut self, address: u8, data: &[u8]) {
        if self.model.admits(address, Access::Write, data.len(), &mut self.context) {
            self.model.write(address, data, &mut self.context);
        }
    }
}

impl spi::ErrorType for SimChip {
    type Error = Infallible;
}

impl SpiDevice for SimChip {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        self.0.borrow_mut().transaction(operations);
        Ok(())
    }
}

impl digital::ErrorType for SimChip {
    type Error = Infallible;
}

impl InputPin for SimChip {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.interrupting_since_us().is_none())
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        Ok(self.interrupting_since_us().is_some())
    }
}
