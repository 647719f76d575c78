use core::convert::Infallible;

use ae_vm::hal::{FLASH_SIZE, Hardware, HardwareError};
use ae_vm::{Fault, ProcessId, ProcessState, Status, Vm};

use super::EngineKind;
use super::engine::sealed::{Activity, Controls};

const GLOBALS: u32 = 0x7C00;
const ERASED: u8 = 0xFF;

/// The Automation Engine under a [`Monitor`](super::Monitor).
///
/// It keeps its 4 KiB of flash in RAM, so what a program writes there never reaches the EEPROM.
pub struct AeEngine<B: Hardware> {
    /// What the program runs on.
    pub board: B,
    vm: Vm<[u8; FLASH_SIZE]>,
    fault: Option<Fault<HardwareError<B::Error, Infallible>>>,
    reset_board: fn(&mut B),
}

impl<B: Hardware> AeEngine<B> {
    /// An engine with no program. A reset leaves its board alone.
    pub const fn new(board: B) -> Self {
        AeEngine { board, vm: Vm::stopped([0; FLASH_SIZE]), fault: None, reset_board: |_| {} }
    }

    /// Sets what `W` and `X` do to the board.
    pub const fn on_reset(&mut self, reset_board: fn(&mut B)) {
        self.reset_board = reset_board;
    }

    /// The last fault of any process, with the board's own error in it.
    pub const fn fault(&self) -> Option<&Fault<HardwareError<B::Error, Infallible>>> {
        self.fault.as_ref()
    }

    fn is_any(&self, test: impl Fn(ProcessState) -> bool) -> bool {
        ProcessId::ALL.into_iter().any(|process| test(self.vm.process(process).state))
    }
}

impl<B: Hardware> Controls for AeEngine<B> {
    fn kind(&self) -> EngineKind {
        EngineKind::Ae
    }

    fn largest_program(&self) -> usize {
        FLASH_SIZE
    }

    fn start(&mut self, program: &mut [u8]) -> Result<(), &'static str> {
        let mut bytes = program.iter();
        for cell in self.vm.flash_mut() {
            *cell = *bytes.next().unwrap_or(&ERASED);
        }
        self.vm.reset();
        self.fault = None;
        Ok(())
    }

    fn release(&mut self) {
        (self.reset_board)(&mut self.board);
    }

    fn run(&mut self, _: &mut [u8], budget: u32) -> Activity {
        match self.vm.run(&mut self.board, budget) {
            Ok(Status::BudgetSpent) => return Activity::Running,
            Ok(Status::Sleeping { until_us }) => return Activity::Sleeping { until_us },
            Ok(Status::Blocked(_)) => return Activity::Blocked,
            Ok(Status::Finished) => {}
            Err(fault) => self.fault = Some(fault),
        }
        // A fault stops only its own process.
        if self
            .is_any(|state| matches!(state, ProcessState::Running | ProcessState::Waiting { .. }))
        {
            Activity::Running
        } else if self.is_any(|state| matches!(state, ProcessState::Faulted(_))) {
            Activity::Faulted
        } else {
            Activity::Finished
        }
    }

    fn call(&mut self, _: &mut [u8], address: u16) -> Option<()> {
        self.vm.flash().get(usize::from(address))?;
        self.vm.call(ProcessId::P0, address).ok()
    }

    fn pc(&self) -> u16 {
        let last = self.vm.last_step().map(|(process, _)| process);
        self.vm.process(self.vm.next_process().or(last).unwrap_or(ProcessId::P0)).pc
    }

    fn steps(&self) -> u64 {
        self.vm.steps()
    }

    fn last_fault(&self) -> Option<(u16, &'static str)> {
        self.fault.as_ref().map(|fault| (fault.pc, fault.kind.name()))
    }

    fn first_variable(&self) -> u32 {
        GLOBALS
    }

    fn property_len(&self) -> u32 {
        1
    }

    fn byte(&mut self, _: &mut [u8], address: u32) -> Option<u8> {
        let mut byte = 0;
        let bytes = core::slice::from_mut(&mut byte);
        self.vm.read(&mut self.board, address.try_into().ok()?, bytes).ok()?;
        Some(byte)
    }

    fn set_byte(&mut self, _: &mut [u8], address: u32, value: u8) -> Option<()> {
        self.vm.write(&mut self.board, address.try_into().ok()?, &[value]).ok()
    }
}
