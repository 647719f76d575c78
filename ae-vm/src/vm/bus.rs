//! The address space beyond RAM, and the engine's hold on the board.

use super::ram::{Frame, USER_REGISTERS};
use super::{Caching, ProcessId, Vm};
use crate::fault::Trap;
use crate::hal::{Clock, ERASED, FLASH_SIZE, Flash, Hardware, HardwareError, Registers};

pub(super) const FLOW: u16 = 0x7B00;
pub(super) const FLOW_END: u16 = 0x7C00;
const HIGH_REGISTERS: u16 = 0x7E00;
const PC1: u16 = 0x7E10;
const END: u16 = 0x8000;

/// Who answers for an address.
#[derive(Clone, Copy)]
enum Owner {
    Nobody,
    Ram,
    Flash,
    Flow,
    Registers,
    Pc,
}

/// Each owner, with the address at which the next one takes over. RAM in pages `78`, `7C` and
/// `7D` is found before this is consulted.
const MAP: [(u16, Owner); 14] = [
    (FLASH_SIZE as u16, Owner::Flash),
    (0x7900, Owner::Nobody),
    (FLOW, Owner::Registers),
    (FLOW_END, Owner::Flow),
    (HIGH_REGISTERS, Owner::Nobody),
    (0x7E07, Owner::Registers),
    (0x7E09, Owner::Pc),
    (PC1, Owner::Registers),
    (0x7E12, Owner::Pc),
    (0x7E14, Owner::Pc),
    (0x7E16, Owner::Pc),
    (USER_REGISTERS.start, Owner::Registers),
    (USER_REGISTERS.end, Owner::Ram),
    (END, Owner::Registers),
];

/// The board, for the length of one call.
pub(super) struct Bus<'a, H: Hardware, E> {
    /// The instructions completed in this call.
    pub(super) steps: u32,
    /// The count of `steps` at which the scheduler looks at things again.
    pub(super) limit: u32,
    /// The count of `steps` at which the current process has had its turn. At most `limit`.
    pub(super) turn_limit: u32,
    /// Whether the program has jumped backwards in this call.
    pub(super) has_looped: bool,
    /// How many of `steps` the clock has been told of.
    counted: u32,
    /// Whether this instruction's flow I/O failed, if it did any.
    pub(super) eof: Option<bool>,
    /// What lies behind a [`Trap::Hardware`].
    pub(super) error: Option<HardwareError<H::Error, E>>,
    /// Whether the access comes from outside the engine, and so needs no `WFLASH`.
    pub(super) is_master: bool,
    board: &'a mut H,
}

impl<'a, H: Hardware, E> Bus<'a, H, E> {
    pub(super) fn new(board: &'a mut H) -> Self {
        Bus {
            steps: 0,
            limit: 0,
            turn_limit: 0,
            has_looped: false,
            counted: 0,
            eof: None,
            error: None,
            is_master: false,
            board,
        }
    }

    /// Has the scheduler look at the time and the processes after this instruction.
    #[inline(always)]
    pub(super) fn reschedule(&mut self) {
        (self.limit, self.turn_limit) = (0, 0);
    }

    /// The clock, told of every instruction so far.
    pub(super) fn clock(&mut self) -> &mut H::Clock {
        let clock = self.board.parts().1;
        clock.count_steps(self.steps.wrapping_sub(self.counted));
        self.counted = self.steps;
        clock
    }

    /// Gets ready for hardware, which may take time, simulated or real.
    fn touch(&mut self) {
        self.clock();
        self.reschedule();
    }

    #[inline(always)]
    fn registers<T>(
        &mut self,
        access: impl FnOnce(&mut H::Registers, &mut H::Clock) -> Result<T, H::Error>,
    ) -> Result<T, Trap> {
        self.touch();
        let (registers, clock) = self.board.parts();
        access(registers, clock).map_err(|error| self.fail(HardwareError::Registers(error)))
    }

    /// Whether flow I/O has failed in this instruction.
    #[inline(always)]
    pub(super) fn has_run_dry(&self) -> bool {
        self.eof == Some(true)
    }

