//! The simulated UART has to be unkind, or the tests that stand on it prove nothing.

use embedded_io::{ErrorKind, Read, ReadReady, Write, WriteReady};
use hal_adapters::clock::VirtualClock;
use hal_adapters::serial::sim::{Quirk, SimUart};

/// Ten bits at 9600 baud.
const BYTE_US: u64 = 1042;

fn read(uart: &mut SimUart) -> Result<Vec<u8>, ErrorKind> {
    let mut bytes = [0; 8];
    uart.read(&mut bytes).map(|len| bytes[..len].to_vec())
}

#[test]
fn a_full_transmitter_blocks_for_a_byte_time() {
    let clock = VirtualClock::new();
    let mut uart = SimUart::new(&clock, 9600, 2);
    assert_eq!((uart.write(b"abc"), uart.write_ready()), (Ok(2), Ok(false)));
    assert_eq!(clock.next_event_us(), Some(BYTE_US));
    assert_eq!((uart.write(b"c"), uart.blocked_us()), (Ok(1), BYTE_US));
    assert_eq!(uart.host().received(), b"a");
    assert_eq!((uart.flush(), uart.blocked_us()), (Ok(()), 3 * BYTE_US));
    assert_eq!(uart.host().received(), b"abc");
}

#[test]
fn a_framing_error_takes_the_place_of_a_byte() {
    let clock = VirtualClock::new();
    let mut uart = SimUart::new(&clock, 9600, 8);
    uart.host().send_at(100, b"ab");
    uart.host().send_framing_error();
    uart.host().send(b"d");
    clock.advance_us(100 + 3 * BYTE_US);
    assert_eq!(read(&mut uart), Ok(b"ab".to_vec()));
    assert_eq!(read(&mut uart), Err(ErrorKind::InvalidData));
    assert_eq!(uart.read_ready(), Ok(false));
    assert_eq!((read(&mut uart), uart.blocked_us()), (Ok(b"d".to_vec()), BYTE_US));
    assert_eq!(read(&mut uart), Err(ErrorKind::TimedOut));
}

#[test]
fn an_overrun_loses_the_newest_bytes() {
    let clock = VirtualClock::new();
    let mut uart = SimUart::new(&clock, 9600, 2).with_quirk(Quirk::ReportsOverrun);
    uart.host().send(b"abcde");
    clock.advance_us(5 * BYTE_US);
    assert_eq!(read(&mut uart), Err(ErrorKind::Other));
    assert_eq!((read(&mut uart), uart.lost()), (Ok(b"ab".to_vec()), 3));
}

#[test]
fn a_busy_transmitter_may_take_nothing() {
    let mut uart = SimUart::new(&VirtualClock::new(), 9600, 1).with_quirk(Quirk::ZeroWhenBusy);
    assert_eq!([uart.write(b"a"), uart.write(b"b")], [Ok(1), Ok(0)]);
    assert_eq!((uart.host().drain(), uart.blocked_us()), (b"a".to_vec(), 0));
}

#[test]
fn a_buffering_transmitter_waits_for_a_flush() {
    let mut uart = SimUart::new(&VirtualClock::new(), 9600, 2).with_quirk(Quirk::HoldsUntilFlush);
    assert_eq!(uart.write(b"ab"), Ok(2));
    assert_eq!((uart.host().drain(), uart.write_ready()), (vec![], Ok(false)));
    assert_eq!((uart.flush(), uart.write_ready()), (Ok(()), Ok(true)));
    assert_eq!(uart.host().received(), b"ab");
}

#[test]
fn a_host_can_pause_the_transmitter() {
    let clock = VirtualClock::new();
    let mut uart = SimUart::new(&clock, 9600, 1);
    uart.host().set_paused(true);
    assert_eq!([uart.write(b"a"), uart.write(b"b")], [Ok(1), Err(ErrorKind::TimedOut)]);
    clock.advance_us(5000);
    uart.host().set_paused(false);
    assert_eq!((uart.host().drain(), clock.now_us()), (b"a".to_vec(), 5000 + BYTE_US));
}

#[test]
fn an_ideal_uart_takes_no_time() {
    let clock = VirtualClock::new();
    let mut uart = SimUart::ideal(&clock);
    uart.host().send(b"in");
    assert_eq!((read(&mut uart), uart.write(&[7; 1000])), (Ok(b"in".to_vec()), Ok(1000)));
    assert_eq!((uart.host().received(), clock.now_us()), (vec![7; 1000], 0));
}
