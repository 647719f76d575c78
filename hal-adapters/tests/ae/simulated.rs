use ae_vm::Status;
use ae_vm::registers::{USER_ARRAY, USER_BYTES};
use hal_adapters::ae::sim::{Change, Chip, Input};
use hal_adapters::clock::VirtualClock;

use crate::program;

fn chip(body: &str) -> Chip {
    Chip::new(&program(body), VirtualClock::new())
}

fn bytes<const N: usize>(chip: &mut Chip, address: u16) -> [u8; N] {
    let mut bytes = [0; N];
    chip.vm.read(&mut chip.board, address, &mut bytes).unwrap();
    bytes
}

fn user_bytes_at<const N: usize>(chip: &mut Chip, moment_us: u64) -> [u8; N] {
    chip.run_until(moment_us).unwrap();
    bytes(chip, USER_BYTES.address)
}

#[test]
fn the_outside_drives_a_pin_unless_it_is_an_output() {
    let mut chip = chip(
        "pio[2]=1\nusera=pio[2]\nWAIT 1\nuserb=pio[2]\npiodir[2]=1\nuserc=pio[2]\nuserd=adc[3]",
    );
    chip.schedule(1000, Input::Pin { pin: 2, level: false });
    chip.schedule(1000, Input::Analog { channel: 3, reading: 77 });
    chip.schedule(1000, Input::Pin { pin: 200, level: true });
    assert_eq!(user_bytes_at(&mut chip, 10_000), [1, 0, 1, 77]);
}

#[test]
fn no_pulse_is_lost_while_the_program_sleeps() {
    let mut chip = chip(
        "ecount[17]=1\nWAIT 256\nusera=count[17]\nuserb=latch[17]\nuserc=latch[0]\n\
         clatch=1\nuserd=latch[17]",
    );
    chip.schedule(0, Input::Pin { pin: 0, level: true });
    for edge in 0..200 {
        chip.schedule(100 + edge, Input::Pin { pin: 17, level: edge % 2 == 0 });
    }
    assert_eq!(user_bytes_at(&mut chip, 2_000_000), [100, 1, 0, 0]);
}

#[test]
fn the_comparator_latches_a_change() {
    let mut chip = chip("acmpe=1\nusera=acmplatch\nWAIT 1\nuserb=acmpo\nuserc=acmplatch");
    chip.schedule(500, Input::Comparator(true));
    chip.schedule(600, Input::Comparator(false));
    assert_eq!(user_bytes_at(&mut chip, 10_000), [0, 0, 1]);
}

#[test]
fn the_clock_counts_on_from_what_was_written() {
    let mut chip = chip("WAIT 768\nusera=rtch\nrtch=100\nWAIT 640\nuserb=rtch\nuserc=rtcl");
    assert_eq!(user_bytes_at(&mut chip, 6_000_000), [3, 102, 128]);
}

#[test]
fn countdowns_stop_at_zero_and_start_when_enabled() {
    let mut chip = chip("WAIT 1280\nuser_array[0]=2\nuser_array[1]=9\nuser_array[2]=9\nnbytes=2");
    chip.run_until(8_000_000).unwrap();
    assert_eq!(bytes(&mut chip, USER_ARRAY.address), [0, 6, 9]);
    chip.run_until(1_000_000_000).unwrap();
    assert_eq!(bytes(&mut chip, USER_ARRAY.address), [0, 0, 9]);
}

#[test]
fn any_split_of_the_budget_gives_the_same_waves() {
    let waves = |budget| {
        let mut chip = chip(
            "nbytes=1\nuser_array[0]=1\nWAIT 255\nDO\npio[1]=pio[0]\nWHILE user_array[0]<>0\npio[2]=1",
        );
        chip.schedule(998_000, Input::Pin { pin: 0, level: true });
        chip.take_changes();
        loop {
            match chip.run(budget).unwrap() {
                Status::Finished => return chip.take_changes(),
                Status::Sleeping { until_us } => chip.board.clock.advance_to(until_us),
                _ => {}
            }
        }
    };
    let stepped = waves(1);
    assert_eq!(stepped[0], (998_000, Change::Pins(0b001)));
    assert!(matches!(stepped[2..], [(1_000_000..1_000_010, Change::Pins(0b111))]), "{stepped:?}");
    for budget in [2, 7, 1000, u32::MAX] {
        assert_eq!(waves(budget), stepped);
    }
}

#[test]
fn the_serial_port_the_lcd_and_pwm_can_be_seen() {
    let mut chip = chip(
        "serial_write_byte=serial_read_byte\nlcd_write_data_byte=\"L\"\n\
         tpm2c=$84\nperiod2=20000\nduty2c1=1500",
    );
    chip.serial().input.push_back(b'S');
    chip.run_until(100).unwrap();
    assert_eq!(chip.serial().output, b"S");
    assert_eq!(chip.lcd(), b"L");
    let pulse = chip.pulse(3);
    assert_eq!((pulse.prescaler, pulse.period, pulse.duty), (16, 20_000, 1500));
}

#[test]
fn starvation_is_claimed_only_when_nothing_else_can_happen() {
    let poll = "DO\nusera=serial_read_byte\n";
    let cases = [
        (format!("{poll}WHILE EOF"), true),
        (format!("{poll}WAIT 3\nWHILE TRUE"), true),
        (format!("{poll}userm+=1\nWHILE TRUE"), false),
        (format!("{poll}WHILE rtch<9999"), false),
        (format!("{poll}serial_write_byte=1\nWHILE TRUE"), false),
        (format!("nbytes=1\nuser_array[0]=200\n{poll}WHILE user_array[0]<>0"), false),
        ("DO\nWHILE TRUE".into(), false),
    ];
    for (body, expected) in cases {
        let mut chip = chip(&body);
        let is_starved = (0..200).any(|_| {
            if let Status::Sleeping { until_us } = chip.run(100).unwrap() {
                chip.board.clock.advance_to(until_us);
            }
            chip.is_starved()
        });
        assert_eq!(is_starved, expected, "{body}");
    }
}
