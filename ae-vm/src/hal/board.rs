use super::Absent;

/// The hardware that a program runs on. Name the parts you have; the rest are [`Absent`].
///
/// A part may be owned or borrowed with `&mut`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Board<C = Absent, R = Absent> {
    /// The [`Clock`](super::Clock) behind `WAIT` and chip speed.
    pub clock: C,
    /// The [`Registers`](super::Registers) of the peripherals.
    pub registers: R,
}

impl Board {
    /// A board with nothing on it.
    pub const fn new() -> Self {
        Board { clock: Absent, registers: Absent }
    }
}

impl<C, R> Board<C, R> {
    /// Fits a [`Clock`](super::Clock).
    pub fn with_clock<New>(self, clock: New) -> Board<New, R> {
        Board { clock, registers: self.registers }
    }

    /// Fits [`Registers`](super::Registers).
    pub fn with_registers<New>(self, registers: New) -> Board<C, New> {
        Board { clock: self.clock, registers }
    }
}
