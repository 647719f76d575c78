//! Bits, bytes and the ROM commands.

use super::Id;
use super::chip::Chip;
use super::function::{Functions, Next};
use crate::hal::{ErrorOf, Flash, Hardware};
use crate::{Caching, Vm};

const READ_ROM: u8 = 0x33;
const MATCH_ROM: u8 = 0x55;
const SKIP_ROM: u8 = 0xCC;
const RESUME: u8 = 0xA5;
const SEARCH: u8 = 0xF0;
const CONDITIONAL_SEARCH: u8 = 0xEC;

const LAST_ROM_BIT: u8 = 63;
/// To send ones is to leave the wire alone.
const LISTEN: u8 = 0xFF;

/// The chip's end of the wire.
#[derive(Clone, Debug)]
pub struct Slave {
    id: Id,
    state: State,
    /// Whether the last match or search chose this chip.
    can_resume: bool,
    /// The bits still to send are at the low end, and those received come in at the top.
    shifter: u8,
    shifted: u8,
    functions: Functions,
}

/// What the next time slot is for. The numbers count the bits of the ROM.
#[derive(Clone, Copy, Debug)]
enum State {
    /// Nothing until the next reset.
    Idle,
    RomCommand,
    ReadRom(u8),
    MatchRom(u8),
    SearchBit(u8),
    SearchComplement(u8),
    SearchChoice(u8),
    Function,
}

impl Slave {
    /// A slave at power-on, which waits for a reset pulse.
    pub const fn new(id: Id) -> Self {
        let (state, functions) = (State::Idle, Functions::new());
        Slave { id, state, can_resume: false, shifter: LISTEN, shifted: 0, functions }
    }

    /// The ROM that it answers to.
    pub const fn id(&self) -> Id {
        self.id
    }

    /// Takes a reset pulse, which the caller answers with a presence pulse. A write that the master
    /// has not confirmed is dropped.
    pub fn reset(&mut self) {
        (self.state, self.shifter, self.shifted) = (State::RomCommand, LISTEN, 0);
        self.functions.restart();
    }

    /// The level to drive in the next time slot: `false` pulls the wire low.
    pub fn level(&self) -> bool {
        match self.state {
            State::ReadRom(index) | State::SearchBit(index) => self.id.bit(index),
            State::SearchComplement(index) => !self.id.bit(index),
            State::Function => self.shifter & 1 == 1,
            State::Idle | State::RomCommand | State::MatchRom(_) | State::SearchChoice(_) => true,
        }
    }

    /// Ends a time slot in which the wire showed `level`.
    ///
    /// The last bit of a request reads the chip, and the last bit of a confirmation writes to it.
    /// After an error of the hardware the slave is silent until the next reset.
    pub fn sample<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        level: bool,
        vm: &mut Vm<F, C>,
        board: &mut H,
    ) -> Result<(), ErrorOf<H, F>> {
        let state = core::mem::replace(&mut self.state, State::Idle);
        let mut chip = Chip { vm, board };
        self.state = match state {
            State::Idle => State::Idle,
            State::RomCommand => match self.shift(level) {
                Some(command) => self.rom_command(command, &mut chip)?,
                None => state,
            },
            State::ReadRom(LAST_ROM_BIT) => State::Function,
            State::ReadRom(index) => State::ReadRom(index.wrapping_add(1)),
            State::MatchRom(index) => self.compare(index, level, State::MatchRom),
            State::SearchBit(index) => State::SearchComplement(index),
            State::SearchComplement(index) => State::SearchChoice(index),
            State::SearchChoice(index) => self.compare(index, level, State::SearchBit),
            State::Function => match self.shift(level) {
                Some(byte) => self.function_byte(byte, &mut chip)?,
                None => state,
            },
        };
        Ok(())
    }

    /// A whole time slot in which only the master and this slave drive. Gives the wire's level.
    pub fn exchange_bit<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        bit: bool,
        vm: &mut Vm<F, C>,
        board: &mut H,
    ) -> Result<bool, ErrorOf<H, F>> {
        let level = bit && self.level();
        self.sample(level, vm, board)?;
        Ok(level)
    }

    /// Eight such slots, low bit first. The master reads by sending `FF`.
    pub fn exchange<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        mut byte: u8,
        vm: &mut Vm<F, C>,
        board: &mut H,
    ) -> Result<u8, ErrorOf<H, F>> {
        for _ in 0..u8::BITS {
            byte = byte >> 1 | u8::from(self.exchange_bit(byte & 1 == 1, vm, board)?) << 7;
        }
        Ok(byte)
    }

    /// Gives the byte once all its bits are in.
    fn shift(&mut self, level: bool) -> Option<u8> {
        self.shifter = self.shifter >> 1 | u8::from(level) << 7;
        self.shifted = self.shifted.wrapping_add(1) % 8;
        (self.shifted == 0).then(|| core::mem::replace(&mut self.shifter, LISTEN))
    }

    fn rom_command<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        command: u8,
        chip: &mut Chip<'_, F, C, H>,
    ) -> Result<State, ErrorOf<H, F>> {
        self.can_resume &= command == RESUME;
        Ok(match command {
            READ_ROM => State::ReadRom(0),
            MATCH_ROM => State::MatchRom(0),
            SKIP_ROM => State::Function,
            RESUME if self.can_resume => State::Function,
            SEARCH => State::SearchBit(0),
            CONDITIONAL_SEARCH if chip.is_alarming()? => State::SearchBit(0),
            _ => State::Idle,
        })
    }

    /// Stays in a match or a search for as long as the master sends this chip's bits.
    fn compare(&mut self, index: u8, level: bool, next: impl FnOnce(u8) -> State) -> State {
        if level != self.id.bit(index) {
            State::Idle
        } else if index == LAST_ROM_BIT {
            self.can_resume = true;
            State::Function
        } else {
            next(index.wrapping_add(1))
        }
    }

    fn function_byte<F: Flash, C: Caching, H: Hardware>(
        &mut self,
        byte: u8,
        chip: &mut Chip<'_, F, C, H>,
    ) -> Result<State, ErrorOf<H, F>> {
        self.shifter = match self.functions.advance(byte, chip)? {
            Next::Listen => LISTEN,
            Next::Send(byte) => byte,
            Next::Done => return Ok(State::Idle),
        };
        Ok(State::Function)
    }
}
