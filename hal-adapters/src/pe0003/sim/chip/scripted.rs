//! Plain registers, with the reads and interrupts of a device file laid over them.

use std::collections::{BTreeMap, VecDeque};

use super::model::{Context, Model, Register, fill_item, value_of};
use crate::pe0003::sim::Access;

#[derive(Debug)]
pub(super) struct Scripted {
    /// For each address the items still to come. The last one stays.
    pub(super) reads: BTreeMap<u8, VecDeque<u16>>,
    /// In order of time.
    pub(super) irqs_at_us: VecDeque<u64>,
    pub(super) irq_clear: Option<u8>,
    written: [u16; 256],
    is_interrupting: bool,
}

impl Default for Scripted {
    fn default() -> Self {
        Scripted {
            reads: BTreeMap::new(),
            irqs_at_us: VecDeque::new(),
            irq_clear: None,
            written: [0; 256],
            is_interrupting: false,
        }
    }
}

impl Model for Scripted {
    fn register(&self, _: u8) -> Option<Register> {
        None
    }

    fn admits(&self, _: u8, _: Access, _: usize, _: &mut Context) -> bool {
        true
    }

    fn write(&mut self, address: u8, data: &[u8], context: &mut Context) {
        if let Some(last) = data.rchunks(context.item_width(address, data.len())).next() {
            self.written[usize::from(address)] = value_of(last);
        }
    }

    fn read(&mut self, address: u8, data: &mut [u8], context: &mut Context) {
        self.is_interrupting &= self.irq_clear != Some(address);
        let width = context.item_width(address, data.len());
        for item in data.chunks_mut(width) {
            let scripted = self.reads.get_mut(&address).and_then(|items| match items.len() {
                1 => items.front().copied(),
                _ => items.pop_front(),
            });
            // From FF80 up it is a negative number, which fits.
            if width == 1 && scripted.is_some_and(|value| (0x100..0xFF80).contains(&value)) {
                context.warn(address, "an item of the device file is cut to the one byte read");
            }
            fill_item(item, scripted.unwrap_or(self.written[usize::from(address)]));
        }
    }

    fn next_event_us(&self) -> Option<u64> {
        self.irqs_at_us.front().copied()
    }

    fn happen(&mut self, _: &mut Context) {
        self.irqs_at_us.pop_front();
        self.is_interrupting = true;
    }

    fn is_interrupting(&self) -> bool {
        self.is_interrupting
    }
}
