//! Program Macros and the display module on the adapters.

use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
use hal_adapters::clock::VirtualClock;
use hal_adapters::port::{Input, Output};
use hal_adapters::vfd::PinPorts;
use hal_adapters::vfd::sim::{SimPorts, SimSerial};
use vfd_macro::command::Model;
use vfd_macro::hal::{HardwareError, Port};
use vfd_macro::module::{Config, Module};
use vfd_macro::{Board, FaultKind, Status, Vm, Wait};

#[test]
fn a_one_microsecond_pulse_is_an_event_on_any_budget() {
    // On port 1 = 4, copy it to port 0 and end. Until then, spin.
    let code = b"EP\x01\x001\x04\x00\xFF\x00\x06\x00EEJP\xFC\xFFLR0=1BK";
    for budget in [1, 7, u32::MAX] {
        let clock = VirtualClock::new();
        let mut ports = SimPorts::new(&clock);
        ports.set_input(1001, Port::One, 0);
        ports.set_input(1000, Port::One, 4);
        let board = Board::new().with_clock(clock.clone()).with_ports(ports);
        let mut board = board.with_outputs(Port::Zero, 0xFF);
        let mut vm = Vm::new(code);
        while vm.run(&mut board, budget).unwrap() != Status::Finished {
            assert!(clock.now_us() < 2000, "the pulse was missed");
        }
        assert_eq!((clock.now_us(), board.ports.output(Port::Zero)), (1002, 4));
    }
}

#[test]
fn a_module_drives_its_pins_and_tries_again_after_an_error() {
    let failure = embedded_hal_mock::eh1::MockError::Io(std::io::ErrorKind::Other);
    let set_high = Transaction::set(State::High);
    let mut lamp = Mock::new(&[set_high.clone().with_error(failure), set_high]);
    let mut button = Mock::new(&[Transaction::get(State::High)]);
    let mut serial = SimSerial::new(&VirtualClock::new());
    serial.send(0, b"\x1F(p\x10\x00\x80\x1F(p\x01\x00\x80\x1F(p\x20\x01");
    let ports = PinPorts::new(Output::at(7, &mut lamp), Input::at(2, &mut button));
    let mut board = Board::new().with_serial(serial).with_ports(ports);

    let mut module = Module::new(Config::small(Model::Gu256x64), [0; 4352]).unwrap();
    let fault = module.run(&mut board, 100).unwrap_err();
    assert!(matches!(fault.kind, FaultKind::Hardware(HardwareError::Ports(_))));
    assert_eq!(module.run(&mut board, 100), Ok(Status::Blocked(Wait::Receive)));
    assert_eq!(board.serial.replies(), b"(p\x20\x04");
    lamp.done();
    button.done();
}
