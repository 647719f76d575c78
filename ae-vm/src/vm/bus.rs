//! The address space beyond RAM, and the engine's hold on the board.

use super::ram::USER_REGISTERS;
use super::{Caching, ProcessId, Vm};
use crate::fault::Trap;
use crate::hal::{Clock, ERASED, FLASH_SIZE, Flash, Hardware, HardwareError, Registers};

const LOW_REGISTERS: u16 = 0x7900;
pub(super) const FLOW: u16 = 0x7B00;
pub(super) const FLOW_END: u16 = 0x7C00;
const HIGH_REGISTERS: u16 = 0x7E00;
const PC0: u16 = 0x7E07;
const PC0_END: u16 = PC0 + 2;
/// `pc2` and `pc3` follow it.
const PC1: u16 = 0x7E10;
const PC3_END: u16 = PC1 + 6;
const USER: u16 = USER_REGISTERS.start;
const USER_END: u16 = USER_REGISTERS.end;
const END: u16 = 0x8000;

/// The board, for the length of one call.
pub(super) struct Bus<'a, H: Hardware, E> {
    /// The instructions completed in this call.
    pub(super) steps: u32,
    /// The count of `steps` at which the scheduler looks at things again.
    pub(super) limit: u32,
    /// How many of `steps` the clock has been told of.
    counted: u32,
    /// Whether this instruction's flow I/O failed, if it did any.
    pub(super) eof: Option<bool>,
    /// What lies behind a [`Trap::Hardware`].
    pub(super) error: Option<HardwareError<H::Error, E>>,
    board: &'a mut H,
}

impl<'a, H: Hardware, E> Bus<'a, H, E> {
    pub(super) fn new(board: &'a mut H) -> Self {
        Bus { steps: 0, limit: 0, counted: 0, eof: None, error: None, board }
    }

    /// Has the scheduler look at the time and the processes after this instruction.
    #[inline(always)]
    pub(super) fn reschedule(&mut self) {
        self.limit = 0;
    }

    /// The clock, told of every instruction so far.
    pub(super) fn clock(&mut self) -> &mut H::Clock {
        let clock = self.board.parts().1;
        if self.steps != self.counted {
            clock.count_steps(self.steps.wrapping_sub(self.counted));
            self.counted = self.steps;
        }
        clock
    }

    pub(super) fn registers<T>(
        &mut self,
        access: impl FnOnce(&mut H::Registers, &mut H::Clock) -> Result<T, H::Error>,
    ) -> Result<T, Trap> {
        self.clock();
        // A peripheral may take time, simulated or real.
        self.reschedule();
        let (registers, clock) = self.board.parts();
        access(registers, clock).map_err(|error| self.fail(HardwareError::Registers(error)))
    }

    fn fail(&mut self, error: HardwareError<H::Error, E>) -> Trap {
        self.error = Some(error);
        Trap::Hardware(())
    }
}

/// Who answers for an address.
#[derive(Clone, Copy)]
enum Owner {
    Ram { index: usize },
    Flash,
    Flow,
    Registers,
    Pc { process: ProcessId, byte: usize },
}

impl<F: Flash, C: Caching> Vm<F, C> {
    /// The owner of the first of `len` bytes at `address`, and how many of them are its own.
    ///
    /// An access may run from one register to the next, but not out of its area.
    fn route(&self, address: u16, len: usize) -> Result<(Owner, usize), Trap> {
        if let Some(span) = self.processes.cpu.context.frame.locate(address, len) {
            return Ok((Owner::Ram { index: span.index }, len));
        }
        let pc = |number: u16, byte: u16| {
            let process = ProcessId::wrapping(number as u8);
            (Owner::Pc { process, byte: byte.into() }, address.wrapping_add(2 - (byte & 1)))
        };
        let (owner, end) = match address {
            _ if usize::from(address) < FLASH_SIZE => (Owner::Flash, FLASH_SIZE as u16),
            LOW_REGISTERS..FLOW => (Owner::Registers, FLOW),
            FLOW..FLOW_END => (Owner::Flow, FLOW_END),
            HIGH_REGISTERS..PC0 => (Owner::Registers, PC0),
            PC0..PC0_END => pc(0, address - PC0),
            PC0_END..PC1 => (Owner::Registers, PC1),
            PC1..PC3_END => pc(1 + (address - PC1) / 2, address % 2),
            PC3_END..USER => (Owner::Registers, USER),
            USER..USER_END => (Owner::Ram { index: super::ram::user_index(address) }, USER_END),
            USER_END..END => (Owner::Registers, END),
            _ => return Err(Trap::BadAddress),
        };
        let area_end = if address >= HIGH_REGISTERS { END } else { end };
        if len > area_end.wrapping_sub(address).into() {
            return Err(Trap::BadAddress);
        }
        Ok((owner, len.min(end.wrapping_sub(address).into())))
    }

