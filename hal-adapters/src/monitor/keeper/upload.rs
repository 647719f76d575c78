//! Taking a new program. It arrives in the buffer, and is stored only once it is known to be sound.

use super::{Keeper, Parts, Task, Trial};
use crate::monitor::request::{Request, Stage};
use crate::monitor::session::Load;
use crate::monitor::storage::{self, Gauge, Layout, Slot, Writer, copy};
use crate::monitor::{Access, Label, rejection};

#[derive(Clone, Copy, Debug)]
pub(super) enum Upload {
    None,
    /// The old program runs on, until the new one is known to fit.
    Measuring(Label),
    /// It waits to learn what the old program is.
    Preparing(Label),
    Receiving {
        label: Label,
        is_protected: bool,
    },
    /// A host with no frames is writing to flash as if that were an EEPROM. These are the bytes of
    /// the label, and the buffer has the rest.
    Raw([u8; Label::LEN]),
    Storing {
        label: Label,
        is_raw: bool,
    },
    /// It is being loaded from the storage, which shows that it is there.
    Verifying(Label),
    Ended(Result<(), &'static str>),
}

impl Upload {
    pub(super) const fn is_busy(self) -> bool {
        use Upload::{Measuring, Preparing, Storing, Verifying};
        matches!(self, Measuring(_) | Preparing(_) | Storing { .. } | Verifying(_))
    }
}

impl Keeper {
    pub(in crate::monitor) const fn stage(&self) -> Stage {
        match self.upload {
            Upload::None | Upload::Raw(_) => Stage::Idle,
            Upload::Receiving { is_protected, .. } => Stage::Ready { is_protected },
            Upload::Ended(Ok(())) => Stage::Stored,
            Upload::Ended(Err(rejection)) => Stage::Refused(rejection),
            _ => Stage::Working,
        }
    }

    /// Whether a program that has been loaded must wait for the upload's next step.
    pub(in crate::monitor) const fn holds_program(&self) -> bool {
        matches!(self.upload, Upload::Preparing(_) | Upload::Verifying(_))
    }

    /// Obeys a request. It gives the answer if that is not the upload's [`stage`](Self::stage).
    pub(in crate::monitor) fn obey(
        &mut self,
        request: &Request<'_>,
        layout: Layout,
        parts: &mut Parts<'_, '_>,
    ) -> Option<&'static str> {
        match (request, self.upload) {
            (Request::Begin(_), _) if parts.policy.access() == Access::ReadOnly => {
                return Some(rejection::READ_ONLY);
            }
            (Request::Begin(_), Upload::Storing { .. }) => {
                return Some(rejection::UPLOAD_UNDER_WAY);
            }
            (&Request::Begin(label), _) => {
                self.abandon(parts);
                self.upload = Upload::Measuring(label);
            }
            (&Request::Data { offset, bytes }, Upload::Receiving { .. }) => {
                copy(bytes, parts.buffer.get_mut(offset..).unwrap_or_default());
            }
            (Request::Commit, Upload::Receiving { label, .. }) => {
                self.commit(label, false, layout, parts);
            }
            _ => {}
        }
        None
    }

    /// Gives up an upload that has not been committed. The old program is loaded again.
    pub(in crate::monitor) fn abandon(&mut self, parts: &mut Parts<'_, '_>) {
        match self.upload {
            Upload::Storing { .. } | Upload::Verifying(_) => return,
            Upload::Receiving { .. } | Upload::Raw(_) => {
                parts.session.reset(parts.engines, parts.buffer);
            }
            _ => {}
        }
        self.upload = Upload::None;
    }

    /// The label that a host with no frames has written so far, while the buffer holds its program.
    pub(in crate::monitor) const fn raw_label(&mut self) -> Option<&mut [u8; Label::LEN]> {
        if let Upload::Raw(label) = &mut self.upload { Some(label) } else { None }
    }

    /// Gives the buffer to such a host, once the old program is known.
    pub(in crate::monitor) fn begin_raw(&mut self, parts: &mut Parts<'_, '_>) {
        if parts.session.load != Load::Done {
            parts.session.is_load_awaited = true;
        } else if self.is_on_trial() {
            self.trial = Trial::None;
            parts.session.reset(parts.engines, parts.buffer);
        } else if matches!(self.task, Task::Idle) && !self.upload.is_busy() {
            parts.session.reset(parts.engines, parts.buffer);
            self.upload = Upload::Raw(self.current.map_or([0xFF; Label::LEN], Label::to_bytes));
        }
    }

