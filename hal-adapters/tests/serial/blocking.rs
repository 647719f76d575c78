//! `run_blocking` is the whole loop, on unkind UARTs and clocks.

use std::num::NonZeroU32;

use ae_vm::registers::USER_BYTES;
use hal_adapters::ae::Peripherals;
use hal_adapters::clock::{TickClock, VirtualClock};
use hal_adapters::pe0003::{BufferedConsole, SerialConsole};
use hal_adapters::serial::sim::{Quirk, SimUart};

use crate::{bas, letters, pes, vfd};

const LONG_TEXT: &str = "more than a FIFO holds";

fn run_script(source: &str, console: impl pe0003_vm::hal::Console, clock: &VirtualClock) {
    let (script, mut board) = (pes(source), pe0003_vm::Board::new().with_console(console));
    let mut vm = pe0003_vm::Vm::new(script.program(), [0; 8]).unwrap();
    assert!(vm.run_blocking(&mut board, &mut clock.clone()).is_ok());
}

/// Gives the first user byte.
fn run_ae(body: &str, uart: &SimUart, clock: &VirtualClock) -> u8 {
    let peripherals = Peripherals::new().with_serial(uart.clone());
    let mut board = ae_vm::Board::new().with_clock(clock.clone()).with_registers(peripherals);
    let (program, mut byte) = (bas(body), [0]);
    let mut vm = ae_vm::Vm::new(program.bytes());
    vm.run_blocking(&mut board, &mut clock.clone()).unwrap();
    vm.read(&mut board, USER_BYTES.address, &mut byte).unwrap();
    byte[0]
}

fn run_macro(source: &str, uart: &SimUart, clock: &VirtualClock) {
    let board = vfd_macro::Board::new().with_clock(clock.clone());
    let mut board = board.with_commands(uart.clone()).with_serial(uart.clone());
    vfd_macro::Vm::new(vfd(source).bytes()).run_blocking(&mut board, &mut clock.clone()).unwrap();
}

#[test]
fn all_output_has_arrived_at_the_end_whatever_the_uart_is_like() {
    let script = format!(" disp \"{LONG_TEXT}\"\n stop");
    let (line, digits) = (format!("{LONG_TEXT}\n"), "serial_number(12345)\n".repeat(2));
    for quirk in [Quirk::ZeroWhenBusy, Quirk::HoldsUntilFlush, Quirk::FullUntilFlush] {
        let clock = VirtualClock::new();
        let sent_by = |run: &dyn Fn(SimUart)| {
            let uart = SimUart::new(&clock, 9600, 4).with_quirk(quirk);
            run(uart.clone());
            String::from_utf8(uart.host().received()).unwrap()
        };
        let small = |uart| BufferedConsole::new(uart).with_buffer::<5>();
        assert_eq!(sent_by(&|it| run_script(&script, SerialConsole::new(it), &clock)), line);
        assert_eq!(sent_by(&|it| run_script(&script, BufferedConsole::new(it), &clock)), line);
        assert_eq!(sent_by(&|it| run_script(&script, small(it), &clock)), line);
        assert_eq!(sent_by(&|it| _ = run_ae(&digits, &it, &clock)), "1234512345");
        let print = format!("PRINT \"{LONG_TEXT}\"\nEND");
        assert_eq!(sent_by(&|it| run_macro(&print, &it, &clock)), LONG_TEXT);
    }
}

#[test]
fn a_macro_keeps_what_arrives_in_a_wait() {
    let clock = VirtualClock::new();
    let uart = SimUart::new(&clock, 9600, 1);
    uart.host().send(&letters(10));
    run_macro("WAIT\nFOR I = 1 TO 10\n SERIAL = SERIAL\nNEXT\nEND", &uart, &clock);
    assert_eq!(uart.host().received(), letters(10));
}

#[test]
fn a_framing_error_costs_an_ae_program_one_byte() {
    let clock = VirtualClock::new();
    let uart = SimUart::new(&clock, 9600, 1);
    uart.host().send(&[1]);
    uart.host().send_framing_error();
    uart.host().send(&[2]);
    let body = "WAIT 5\nusera = serial_read_byte\nuserb = serial_read_byte\nusera += userb";
    assert_eq!(run_ae(body, &uart, &clock), 3);
}

#[test]
fn ae_countdowns_count() {
    let clock = VirtualClock::new();
    let body = "nbytes = 1\nuser_array[0] = 5\nWAIT 600\nusera = user_array[0]";
    assert_eq!(run_ae(body, &SimUart::ideal(&clock), &clock), 3);
}

#[test]
fn an_ae_sleep_is_short_while_output_is_queued() {
    let clock = VirtualClock::new();
    let uart = SimUart::new(&clock, 9600, 1);
    let peripherals = Peripherals::new().with_serial(uart.clone());
    let mut board = ae_vm::Board::new().with_clock(clock.clone()).with_registers(peripherals);
    let program = bas("serial_number(12345)\nWAIT 256");
    let mut vm = ae_vm::Vm::new(program.bytes());
    while let Ok(ae_vm::Status::Sleeping { until_us }) = vm.run(&mut board, 10_000)
        && until_us < 100_000
    {
        clock.advance_to(until_us);
    }
    assert_eq!(uart.host().drain(), b"12345");
}

/// The counter has 16 bits at 8 MHz, so it wraps every 8 ms.
#[test]
fn every_engine_sleeps_past_the_period_of_a_tick_clock() {
    type Ticks<'a> = TickClock<&'a dyn Fn() -> u32>;
    let elapsed_ms = |run: &dyn Fn(Ticks<'_>, &mut VirtualClock)| {
        let time = VirtualClock::new();
        let read = || (time.now_us() * 8) as u32;
        run(TickClock::new(&read, NonZeroU32::new(8_000_000).unwrap(), 16), &mut time.clone());
        time.now_us() / 1000
    };
    let script = elapsed_ms(&|clock, time| {
        let (script, mut board) =
            (pes(" delay 500\n stop"), pe0003_vm::Board::new().with_clock(clock));
        let mut vm = pe0003_vm::Vm::new(script.program(), [0; 8]).unwrap();
        while let Ok(pe0003_vm::Status::Sleeping { until_us }) = vm.run(&mut board, 9) {
            time.advance_to(until_us);
        }
    });
    let program = elapsed_ms(&|clock, time| {
        let (program, mut board) = (bas("WAIT 128"), ae_vm::Board::new().with_clock(clock));
        let mut vm = ae_vm::Vm::new(program.bytes());
        while let Ok(ae_vm::Status::Sleeping { until_us }) = vm.run(&mut board, 9) {
            time.advance_to(until_us);
        }
    });
    let code = elapsed_ms(&|clock, time| {
        let (mut vm, mut board) =
            (vfd_macro::Vm::new(b"WTBK"), vfd_macro::Board::new().with_clock(clock));
        while let Ok(vfd_macro::Status::Sleeping { until_us }) = vm.run(&mut board, 9) {
            time.advance_to(until_us);
        }
    });
    assert_eq!([script, program, code], [500, 500, 28]);
}
