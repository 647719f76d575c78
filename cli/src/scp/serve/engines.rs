//! The engines on simulated boards.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::convert::Infallible;
use std::rc::Rc;

use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};
use hal_adapters::ae::Peripherals;
use hal_adapters::clock::VirtualClock;
use hal_adapters::monitor::{AeEngine, Engine, EngineKind, Pe0003Engine, VfdEngine};
use hal_adapters::pe0003::SerialConsole;
use hal_adapters::pe0003::sim::{SimChip, SimPorts};
use vfd_macro::hal::{Area, Memory};

/// All that a script can declare, and as much again for its calls.
const PE0003_WORDS: usize = 1 << 17;
/// Input that the program leaves unread is lost past this, as from a UART.
const MOST_UNREAD: usize = 1 << 16;

pub(super) fn simulate(
    kind: EngineKind,
    clock: &VirtualClock,
    console: &Console,
) -> Box<dyn Engine> {
    match kind {
        EngineKind::Pe0003 => {
            let (one, two) = (SimChip::registers(clock), SimChip::registers(clock));
            let board = pe0003_vm::Board::new()
                .with_clock(clock.clone())
                .with_device1(one.clone(), one)
                .with_device2(two.clone(), two)
                .with_ports(SimPorts::new())
                .with_console(SerialConsole::new(console.clone()));
            Box::new(Pe0003Engine::new(board, vec![0; PE0003_WORDS]))
        }
        EngineKind::Ae => Box::new(AeEngine::new(
            ae_vm::Board::new()
                .with_clock(clock.clone())
                .with_registers(Peripherals::new().with_serial(console.clone())),
        )),
        _ => {
            let memory = MacroMemory { display: [0; 4096], general: [0; 1024], image: [0; 4096] };
            let board =
                vfd_macro::Board::new().with_clock(clock.clone()).with_serial(console.clone());
            Box::new(VfdEngine::new(board.with_memory(memory)))
        }
    }
}

/// The memory of a 256x64 module whose FROM is erased.
struct MacroMemory {
    display: [u8; 4096],
    general: [u8; 1024],
    image: [u8; 4096],
}

impl Memory for MacroMemory {
    fn ram(&mut self, area: Area) -> &mut [u8] {
        match area {
            Area::Display => &mut self.display,
            Area::GeneralRam => &mut self.general,
            _ => &mut self.image,
        }
    }

    fn rom(&mut self, area: Area, address: u32) -> Option<u8> {
        match (area, address) {
            (Area::GeneralFrom, ..0x1_0000) | (Area::FromImage, ..0x8000) => Some(0xFF),
            (Area::Switches, ..64) => Some(0),
            _ => None,
        }
    }
}

/// The program's share of the serial line. Clones share it.
#[derive(Clone, Default)]
pub(super) struct Console(Rc<RefCell<Queues>>);

#[derive(Default)]
struct Queues {
    input: VecDeque<u8>,
    output: Vec<u8>,
}

impl Console {
    /// Says whether there were any bytes.
    pub(super) fn receive(&self, bytes: impl Iterator<Item = u8>) -> bool {
        let input = &mut self.0.borrow_mut().input;
        let before = input.len();
        input.extend(bytes);
        input.truncate(MOST_UNREAD);
        input.len() > before
    }

    pub(super) fn forget_input(&self) {
        self.0.borrow_mut().input.clear();
    }

    pub(super) fn take_output(&self) -> Vec<u8> {
        std::mem::take(&mut self.0.borrow_mut().output)
    }
}

impl ErrorType for Console {
    type Error = Infallible;
}

impl ReadReady for Console {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.0.borrow().input.is_empty())
    }
}

impl Read for Console {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Infallible> {
        Ok(std::io::Read::read(&mut self.0.borrow_mut().input, bytes).unwrap_or(0))
    }
}

impl WriteReady for Console {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(true)
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.0.borrow_mut().output.extend(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}
