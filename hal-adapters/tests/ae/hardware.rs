use std::convert::Infallible;

use ae_vm::hal::{HardwareError, Registers};
use ae_vm::registers::{self, COUNT, LATCH, USER_BYTES};
use ae_vm::{Board, FaultKind, Status, Vm};
use embedded_hal::i2c::{ErrorKind, NoAcknowledgeSource};
use embedded_hal_mock::eh1::digital::{self, State};
use embedded_hal_mock::eh1::{i2c, pwm};
use hal_adapters::ae::sim::Line;
use hal_adapters::ae::{self, Analog, Error, Peripherals, PwmOutput};
use hal_adapters::clock::VirtualClock;
use hal_adapters::port::{Output, Port};
use hal_adapters::serial::sim::SimUart;

use crate::program;

/// Runs a program to its end, and gives the first user bytes.
fn run<R: Registers>(registers: &mut R, body: &str) -> [u8; 4] {
    let (image, mut board) = (program(body), Board::new().with_registers(registers));
    let (mut vm, mut bytes) = (Vm::new(image.as_slice()), [0; 4]);
    assert!(matches!(vm.run(&mut board, 10_000), Ok(Status::Finished)));
    assert!(vm.read(&mut board, USER_BYTES.address, &mut bytes).is_ok());
    bytes
}

#[derive(Default)]
struct Gpio {
    driven: Vec<(u16, u16)>,
    inputs: u16,
}

impl Port for Gpio {
    type Error = Infallible;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), Infallible> {
        self.driven.push((outputs, levels));
        Ok(())
    }

    fn sense(&mut self) -> Result<u16, Infallible> {
        Ok(self.inputs)
    }
}

#[test]
fn every_byte_keeps_what_the_map_says() {
    let mut board = Board::new().with_registers(Peripherals::new());
    let mut vm = Vm::stopped([0; 0]);
    for address in (0x7900..0x7B00).chain(0x7E00..0x8000) {
        let expected = match registers::at(address) {
            Some((register, _)) if register.is_writable && register.is_flag => 1,
            Some((register, _)) if register.is_writable => 0x0B,
            _ => 0,
        };
        let mut byte = [0xFF];
        vm.write(&mut board, address, &[0x0B]).unwrap();
        vm.read(&mut board, address, &mut byte).unwrap();
        assert_eq!(byte, [expected], "at {address:04X}");
    }
}

#[test]
fn a_pin_with_no_direction_is_driven_once_written() {
    let levels = [State::High, State::Low, State::High].map(digital::Transaction::set);
    let mut led = digital::Mock::new(&levels);
    let mut peripherals = Peripherals::new().with_pins(Output::at(1, &mut led));
    run(&mut peripherals, "NOT.B pio[1]\nNOT.B pio[1]\nNOT.B pio[1]");
    led.done();
}

#[test]
fn a_pin_made_an_input_is_not_driven() {
    let ports = (Gpio::default(), Gpio { inputs: 0b10_0000, ..Gpio::default() });
    let mut peripherals = Peripherals::new().with_pins(ports);
    let body = "piodir[17]=0\npio[17]=1\nusera=pio[17]\npiodir[17]=1\nuserb=pio[17]\nuserc=pio[21]";
    assert_eq!(run(&mut peripherals, body), [0, 1, 1, 0]);
    assert_eq!(peripherals.pins.1.driven, [(0, 0b10), (0b10, 0b10)]);

    peripherals.reset(&mut VirtualClock::new()).unwrap();
    assert_eq!(peripherals.pins.1.driven.last(), Some(&(0, 0)));
    assert_eq!(run(&mut peripherals, "usera=piodir[17]"), [0; 4]);
}

#[test]
fn polling_counts_edges_but_not_the_level_at_power_on() {
    let gpio = Gpio { inputs: 0b11, ..Gpio::default() };
    let mut board = Board::new().with_registers(Peripherals::new().with_pins(gpio));
    run(&mut board.registers, "ecount[0]=1");
    let mut vm = Vm::stopped([0; 0]);
    for inputs in [0b11, 0b10, 0b11, 0b10, 0b11] {
        board.registers.pins.inputs = inputs;
        ae::poll(&mut vm, &mut board).unwrap();
    }
    let (mut count, mut latches) = ([0; 4], [0; 2]);
    vm.read(&mut board, COUNT.address, &mut count).unwrap();
    vm.read(&mut board, LATCH.address, &mut latches).unwrap();
    assert_eq!((count, latches), ([0, 0, 0, 2], [1, 0]));
}

