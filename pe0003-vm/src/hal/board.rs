use super::Absent;

/// One of the two C-BUS connectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Device {
    /// `device 1`, selected at the start.
    One = 1,
    /// `device 2`.
    Two = 2,
}

/// What is on a C-BUS connector.
#[derive(Clone, Debug, Default)]
pub struct Chip<S = Absent, I = Absent> {
    /// The bus: an [`SpiDevice`](embedded_hal::spi::SpiDevice) in mode 0.
    pub spi: S,
    /// The interrupt line, active low: an [`InputPin`](embedded_hal::digital::InputPin).
    pub irqn: I,
}

/// The hardware that a script runs on. Name the parts you have; the rest are [`Absent`].
///
/// A part may be owned or borrowed with `&mut`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Board<C = Absent, D1 = Chip, D2 = Chip, P = Absent, F = Absent, T = Absent> {
    /// The [`Clock`](super::Clock) behind the delays and both timers.
    pub clock: C,
    /// The [`Chip`] on C-BUS connector 1.
    pub device1: D1,
    /// The [`Chip`] on C-BUS connector 2.
    pub device2: D2,
    /// The [`Ports`](super::Ports) 1 and 2.
    pub ports: P,
    /// The [`Files`](super::Files).
    pub files: F,
    /// The [`Console`](super::Console).
    pub console: T,
}

impl Board {
    /// A board with nothing on it.
    pub const fn new() -> Self {
        Board {
            clock: Absent,
            device1: Chip { spi: Absent, irqn: Absent },
            device2: Chip { spi: Absent, irqn: Absent },
            ports: Absent,
            files: Absent,
            console: Absent,
        }
    }
}

impl<C, D1, D2, P, F, T> Board<C, D1, D2, P, F, T> {
    /// Fits a [`Clock`](super::Clock).
    pub fn with_clock<New>(self, clock: New) -> Board<New, D1, D2, P, F, T> {
        let Board { device1, device2, ports, files, console, .. } = self;
        Board { clock, device1, device2, ports, files, console }
    }

    /// Fits a chip to connector 1. `irqn` is [`Absent`] if the line is not wired.
    pub fn with_device1<S, I>(self, spi: S, irqn: I) -> Board<C, Chip<S, I>, D2, P, F, T> {
        let Board { clock, device2, ports, files, console, .. } = self;
        Board { clock, device1: Chip { spi, irqn }, device2, ports, files, console }
    }

    /// Fits a chip to connector 2. `irqn` is [`Absent`] if the line is not wired.
    pub fn with_device2<S, I>(self, spi: S, irqn: I) -> Board<C, D1, Chip<S, I>, P, F, T> {
        let Board { clock, device1, ports, files, console, .. } = self;
        Board { clock, device1, device2: Chip { spi, irqn }, ports, files, console }
    }

    /// Fits [`Ports`](super::Ports).
    pub fn with_ports<New>(self, ports: New) -> Board<C, D1, D2, New, F, T> {
        let Board { clock, device1, device2, files, console, .. } = self;
        Board { clock, device1, device2, ports, files, console }
    }

    /// Fits [`Files`](super::Files).
    pub fn with_files<New>(self, files: New) -> Board<C, D1, D2, P, New, T> {
        let Board { clock, device1, device2, ports, console, .. } = self;
        Board { clock, device1, device2, ports, files, console }
    }

    /// Fits a [`Console`](super::Console).
    pub fn with_console<New>(self, console: New) -> Board<C, D1, D2, P, F, New> {
        let Board { clock, device1, device2, ports, files, .. } = self;
        Board { clock, device1, device2, ports, files, console }
    }
}
