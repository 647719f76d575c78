//! Loading the stored program, and putting the old one back after a cut or a failed trial.

mod upload;

use scp::Device;

use super::session::{Load, Session};
use super::storage::{self, Found, Gauge, Layout, Loader, Medium, Slot, Trouble, Writer};
use super::{Engine, Label, Policy, rejection};
use upload::Upload;

/// An EEPROM may still be writing. So many tries take 10 ms even on a 1 MHz bus.
const MOST_RETRIES: u16 = 1000;

/// The rest of the monitor, as the keeper needs it.
pub(super) struct Parts<'a, 'e> {
    pub(super) device: &'a mut Device,
    pub(super) session: &'a mut Session,
    pub(super) engines: &'a mut [&'e mut dyn Engine],
    pub(super) buffer: &'a mut [u8],
    pub(super) policy: &'a Policy,
}

pub(super) enum Activity<E> {
    Idle,
    Working,
    /// The storage is busy.
    Waiting,
    Failed(E),
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Idle,
    FindSpare,
    Load(Loader),
    /// The spare program is in the buffer, and goes back to the main slot.
    Restore(Writer, Found),
    DropSpare,
    Measure(Gauge),
    Store(Writer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trial {
    None,
    /// Kept in RAM only, so a power cut fails the trial.
    Granted {
        running_since_us: Option<u64>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Keeper {
    task: Task,
    upload: Upload,
    trial: Trial,
    retries: u16,
    eeprom_len: Option<u32>,
    /// The sound program in the main slot.
    current: Option<Label>,
    spare: Option<Label>,
    /// The host has written to the EEPROM itself, or the copy is unsound. It must not be put back.
    is_spare_void: bool,
    has_restored: bool,
}

impl Keeper {
    pub(super) const RETRY_INTERVAL_US: u64 = 100;

    pub(super) const fn new() -> Self {
        Keeper {
            task: Task::Idle,
            upload: Upload::None,
            trial: Trial::None,
            retries: 0,
            eeprom_len: None,
            current: None,
            spare: None,
            is_spare_void: false,
            has_restored: false,
        }
    }

    pub(super) const fn is_on_trial(&self) -> bool {
        matches!(self.trial, Trial::Granted { .. })
    }

    pub(super) const fn has_restored(&self) -> bool {
        self.has_restored
    }

    /// Whether the host must leave the storage alone.
    pub(super) const fn is_writing(&self) -> bool {
        !matches!(self.task, Task::Idle | Task::FindSpare | Task::Load(_))
    }

    pub(super) fn note_host_write(&mut self) {
        self.is_spare_void = true;
        self.confirm();
    }

    /// Ends a trial, and keeps the new program.
    pub(super) fn confirm(&mut self) {
        if self.is_on_trial() {
            (self.trial, self.is_spare_void) = (Trial::None, true);
        }
    }

    /// Judges a program on trial after its turn, and says when it will have passed.
    pub(super) fn judge(&mut self, parts: &mut Parts<'_, '_>, now_us: u64) -> Option<u64> {
        let Trial::Granted { running_since_us } = &mut self.trial else { return None };
        let (engine, _) = parts.session.program(parts.engines, parts.buffer)?;
        if engine.last_fault().is_some() {
            self.trial = Trial::None;
            parts.session.reset(parts.engines, parts.buffer);
            return Some(now_us);
        } else if !parts.device.is_running() {
            *running_since_us = None;
            return None;
        }
        let trial_us = u64::from(parts.policy.trial_ms.unwrap_or(0)) * 1000;
        let until_us = running_since_us.get_or_insert(now_us).saturating_add(trial_us);
        if now_us >= until_us {
            self.confirm();
        }
        Some(until_us)
    }

    /// Does one step of whatever there is to do.
    pub(super) fn advance<M: Medium>(
        &mut self,
        medium: &mut M,
        parts: &mut Parts<'_, '_>,
    ) -> Activity<M::Error> {
        let is_loading = matches!(self.task, Task::FindSpare | Task::Load(_));
        if is_loading && parts.session.load == Load::Wanted {
            self.task = Task::Idle;
        }
        let trouble = match self.step(medium, parts) {
            Ok(is_working) => {
                self.retries = 0;
                return if is_working { Activity::Working } else { Activity::Idle };
            }
            Err(trouble) => trouble,
        };
        self.retries = self.retries.saturating_add(1);
        match trouble {
            Trouble::NoAcknowledge | Trouble::Bus(_) if self.retries <= MOST_RETRIES => {
                return Activity::Waiting;
            }
            Trouble::NoAcknowledge | Trouble::Bus(_) => self.fail(parts, rejection::NO_EEPROM),
            Trouble::Broken => self.fail(parts, rejection::STORAGE_FAULT),
        }
        if let Trouble::Bus(error) = trouble { Activity::Failed(error) } else { Activity::Working }
    }

    /// Says whether there was anything to do.
    fn step<M: Medium>(
        &mut self,
        medium: &mut M,
        parts: &mut Parts<'_, '_>,
    ) -> Result<bool, Trouble<M::Error>> {
        let layout = medium.layout();
        match &mut self.task {
            Task::Idle => return Ok(self.choose_task(layout, parts)),
            Task::FindSpare => {
                self.spare = storage::read_spare(medium)?;
                self.task = Task::Load(Loader::main());
            }
            Task::Load(loader) => {
                match (
                    loader.advance(medium, parts.engines, parts.policy, parts.buffer)?,
                    loader.slot,
                ) {
                    (None, _) => {}
                    (Some(outcome), Slot::Main) => self.choose_slot(outcome, parts),
                    (Some(Ok(found)), Slot::Spare) => {
                        self.task =
                            Task::Restore(Writer::new(layout, Slot::Main, found.label), found);
                        self.has_restored = true;
                    }
                    (Some(Err(_)), Slot::Spare) => {
                        (self.task, self.is_spare_void) = (Task::Load(Loader::main()), true);
                    }
                }
            }
            Task::Restore(writer, found) => {
                let found = *found;
                if writer.advance(medium, parts.buffer)? {
                    self.is_spare_void = true;
                    self.start(Ok(found), parts);
                }
            }
            Task::DropSpare => {
                storage::drop_spare(medium)?;
                (self.task, self.spare) = (Task::Idle, None);
            }
            Task::Measure(gauge) => {
                self.eeprom_len = gauge.advance(medium)?;
                if self.eeprom_len.is_some() {
                    self.task = Task::Idle;
                }
            }
            Task::Store(writer) => {
                let slot = writer.slot;
                if writer.advance(medium, parts.buffer)? {
                    self.finish_storing(slot, layout, parts);
                }
            }
        }
        Ok(true)
    }

    fn choose_task(&mut self, layout: Layout, parts: &mut Parts<'_, '_>) -> bool {
        let session = &*parts.session;
        // While the host has the bus it is probably writing to the EEPROM.
        let is_due = session.is_load_awaited || !parts.device.is_stopped() || self.upload.is_busy();
        if self.spare.is_some() && self.is_spare_void {
            self.task = Task::DropSpare;
        } else if session.load != Load::Wanted {
            return self.continue_upload(layout, parts);
        } else if !is_due {
            return false;
        } else if !self.take_raw_upload(layout, parts) {
            (self.task, parts.session.load) = (Task::FindSpare, Load::UnderWay);
        }
        true
    }

    /// Decides between what was found in the main slot, and the copy if there is one.
    fn choose_slot(&mut self, main: Result<Found, &'static str>, parts: &mut Parts<'_, '_>) {
        let whole = main.ok().filter(|found| found.was_labelled).map(|found| found.label);
        let is_unproven = parts.policy.trial_ms.is_some() && whole != self.spare;
        match self.spare.filter(|_| !self.is_spare_void) {
            Some(_) if whole.is_some() && is_unproven && self.is_on_trial() => {}
            Some(spare) if whole.is_none() || is_unproven => {
                (self.task, self.trial) = (Task::Load(Loader::spare(spare)), Trial::None);
                return;
            }
            _ => (self.trial, self.is_spare_void) = (Trial::None, self.spare.is_some()),
        }
        self.start(main, parts);
    }

    fn start(&mut self, found: Result<Found, &'static str>, parts: &mut Parts<'_, '_>) {
        self.task = Task::Idle;
        // After a reset in the meantime it is loaded again.
        if parts.session.load == Load::UnderWay {
            parts.session.start(found.map(|found| found.loaded), parts.engines, parts.buffer);
            self.current = found.ok().filter(|_| parts.session.loaded.is_some()).map(|it| it.label);
        }
    }

    fn fail(&mut self, parts: &mut Parts<'_, '_>, rejection: &'static str) {
        self.retries = 0;
        match core::mem::replace(&mut self.task, Task::Idle) {
            Task::FindSpare | Task::Load(_) => {
                self.spare = None;
                self.start(Err(rejection), parts);
            }
            // The copy is sound, and stays for the next start.
            Task::Restore(_, found) => self.start(Ok(found), parts),
            Task::DropSpare => self.spare = None,
            Task::Store(_) => self.refuse_stored(parts, rejection),
            Task::Idle | Task::Measure(_) => self.upload = Upload::Ended(Err(rejection)),
        }
    }
}
