//! An engine that awaits a `SerialPipe`.

use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Wake, Waker};

use embassy_futures::{select::select, yield_now};
use embedded_io::ErrorKind;
use hal_adapters::clock::VirtualClock;
use hal_adapters::serial::SerialPipe;
use hal_adapters::serial::sim::{Quirk, SimUart};
use vfd_macro::{Board, Status, Vm};

use crate::{echo_macro, letters};

struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// Polls `task` only when it has been woken, and says how often that was.
fn execute(task: impl Future, clock: &VirtualClock, uart: &SimUart) -> usize {
    let woken = Arc::new(Woken(AtomicBool::new(true)));
    let (mut task, waker) = (pin!(task), Waker::from(woken.clone()));
    for polls in 1..100_000 {
        while !woken.0.swap(false, Ordering::Relaxed) {
            clock.advance_to(clock.next_event_us().expect("the task would sleep for ever"));
            uart.interrupt();
        }
        if task.as_mut().poll(&mut Context::from_waker(&waker)).is_ready() {
            return polls;
        }
    }
    panic!("the task spins");
}

async fn echo<const N: usize>(pipe: &SerialPipe<N>, count: usize) {
    let (code, mut board) = (echo_macro(count), Board::new().with_serial(pipe));
    let mut vm = Vm::new(code.bytes());
    loop {
        match vm.run(&mut board, 100).unwrap() {
            Status::Finished if !pipe.is_sending() => return,
            Status::Finished | Status::Blocked(_) => pipe.changed().await,
            _ => yield_now().await,
        }
    }
}

#[test]
fn a_blocked_engine_is_woken_only_by_its_uart() {
    let (clock, text) = (VirtualClock::new(), letters(300));
    let (uart, pipe) = (SimUart::new(&clock, 9600, 1), SerialPipe::<4>::sized());
    uart.host().send_at(60_000_000, &text);
    let serve = pipe.serve(uart.clone(), uart.clone(), |error| panic!("{error:?}"));
    let polls = execute(select(echo(&pipe, text.len()), serve), &clock, &uart);
    assert!(polls <= 4 * text.len(), "{polls} polls");
    assert_eq!((uart.host().received(), uart.lost(), uart.blocked_us()), (text, 0, 0));
}

#[test]
fn a_buffering_writer_is_flushed_and_a_damaged_byte_reported() {
    let (clock, mut errors) = (VirtualClock::new(), Vec::new());
    let uart = SimUart::new(&clock, 9600, 8).with_quirk(Quirk::HoldsUntilFlush);
    uart.host().send(b"a");
    uart.host().send_framing_error();
    uart.host().send(b"c");
    let pipe = SerialPipe::new();
    let serve = pipe.serve(uart.clone(), uart.clone(), |error| errors.push(error));
    execute(select(echo(&pipe, 2), serve), &clock, &uart);
    assert_eq!((uart.host().received(), uart.blocked_us()), (b"ac".to_vec(), 0));
    assert_eq!(errors, [ErrorKind::InvalidData]);
}

#[test]
fn serving_ends_with_the_transmitters_error() {
    let (pipe, mut sent) = (SerialPipe::new(), [0; 1]);
    embedded_io::Write::write_all(&mut &pipe, b"ab").unwrap();
    let error = embassy_futures::block_on(pipe.serve(&b""[..], &mut sent[..], drop));
    assert_eq!((error, sent, pipe.is_sending()), (embedded_io::SliceWriteError::Full, *b"a", true));
}
