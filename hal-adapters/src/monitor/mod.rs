//! SCP as the debug monitor of the other three engines.
//!
//! A [`Monitor`] runs the program in the EEPROM, and lets a host upload, stop, step and inspect it
//! over the same UART that the application uses. [`Remote`] is the host's view of one.
//! `docs/monitor.md` in the repository has the address map.
//!
//! ```no_run
//! use embedded_io::{Read, ReadReady, Write, WriteReady};
//! use hal_adapters::ae::Peripherals;
//! use hal_adapters::monitor::{AeEngine, Monitor, Pe0003Engine, VfdEngine};
//! use hal_adapters::scp::RamEeprom;
//!
//! fn main_loop(uart: impl Read + ReadReady + Write + WriteReady) -> ! {
//!     let mut pe0003 = Pe0003Engine::new(pe0003_vm::Board::new(), [0; 1024]);
//!     let mut ae = AeEngine::new(ae_vm::Board::new().with_registers(Peripherals::new()));
//!     let mut vfd = VfdEngine::new(vfd_macro::Board::new());
//!
//!     let mut board = scp::Board::new().with_serial(uart).with_i2c(RamEeprom::new([0xFF; 8192]));
//!     let mut monitor = Monitor::new(scp::Node::ANY, [0; 8192]);
//!     loop {
//!         // A fault of the UART or the bus is worth logging, and the monitor goes on after it.
//!         let _ = monitor.run(&mut board, &mut [&mut pe0003, &mut ae, &mut vfd], 1000);
//!     }
//! }
//! ```

#[cfg(feature = "ae")]
mod ae;
mod engine;
mod label;
mod loader;
mod map;
#[cfg(feature = "pe0003")]
mod pe0003;
mod remote;
mod session;
mod shared;
mod target;
#[cfg(feature = "vfd")]
mod vfd;

use embedded_hal::i2c::I2c;
use embedded_io::{Read, ReadReady, Write, WriteReady};
use scp::hal::{Clock, Target};
use scp::{Board, Device, Fault, Node, Status, Wait};

#[cfg(feature = "ae")]
pub use ae::AeEngine;
pub use engine::{Engine, EngineKind};
pub use label::Label;
use loader::{Loader, Progress, Watched};
pub use map::{Inventory, ProgramState, Snapshot};
#[cfg(feature = "pe0003")]
pub use pe0003::Pe0003Engine;
pub use remote::{LastFault, Remote};
use session::Session;
use target::MonitorTarget;
#[cfg(feature = "vfd")]
pub use vfd::VfdEngine;

/// The most bytes served in one call: a whole command and more, so that a UART's FIFO keeps up.
const SERIAL_BUDGET: usize = 64;

/// An SCP device whose program runs on one of our engines.
///
/// `P` is the buffer that the program is copied to from the EEPROM: an array, a `&mut [u8]` or a
/// `Vec`. All the engines share it.
#[derive(Clone, Debug)]
pub struct Monitor<P> {
    device: Device,
    session: Session,
    steps: u64,
    buffer: P,
}

impl<P> Monitor<P> {
    /// A monitor at power-on. It will load the program in the EEPROM and run it.
    pub const fn new(node: Node, buffer: P) -> Self {
        Monitor { device: Device::new(node), session: Session::new(), steps: 0, buffer }
    }

    /// The protocol's state, such as whether a host has the line.
    pub const fn device(&self) -> &Device {
        &self.device
    }

    /// The same, to change the node or pause the program.
    pub const fn device_mut(&mut self) -> &mut Device {
        &mut self.device
    }

    /// What the program was last seen doing. The [`device`](Self::device) says whether it may run.
    pub const fn program_state(&self) -> ProgramState {
        self.session.state
    }

    /// How many instructions have completed since power-on, through every reset.
    pub const fn steps(&self) -> u64 {
        self.steps
    }

    /// The address of the program's next instruction, if there is a program.
    pub const fn pc(&self) -> Option<u16> {
        if self.session.loaded.is_some() { Some(self.session.pc) } else { None }
    }

    /// Why the program was not loaded, as a kebab-case name.
    pub const fn rejection(&self) -> Option<&'static str> {
        self.session.rejection
    }
}