    /// Does flow I/O, unless some has already failed in this instruction.
    #[inline(always)]
    pub(super) fn flow(
        &mut self,
        access: impl FnOnce(&mut H::Registers, &mut H::Clock) -> Result<bool, H::Error>,
    ) -> Result<(), Trap> {
        if !self.has_run_dry() {
            self.eof = Some(!self.registers(access)?);
        }
        Ok(())
    }

    fn fail(&mut self, error: HardwareError<H::Error, E>) -> Trap {
        self.error = Some(error);
        Trap::Hardware
    }
}

/// The owner of `address`, and how many bytes from there on are its own.
///
/// An access of `len` bytes may run from one register into the next, but not out of its area.
#[inline(never)]
fn route(frame: &Frame, address: u16, len: usize) -> (Owner, usize) {
    if frame.locate(address, len).is_ram() {
        return (Owner::Ram, len);
    }
    let address = usize::from(address);
    for &(end, owner) in &MAP {
        if address < end.into() {
            let area_end = if end > HIGH_REGISTERS { END } else { end };
            if address.wrapping_add(len) > area_end.into() {
                break;
            }
            return (owner, usize::from(end) - address);
        }
    }
    (Owner::Nobody, len)
}

/// The process whose `pc` register has a byte at `address`.
fn process_of(address: u16) -> ProcessId {
    ProcessId::wrapping(if address < PC1 { 0 } else { ((address - PC1) / 2 + 1) as u8 })
}

impl<F: Flash, C: Caching> Vm<F, C> {
    /// Fills `bytes`, which are 0 beforehand.
    #[inline(never)]
    pub(super) fn read_bytes<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        mut address: u16,
        mut bytes: &mut [u8],
    ) -> Result<(), Trap> {
        while !bytes.is_empty() {
            let (owner, room) = route(&self.processes.cpu.context.frame, address, bytes.len());
            let (run, rest) = bytes.split_at_mut(room.min(bytes.len()));
            match owner {
                Owner::Nobody => return Err(Trap::BadAddress),
                Owner::Ram => copy(self.processes.cpu.bytes_from(address), run),
                Owner::Flash => read_flash(self.flash.bytes(), address, run),
                Owner::Flow => bus.flow(|io, clock| io.receive(address as u8, run, clock))?,
                Owner::Registers => bus.registers(|io, clock| io.read(address, run, clock))?,
                Owner::Pc => {
                    let pc = self.processes.pc_register(process_of(address));
                    copy(&(if room == 2 { pc } else { pc << 8 }).to_be_bytes(), run);
                }
            }
            (address, bytes) = (address.wrapping_add(room as u16), rest);
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn write_bytes<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        mut address: u16,
        mut bytes: &[u8],
    ) -> Result<(), Trap> {
        while !bytes.is_empty() {
            let (owner, room) = route(&self.processes.cpu.context.frame, address, bytes.len());
            let (run, rest) = bytes.split_at(room.min(bytes.len()));
            match owner {
                Owner::Nobody => return Err(Trap::BadAddress),
                Owner::Ram => copy(run, self.processes.cpu.bytes_from(address)),
                Owner::Flash => self.program(bus, address, run)?,
                Owner::Flow => bus.flow(|io, clock| io.send(address as u8, run, clock))?,
                Owner::Registers => bus.registers(|io, clock| io.write(address, run, clock))?,
                Owner::Pc => {
                    let process = process_of(address);
                    let mut pc = self.processes.pc_register(process).to_be_bytes();
                    copy(run, if room == 2 { &mut pc } else { &mut pc[1..] });
                    match u16::from_be_bytes(pc) {
                        0 => self.processes.stop(process),
                        pc => self.processes.start(process, pc),
                    }
                    bus.reschedule();
                }
            }
            (address, bytes) = (address.wrapping_add(room as u16), rest);
        }
        Ok(())
    }

    fn program<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        address: u16,
        bytes: &[u8],
    ) -> Result<(), Trap> {
        if !(bus.is_master || self.processes.cpu.context.may_write_flash) {
            return Err(Trap::WriteProtected);
        }
        bus.touch();
        match self.flash_mut().program(address, bytes) {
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

/// Copies as many bytes as both have. Written so, it links neither a panic nor `memcpy`.
#[inline(never)]
fn copy(from: &[u8], to: &mut [u8]) {
    let mut from = from.iter();
    for to in to {
        if let Some(byte) = from.next() {
            *to = *byte;
        }
    }
}
