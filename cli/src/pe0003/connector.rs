//! What is on a C-BUS connector: a simulated chip or a real one.

use std::cell::RefCell;
use std::fmt;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Result, anyhow};
use embedded_hal::digital::{self, InputPin};
use embedded_hal::spi::{self, Operation, SpiDevice};
use hal_adapters::clock::VirtualClock;
use hal_adapters::pe0003::Timing;
use hal_adapters::pe0003::sim::SimChip;
use pe0003_vm::Program;
use pe0003_vm::hal::Chip;

use super::flags::{GpioLine, Model, Wiring};
use crate::common::diagnostic::{Severity, Source};

/// What a real device failed with.
pub(super) struct DeviceError(Box<str>);

// Closures keep the types that exist only on Linux out of everything else.
type Transact = dyn FnMut(&mut [Operation<'_, u8>]) -> Result<(), DeviceError>;
type IsLow = dyn FnMut() -> Result<bool, DeviceError>;

#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has real devices"))]
pub(super) enum Bus {
    Simulated(SimChip),
    Real(Box<Transact>),
}

#[derive(Clone)]
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has real devices"))]
pub(super) enum Irqn {
    Simulated(SimChip),
    Real(Rc<RefCell<IsLow>>),
    Unwired,
}

pub(super) fn connect(
    wiring: &Wiring<'_>,
    program: &Program<'_>,
    clock: &VirtualClock,
    timing: Timing,
) -> Result<Chip<Bus, Irqn>> {
    let (spi, irqn) = if let Some(path) = wiring.spi {
        (real::bus(path, timing)?, Irqn::Unwired)
    } else {
        let chip = simulate(wiring.model, clock)?
            .with_widths(|address| program.register_width(wiring.device, address));
        (Bus::Simulated(chip.clone()), Irqn::Simulated(chip))
    };
    Ok(Chip { spi, irqn: wiring.irq.map_or(Ok(irqn), real::irqn)? })
}

fn simulate(model: &Model, clock: &VirtualClock) -> Result<SimChip> {
    match model {
        Model::Registers => Ok(SimChip::registers(clock)),
        Model::Cmx618 => Ok(SimChip::cmx618(clock)),
        Model::Cmx865a => Ok(SimChip::cmx865a(clock)),
        Model::Cmx994 => Ok(SimChip::cmx994(clock)),
        Model::Scripted(path) => {
            let source = Source::read(path)?;
            SimChip::scripted(clock, source.text()).map_err(|error| {
                source.line(error.line()).report(Severity::Error, error.message(), None);
                anyhow!("cannot use the device file {}", source.name())
            })
        }
    }
}

#[cfg(target_os = "linux")]
mod real {
    use hal_adapters::pe0003::linux::{Spidev, open_irqn};

    use super::{
        Bus, DeviceError, GpioLine, InputPin, Irqn, Path, Rc, RefCell, Result, SpiDevice, Timing,
    };

    pub(super) fn bus(path: &Path, timing: Timing) -> Result<Bus> {
        let mut device = Spidev::open(path, timing)?;
        let name = path.display().to_string();
        Ok(Bus::Real(Box::new(move |operations| {
            device
                .transaction(operations)
                .map_err(|error| DeviceError(format!("{name}: {error}").into()))
        })))
    }

    pub(super) fn irqn(gpio: &GpioLine) -> Result<Irqn> {
        let mut pin = open_irqn(&gpio.chip, gpio.line)?;
        let name = format!("{}:{}", gpio.chip.display(), gpio.line);
        let is_low =
            move || pin.is_low().map_err(|error| DeviceError(format!("{name}: {error}").into()));
        Ok(Irqn::Real(Rc::new(RefCell::new(is_low))))
    }
}

#[cfg(not(target_os = "linux"))]
mod real {
    use super::{Bus, GpioLine, Irqn, Path, Result, Timing};

    pub(super) fn bus(_: &Path, _: Timing) -> Result<Bus> {
        anyhow::bail!("--spi works only on Linux")
    }

    pub(super) fn irqn(_: &GpioLine) -> Result<Irqn> {
        anyhow::bail!("--irq works only on Linux")
    }
}

impl spi::ErrorType for Bus {
    type Error = DeviceError;
}

impl SpiDevice for Bus {
    #[inline(always)]
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), DeviceError> {
        match self {
            Bus::Simulated(chip) => chip.transaction(operations).map_err(|never| match never {}),
            Bus::Real(transact) => transact(operations),
        }
    }
}

impl digital::ErrorType for Irqn {
    type Error = DeviceError;
}

impl InputPin for Irqn {
    fn is_high(&mut self) -> Result<bool, DeviceError> {
        self.is_low().map(|is_low| !is_low)
    }

    fn is_low(&mut self) -> Result<bool, DeviceError> {
        match self {
            Irqn::Simulated(chip) => Ok(chip.interrupting_since_us().is_some()),
            Irqn::Real(is_low) => is_low.borrow_mut()(),
            Irqn::Unwired => Ok(false),
        }
    }
}

/// The engine shows a part's error through `Debug`.
impl fmt::Debug for DeviceError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl spi::Error for DeviceError {
    fn kind(&self) -> spi::ErrorKind {
        spi::ErrorKind::Other
    }
}

impl digital::Error for DeviceError {
    fn kind(&self) -> digital::ErrorKind {
        digital::ErrorKind::Other
    }
}
