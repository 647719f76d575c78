//! Controlling the program, and moving it to and from its EEPROM.

use embedded_hal::delay::DelayNs;
use embedded_io::{Read, ReadReady, Write};

use super::memory::pieces;
use super::session::Selection;
use super::{Client, Error, Space};
use crate::command::{Block, Command};
use crate::frame::Kind;

/// How often an upload is read back and mended before the EEPROM counts as faulty.
const MOST_PASSES: u32 = 4;
/// The bytes between two reports of progress.
const DOWNLOAD_PIECE: usize = 128;

/// How far an upload has come, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Progress {
    /// So many are written.
    Written(usize),
    /// So many are read back. The count starts again if any had to be mended.
    Verified(usize),
    /// Nothing is written yet. If the upload is cut short from here on, there may be no program.
    Unprotected,
}

impl<S: Read + ReadReady + Write, D: DelayNs> Client<S, D> {
    /// Stops the program, if it is not stopped already, and so frees the I2C bus.
    pub fn stop(&mut self) -> Result<(), Error<S::Error>> {
        match self.control(Command::Stop) {
            Err(Error::Refused) => Ok(()),
            result => result,
        }
    }

    /// Undoes [`stop`](Client::stop). A paused program also needs [`resume`](Client::resume).
    pub fn start(&mut self) -> Result<(), Error<S::Error>> {
        self.control(Command::Start)
    }

    /// Runs one instruction, and leaves the program paused.
    pub fn step(&mut self) -> Result<(), Error<S::Error>> {
        self.retry(|client| client.control_once(Command::Step))
    }

    /// Ends a pause.
    pub fn resume(&mut self) -> Result<(), Error<S::Error>> {
        self.control(Command::Resume)
    }

    /// Makes the program call a subroutine. It does not wait for the return.
    pub fn call(&mut self, address: u16) -> Result<(), Error<S::Error>> {
        self.retry(|client| {
            client.select(Selection { address, ..Selection::default() })?;
            client.control_once(Command::Call)
        })
    }

    /// Resets the program and leaves it stopped.
    pub fn reset_and_stop(&mut self) -> Result<(), Error<S::Error>> {
        self.retry(|client| {
            client.order(Command::ResetAndStop)?;
            client.selection = Some(Selection::default());
            Ok(())
        })
    }

    /// Resets the program and runs it, outside control mode.
    ///
    /// The vendor's protocol has no reply to this, so `Ok` proves it only where the device
    /// [has frames](Client::has_frames). Elsewhere use [`reset_and_stop`](Client::reset_and_stop)
    /// and [`start`](Client::start).
    pub fn reset(&mut self) -> Result<(), Error<S::Error>> {
        self.ping()?;
        if self.line.framed.is_none() {
            return self.send_last(Command::ResetAndRun);
        }
        let reply = self.retry(|client| client.exchange(Kind::Commands, &[b"W"], &mut 0))?;
        if !reply.as_bytes().is_empty() {
            return Err(Error::Refused);
        }
        (self.selection, self.has_left) = (None, true);
        Ok(())
    }

    /// Stops the program, writes `bytes` to its EEPROM, and reads them all back.
    ///
    /// Success means that one whole pass of reading found every byte right.
    pub fn upload(
        &mut self,
        address: u16,
        bytes: &[u8],
        mut progress: impl FnMut(Progress),
    ) -> Result<(), Error<S::Error>> {
        Space::PROGRAM.check_range(address, bytes.len())?;
        let blocks = || pieces(address, bytes, Block::CAPACITY, true);
        let count = |at: u16, block: &[u8]| {
            usize::from(at.wrapping_sub(address)).saturating_add(block.len())
        };
        self.stop()?;
        for (at, block) in blocks() {
            self.while_stopped(|client| client.write_block(Space::PROGRAM, at, block))?;
            progress(Progress::Written(count(at, block)));
        }
        let mut first_wrong = None;
        for _ in 0..MOST_PASSES {
            first_wrong = None;
            for (at, block) in blocks() {
                let wrong = self.while_stopped(|client| client.mend(at, block))?;
                first_wrong = first_wrong.or(wrong);
                progress(Progress::Verified(count(at, block)));
            }
            if first_wrong.is_none() {
                break;
            }
        }
        first_wrong.map_or(Ok(()), |address| Err(Error::Mismatch { address }))
    }