    /// Fills `bytes`, which are 0 beforehand.
    pub(super) fn read_bytes<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        mut address: u16,
        mut bytes: &mut [u8],
    ) -> Result<(), Trap> {
        while !bytes.is_empty() {
            let (owner, len) = self.route(address, bytes.len())?;
            let (run, rest) = bytes.split_at_mut_checked(len).ok_or(Trap::BadAddress)?;
            match owner {
                Owner::Ram { index } => copy(self.processes.cpu.ram.bytes(index, len), run),
                Owner::Flash => read_flash(self.flash.bytes(), address, run),
                Owner::Flow => {
                    let port = address as u8;
                    bus.eof = Some(!bus.registers(|io, clock| io.receive(port, run, clock))?);
                }
                Owner::Registers => bus.registers(|io, clock| io.read(address, run, clock))?,
                Owner::Pc { process, byte } => {
                    let pc = self.processes.pc_register(process).to_be_bytes();
                    copy(pc.get(byte..).unwrap_or_default(), run);
                }
            }
            (address, bytes) = (address.wrapping_add(len as u16), rest);
        }
        Ok(())
    }

    pub(super) fn write_bytes<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        mut address: u16,
        mut bytes: &[u8],
        may_write_flash: bool,
    ) -> Result<(), Trap> {
        while !bytes.is_empty() {
            let (owner, len) = self.route(address, bytes.len())?;
            let (run, rest) = bytes.split_at_checked(len).ok_or(Trap::BadAddress)?;
            match owner {
                Owner::Ram { index } => copy(run, self.processes.cpu.ram.bytes(index, len)),
                Owner::Flash if may_write_flash => {
                    self.change_flash(bus, |flash| flash.program(address, run))?;
                }
                Owner::Flash => return Err(Trap::WriteProtected),
                Owner::Flow => {
                    let port = address as u8;
                    bus.eof = Some(!bus.registers(|io, clock| io.send(port, run, clock))?);
                }
                Owner::Registers => bus.registers(|io, clock| io.write(address, run, clock))?,
                Owner::Pc { process, byte } => {
                    let mut pc = self.processes.pc_register(process).to_be_bytes();
                    copy(run, pc.get_mut(byte..).unwrap_or_default());
                    match u16::from_be_bytes(pc) {
                        0 => self.processes.stop(process),
                        pc => self.processes.start(process, pc),
                    }
                    bus.reschedule();
                }
            }
            (address, bytes) = (address.wrapping_add(len as u16), rest);
        }
        Ok(())
    }

    fn change_flash<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        change: impl FnOnce(&mut F) -> Result<bool, F::Error>,
    ) -> Result<(), Trap> {
        bus.clock();
        bus.reschedule();
        match change(self.flash_mut()) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Trap::WriteProtected),
            Err(error) => Err(bus.fail(HardwareError::Flash(error))),
        }
    }
}

/// Fills `bytes` from `address` on, with erased bytes past the end of `flash`.
#[inline(never)]
pub(super) fn read_flash(flash: &[u8], address: u16, bytes: &mut [u8]) {
    let mut index = usize::from(address);
    for byte in bytes {
        *byte = flash.get(index).copied().unwrap_or(ERASED);
        index = index.wrapping_add(1);
    }
}

/// Copies as many bytes as both have. Unlike `copy_from_slice`, it links no panic.
#[inline(never)]
fn copy(from: &[u8], to: &mut [u8]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}
