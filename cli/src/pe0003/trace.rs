//! `--trace`, `--log` and `--vcd`: the parts of the board, with an eye on them.

use std::cell::RefCell;
use std::convert::Infallible;
use std::io::{self, Write};
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::Result;
use embedded_hal::spi::{ErrorType, Operation, SpiDevice};
use hal_adapters::clock::VirtualClock;
use hal_adapters::pe0003::sim::{Recorder, SimPorts, Transaction, Warning};
use pe0003_vm::hal::{Device, Port, Ports};

use super::connector::{Bus, DeviceError, Irqn};
use super::flags::RunArgs;
use super::waves::Waves;
use crate::common::files::LogFile;

/// The files that watch a run. Clones share them.
#[derive(Clone)]
pub(super) struct Tracer(Rc<RefCell<Outputs>>);

struct Outputs {
    trace: Option<LogFile>,
    log: Option<LogFile>,
    is_logging: bool,
    waves: Option<Waves>,
    /// A full disk is no fault of the script's, so it waits here for the end of the slice.
    failure: Option<io::Error>,
}

impl Tracer {
    pub(super) fn create(args: &RunArgs, clock: &VirtualClock, irqns: [Irqn; 2]) -> Result<Self> {
        let create = |path: &Option<PathBuf>| path.as_deref().map(LogFile::create).transpose();
        let waves =
            args.vcd.as_deref().map(|path| Waves::create(path, args.timing(), clock, irqns));
        Ok(Tracer(Rc::new(RefCell::new(Outputs {
            trace: create(&args.trace)?,
            log: create(&args.log)?,
            is_logging: false,
            waves: waves.transpose()?,
            failure: None,
        }))))
    }

    pub(super) fn set_logging(&self, on: bool) {
        self.0.borrow_mut().is_logging = on;
    }

    /// The first write that failed since the last call.
    pub(super) fn check(&self) -> io::Result<()> {
        self.0.borrow_mut().failure.take().map_or(Ok(()), Err)
    }

    /// Brings every file up to the present.
    pub(super) fn flush(&self) -> io::Result<()> {
        self.attempt(|outputs| outputs.trace.as_mut().map_or(Ok(()), Write::flush));
        self.attempt(|outputs| outputs.log.as_mut().map_or(Ok(()), Write::flush));
        self.draw(Waves::flush);
        self.check()
    }

    fn is_watching(&self) -> bool {
        let outputs = self.0.borrow();
        outputs.trace.is_some() || outputs.log.is_some() || outputs.waves.is_some()
    }

    fn record(&self, device: Device, transaction: &Transaction) {
        self.attempt(|outputs| {
            let log = outputs.log.iter_mut().filter(|_| outputs.is_logging);
            outputs.trace.iter_mut().chain(log).try_for_each(|file| {
                writeln!(file, "{} {} {transaction}", transaction.time_us, device as u8)
            })
        });
        self.draw(|waves| waves.transaction(device, transaction));
    }

    fn draw(&self, action: impl FnOnce(&mut Waves) -> io::Result<()>) {
        self.attempt(|outputs| outputs.waves.as_mut().map_or(Ok(()), action));
    }

    fn attempt(&self, action: impl FnOnce(&mut Outputs) -> io::Result<()>) {
        let mut outputs = self.0.borrow_mut();
        if let Err(error) = action(&mut outputs) {
            outputs.failure.get_or_insert(error);
        }
    }
}

pub(super) struct TracedBus {
    device: Device,
    recorder: Recorder<Bus>,
    tracer: Tracer,
    is_watched: bool,
}

impl TracedBus {
    pub(super) fn new(device: Device, bus: Bus, clock: &VirtualClock, tracer: &Tracer) -> Self {
        let recorder = Recorder::new(bus, clock);
        TracedBus { device, recorder, tracer: tracer.clone(), is_watched: tracer.is_watching() }
    }

    pub(super) fn take_warnings(&mut self) -> Vec<Warning> {
        match self.recorder.inner() {
            Bus::Simulated(chip) => chip.take_warnings(),
            Bus::Real(_) => Vec::new(),
        }
    }

    /// Kept out of line, so that a run without tracing pays only for a test.
    #[cold]
    fn watch(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), DeviceError> {
        // The transaction may release IRQN, so its fall is drawn first.
        self.tracer.draw(Waves::irqns);
        self.recorder.transaction(operations)?;
        for transaction in self.recorder.take() {
            self.tracer.record(self.device, &transaction);
        }
        Ok(())
    }
}

impl ErrorType for TracedBus {
    type Error = DeviceError;
}

impl SpiDevice for TracedBus {
    #[inline(always)]
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), DeviceError> {
        if self.is_watched {
            self.watch(operations)
        } else {
            self.recorder.inner().transaction(operations)
        }
    }
}

pub(super) struct TracedPorts {
    pins: SimPorts,
    tracer: Tracer,
}

impl TracedPorts {
    pub(super) fn new(tracer: &Tracer) -> Self {
        TracedPorts { pins: SimPorts::new(), tracer: tracer.clone() }
    }
}

impl Ports for TracedPorts {
    type Error = Infallible;

    fn drive(&mut self, port: Port, outputs: u16, levels: u16) -> Result<(), Infallible> {
        self.pins.drive(port, outputs, levels)?;
        self.tracer.draw(|waves| waves.port(port, self.pins.levels(port)));
        Ok(())
    }

    fn sense(&mut self, port: Port) -> Result<u16, Infallible> {
        self.pins.sense(port)
    }
}
