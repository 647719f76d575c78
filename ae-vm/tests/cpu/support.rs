//! A simulated board, and short ways to write programs and read results.

use std::cell::Cell;
use std::convert::Infallible;
use std::rc::Rc;

use ae_vm::hal::{Clock, FLASH_SIZE, HardwareError, Registers};
use ae_vm::{Board, Caching, Fault, Status, Vm};
use embedded_hal::delay::DelayNs;
use proptest::test_runner::{Config, RngSeed};

pub(crate) type Image = [u8; FLASH_SIZE];
pub(crate) type TestBoard = Board<StepClock, Peripherals>;
pub(crate) type TestFault = Fault<HardwareError<Broken, Infallible>>;

/// The register that fails.
pub(crate) const BROKEN: u16 = 0x7A55;

/// `PROPTEST_CASES` asks for a longer run.
pub(crate) fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(911), failure_persistence: None, ..Config::default() }
}

pub(crate) fn hex(text: &str) -> Vec<u8> {
    let digits: Vec<_> = text.chars().filter_map(|c| c.to_digit(16)).collect();
    digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8).collect()
}

pub(crate) fn image(bytes: &[u8]) -> Image {
    let mut flash = [0xFF; FLASH_SIZE];
    flash[..bytes.len()].copy_from_slice(bytes);
    flash
}

/// An instruction takes 1 µs, and a delay none of the test's time.
#[derive(Clone, Debug, Default)]
pub(crate) struct StepClock(pub(crate) Rc<Cell<u64>>);

impl Clock for StepClock {
    fn now_us(&mut self) -> u64 {
        self.0.get()
    }

    fn count_steps(&mut self, steps: u32) {
        self.0.update(|now| now + u64::from(steps));
    }

    fn quiet_steps(&mut self, deadline_us: Option<u64>) -> u32 {
        deadline_us.map_or(u32::MAX, |due| (due - self.0.get()) as u32)
    }
}

impl DelayNs for StepClock {
    fn delay_ns(&mut self, ns: u32) {
        self.0.update(|now| now + u64::from(ns / 1000));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Broken;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Read(u16, usize),
    Write(u16, Vec<u8>),
    Receive(u8, usize),
    Send(u8, Vec<u8>),
    Command(u8, Vec<u8>, usize),
}

/// Records each access with its time. The bytes it gives count up from 1. Odd ports and commands
/// work, and even ones fail.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Peripherals {
    pub(crate) log: Vec<(u64, Access)>,
    given: u8,
}

impl Peripherals {
    pub(crate) fn accesses(&self) -> Vec<Access> {
        self.log.iter().map(|(_, access)| access.clone()).collect()
    }

    fn record(&mut self, clock: &mut impl Clock, access: Access, reply: &mut [u8]) {
        self.log.push((clock.now_us(), access));
        for byte in reply {
            self.given = self.given.wrapping_add(1);
            *byte = self.given;
        }
    }
}

impl Registers for Peripherals {
    type Error = Broken;

    fn read(&mut self, at: u16, bytes: &mut [u8], clock: &mut impl Clock) -> Result<(), Broken> {
        self.record(clock, Access::Read(at, bytes.len()), bytes);
        if at == BROKEN { Err(Broken) } else { Ok(()) }
    }

    fn write(&mut self, at: u16, bytes: &[u8], clock: &mut impl Clock) -> Result<(), Broken> {
        self.record(clock, Access::Write(at, bytes.to_vec()), &mut []);
        if at == BROKEN { Err(Broken) } else { Ok(()) }
    }

    fn receive(
        &mut self,
        port: u8,
        bytes: &mut [u8],
        clock: &mut impl Clock,
    ) -> Result<bool, Broken> {
        self.record(clock, Access::Receive(port, bytes.len()), bytes);
        Ok(port % 2 == 1)
    }

    fn send(&mut self, port: u8, bytes: &[u8], clock: &mut impl Clock) -> Result<bool, Broken> {
        self.record(clock, Access::Send(port, bytes.to_vec()), &mut []);
        Ok(port % 2 == 1)
    }

    fn command(
        &mut self,
        command: u8,
        write: &[u8],
        read: &mut [u8],
        clock: &mut impl Clock,
    ) -> Result<bool, Broken> {
        self.record(clock, Access::Command(command, write.to_vec(), read.len()), read);
        Ok(command % 2 == 1)
    }
}

pub(crate) fn board() -> TestBoard {
    Board::new().with_clock(StepClock::default()).with_registers(Peripherals::default())
}

pub(crate) fn peek(vm: &mut Vm<Image, impl Caching>, address: u16, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    vm.read(&mut Board::new(), address, &mut bytes).unwrap();
    bytes
}

/// An engine and its board.
pub(crate) struct Chip {
    pub(crate) vm: Vm<Image>,
    pub(crate) board: TestBoard,
}

impl Chip {
    pub(crate) fn new(program: &str) -> Self {
        Chip { vm: Vm::new(image(&hex(program))), board: board() }
    }

    /// After `NOP`, these instructions and `END`.
    pub(crate) fn after(instructions: &str) -> Self {
        let mut chip = Chip::new(&format!("11 {instructions} 14"));
        chip.finish().unwrap();
        chip
    }

    pub(crate) fn run(&mut self, budget: u32) -> Result<Status, TestFault> {
        self.vm.run(&mut self.board, budget)
    }

    pub(crate) fn finish(&mut self) -> Result<(), TestFault> {
        let mut delay = self.board.clock.clone();
        self.vm.run_blocking(&mut self.board, &mut delay)
    }

    pub(crate) fn globals(&mut self, len: usize) -> Vec<u8> {
        peek(&mut self.vm, 0x7C00, len)
    }

    pub(crate) fn now_us(&self) -> u64 {
        self.board.clock.0.get()
    }
}
