use super::Absent;

/// What a device is wired to. Name the parts you have; the rest are [`Absent`].
///
/// A part may be owned or borrowed with `&mut`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Board<S = Absent, T = Absent, I = Absent, C = Absent> {
    /// The serial port: [`embedded_io`]'s `Read`, `ReadReady`, `Write` and `WriteReady`.
    pub serial: S,
    /// The [`Target`](super::Target): the application's memory and program.
    pub target: T,
    /// The [`I2c`](embedded_hal::i2c::I2c) bus, with the program EEPROM on it.
    pub i2c: I,
    /// The [`Clock`](super::Clock).
    pub clock: C,
}

impl Board {
    /// A board with nothing on it.
    pub const fn new() -> Self {
        Board { serial: Absent, target: Absent, i2c: Absent, clock: Absent }
    }
}

impl<S, T, I, C> Board<S, T, I, C> {
    /// Fits a serial port.
    pub fn with_serial<New>(self, serial: New) -> Board<New, T, I, C> {
        let Board { target, i2c, clock, .. } = self;
        Board { serial, target, i2c, clock }
    }

    /// Fits a [`Target`](super::Target).
    pub fn with_target<New>(self, target: New) -> Board<S, New, I, C> {
        let Board { serial, i2c, clock, .. } = self;
        Board { serial, target, i2c, clock }
    }

    /// Fits an I2C bus.
    pub fn with_i2c<New>(self, i2c: New) -> Board<S, T, New, C> {
        let Board { serial, target, clock, .. } = self;
        Board { serial, target, i2c, clock }
    }

    /// Fits a [`Clock`](super::Clock).
    pub fn with_clock<New>(self, clock: New) -> Board<S, T, I, New> {
        let Board { serial, target, i2c, .. } = self;
        Board { serial, target, i2c, clock }
    }
}
