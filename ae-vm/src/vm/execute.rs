//! One instruction, decoded in place.

use super::bus::{Bus, read_flash};
use super::ram::{LOCALS_PAGE, STACK_PAGE};
use super::{Caching, ProcessId, Vm, alu};
use crate::fault::Trap;
use crate::hal::{FLASH_SIZE, Flash, Hardware, Registers};
use crate::instruction::{Buffer, Instruction, Operator, Place, Source, Width};

/// A 256th of a second is 15625 quarters of a microsecond.
const QUARTER_US_A_TICK: u32 = 15_625;

/// Where an operand is.
#[derive(Clone, Copy)]
enum Location {
    Ram(usize),
    Elsewhere(u16),
}

/// The instruction at `pc`, and the address after it.
#[inline(always)]
pub(super) fn fetch(flash: &[u8], pc: u16) -> Result<(Instruction, u16), Trap> {
    let start = usize::from(pc);
    let mut padded;
    let window = flash.get(start..start + Instruction::MAX_SIZE).map(<&[u8; _]>::try_from);
    let window = if let Some(Ok(window)) = window {
        window
    } else {
        padded = [0; Instruction::MAX_SIZE];
        read_flash(flash, pc, &mut padded);
        &padded
    };
    if start >= FLASH_SIZE {
        return Err(Trap::BadAddress);
    }
    let (instruction, size) = Instruction::decode_window(window).ok_or(Trap::InvalidOpcode)?;
    let next = pc.wrapping_add(size);
    if usize::from(next) > FLASH_SIZE { Err(Trap::BadAddress) } else { Ok((instruction, next)) }
}

