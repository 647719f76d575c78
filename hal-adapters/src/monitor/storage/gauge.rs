//! Finding the size of an EEPROM, which repeats after its end.

use super::layout::LARGEST_EEPROM;
use super::{Medium, Trouble};
use crate::monitor::Label;

const SMALLEST_EEPROM: u32 = 32;
const TAIL_LEN: usize = 16;
const LAST_BYTE: u32 = LARGEST_EEPROM - 1;
const MARK: u8 = 0x5A;

/// Looks for the lowest address at which the EEPROM's last bytes appear.
///
/// A label makes those bytes unique. Without one the last byte is changed for the while.
#[derive(Clone, Copy, Debug)]
pub(in crate::monitor) struct Gauge {
    tail: [u8; TAIL_LEN],
    is_marked: bool,
    phase: Phase,
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    ReadTail,
    Mark,
    Compare { len: u32 },
    Unmark { len: u32 },
}

impl Gauge {
    pub(in crate::monitor) const fn new() -> Self {
        Gauge { tail: [0; TAIL_LEN], is_marked: false, phase: Phase::ReadTail }
    }

    /// Makes at most one transfer, and gives the size once it is known.
    pub(in crate::monitor) fn advance<M: Medium>(
        &mut self,
        medium: &mut M,
    ) -> Result<Option<u32>, Trouble<M::Error>> {
        let first = Phase::Compare { len: SMALLEST_EEPROM };
        let [label @ .., _, _, _, last] = self.tail;
        self.phase = match self.phase {
            Phase::ReadTail => {
                medium.read(Label::ADDRESS.into(), &mut self.tail)?;
                Phase::Mark
            }
            Phase::Mark if Label::from_bytes(label).is_some() => first,
            Phase::Mark => {
                medium.write(LAST_BYTE, &mut [last ^ MARK], 1)?;
                self.tail[TAIL_LEN - 1] ^= MARK;
                self.is_marked = true;
                first
            }
            Phase::Compare { len } if len >= LARGEST_EEPROM => Phase::Unmark { len },
            Phase::Compare { len } => {
                let mut found = [0; TAIL_LEN];
                medium.read(len.wrapping_sub(TAIL_LEN as u32), &mut found)?;
                if found == self.tail {
                    Phase::Unmark { len }
                } else {
                    Phase::Compare { len: len << 1 }
                }
            }
            Phase::Unmark { len } => {
                if self.is_marked {
                    medium.write(LAST_BYTE, &mut [last ^ MARK], 1)?;
                }
                return Ok(Some(len));
            }
        };
        Ok(None)
    }
}
