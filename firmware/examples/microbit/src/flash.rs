//! A driver for the nRF51's flash, which its HAL lacks.

use embedded_storage::nor_flash::{
    ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash, check_erase, check_read, check_write,
};
use nrf51_hal::pac::NVMC;

/// All of the flash, which begins at address 0. The caller must keep away from the firmware's part.
pub struct Flash(pub NVMC);

impl Flash {
    fn wait(&self) {
        while self.0.ready.read().ready().is_busy() {}
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        check_read(self, offset, bytes.len())?;
        for (byte, address) in bytes.iter_mut().zip(offset..) {
            // SAFETY: The address is in the flash, which can always be read.
            *byte = unsafe { (address as *const u8).read_volatile() };
        }
        Ok(())
    }

    fn capacity(&self) -> usize {
        256 * 1024
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        check_erase(self, from, to)?;
        self.0.config.write(|config| config.wen().een());
        for page in (from..to).step_by(Self::ERASE_SIZE) {
            // SAFETY: It is the address of a page.
            self.0.erasepage().write(|register| unsafe { register.bits(page) });
            self.wait();
        }
        self.0.config.write(|config| config.wen().ren());
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        check_write(self, offset, bytes.len())?;
        self.0.config.write(|config| config.wen().wen());
        for (&word, address) in bytes.as_chunks().0.iter().zip((offset..).step_by(4)) {
            // SAFETY: The address is an aligned word of the flash, and writing is enabled.
            unsafe { (address as *mut u32).write_volatile(u32::from_le_bytes(word)) };
            self.wait();
        }
        self.0.config.write(|config| config.wen().ren());
        Ok(())
    }
}
