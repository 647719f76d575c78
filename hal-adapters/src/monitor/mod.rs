//! SCP as the debug monitor of the other three engines.
//!
//! A [`Monitor`] runs the program in an EEPROM or in flash, and lets a host upload, stop, step and inspect it
//! over the same UART that the application uses. [`Remote`] is the host's view of one.
//! `docs/monitor.md` in the repository has the address map, and `docs/updates.md` explains the [`Policy`].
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
mod bus;
mod engine;
mod keeper;
mod label;
mod link;
mod map;
#[cfg(feature = "pe0003")]
mod pe0003;
mod policy;
mod rejection;
mod remote;
mod request;
mod serve;
mod session;
mod shared;
#[cfg(feature = "signatures")]
pub mod signature;
mod storage;
mod target;
#[cfg(feature = "vfd")]
mod vfd;

use core::ops::Range;

use embedded_hal::i2c::I2c;
use embedded_io::{Read, ReadReady, Write, WriteReady};
use embedded_storage::nor_flash::NorFlash;
use scp::hal::{Clock, Target};
use scp::{Board, Device, Fault, Node, Status};

#[cfg(feature = "ae")]
pub use ae::AeEngine;
pub use engine::{Engine, EngineKind};
use keeper::{Activity, Keeper, Parts};
pub use label::Label;
use link::{Link, Owed};
pub use map::{Inventory, ProgramState, Snapshot};
#[cfg(feature = "pe0003")]
pub use pe0003::Pe0003Engine;
pub use policy::{Access, Policy};
pub use remote::{LastFault, Remote};
use session::Session;
pub use storage::{BoardEeprom, Flash, Storage};
#[cfg(feature = "vfd")]
pub use vfd::VfdEngine;

/// An SCP device whose program runs on one of our engines.
///
/// `P` is the buffer that the program is copied to: an array, a `&mut [u8]` or a `Vec`. All the
/// engines share it. `K` is where the program is kept.
#[derive(Clone, Debug)]
pub struct Monitor<P, K = BoardEeprom> {
    device: Device,
    session: Session,
    keeper: Keeper,
    link: Link,
    policy: Policy,
    steps: u64,
    storage: K,
    buffer: P,
}

impl<P> Monitor<P> {
    /// A monitor at power-on. It will load the program in the EEPROM and run it.
    pub const fn new(node: Node, buffer: P) -> Self {
        Monitor {
            device: Device::new(node),
            session: Session::new(),
            keeper: Keeper::new(),
            link: Link::new(),
            policy: Policy::new(),
            steps: 0,
            storage: BoardEeprom,
            buffer,
        }
    }

    /// Keeps the program in NOR flash, in the erase blocks that lie within `region`.
    ///
    /// With two blocks or more, an update is safe from power cuts if each program fits into half of
    /// them. `run` waits for the driver, which erases one block or writes one piece in each call. A
    /// driver that reads or writes more than 512 bytes at a time does not compile.
    pub fn with_flash<F: NorFlash>(self, driver: F, region: Range<u32>) -> Monitor<P, Flash<F>> {
        let Monitor { device, session, keeper, link, policy, steps, buffer, .. } = self;
        let storage = Flash::new(driver, region);
        Monitor { device, session, keeper, link, policy, steps, storage, buffer }
    }
}

impl<P, K> Monitor<P, K> {
    /// Replaces the default settings.
    #[must_use]
    pub const fn with_policy(mut self, policy: Policy) -> Self {
        self.policy = policy;
        self
    }

    /// Changes the settings, as a jumper might. Those for programs count from the next reset.
    pub const fn set_policy(&mut self, policy: Policy) {
        self.policy = policy;
    }

    /// Whether the program is new, and the old one would come back after a fault or a power cut.
    pub const fn is_on_trial(&self) -> bool {
        self.keeper.is_on_trial()
    }

    /// Ends a trial early and keeps the new program, for firmware that can tell that it works.
    pub fn confirm(&mut self) {
        self.keeper.confirm();
    }

    /// Whether the old program has been put back since the last upload, or since power-on.
    pub const fn has_rolled_back(&self) -> bool {
        self.keeper.has_restored()
    }

    fn setting_flags(&self, is_flash: bool) -> u8 {
        let flag = |is_set: bool, flag: u8| if is_set { flag } else { 0 };
        self.policy.access() as u8
            | flag(self.policy.signer.is_some(), map::SIGNED)
            | flag(self.is_on_trial(), map::ON_TRIAL)
            | flag(self.has_rolled_back(), map::ROLLED_BACK)
            | flag(is_flash, map::FLASH)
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

impl<P: AsMut<[u8]>, K: Storage> Monitor<P, K> {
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
    ///
    /// # Errors
    ///
    /// A fault of the serial port or the I2C bus. The program has had its turn all the same.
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
        let now_us = board.clock.now_us();
        let line = self.serve(board, engines, now_us);
        let host_us = self.watch_host(&mut board.target, engines, now_us);
        let keeper = {
            let Monitor { device, session, keeper, policy, storage, buffer, .. } = self;
            let parts = &mut Parts { device, session, engines, buffer: buffer.as_mut(), policy };
            keeper.advance(&mut storage.open(&mut board.i2c), parts)
        };
        let program = self.run_program(engines, budget);
        let trial_us = self.with_keeper(engines, |keeper, parts| keeper.judge(parts, now_us));
        let keeper = match keeper {
            Activity::Idle => None,
            Activity::Working => {
                if let Owed::Stage { steps, .. } = &mut self.link.owed {
                    *steps = steps.saturating_sub(1);
                }
                Some(Status::BudgetSpent)
            }
            Activity::Waiting => Some(Status::Sleeping {
                until_us: now_us.saturating_add(Keeper::RETRY_INTERVAL_US),
            }),
            Activity::Failed(error) => {
                return Err(Fault::I2c { device: scp::PROGRAM_EEPROM, error });
            }
        };
        let timers = [host_us, trial_us].map(|time| {
            time.map(|until_us| Status::Sleeping { until_us: board.clock.wake_at(until_us) })
        });
        Ok([keeper, program].into_iter().chain(timers).flatten().fold(line?, sooner))
    }

    /// `None` if the program has no reason of its own to be called again.
    fn run_program(&mut self, engines: &mut [&mut dyn Engine], budget: u32) -> Option<Status> {
        if self.keeper.holds_program() {
            return None;
        }
        let before = self.session.steps;
        let status = self.session.run(&mut self.device, engines, self.buffer.as_mut(), budget);
        self.steps = self.steps.wrapping_add(self.session.steps.wrapping_sub(before));
        status
    }

    fn with_keeper<R>(
        &mut self,
        engines: &mut [&mut dyn Engine],
        action: impl FnOnce(&mut Keeper, &mut Parts<'_, '_>) -> R,
    ) -> R {
        let Monitor { device, session, keeper, policy, buffer, .. } = self;
        action(keeper, &mut Parts { device, session, engines, buffer: buffer.as_mut(), policy })
    }
}

/// Of two reasons to call `run` again, the one that comes first.
fn sooner(first: Status, second: Status) -> Status {
    match (first, second) {
        (Status::Sleeping { until_us }, Status::Sleeping { until_us: other_us }) => {
            Status::Sleeping { until_us: until_us.min(other_us) }
        }
        (Status::BudgetSpent, _) | (_, Status::Blocked(_) | Status::Finished) => first,
        _ => second,
    }
}
