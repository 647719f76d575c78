use core::convert::Infallible;

use ae_vm::hal::Absent;

use crate::port::Port;

/// What the registers ask of the 22 pins. Bit n of each field is pin n.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PinSetup {
    /// What was written to `pio`.
    pub levels: u32,
    /// The pins whose `piodir` is 1.
    pub outputs: u32,
    /// The pins that were written to, and whose direction has never been set. Programs for the
    /// chip often drive a pin in that way.
    pub implied_outputs: u32,
    /// The pins whose `piope` is 1.
    pub pulls: u32,
    /// The pins whose `pulldown` is 1.
    pub pull_downs: u32,
}

impl PinSetup {
    pub(super) const POWER_ON: Self =
        PinSetup { levels: 0, outputs: 0, implied_outputs: 0, pulls: 0, pull_downs: 0 };

    /// The setup of pins 16 to 21, as pins 0 to 5.
    fn upper(&self) -> Self {
        PinSetup {
            levels: self.levels >> 16,
            outputs: self.outputs >> 16,
            implied_outputs: self.implied_outputs >> 16,
            pulls: self.pulls >> 16,
            pull_downs: 0,
        }
    }
}

/// The pins. A [`Port`] is pins 0 to 15, and a pair of ports is those and pins 16 to 21.
///
/// Implement it yourself to switch pull resistors too.
pub trait Pins {
    /// What the pins can fail with.
    type Error;

    /// Brings the pins to a new setup.
    fn apply(&mut self, setup: &PinSetup) -> Result<(), Self::Error>;

    /// What `pio` reads, for outputs as well as inputs.
    fn levels(&mut self, setup: &PinSetup) -> Result<u32, Self::Error>;
}

impl<P: Port> Pins for P {
    type Error = P::Error;

    fn apply(&mut self, setup: &PinSetup) -> Result<(), P::Error> {
        self.drive((setup.outputs | setup.implied_outputs) as u16, setup.levels as u16)
    }

    fn levels(&mut self, setup: &PinSetup) -> Result<u32, P::Error> {
        // A pin that can only be an output senses 0, so it gives its level from the setup.
        let sensed = u32::from(self.sense()?) & !setup.outputs;
        Ok(sensed | setup.levels & (setup.outputs | setup.implied_outputs))
    }
}

impl<A: Port, B: Port<Error = A::Error>> Pins for (A, B) {
    type Error = A::Error;

    fn apply(&mut self, setup: &PinSetup) -> Result<(), A::Error> {
        self.0.apply(setup)?;
        self.1.apply(&setup.upper())
    }

    fn levels(&mut self, setup: &PinSetup) -> Result<u32, A::Error> {
        Ok(self.0.levels(setup)? | self.1.levels(&setup.upper())? << 16)
    }
}

impl Pins for Absent {
    type Error = Infallible;

    fn apply(&mut self, _: &PinSetup) -> Result<(), Infallible> {
        Ok(())
    }

    fn levels(&mut self, setup: &PinSetup) -> Result<u32, Infallible> {
        Ok(setup.levels)
    }
}
