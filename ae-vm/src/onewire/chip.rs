//! What a master can reach of the engine and its board.

use crate::hal::{ErrorOf, FLASH_SIZE, Flash, Hardware, HardwareError, PAGE_SIZE, Registers};
use crate::registers::{ALARM, EALARMC, LATCH, SERIAL_READ, UALARM, UALARM_EN};
use crate::{Caching, FaultKind, Vm};

/// These pages are the stack of whichever process runs, and a master is no process.
const STACK_PAGES: [u8; 2] = [0x78, 0x7D];

/// Its methods give `false` for what the chip refuses.
pub(super) struct Chip<'a, F, C, H> {
    pub(super) vm: &'a mut Vm<F, C>,
    pub(super) board: &'a mut H,
}

impl<F: Flash, C: Caching, H: Hardware> Chip<'_, F, C, H> {
    pub(super) fn read(&mut self, address: u16, bytes: &mut [u8]) -> Result<bool, ErrorOf<H, F>> {
        if STACK_PAGES.contains(&((address >> 8) as u8)) {
            return Ok(false);
        }
        was_accepted(self.vm.read(self.board, address, bytes))
    }

    pub(super) fn write(&mut self, address: u16, bytes: &[u8]) -> Result<bool, ErrorOf<H, F>> {
        was_accepted(self.vm.write(self.board, address, bytes))
    }

    pub(super) fn erase(&mut self, page: u8) -> Result<bool, ErrorOf<H, F>> {
        self.vm.flash_mut().erase(page).map_err(HardwareError::Flash)
    }

    /// Does what `WRCMD` does.
    pub(super) fn command(
        &mut self,
        command: u8,
        write: &[u8],
        read: &mut [u8],
    ) -> Result<bool, ErrorOf<H, F>> {
        let (registers, clock) = self.board.parts();
        registers.command(command, write, read, clock).map_err(HardwareError::Registers)
    }

    /// Takes as many bytes as the serial port has and `bytes` holds, and counts them.
    pub(super) fn read_serial(&mut self, bytes: &mut [u8]) -> Result<usize, ErrorOf<H, F>> {
        let (registers, clock) = self.board.parts();
        for (count, byte) in bytes.iter_mut().enumerate() {
            let received = registers.receive(SERIAL_READ, core::slice::from_mut(byte), clock);
            if !received.map_err(HardwareError::Registers)? {
                return Ok(count);
            }
        }
        Ok(bytes.len())
    }

    /// Whether the chip answers a conditional search.
    pub(super) fn is_alarming(&mut self) -> Result<bool, ErrorOf<H, F>> {
        const PINS: usize = LATCH.count as usize;
        Ok(self.bytes_at(EALARMC.address)? != [0]
            && (self.share_a_bit::<PINS>(LATCH.address, ALARM.address)?
                || self.share_a_bit::<4>(UALARM.address, UALARM_EN.address)?))
    }

    fn share_a_bit<const N: usize>(&mut self, one: u16, other: u16) -> Result<bool, ErrorOf<H, F>> {
        let (one, other) = (self.bytes_at::<N>(one)?, self.bytes_at::<N>(other)?);
        Ok(one.iter().zip(&other).any(|(one, other)| one & other != 0))
    }

    fn bytes_at<const N: usize>(&mut self, address: u16) -> Result<[u8; N], ErrorOf<H, F>> {
        let mut bytes = [0; N];
        self.read(address, &mut bytes)?;
        Ok(bytes)
    }
}

/// The flash page that holds `address`.
pub(super) fn page_at(address: u16) -> Option<u8> {
    let address = usize::from(address);
    (address < FLASH_SIZE).then_some((address / PAGE_SIZE) as u8)
}

fn was_accepted<E>(result: Result<(), FaultKind<E>>) -> Result<bool, E> {
    match result {
        Ok(()) => Ok(true),
        Err(FaultKind::Hardware(error)) => Err(error),
        Err(_) => Ok(false),
    }
}
