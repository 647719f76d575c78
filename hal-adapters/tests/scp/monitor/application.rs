//! What the firmware round the monitor can do.

use embedded_hal::digital::ErrorKind;
use hal_adapters::ae::Peripherals;
use hal_adapters::ae::sim::Line;
use hal_adapters::clock::VirtualClock;
use hal_adapters::monitor::{AeEngine, Engine, Monitor, Pe0003Engine, ProgramState, VfdEngine};
use hal_adapters::port::Port;
use hal_adapters::scp::RamEeprom;
use scp::{Board, Node};

use super::{Bench, script};

/// `NOP`, and a branch to itself.
const ENDLESS_AE: &[u8] = &[0x11, 0x20, 0x00];

/// Runs a program, and then has a host send `commands`.
fn serve(engine: &mut dyn Engine, program: &[u8], commands: &str) -> Monitor<[u8; 256]> {
    let mut eeprom = [0xFF; 256];
    eeprom[..program.len()].copy_from_slice(program);
    let mut board = Board::new().with_serial(Line::default()).with_i2c(RamEeprom::new(eeprom));
    let mut monitor = Monitor::new(Node::ANY, [0; 256]);
    for commands in ["", commands] {
        board.serial.input.extend(commands.bytes());
        for _ in 0..20 {
            monitor.run(&mut board, &mut [engine], 10).unwrap();
        }
    }
    monitor
}

#[test]
fn a_reset_does_to_each_board_what_the_application_says() {
    // The programs take microseconds, so the seconds count the resets.
    const SECOND_US: u64 = 1_000_000;
    let board = pe0003_vm::Board::new().with_clock(VirtualClock::new());
    let mut pe0003 = Pe0003Engine::new(board, [0; 8]);
    pe0003.on_reset(|board| board.clock.advance_us(SECOND_US));
    serve(&mut pe0003, &script(" stop"), r"\0W");

    let mut ae = AeEngine::with_own_registers(ae_vm::Board::new().with_clock(VirtualClock::new()));
    ae.on_reset(|board| board.clock.advance_us(SECOND_US));
    serve(&mut ae, ENDLESS_AE, r"\0W");

    let mut vfd = VfdEngine::new(vfd_macro::Board::new().with_clock(VirtualClock::new()));
    vfd.on_reset(|board| board.clock.advance_us(SECOND_US));
    serve(&mut vfd, b"BK", r"\0W");

    let clocks = [pe0003.board.clock, ae.board.clock, vfd.board.clock];
    assert_eq!(clocks.map(|clock| clock.now_us() / SECOND_US), [1; 3]);
}

#[test]
fn a_part_that_fails_in_the_background_is_reported_and_stops_no_process() {
    struct Broken;

    impl Port for Broken {
        type Error = ErrorKind;

        fn drive(&mut self, _: u16, _: u16) -> Result<(), ErrorKind> {
            Ok(())
        }

        fn sense(&mut self) -> Result<u16, ErrorKind> {
            Err(ErrorKind::Other)
        }
    }

    let board = ae_vm::Board::new().with_registers(Peripherals::new().with_pins(Broken));
    let mut ae = AeEngine::new(board);
    assert_eq!(serve(&mut ae, ENDLESS_AE, "").program_state(), ProgramState::Ready);
    assert_eq!(ae.background_error(), Some(&hal_adapters::ae::Error::Pins(ErrorKind::Other)));
    assert!(ae.fault().is_none());
}

#[test]
fn the_application_pauses_the_program_until_a_host_resumes_it() {
    let bench = Bench::pe0003("again jmp again\n");
    let steps = || bench.0.borrow().monitor.steps();
    bench.pass_ms(1);
    bench.0.borrow_mut().monitor.device_mut().pause();
    let paused_at = steps();
    bench.pass_ms(1);
    assert_eq!(steps(), paused_at);
    bench.ask(r"\0O");
    assert!(steps() > paused_at);
}
