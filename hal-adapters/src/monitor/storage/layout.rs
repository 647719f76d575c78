//! The addresses of the two slots.

use super::{Layout, SHORT_PIECE_LEN};
use crate::monitor::Label;

/// Addresses from the top are given for this size. A smaller EEPROM ignores the upper bits.
pub(super) const LARGEST_EEPROM: u32 = 0x8000;
/// A power cut can damage all of the page that is being written, so the slots share none.
const LARGEST_PAGE: u32 = 128;
/// At the end of the page before the label's. The spare program lies below it.
const SPARE_RECORD: u32 = LARGEST_EEPROM - LARGEST_PAGE - Label::RECORD_LEN as u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::monitor) enum Slot {
    Main,
    Spare,
}

impl Layout {
    pub(in crate::monitor) fn label_address(self, slot: Slot) -> u32 {
        match (self, slot) {
            (Layout::Eeprom, Slot::Main) => Label::ADDRESS.into(),
            (Layout::Eeprom, Slot::Spare) => SPARE_RECORD,
            (Layout::Flash { .. }, Slot::Main) => 0,
            (Layout::Flash { len, erase_len, .. }, Slot::Spare) => {
                (len / 2).checked_next_multiple_of(erase_len).unwrap_or(len)
            }
        }
    }

    pub(in crate::monitor) fn program_address(self, slot: Slot, len: usize) -> u32 {
        match (self, slot) {
            (Layout::Eeprom, Slot::Main) => 0,
            (Layout::Eeprom, Slot::Spare) => {
                SPARE_RECORD.saturating_sub(len as u32) & !(SHORT_PIECE_LEN as u32 - 1)
            }
            (Layout::Flash { piece_len, .. }, _) => {
                self.label_address(slot).saturating_add(piece_len)
            }
        }
    }

    /// The longest program. It may take the spare slot's place too.
    pub(in crate::monitor) fn room(self, eeprom_len: u32) -> usize {
        let room = match self {
            Layout::Eeprom => eeprom_len.saturating_sub(LARGEST_EEPROM - u32::from(Label::ADDRESS)),
            Layout::Flash { len, piece_len, .. } => len.saturating_sub(piece_len),
        };
        room.min(Label::ADDRESS.into()) as usize
    }

    /// Whether a copy of the old program can stay while either lies in the main slot.
    pub(in crate::monitor) fn fits_both(self, eeprom_len: u32, old: usize, new: usize) -> bool {
        let main_end = self.program_address(Slot::Main, 0).saturating_add(old.max(new) as u32);
        let spare_start = self.program_address(Slot::Spare, old);
        match self {
            Layout::Eeprom => {
                let spare_start =
                    spare_start.saturating_sub(LARGEST_EEPROM.saturating_sub(eeprom_len));
                main_end <= spare_start & !(LARGEST_PAGE - 1)
            }
            Layout::Flash { len, .. } => {
                main_end <= self.label_address(Slot::Spare)
                    && spare_start.saturating_add(old as u32) <= len
            }
        }
    }
}