#[test]
fn pwm_is_scaled_to_the_output() {
    let set =
        |duty| [pwm::Transaction::max_duty_cycle(1000), pwm::Transaction::set_duty_cycle(duty)];
    let mut output = pwm::Mock::new(&[set(0), set(75), set(1000), set(0)].concat());
    let mut peripherals = Peripherals::new().with_pwm(PwmOutput::at(2, &mut output));
    run(&mut peripherals, "period1=5\nperiod2=20000\nduty2c0=1500\nduty2c0=30000\nperiod2=0");
    output.done();
}

#[test]
fn a_reading_is_one_conversion() {
    struct Ramp(u16);
    impl Analog for Ramp {
        type Error = Infallible;

        fn convert(&mut self, channel: u8) -> Result<u16, Infallible> {
            self.0 += 0x100;
            Ok(self.0 + u16::from(channel))
        }
    }
    let body = "MOV.W @$7FAB,adc[15]\nMOV.W @$7FAD,adc[15]";
    assert_eq!(run(&mut Peripherals::new().with_analog(Ramp(0)), body), [1, 15, 2, 15]);
}

#[test]
fn a_serial_read_is_whole_or_takes_nothing() {
    let mut peripherals = Peripherals::new().with_serial(Line::default());
    let body = "WRCMD serial_read,0,usera,3,usera\nIF EOF THEN userd=9";
    peripherals.serial.port.input.extend(b"ab");
    assert_eq!(run(&mut peripherals, body), [0, 0, 0, 9]);
    peripherals.serial.port.input.extend(b"cd");
    assert_eq!(run(&mut peripherals, body), *b"abc\0");
    assert_eq!(peripherals.serial.port.input, b"d");
}

#[test]
fn a_slow_writer_gets_every_byte_that_was_accepted() {
    let clock = VirtualClock::new();
    let uart = SimUart::new(&clock, 9600, 1);
    let mut board = Board::new().with_registers(Peripherals::new().with_lcd(uart.clone()));
    let image = program("DO\nusera+=1\nWRCMD lcd_write,3,usera,0,usera\nWHILE NOT EOF");
    let mut vm = Vm::new(image.as_slice());
    while vm.run(&mut board, 10_000).unwrap() != Status::Finished {
        clock.advance_us(100);
    }
    let expected: Vec<u8> = (1..=11).flat_map(|number| [number, 0, 0]).collect();
    assert_eq!((uart.host().drain(), uart.blocked_us()), (expected, 0));
}

#[test]
fn i2c_gives_eof_for_no_answer_and_a_fault_for_a_broken_bus() {
    let silence = ErrorKind::NoAcknowledge(NoAcknowledgeSource::Address);
    let mut bus = i2c::Mock::new(&[
        i2c::Transaction::write_read(0x20, vec![3], vec![0x55]),
        i2c::Transaction::write(0x20, vec![]).with_error(silence),
        i2c::Transaction::read(0x20, vec![0]).with_error(ErrorKind::Bus),
    ]);
    let mut peripherals = Peripherals::new().with_i2c(&mut bus);
    let body = "usera=$40\nuserb=3\nWRCMD i2c_transfer,2,usera,1,userc\n\
                WRCMD i2c_transfer,1,usera,0,userc\nIF EOF THEN userd=9";
    assert_eq!(run(&mut peripherals, body), [0x40, 3, 0x55, 9]);

    let image = program("WRCMD 9,0,usera,1,usera");
    let fault = Vm::new(image.as_slice()).run(&mut Board::new().with_registers(peripherals), 9);
    let expected = FaultKind::Hardware(HardwareError::Registers(Error::I2c(ErrorKind::Bus)));
    assert_eq!(fault.unwrap_err().kind, expected);
    bus.done();
}

#[test]
fn absent_streams_give_eof() {
    let body = "serial_write_byte=1\nIF EOF THEN usera=1\nlcd_write_data_byte=1\n\
                IF EOF THEN userb=1\nWRCMD i2c_transfer,1,usera,0,usera\nIF EOF THEN userc=1";
    assert_eq!(run(&mut Peripherals::new(), body), [1, 1, 1, 0]);
}
