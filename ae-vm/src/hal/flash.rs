use core::convert::Infallible;

/// The bytes of program memory, which starts at address 0.
pub const FLASH_SIZE: usize = 4096;
/// The bytes that are erased at once.
pub const PAGE_SIZE: usize = 512;

pub(crate) const ERASED: u8 = 0xFF;

/// Program memory. The engine runs it in place.
///
/// `&[u8]` is flash that cannot be written. `[u8; N]` and `&mut [u8]` are flash kept in RAM.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not flash for the Automation Engine",
    note = "`Vm::new` takes `&[u8]`, `[u8; N]`, `&mut [u8]` or an `ae_vm::hal::Flash` of your own"
)]
pub trait Flash {
    /// What writing can fail with.
    type Error;

    /// The contents from address 0. They change only through the two methods below. If they are
    /// shorter than [`FLASH_SIZE`], the rest reads as erased; anything past that is not used.
    fn bytes(&self) -> &[u8];

    /// Clears the bits that are clear in `bytes`, from `address` on. `false` says that these
    /// addresses cannot be written.
    fn program(&mut self, address: u16, bytes: &[u8]) -> Result<bool, Self::Error> {
        let _ = (address, bytes);
        Ok(false)
    }

    /// Sets every byte of a page, 0 to 7, to `FF`. `false` says that it cannot be erased.
    fn erase(&mut self, page: u8) -> Result<bool, Self::Error> {
        let _ = page;
        Ok(false)
    }
}

impl Flash for [u8] {
    type Error = Infallible;

    fn bytes(&self) -> &[u8] {
        self
    }

    fn program(&mut self, address: u16, bytes: &[u8]) -> Result<bool, Infallible> {
        let cells = self.get_mut(address.into()..).and_then(|rest| rest.get_mut(..bytes.len()));
        let Some(cells) = cells else { return Ok(false) };
        let mut bytes = bytes.iter();
        for cell in cells {
            *cell &= bytes.next().unwrap_or(&ERASED);
        }
        Ok(true)
    }

    fn erase(&mut self, page: u8) -> Result<bool, Infallible> {
        let start = usize::from(page) * PAGE_SIZE;
        let cells = start..self.len().min(start + PAGE_SIZE);
        // A page past the end already reads as erased.
        self.get_mut(cells).unwrap_or_default().fill(ERASED);
        Ok(true)
    }
}

impl<const N: usize> Flash for [u8; N] {
    type Error = Infallible;

    fn bytes(&self) -> &[u8] {
        self
    }

    fn program(&mut self, address: u16, bytes: &[u8]) -> Result<bool, Infallible> {
        self.as_mut_slice().program(address, bytes)
    }

    fn erase(&mut self, page: u8) -> Result<bool, Infallible> {
        self.as_mut_slice().erase(page)
    }
}

impl<T: Flash + ?Sized> Flash for &T {
    type Error = Infallible;

    fn bytes(&self) -> &[u8] {
        T::bytes(self)
    }
}

impl<T: Flash + ?Sized> Flash for &mut T {
    type Error = T::Error;

    fn bytes(&self) -> &[u8] {
        T::bytes(self)
    }

    fn program(&mut self, address: u16, bytes: &[u8]) -> Result<bool, T::Error> {
        T::program(self, address, bytes)
    }

    fn erase(&mut self, page: u8) -> Result<bool, T::Error> {
        T::erase(self, page)
    }
}
