//! Where the program is kept.
//!
//! The program lies in the main slot. Before it is replaced it is copied to the spare slot, and the
//! copy is dropped once the new program is whole and has passed its trial. So a sound copy beside an
//! unsound program means that an update was cut short, and the copy is put back.

mod eeprom;
mod flash;
mod gauge;
mod layout;
mod loader;
mod writer;

use embedded_hal::i2c::I2c;

pub use eeprom::BoardEeprom;
pub use flash::Flash;
pub(super) use gauge::Gauge;
pub(super) use layout::Slot;
#[cfg(feature = "signatures")]
pub(super) use loader::TRAILER_ALLOWANCE;
pub(super) use loader::{Found, Loaded, Loader, check, engine_for, read_spare};
pub(super) use sealed::{Layout, Medium, Trouble};
pub(super) use writer::{Writer, drop_spare};

/// Where a [`Monitor`](super::Monitor) keeps its program: [`BoardEeprom`] or [`Flash`].
pub trait Storage: sealed::Open {}

impl<T: sealed::Open> Storage for T {}

mod sealed {
    use super::I2c;

    /// Why a transfer failed. `E` is the I2C bus's own error.
    #[derive(Clone, Copy, Debug)]
    pub enum Trouble<E> {
        /// An EEPROM that is writing looks just like one that is absent.
        NoAcknowledge,
        /// Some drivers report a busy EEPROM in this way too.
        Bus(E),
        /// Trying again would not help.
        Broken,
    }

    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Layout {
        Eeprom,
        /// The lengths of the whole, of what one call erases, and of what one call writes.
        Flash {
            len: u32,
            erase_len: u32,
            piece_len: u32,
        },
    }

    pub trait Open {
        fn is_flash(&self) -> bool;

        fn open<I: I2c>(&mut self, i2c: &mut I) -> impl Medium<Error = I::Error>;
    }

    /// Each call is a short transfer.
    pub trait Medium {
        type Error;

        /// The bytes of one write, at most [`Layout::piece_len`].
        const PIECE_LEN: usize;

        fn layout(&self) -> Layout;

        fn read(&mut self, address: u32, bytes: &mut [u8]) -> Result<(), Trouble<Self::Error>>;

        /// Writes the first `len` bytes of `piece`, and may write `FF` after them.
        fn write(
            &mut self,
            address: u32,
            piece: &mut [u8],
            len: usize,
        ) -> Result<(), Trouble<Self::Error>>;

        fn erase(&mut self, address: u32) -> Result<(), Trouble<Self::Error>>;
    }
}

const ERASED: u8 = 0xFF;
/// 3 ms of a 100 kHz bus, which a UART's FIFO can cover, and the page of the smallest EEPROM.
const SHORT_PIECE_LEN: usize = 32;
const LONGEST_PIECE_LEN: usize = 512;

/// Some flash drivers write only from aligned words.
#[repr(align(8))]
struct Aligned<const N: usize>([u8; N]);

/// Lends `action` so many bytes of stack. Few parts need the long buffer.
#[inline(always)]
fn with_piece<R>(len: usize, action: impl FnOnce(&mut [u8]) -> R) -> R {
    if len <= SHORT_PIECE_LEN {
        action(Aligned([ERASED; SHORT_PIECE_LEN]).0.get_mut(..len).unwrap_or_default())
    } else {
        action(Aligned([ERASED; LONGEST_PIECE_LEN]).0.get_mut(..len).unwrap_or_default())
    }
}

/// Copies as much as both have room for.
pub(super) fn copy(from: &[u8], to: &mut [u8]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}