impl<P: AsMut<[u8]>> Monitor<P> {
    /// Serves the host, then runs at most `budget` instructions of the program. It never blocks.
    ///
    /// Pass the same `engines` every time. A program's [`Label`] chooses among them, and one
    /// without a label runs on the first. Their boards should tell the same time as `board`.
    ///
    /// The board's target is the application's own. It gets the bytes that arrive outside control
    /// mode, and whatever memory the monitor does not use.
    ///
    /// Whatever the status, call again as soon as the serial port, or anything else that the
    /// program waits for, is ready. A program's fault is no error here: its engine keeps it.
    pub fn run<S, T, I, C>(
        &mut self,
        board: &mut Board<S, T, I, C>,
        engines: &mut [&mut dyn Engine],
        budget: u32,
    ) -> Result<Status, Fault<S::Error, I::Error>>
    where
        S: Read + ReadReady + Write + WriteReady,
        T: Target,
        I: I2c,
        C: Clock,
    {
        let line = self.serve(board, engines)?;
        let program = if self.session.loader.is_some() {
            self.load(&mut board.i2c, &mut board.clock, engines)?
        } else {
            let before = self.session.steps;
            let status = self.session.run(&mut self.device, engines, self.buffer.as_mut(), budget);
            self.steps = self.steps.wrapping_add(self.session.steps.wrapping_sub(before));
            status
        };
        Ok(match (line, program) {
            (Status::Sleeping { until_us }, Some(Status::Sleeping { until_us: other_us })) => {
                Status::Sleeping { until_us: until_us.min(other_us) }
            }
            (Status::BudgetSpent, _) | (_, None) => line,
            (_, Some(status)) => status,
        })
    }

    fn serve<S, T, I, C>(
        &mut self,
        board: &mut Board<S, T, I, C>,
        engines: &mut [&mut dyn Engine],
    ) -> Result<Status, Fault<S::Error, I::Error>>
    where
        S: Read + ReadReady + Write + WriteReady,
        T: Target,
        I: I2c,
        C: Clock,
    {
        for _ in 0..SERIAL_BUDGET {
            if self.session.is_load_awaited {
                return Ok(Status::Blocked(Wait::Input));
            }
            let target = MonitorTarget {
                session: &mut self.session,
                engines,
                buffer: self.buffer.as_mut(),
                application: &mut board.target,
                is_stopped: self.device.is_stopped(),
                is_paused: self.device.is_paused(),
                has_controlled: false,
            };
            let mut parts = Board::new()
                .with_serial(&mut board.serial)
                .with_target(target)
                .with_i2c(Watched::new(&mut board.i2c))
                .with_clock(&mut board.clock);
            let status = self.device.run(&mut parts, 1);
            let has_controlled = parts.target.has_controlled;
            if parts.i2c.has_stored {
                self.session.note_eeprom_write();
            }
            // The program gets its turn between being started and being asked about.
            if has_controlled || !matches!(status, Ok(Status::BudgetSpent)) {
                return status;
            }
        }
        Ok(Status::BudgetSpent)
    }

    fn load<S, I: I2c>(
        &mut self,
        i2c: &mut I,
        clock: &mut impl Clock,
        engines: &mut [&mut dyn Engine],
    ) -> Result<Option<Status>, Fault<S, I::Error>> {
        // While the host has the bus it is probably uploading.
        let is_due = self.session.is_load_awaited || !self.device.is_stopped();
        let Some(loader) = self.session.loader.as_mut().filter(|_| is_due) else {
            return Ok(None);
        };
        let buffer = self.buffer.as_mut();
        match loader.advance(i2c, engines, buffer) {
            Ok(Progress::More) => {}
            Ok(Progress::Busy) => {
                let until_us = clock.now_us().saturating_add(Loader::RETRY_INTERVAL_US);
                return Ok(Some(Status::Sleeping { until_us }));
            }
            Ok(Progress::Done(outcome)) => self.session.start(outcome, engines, buffer),
            Err(error) => {
                self.session.start(Err(loader::NO_EEPROM), engines, buffer);
                return Err(Fault::I2c { device: scp::PROGRAM_EEPROM, error });
            }
        }
        Ok(Some(Status::BudgetSpent))
    }
}
