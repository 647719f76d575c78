use std::collections::BTreeMap;
use std::convert::Infallible;

use vfd_macro::hal::{Port, Ports};

use crate::clock::VirtualClock;

/// Both ports, with inputs that follow a timetable. An input is 0 until it is first set.
#[derive(Clone, Debug)]
pub struct SimPorts {
    clock: VirtualClock,
    /// The levels from each moment on.
    inputs: [BTreeMap<u64, u8>; 2],
    outputs: [u8; 2],
}

impl SimPorts {
    /// Ports on the timeline of `clock`.
    pub fn new(clock: &VirtualClock) -> Self {
        SimPorts { clock: clock.clone(), inputs: Default::default(), outputs: [0; 2] }
    }

    /// Puts these levels on a port's inputs from this moment until its next change.
    pub fn set_input(&mut self, from_us: u64, port: Port, levels: u8) {
        self.inputs[port as usize].insert(from_us, levels);
        self.clock.announce(from_us);
    }

    /// The bits that are being driven high.
    pub fn output(&self, port: Port) -> u8 {
        self.outputs[port as usize]
    }
}

impl Ports for SimPorts {
    type Error = Infallible;

    fn drive(&mut self, port: Port, outputs: u8, levels: u8) -> Result<(), Infallible> {
        self.outputs[port as usize] = outputs & levels;
        Ok(())
    }

    fn sense(&mut self, port: Port) -> Result<u8, Infallible> {
        let latest = self.inputs[port as usize].range(..=self.clock.now_us()).next_back();
        Ok(latest.map_or(0, |(_, &levels)| levels))
    }
}
