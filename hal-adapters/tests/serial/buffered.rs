//! `BufferedSerial` over each kind of UART that a HAL offers.

use std::num::NonZeroU32;

use embedded_hal_mock::eh1::serial::{Mock, Transaction};
use embedded_hal_nb::{nb, serial};
use embedded_io::{ErrorKind, Read, ReadReady, Write, WriteReady};
use hal_adapters::clock::VirtualClock;
use hal_adapters::serial::sim::{Quirk, SimUart};
use hal_adapters::serial::{
    BufferedSerial, DriverError, Flushed, Io06, Nb, Paced, ReadyWhen, Receive, Split, Transmit,
    Unconnected,
};
use vfd_macro::{Board, Status, Vm};

use crate::{echo_macro, letters};

const BAUD: NonZeroU32 = NonZeroU32::new(9600).unwrap();

/// Echoes a burst through a macro and a UART one byte deep. Nothing may be lost or block.
#[track_caller]
fn assert_echoes<U: Receive + Transmit>(wrap: impl FnOnce(SimUart, VirtualClock) -> U) {
    let (clock, text) = (VirtualClock::new(), letters(500));
    let uart = SimUart::new(&clock, BAUD.get(), 1);
    let serial = BufferedSerial::new(wrap(uart.clone(), clock.clone()));
    let (code, mut board) = (echo_macro(text.len()), Board::new().with_serial(&serial));
    let mut vm = Vm::new(code.bytes());
    uart.host().send(&text);
    while vm.run(&mut board, 100).unwrap() != Status::Finished || serial.is_sending() {
        serial.poll().unwrap();
        clock.advance_us(100);
        assert!(clock.now_us() < 1_000_000, "it is stuck");
    }
    assert_eq!((uart.host().drain(), uart.lost(), uart.blocked_us()), (text, 0, 0));
}

#[test]
fn a_uart_with_all_four_traits() {
    assert_echoes(|uart, _| uart);
}

#[test]
fn a_uart_with_no_write_ready() {
    assert_echoes(|uart, clock| Paced::new(uart, BAUD, move || clock.now_us()));
}

#[test]
fn halves_whose_transmitter_is_full_until_flushed() {
    assert_echoes(|uart, clock| {
        let transmitter = uart.clone().with_quirk(Quirk::FullUntilFlush);
        Split(uart, Paced::new(transmitter, BAUD, move || clock.now_us()))
    });
}

#[test]
fn halves_that_say_in_their_own_way_when_they_are_ready() {
    assert_echoes(|uart, _| {
        let transmitter = ReadyWhen::new(uart.clone().with_quirk(Quirk::ZeroWhenBusy), |_| true);
        Split(ReadyWhen::new(uart, |uart| uart.read_ready().unwrap()), transmitter)
    });
}

#[test]
fn a_writer_that_holds_bytes_back_is_flushed() {
    let uart = SimUart::ideal(&VirtualClock::new()).with_quirk(Quirk::HoldsUntilFlush);
    let serial = BufferedSerial::new(Flushed(uart.clone()));
    let mut board = scp::Board::new().with_serial(&serial);
    uart.host().send(br"\0V");
    scp::Device::new(scp::Node::ANY).run(&mut board, 16).unwrap();
    assert_eq!((uart.host().received(), serial.is_sending()), (b"v".to_vec(), false));
}

#[test]
fn embedded_io_06() {
    let mut sent = [0; 2];
    let receiver = ReadyWhen::new(Io06(&b"ab"[..]), |_| true);
    let serial =
        BufferedSerial::new(Split(receiver, ReadyWhen::new(Io06(&mut sent[..]), |_| true)));
    let (code, mut board) = (echo_macro(2), Board::new().with_serial(&serial));
    assert_eq!(Vm::new(code.bytes()).run(&mut board, 100), Ok(Status::Finished));
    assert_eq!((&serial).write(b"c"), Ok(1));
    assert_eq!(serial.poll(), Err(DriverError(embedded_io_06::SliceWriteError::Full)));
    assert_eq!(&sent, b"ab");
}

#[test]
fn embedded_hal_nb() {
    let overrun = serial::ErrorKind::Overrun;
    let mut receiver = Mock::new(&[
        Transaction::read(b'a'),
        Transaction::read_error(nb::Error::Other(overrun)),
        Transaction::read(b'b'),
        Transaction::read_error(nb::Error::WouldBlock),
    ]);
    let serial = BufferedSerial::new(Split(Nb(&mut receiver), Unconnected));
    let mut bytes = [0; 3];
    assert_eq!(((&serial).read(&mut bytes), &bytes), (Ok(2), b"ab\0"));
    assert_eq!(serial.take_receive_error(), Some(overrun));
    receiver.done();

    let mut transmitter = Mock::new(&[
        Transaction::write_error(b'c', nb::Error::WouldBlock),
        Transaction::write(b'c'),
        Transaction::flush_error(nb::Error::WouldBlock),
        Transaction::flush(),
    ]);
    let serial = BufferedSerial::new(Split(Unconnected, Nb(&mut transmitter)));
    assert_eq!((&serial).write(b"c"), Ok(1));
    assert_eq!(
        [(); 2].map(|()| serial.poll().map(|()| serial.is_sending())),
        [Ok(true), Ok(false)]
    );
    transmitter.done();
}

#[test]
fn a_framing_error_costs_one_byte_and_is_kept() {
    let uart = SimUart::ideal(&VirtualClock::new());
    uart.host().send(b"a");
    uart.host().send_framing_error();
    uart.host().send(b"c");
    let (serial, mut bytes) = (BufferedSerial::new(uart), [0; 3]);
    assert_eq!(((&serial).read(&mut bytes), &bytes), (Ok(2), b"ac\0"));
    assert_eq!([(); 2].map(|()| serial.take_receive_error()), [Some(ErrorKind::InvalidData), None]);
}

#[test]
fn a_full_buffer_leaves_the_rest_in_the_uart() {
    let uart = SimUart::ideal(&VirtualClock::new());
    uart.host().send(&letters(100));
    let (serial, mut bytes) = (BufferedSerial::<_, 5>::sized(uart), [0; 100]);
    (&serial).read_exact(&mut bytes).unwrap();
    assert_eq!(bytes.to_vec(), letters(100));
}

#[test]
fn the_end_of_the_input_is_passed_on() {
    let serial = BufferedSerial::new(Split(ReadyWhen::new(&b"x"[..], |_| true), Unconnected));
    let mut board = scp::Board::new().with_serial(&serial);
    assert_eq!(scp::Device::new(scp::Node::ANY).run(&mut board, 16), Ok(scp::Status::Finished));
}

#[test]
fn write_and_flush_block_as_embedded_io_asks() {
    let uart = SimUart::new(&VirtualClock::new(), 9600, 1).with_quirk(Quirk::ZeroWhenBusy);
    let mut serial = &BufferedSerial::<_, 4>::sized(uart.clone());
    serial.write_all(&letters(20)).unwrap();
    assert_eq!((serial.flush(), serial.write_ready()), (Ok(()), Ok(true)));
    assert_eq!(uart.host().received(), letters(20));
}