impl<F: Flash, C: Caching> Vm<F, C> {
    /// Runs the next instruction of the current process.
    #[inline(always)]
    pub(super) fn execute<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
    ) -> Result<(), Trap> {
        let pc = self.processes.cpu.context.pc;
        self.processes.last_pc = pc;
        let (instruction, next) = fetch(self.flash.bytes(), pc)?;
        let cpu = &mut self.processes.cpu;
        cpu.context.pc = next;
        let (width, operator, destination, right) = match instruction {
            Instruction::Branch(condition, distance) => {
                if cpu.context.flags.satisfy(condition) {
                    cpu.context.pc = pc.wrapping_add_signed(distance.into());
                }
                return Ok(());
            }
            Instruction::Push(width, source) => {
                let source = self.resolve(source)?;
                // A failed read pushes 0, so that the stack is as deep as the program expects.
                let value = self.evaluate(bus, width, source)?.unwrap_or(0);
                return self.processes.cpu.push(width, value);
            }
            Instruction::Pop(width, place) => {
                let address = self.address(place)?;
                let value = self.processes.cpu.pop(width)?;
                return self.store(bus, width, self.locate(address, width), value);
            }
            Instruction::Stack(width, operator) => {
                let right = if operator.is_binary() { cpu.pop(width)? } else { 0 };
                let frame = cpu.context.frame;
                let emptied = frame.adjusted(width as i8)?;
                if matches!(operator, Operator::Cmp | Operator::Bit) {
                    cpu.context.frame = emptied;
                }
                (width, operator, Location::Ram(frame.top()), Some(right))
            }
            Instruction::Memory { width, operator, destination, source } => {
                let source = self.resolve(source.unwrap_or(Source::Immediate(0)))?;
                let address = self.address(destination)?;
                let right = self.evaluate(bus, width, source)?;
                (width, operator, self.locate(address, width), right)
            }
            _ => return self.control(bus, instruction),
        };
        self.operate(bus, width, operator, destination, right)
    }

    /// Applies an operator. `right` is `None` if reading it failed.
    #[inline(always)]
    fn operate<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        width: Width,
        operator: Operator,
        destination: Location,
        right: Option<u32>,
    ) -> Result<(), Trap> {
        let left = match (right, destination) {
            (None, _) => None,
            (_, Location::Elsewhere(_)) if !operator.reads() => Some(0),
            _ => self.load(bus, width, destination)?,
        };
        let mut remainder = 0;
        if let (Some(left), Some(right)) = (left, right) {
            let flags = &mut self.processes.cpu.context.flags;
            let result = alu::apply(operator, width, left, right, flags);
            if operator.writes() {
                self.store(bus, width, destination, result)?;
            }
            if operator == Operator::Div {
                remainder = alu::remainder(width, left, right, result);
            }
        }
        if operator == Operator::Div {
            self.processes.cpu.push(Width::Byte, remainder)?;
        }
        Ok(())
    }

    /// The instructions that have no width, other than branches.
    #[inline(always)]
    fn control<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        instruction: Instruction,
    ) -> Result<(), Trap> {
        let process = |number| ProcessId::new(number).ok_or(Trap::BadProcess);
        let (current, cpu) = (self.processes.current, &mut self.processes.cpu);
        match instruction {
            Instruction::Jmp(address) => cpu.context.pc = address,
            Instruction::Sjmp => cpu.context.pc = cpu.pop_word()?,
            Instruction::Ijmp => {
                let entry = cpu.context.pc.wrapping_add(2 * u16::from(cpu.pop_byte()?));
                self.processes.cpu.context.pc = self.read_word(bus, entry)?;
            }
            Instruction::Call(address) => cpu.call(address)?,
            Instruction::Ret if cpu.ret()? => {}
            Instruction::Ret | Instruction::End => {
                self.processes.stop(current);
                bus.reschedule();
            }
            Instruction::Clrc => cpu.context.flags.c = false,
            Instruction::Setc => cpu.context.flags.c = true,
            Instruction::Wflash(enable) => cpu.context.may_write_flash = enable != 0,
            Instruction::Ais(bytes) => cpu.adjust_stack(bytes)?,
            Instruction::Grow => cpu.push_byte(0)?,
            Instruction::Grows => {
                let byte = cpu.pop_byte()?;
                cpu.push_word(byte as i8 as u16)?;
            }
            Instruction::Shrink => cpu.adjust_stack(1)?,
            Instruction::Shrinks => {
                let [high, low] = cpu.pop_word()?.to_be_bytes();
                cpu.push_byte(low | (high & 0x80))?;
            }
            Instruction::Pushla(address) => {
                let pointer = cpu.context.frame.pointer_to(address).ok_or(Trap::BadAddress)?;
                cpu.push_word(pointer)?;
            }
            Instruction::Wait(ticks) => {
                let duration_us = (u32::from(ticks) * QUARTER_US_A_TICK).div_ceil(4);
                let until_us = self.now_us(bus).saturating_add(duration_us.into());
                self.processes.sleep(until_us);
                bus.reschedule();
            }
            Instruction::Suspend(number) => {
                self.processes.suspend(process(number)?);
                bus.reschedule();
            }
            Instruction::Resume(number) => {
                self.processes.resume(process(number)?);
                bus.reschedule();
            }
            Instruction::Start { process: number, address } => {
                self.processes.start(process(number)?, address);
                bus.reschedule();
            }
            Instruction::Wrcmd { command, write, read } => {
                self.command(bus, command, write, read)?;
            }
            _ => {}
        }
        Ok(())
    }

    #[inline(never)] // Its buffers are on the native stack only while it runs.
    fn command<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        command: u8,
        write: Buffer,
        read: Buffer,
    ) -> Result<(), Trap> {
        let [sent, reply] = &mut [[0; Buffer::MAX_LEN as usize]; 2];
        let sent = sent.get_mut(..write.len.into()).ok_or(Trap::InvalidOpcode)?;
        let reply = reply.get_mut(..read.len.into()).ok_or(Trap::InvalidOpcode)?;
        let (from, to) = (self.data_address(bus, write)?, self.data_address(bus, read)?);
        self.read_bytes(bus, from, sent)?;
        let done = bus.eof != Some(true)
            && bus.registers(|io, clock| io.command(command, sent, reply, clock))?;
        bus.eof = Some(!done);
        if done {
            self.write_bytes(bus, to, reply, self.processes.cpu.context.may_write_flash)?;
        }
        Ok(())
    }

    fn data_address<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        Buffer { len, address, indirect }: Buffer,
    ) -> Result<u16, Trap> {
        if indirect && len != 0 { self.read_word(bus, address) } else { Ok(address) }
    }

    /// The address of a place, with its offset popped and added.
    #[inline(always)]
    fn address(&mut self, place: Place) -> Result<u16, Trap> {
        let offset = if place.offset { self.processes.cpu.pop_byte()? } else { 0 };
        Ok(place.address.wrapping_add(offset.into()))
    }

    #[inline(always)]
    fn resolve(&mut self, source: Source) -> Result<Source, Trap> {
        Ok(match source {
            Source::Memory(place) => Source::Memory(Place::at(self.address(place)?)),
            Source::Immediate(_) => source,
        })
    }

    #[inline(always)]
    fn locate(&self, address: u16, width: Width) -> Location {
        let span = self.processes.cpu.context.frame.locate(address, width as usize);
        span.map_or(Location::Elsewhere(address), |span| Location::Ram(span.index))
    }

    /// The value of a [resolved](Self::resolve) source, or `None` if flow I/O had none to give.
    #[inline(always)]
    fn evaluate<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        width: Width,
        source: Source,
    ) -> Result<Option<u32>, Trap> {
        match source {
            Source::Immediate(value) => Ok(Some(alu::align(value, width))),
            Source::Memory(place) => self.load(bus, width, self.locate(place.address, width)),
        }
    }

    #[inline(always)]
    fn load<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        width: Width,
        location: Location,
    ) -> Result<Option<u32>, Trap> {
        match location {
            Location::Ram(index) => {
                self.processes.cpu.ram.load(index, width).ok_or(Trap::BadAddress).map(Some)
            }
            Location::Elsewhere(address) => {
                let value = self.read_value(bus, address, width)?;
                Ok((bus.eof != Some(true)).then_some(value))
            }
        }
    }

    #[inline(always)]
    fn store<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        width: Width,
        location: Location,
        value: u32,
    ) -> Result<(), Trap> {
        let cpu = &mut self.processes.cpu;
        match location {
            Location::Ram(index) => cpu.ram.store(index, width, value).ok_or(Trap::BadAddress),
            Location::Elsewhere(address) => self.write_value(bus, address, width, value),
        }
    }

    fn read_word<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        address: u16,
    ) -> Result<u16, Trap> {
        Ok((self.read_value(bus, address, Width::Word)? >> 16) as u16)
    }

    #[inline(never)]
    fn read_value<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        address: u16,
        width: Width,
    ) -> Result<u32, Trap> {
        let mut bytes = [0; 4];
        self.read_bytes(bus, address, bytes.get_mut(..width as usize).unwrap_or_default())?;
        Ok(u32::from_be_bytes(bytes))
    }

    #[inline(never)]
    fn write_value<H: Hardware>(
        &mut self,
        bus: &mut Bus<'_, H, F::Error>,
        address: u16,
        width: Width,
        value: u32,
    ) -> Result<(), Trap> {
        let bytes = value.to_be_bytes();
        let bytes = bytes.get(..width as usize).unwrap_or_default();
        self.write_bytes(bus, address, bytes, self.processes.cpu.context.may_write_flash)
    }
}

impl super::ram::Frame {
    /// What `PUSHLA` pushes: an address that means the same in every frame of the process.
    pub(super) fn pointer_to(self, address: u16) -> Option<u16> {
        if address >> 8 != LOCALS_PAGE.into() {
            return Some(address);
        }
        let position = self.lp.checked_add_signed(address as i8)?;
        (position < super::ram::STACK_SIZE).then_some(u16::from_be_bytes([STACK_PAGE, position]))
    }
}