    /// Stops the program, and fills `bytes` from its EEPROM. `progress` is told how many are read.
    pub fn download(
        &mut self,
        address: u16,
        bytes: &mut [u8],
        mut progress: impl FnMut(usize),
    ) -> Result<(), Error<S::Error>> {
        Space::PROGRAM.check_range(address, bytes.len())?;
        self.stop()?;
        let mut count = 0;
        for block in bytes.chunks_mut(DOWNLOAD_PIECE) {
            let at = address.wrapping_add(count as u16);
            self.while_stopped(|client| client.read(Space::PROGRAM, at, block))?;
            count = block.len().saturating_add(count);
            progress(count);
        }
        Ok(())
    }

    /// Stops the program, and says whether its EEPROM has at least `len` bytes.
    ///
    /// An EEPROM repeats after its end. Where reading cannot show that it does not, one byte beyond
    /// the end of the next smaller part is changed, and put back.
    pub fn has_room(&mut self, len: usize) -> Result<bool, Error<S::Error>> {
        let Some(smaller) = len.saturating_sub(1).checked_ilog2() else { return Ok(true) };
        let Ok(smaller) = u16::try_from(1_usize << smaller) else { return Ok(false) };
        self.stop()?;
        let last = smaller.wrapping_sub(1);
        let pair_at = |client: &mut Self, low: u16, len| {
            let read = |client: &mut Self, at| {
                client.while_stopped(|it| it.read_confirmed(Space::PROGRAM, at, len))
            };
            Ok((read(client, low)?, read(client, low.wrapping_add(smaller))?))
        };
        let (start, repeated) = pair_at(self, 0, Block::CAPACITY)?;
        let (end, original) = pair_at(self, last, 1)?;
        let (Some(&original), true) = (original.first(), start == repeated && end == original)
        else {
            return Ok(true);
        };
        let probed = last.wrapping_add(smaller);
        self.while_stopped(|client| client.write_block(Space::PROGRAM, probed, &[!original]))?;
        let found = pair_at(self, last, 1);
        self.while_stopped(|client| client.write_block(Space::PROGRAM, probed, &[original]))?;
        Ok(found?.0 == end)
    }

    /// Checks a block, and if it is wrong writes it again and names its first wrong byte.
    fn mend(&mut self, address: u16, bytes: &[u8]) -> Result<Option<u16>, Error<S::Error>> {
        let selection = Space::PROGRAM.at(address, bytes.len());
        let mut wrong = None;
        // One reply that is right proves the block. One that is wrong may be the line's doing.
        for _ in 0..3 {
            let found = self.read_once(selection)?;
            wrong = (0..bytes.len()).find(|&index| found.get(index) != bytes.get(index));
            if wrong.is_none() {
                return Ok(None);
            }
        }
        self.write_block(Space::PROGRAM, address, bytes)?;
        // Memory that will not take the bytes is given up at once.
        let wrong = wrong.map(|index| address.wrapping_add(index as u16));
        match (*self.read_confirmed(Space::PROGRAM, address, bytes.len())? == *bytes, wrong) {
            (false, Some(address)) => Err(Error::Mismatch { address }),
            _ => Ok(wrong),
        }
    }

    /// Noise can turn any character into a `T` or a `W`, which gives the bus back to the program.
    fn while_stopped<T>(
        &mut self,
        mut access: impl FnMut(&mut Self) -> Result<T, Error<S::Error>>,
    ) -> Result<T, Error<S::Error>> {
        for _ in 0..2 {
            match access(self) {
                Err(Error::Refused) => self.stop()?,
                result => return result,
            }
        }
        access(self)
    }

    fn control(&mut self, command: Command) -> Result<(), Error<S::Error>> {
        self.retry(|client| client.order(command))
    }

    fn control_once(&mut self, command: Command) -> Result<(), Error<S::Error>> {
        self.only_once(|client| client.order(command))
    }
}