    /// A load is due. That ends any upload, and commits a raw one. Says whether it did that.
    pub(super) fn take_raw_upload(&mut self, layout: Layout, parts: &mut Parts<'_, '_>) -> bool {
        match self.upload {
            Upload::Raw(bytes) => match Label::from_bytes(bytes) {
                Some(label) => self.commit(label, true, layout, parts),
                None => self.refuse(true, parts, rejection::NO_LABEL),
            },
            Upload::Receiving { .. } => {
                self.upload = Upload::None;
                return false;
            }
            _ => return false,
        }
        true
    }

    /// Says whether there was anything to do.
    pub(super) fn continue_upload(&mut self, layout: Layout, parts: &mut Parts<'_, '_>) -> bool {
        self.upload = match self.upload {
            Upload::Measuring(_) if layout == Layout::Eeprom && self.eeprom_len.is_none() => {
                self.task = Task::Measure(Gauge::new());
                return true;
            }
            Upload::Measuring(label) => match self.engine_for(label, layout, parts) {
                Ok(_) => {
                    // A program on trial gives way to the proven one, which is the one to protect.
                    if self.is_on_trial() || self.is_spare_void {
                        self.trial = Trial::None;
                        parts.session.reset(parts.engines, parts.buffer);
                    }
                    Upload::Preparing(label)
                }
                Err(rejection) => Upload::Ended(Err(rejection)),
            },
            Upload::Preparing(label) => {
                parts.session.vacate(rejection::UPLOAD_UNDER_WAY, parts.engines, parts.buffer);
                let is_protected = self.current.is_none() || self.copy_for(label, layout).is_some();
                Upload::Receiving { label, is_protected }
            }
            Upload::Verifying(label) if self.current == Some(label) => {
                parts.device.stop();
                self.has_restored = false;
                Upload::Ended(Ok(()))
            }
            Upload::Verifying(_) => Upload::Ended(Err(rejection::STORAGE_FAULT)),
            _ => return false,
        };
        true
    }

    fn engine_for(
        &self,
        label: Label,
        layout: Layout,
        parts: &Parts<'_, '_>,
    ) -> Result<usize, &'static str> {
        let room = layout.room(self.eeprom_len.unwrap_or(0)).min(parts.buffer.len());
        storage::engine_for(label, parts.engines, parts.policy, room)
    }

    /// The old program, if there is room to keep a copy of it beside this one.
    fn copy_for(&self, new: Label, layout: Layout) -> Option<Label> {
        let eeprom_len = self.eeprom_len.unwrap_or(0);
        self.current
            .filter(|old| layout.fits_both(eeprom_len, old.program_len(), new.program_len()))
    }

    fn commit(&mut self, label: Label, is_raw: bool, layout: Layout, parts: &mut Parts<'_, '_>) {
        let checked = self.engine_for(label, layout, parts).and_then(|_| {
            let loaded = storage::check(label, parts.engines, parts.policy, parts.buffer)?;
            let engine = parts.engines.get_mut(loaded.engine).ok_or(rejection::NO_SUCH_ENGINE)?;
            engine.start(parts.buffer.get_mut(..loaded.len).unwrap_or_default())
        });
        if let Err(rejection) = checked {
            return self.refuse(is_raw, parts, rejection);
        }
        // A spare is still there only if it could not be put back. It is then the one sound copy.
        let copy = self.copy_for(label, layout).filter(|_| self.spare.is_none());
        self.task = Task::Store(match copy {
            Some(old) => Writer::new(layout, Slot::Spare, old),
            None => Writer::new(layout, Slot::Main, label),
        });
        self.upload = Upload::Storing { label, is_raw };
        parts.session.reset(parts.engines, parts.buffer);
    }

    pub(super) fn finish_storing(&mut self, slot: Slot, layout: Layout, parts: &Parts<'_, '_>) {
        let Upload::Storing { label, is_raw } = self.upload else { return self.task = Task::Idle };
        self.is_spare_void = false;
        if slot == Slot::Spare {
            self.task = Task::Store(Writer::new(layout, Slot::Main, label));
            return;
        }
        if parts.policy.trial_ms.is_some() {
            self.trial = Trial::Granted { running_since_us: None };
        }
        self.task = Task::Idle;
        self.upload = if is_raw { Upload::None } else { Upload::Verifying(label) };
    }

    pub(super) fn refuse_stored(&mut self, parts: &mut Parts<'_, '_>, rejection: &'static str) {
        self.refuse(matches!(self.upload, Upload::Storing { is_raw: true, .. }), parts, rejection);
    }

    /// The old program is loaded again. A host with no frames would take that for success, so for
    /// that host it stays away until the next reset.
    fn refuse(&mut self, is_raw: bool, parts: &mut Parts<'_, '_>, rejection: &'static str) {
        self.upload = Upload::Ended(Err(rejection));
        if is_raw {
            parts.session.vacate(rejection, parts.engines, parts.buffer);
        } else {
            parts.session.reset(parts.engines, parts.buffer);
        }
    }
}
