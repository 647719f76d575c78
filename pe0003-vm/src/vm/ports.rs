//! Ports 1 to 19.

use super::execute::{Execution, Outcome};
use crate::FaultKind;
use crate::hal::{Device, Hardware, Port, Ports};
use crate::instruction::Setting;

const IRQN_BITS: [(Device, u16); 2] = [(Device::One, 1 << 5), (Device::Two, 1 << 6)];

/// What the ports remember from one script to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PortState {
    /// What `portc` last gave ports 1 and 2: a 1 asks for an input.
    pub inputs: [u16; 2],
    /// What `portw` last gave ports 1 to 19.
    pub latches: [u16; 19],
}

impl PortState {
    /// The state at power-on: every latch 0, and every pin that can be an input is one.
    pub const fn new() -> Self {
        PortState { inputs: [u16::MAX; 2], latches: [0; 19] }
    }

    /// Puts this state on the pins.
    pub fn drive<P: Ports>(&self, pins: &mut P) -> Result<(), P::Error> {
        self.drive_one(Port::One, pins)?;
        self.drive_one(Port::Two, pins)
    }

    fn drive_one<P: Ports>(&self, port: Port, pins: &mut P) -> Result<(), P::Error> {
        let (outputs, levels) = self.outputs_and_levels(port);
        pins.drive(port, outputs, levels)
    }

    fn outputs_and_levels(&self, port: Port) -> (u16, u16) {
        let (fixed_outputs, inputs, latch) = match port {
            Port::One => (0x000F, self.inputs[0], self.latches[0]),
            Port::Two => (0x0380, self.inputs[1], self.latches[1]),
        };
        let outputs = fixed_outputs | reversible_pins(port) & !inputs;
        (outputs, latch & outputs)
    }
}

impl Default for PortState {
    fn default() -> Self {
        Self::new()
    }
}

const fn reversible_pins(port: Port) -> u16 {
    match port {
        Port::One => 0xFFF0,
        Port::Two => 0x1C1F,
    }
}

impl<B: Hardware> Execution<'_, B> {
    pub(super) fn select_port(&mut self, number: u16) -> Outcome<()> {
        if !matches!(number, 1..=19) {
            return Err(self.fault(FaultKind::InvalidPort));
        }
        self.state.port = number as u8;
        Ok(())
    }

    pub(super) fn write_port(&mut self, setting: Setting, value: u16) -> Outcome<()> {
        let (index, pins) = self.selected_port();
        let ports = &mut self.state.ports;
        let words: &mut [u16] =
            if setting == Setting::PortLatch { &mut ports.latches } else { &mut ports.inputs };
        if let Some(word) = words.get_mut(index) {
            *word = value;
        }
        if let Some(port) = pins {
            let driven = self.board.ports(|pins| ports.drive_one(port, pins));
            self.check(driven)?;
        }
        Ok(())
    }

    pub(super) fn read_port(&mut self) -> Outcome<u16> {
        let (index, pins) = self.selected_port();
        let Some(port) = pins else {
            return Ok(self.state.ports.latches.get(index).copied().unwrap_or(0));
        };
        let (outputs, mut levels) = self.state.ports.outputs_and_levels(port);
        let sensed = self.board.ports(|pins| pins.sense(port));
        levels |= self.check(sensed)? & reversible_pins(port) & !outputs;
        if port == Port::Two {
            for &(device, bit) in &IRQN_BITS {
                if !self.is_interrupting(device)? {
                    levels |= bit;
                }
            }
        }
        Ok(levels)
    }

    /// The index of the selected port, and its pins if it has any.
    fn selected_port(&self) -> (usize, Option<Port>) {
        let index = usize::from(self.state.port.wrapping_sub(1));
        (index, [Port::One, Port::Two].get(index).copied())
    }
}
