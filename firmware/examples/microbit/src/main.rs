//! The monitor on a micro:bit v1. A host uploads Program Macros over the USB serial port, and the
//! macro prints and receives on the same port. `cargo run --release` starts it in QEMU.

#![no_std]
#![no_main]

mod flash;

use core::cell::RefCell;
use core::num::NonZeroU32;
use core::ops::Range;

use hal_adapters::clock::{MicrosClock, TickClock};
use hal_adapters::monitor::{Monitor, Policy, VfdEngine};
use hal_adapters::serial::SerialPipe;
use nrf51_hal::gpio::{Level, p0};
use nrf51_hal::uart::{Baudrate, Parity, Pins, Uart};
use nrf51_hal::{Timer, pac};
use panic_halt as _;

/// What `memory.x` leaves free. It holds a program and a copy of the one before.
const PROGRAM_FLASH: Range<u32> = 240 * 1024..256 * 1024;
const TIMER_HZ: NonZeroU32 = NonZeroU32::new(1_000_000).unwrap();
/// So many instructions take less time than the UART's FIFO of six bytes takes to fill.
const BUDGET: u32 = 100;

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: Nothing has taken the peripherals before.
    let chip = unsafe { pac::Peripherals::steal() };
    let pins = p0::Parts::new(chip.GPIO);
    let txd = pins.p0_24.into_push_pull_output(Level::High).degrade();
    let rxd = pins.p0_25.into_floating_input().degrade();
    let pins = Pins { rxd, txd, cts: None, rts: None };
    let uart = Uart::new(chip.UART0, pins, Parity::EXCLUDED, Baudrate::BAUD9600);
    // The HAL sends a first byte before it enables the UART, which QEMU ignores. Without one the
    // transmitter never becomes ready. SAFETY: Any byte may be written to TXD.
    unsafe { (*pac::UART0::ptr()).txd.write(|txd| txd.bits(0)) };
    let mut timer = Timer::periodic(chip.TIMER0);
    timer.start(u32::MAX);
    let flash = flash::Flash(chip.NVMC);

    // Quartet begins here.
    let ticks = RefCell::new(TickClock::new(|| timer.read(), TIMER_HZ, 32));
    let clock = MicrosClock::new(|| ticks.borrow_mut().now_us());
    let pipe = SerialPipe::new();
    let board = vfd_macro::Board::new().with_clock(clock).with_serial(&pipe).with_commands(&pipe);
    let mut engine = VfdEngine::new(board);
    let policy = Policy::new().with_guard_ms(50).with_timeout_ms(10_000).with_trial_ms(2000);
    #[cfg(feature = "signed")]
    let policy = policy.with_key(include_bytes!(env!("QUARTET_KEY")));
    let mut buffer = [0; 4096];
    let monitor = Monitor::new(scp::Node::ANY, &mut buffer).with_policy(policy);
    let mut monitor = monitor.with_flash(flash, PROGRAM_FLASH);
    let mut board = scp::Board::new().with_serial(uart).with_clock(clock);
    loop {
        // The monitor goes on after a fault of the UART.
        let _ = monitor.run_shared(&mut board, &pipe, &mut [&mut engine], BUDGET);
    }
}
