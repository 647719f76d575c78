//! Copying the program from the EEPROM, a piece at a time.

use embedded_hal::i2c::{Error, ErrorKind, ErrorType, I2c, Operation};
use scp::PROGRAM_EEPROM;

use super::{Engine, Label};

pub(super) const NO_EEPROM: &str = "no-eeprom";
pub(super) const NO_PROGRAM: &str = "no-program";
const UNKNOWN_LABEL: &str = "unknown-label";
const NO_SUCH_ENGINE: &str = "no-such-engine";
const TOO_LARGE: &str = "program-too-large";
const INCOMPLETE: &str = "incomplete-upload";

/// 3 ms of a 100 kHz bus, which a UART's FIFO can cover.
const PIECE_LEN: usize = 32;
/// An EEPROM may still be writing. So many tries take 10 ms even on a 1 MHz bus.
const MOST_RETRIES: u16 = 1000;

/// A program in the buffer.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loaded {
    /// The index of its engine.
    pub(super) engine: usize,
    pub(super) len: usize,
}

pub(super) enum Progress {
    More,
    Busy,
    Done(Result<Loaded, &'static str>),
}

#[derive(Clone, Debug)]
pub(super) struct Loader {
    /// What is copied so far, once the label has been looked for.
    loaded: Option<Loaded>,
    label: Option<Label>,
    retries: u16,
}

impl Loader {
    pub(super) const RETRY_INTERVAL_US: u64 = 100;

    pub(super) const fn new() -> Self {
        Loader { loaded: None, label: None, retries: 0 }
    }

    /// Makes at most one transfer.
    pub(super) fn advance<I: I2c>(
        &mut self,
        i2c: &mut I,
        engines: &[&mut dyn Engine],
        buffer: &mut [u8],
    ) -> Result<Progress, I::Error> {
        let result = match self.loaded {
            None => self.read_label(i2c, engines),
            Some(loaded) => self.read_piece(i2c, loaded, engines, buffer),
        };
        match result {
            Err(error) if matches!(error.kind(), ErrorKind::NoAcknowledge(_)) => {
                self.retries = self.retries.saturating_add(1);
                let is_absent = self.retries > MOST_RETRIES;
                Ok(if is_absent { Progress::Done(Err(NO_EEPROM)) } else { Progress::Busy })
            }
            result => result,
        }
    }

    fn read_label<I: I2c>(
        &mut self,
        i2c: &mut I,
        engines: &[&mut dyn Engine],
    ) -> Result<Progress, I::Error> {
        let mut bytes = [0; Label::LEN];
        i2c.write_read(PROGRAM_EEPROM, &Label::ADDRESS.to_be_bytes(), &mut bytes)?;
        self.label = Label::from_bytes(bytes);
        let engine = match self.label.map(Label::engine) {
            None => Some(0),
            Some(None) => return Ok(Progress::Done(Err(UNKNOWN_LABEL))),
            Some(Some(kind)) => engines.iter().position(|engine| engine.kind() == kind),
        };
        self.loaded = engine.map(|engine| Loaded { engine, len: 0 });
        Ok(if engine.is_some() { Progress::More } else { Progress::Done(Err(NO_SUCH_ENGINE)) })
    }

    fn read_piece<I: I2c>(
        &mut self,
        i2c: &mut I,
        loaded: Loaded,
        engines: &[&mut dyn Engine],
        buffer: &mut [u8],
    ) -> Result<Progress, I::Error> {
        let Some(engine) = engines.get(loaded.engine) else {
            return Ok(Progress::Done(Err(NO_SUCH_ENGINE)));
        };
        let room = buffer.len().min(engine.largest_program()).min(Label::ADDRESS.into());
        let (program, rest) = buffer.split_at_mut_checked(loaded.len).unwrap_or_default();
        let len = match self.label {
            Some(label) if label.program_len() > room => return Ok(Progress::Done(Err(TOO_LARGE))),
            Some(label) => label.program_len(),
            None => engine.unlabelled_len(program).min(room),
        };
        let piece_len = len.saturating_sub(loaded.len).min(PIECE_LEN);
        let Some(piece) = rest.get_mut(..piece_len).filter(|piece| !piece.is_empty()) else {
            return Ok(Progress::Done(match self.label {
                Some(label) if !label.matches(program) => Err(INCOMPLETE),
                _ if program.iter().all(|&byte| byte == 0xFF) => Err(NO_PROGRAM),
                _ => Ok(loaded),
            }));
        };
        i2c.write_read(PROGRAM_EEPROM, &(loaded.len as u16).to_be_bytes(), piece)?;
        self.loaded = Some(Loaded { len: loaded.len.saturating_add(piece_len), ..loaded });
        Ok(Progress::More)
    }
}

/// The bus as the host uses it, noting whether the program may have changed.
pub(super) struct Watched<'a, I> {
    i2c: &'a mut I,
    pub(super) has_stored: bool,
}

impl<'a, I> Watched<'a, I> {
    pub(super) fn new(i2c: &'a mut I) -> Self {
        Watched { i2c, has_stored: false }
    }
}

impl<I: ErrorType> ErrorType for Watched<'_, I> {
    type Error = I::Error;
}

impl<I: I2c> I2c for Watched<'_, I> {
    fn transaction(
        &mut self,
        device: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), I::Error> {
        // One byte alone is `S` looking for the chip.
        let is_store = !matches!(operations, [Operation::Write([_])] | [.., Operation::Read(_)]);
        self.has_stored |= is_store && device == PROGRAM_EEPROM;
        self.i2c.transaction(device, operations)
    }
}
