//! Whatever a `run` returns can be logged through `defmt`, if the board's own errors can. The check
//! is that this compiles.

#![cfg(feature = "defmt")]

use core::convert::Infallible;

use embedded_hal::{digital, i2c};
use hal_adapters::ae::Peripherals;
use hal_adapters::monitor::Monitor;
use hal_adapters::pe0003::{BufferedConsole, PinPorts, QueueFiles, SerialConsole, SliceFiles};
use hal_adapters::port::{Output, Unwired};
use hal_adapters::serial::SerialPipe;
use hal_adapters::shared::Shared;

fn log(_: impl defmt::Format) {}

#[expect(dead_code)]
fn every_engine<P: digital::OutputPin<Error = Infallible>>(
    pin: Shared<'_, P>,
    bus: &mut impl i2c::I2c<Error = i2c::ErrorKind>,
    pipe: &SerialPipe,
    script: &mut pe0003_vm::Vm<'_, [u16; 8]>,
    module: &mut vfd_macro::module::Module<Vec<u8>>,
    monitor: &mut Monitor<[u8; 8]>,
) {
    let ports = PinPorts::new(Output::at(0, pin), Unwired::new());
    let board = pe0003_vm::Board::new().with_ports(ports).with_files(QueueFiles::new());
    log(script.run(&mut board.with_console(BufferedConsole::new(pipe)), 1));
    let board = pe0003_vm::Board::new().with_files(SliceFiles::new(&[]));
    log(script.run(&mut board.with_console(SerialConsole::new(pipe)), 1));

    let peripherals =
        Peripherals::new().with_pins(Output::at(0, pin)).with_serial(pipe).with_lcd(pipe);
    let mut board = ae_vm::Board::new().with_registers(peripherals.with_i2c(&mut *bus));
    let mut program = ae_vm::Vm::new(&[0][..]);
    log((program.run(&mut board, 1), program.poll(&mut board)));

    let mut board = vfd_macro::Board::new().with_serial(pipe).with_commands(pipe);
    log((vfd_macro::Vm::new(&[0][..]).run(&mut board, 1), module.run(&mut board, 1)));

    let mut board = scp::Board::new().with_serial(pipe).with_i2c(bus);
    log((scp::Device::new(scp::Node::ANY).run(&mut board, 1), monitor.run(&mut board, &mut [], 1)));
    log((monitor.program_state(), monitor.rejection()));
}
