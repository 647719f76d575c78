//! The selected memory area, as ops reach it. `None` leaves an access to the plain interpreter.

use super::UNUSED;
use crate::instruction::Access;

pub(super) trait Data {
    fn bytes(&self) -> &[u8];

    /// Display memory, or nothing if it cannot be borrowed beside the area.
    fn display(&mut self) -> &mut [u8];

    /// `map` is the cache's.
    fn store(&mut self, address: u32, access: Access, value: u32, map: &[u16]) -> Option<()>;

    #[inline(always)]
    fn display_byte(&mut self, address: u32) -> Option<&mut u8> {
        let display = self.display();
        display.get_mut(address as usize & display.len().wrapping_sub(1))
    }

    #[inline(always)]
    fn load(&self, address: u32, access: Access) -> Option<u32> {
        let (bytes, address) = (self.bytes(), usize::try_from(address).ok()?);
        if access == Access::Bits8 {
            return bytes.get(address).copied().map(u32::from);
        }
        let bytes = bytes.get(address..)?;
        Some(if access == Access::Bits16 {
            u16::from_le_bytes(*bytes.first_chunk()?).into()
        } else {
            u32::from_le_bytes(*bytes.first_chunk()?)
        })
    }
}

/// The area, and whether it is display memory.
pub(super) struct Ram<'a>(pub(super) &'a mut [u8], pub(super) bool);

impl Data for Ram<'_> {
    #[inline(always)]
    fn display(&mut self) -> &mut [u8] {
        if self.1 { self.0 } else { &mut [] }
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.0
    }

    #[inline(always)]
    fn store(&mut self, address: u32, access: Access, value: u32, _: &[u16]) -> Option<()> {
        let address = usize::try_from(address).ok()?;
        if access == Access::Bits8 {
            *self.0.get_mut(address)? = value as u8;
        } else if access == Access::Bits16 {
            *self.0.get_mut(address..)?.first_chunk_mut()? = (value as u16).to_le_bytes();
        } else {
            *self.0.get_mut(address..)?.first_chunk_mut()? = value.to_le_bytes();
        }
        Some(())
    }
}

/// A RAM macro, and display memory. Only the bytes that no op depends on can be written.
pub(super) struct OwnCode<'a>(pub(super) &'a mut [u8], pub(super) &'a mut [u8]);

impl Data for OwnCode<'_> {
    #[inline(always)]
    fn display(&mut self) -> &mut [u8] {
        self.1
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.0
    }

    #[inline(always)]
    fn store(&mut self, address: u32, access: Access, value: u32, map: &[u16]) -> Option<()> {
        let entries = map.get(usize::try_from(address).ok()?..).unwrap_or_default();
        // A byte is by far the most common, and is spared the loop.
        let is_data = match entries {
            [first, ..] if access == Access::Bits8 => *first == UNUSED,
            _ => entries.iter().take(access.len()).all(|&entry| entry == UNUSED),
        };
        if is_data { Ram(self.0, false).store(address, access, value, map) } else { None }
    }
}

/// A FROM macro or nothing, and display memory.
pub(super) struct ReadOnly<'a>(pub(super) &'a [u8], pub(super) &'a mut [u8]);

impl Data for ReadOnly<'_> {
    #[inline(always)]
    fn display(&mut self) -> &mut [u8] {
        self.1
    }

    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        self.0
    }

    #[inline(always)]
    fn store(&mut self, _: u32, _: Access, _: u32, _: &[u16]) -> Option<()> {
        Some(())
    }
}
