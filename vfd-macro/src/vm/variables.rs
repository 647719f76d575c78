//! Reading and writing variables, and the memory and devices behind them.

use super::execute::Execution;
use super::{Caching, Status, Wait, reachable};
use crate::FaultKind;
use crate::hal::{Code, Memory, Parts};
use crate::instruction::{Area, Operand, Place, Variable};

impl<P: Code + ?Sized, C: Caching, B: Parts> Execution<'_, P, C, B> {
    /// Operand 0 or 1 of the instruction, read only once however often the instruction blocks.
    pub(super) fn operand(&mut self, index: u8, variable: Variable) -> Option<u32> {
        let slot = usize::from(index & 1);
        if self.state.progress <= index {
            *self.state.operands.get_mut(slot)? = self.load(variable)?;
            self.state.progress = index.wrapping_add(1);
        }
        self.state.operands.get(slot).copied()
    }

    pub(super) fn last_operand(&mut self, operand: Operand) -> Option<u32> {
        match operand {
            Operand::Number(number) => Some(number),
            Operand::Variable(variable) => self.operand(1, variable),
        }
    }

    pub(super) fn load(&mut self, variable: Variable) -> Option<u32> {
        let value = match variable.place() {
            Place::Letter(index) => *self.state.variables.get(usize::from(index))?,
            Place::Memory(index) => {
                let address = *self.state.variables.get(usize::from(index))?;
                self.read(self.state.area, address, self.state.access.len() as u32)?
            }
            Place::Port(port) => self.on_board(|board| board.read_port(port))?.into(),
            Place::DipSwitches => self.board.dip_switches().into(),
            Place::Serial => match self.on_board(B::receive)? {
                Some(byte) => byte.into(),
                None => return self.pause(Status::Blocked(Wait::Receive)),
            },
            place @ (Place::Peek | Place::Received) => {
                let (count, first) = self.on_board(B::received)?;
                if place == Place::Peek { first.into() } else { count as u32 }
            }
            Place::Timer => self.read_timer(),
        };
        Some(value & self.state.width.mask())
    }

    pub(super) fn store(&mut self, variable: Variable, value: u32) -> Option<()> {
        let value = value & self.state.width.mask();
        match variable.place() {
            Place::Letter(index) => *self.state.variables.get_mut(usize::from(index))? = value,
            Place::Memory(index) => {
                let address = *self.state.variables.get(usize::from(index))?;
                self.write(self.state.area, address, self.state.access.len() as u32, value)?;
            }
            Place::Port(port) => self.on_board(|board| board.write_port(port, value as u8))?,
            Place::Serial => {
                if !self.on_board(|board| board.transmit(value as u8))? {
                    return self.pause(Status::Blocked(Wait::Transmit));
                }
            }
            Place::Timer => self.write_timer(value as u16),
            Place::DipSwitches | Place::Peek | Place::Received => {}
        }
        Some(())
    }

    pub(super) fn read(&mut self, area: Area, address: u32, mut len: u32) -> Option<u32> {
        let mut value = 0;
        while len > 0 {
            len -= 1;
            let byte = offset_by(area, address, len).and_then(|address| {
                if area == Area::Macro {
                    reachable(self.code.bytes()).get(usize::try_from(address).ok()?).copied()
                } else if area.is_read_only() {
                    self.board.memory().rom(area, address)
                } else {
                    self.ram_byte(area, address).copied()
                }
            });
            let Some(byte) = byte else { return self.fail(FaultKind::BadAddress) };
            value = value << 8 | u32::from(byte);
        }
        Some(value)
    }

    /// Writes the last byte first, so that a store that does not fit changes nothing.
    pub(super) fn write(
        &mut self,
        area: Area,
        address: u32,
        mut len: u32,
        value: u32,
    ) -> Option<()> {
        if area.is_read_only() || area == Area::Macro && self.code.bytes_mut().is_none() {
            return Some(());
        }
        while len > 0 {
            len -= 1;
            let byte = offset_by(area, address, len).and_then(|at| self.ram_byte(area, at));
            let Some(byte) = byte else { return self.fail(FaultKind::BadAddress) };
            *byte = value.wrapping_shr(len << 3) as u8;
            if area == Area::Macro {
                self.cache.forget(address.wrapping_add(len) as usize);
            }
        }
        Some(())
    }

    fn ram_byte(&mut self, area: Area, address: u32) -> Option<&mut u8> {
        if area == Area::Macro {
            let address = u16::try_from(address).ok().filter(|&address| address < u16::MAX)?;
            return self.code.bytes_mut()?.get_mut(usize::from(address));
        }
        let bytes = self.board.memory().ram(area);
        let wrap = if area == Area::Display { (bytes.len() as u32).wrapping_sub(1) } else { !0 };
        bytes.get_mut(usize::try_from(address & wrap).ok()?)
    }
}

/// Only display memory goes on from the last address to the first.
#[inline]
fn offset_by(area: Area, address: u32, offset: u32) -> Option<u32> {
    let (address, has_wrapped) = address.overflowing_add(offset);
    (!has_wrapped || area == Area::Display).then_some(address)
}
