//! The programs in `examples/ae`.

use crate::support::Chip;

fn example(name: &str) -> Chip {
    let path = format!("{}/../examples/ae/{name}.bas", env!("CARGO_MANIFEST_DIR"));
    let chip = Chip::start(&std::fs::read_to_string(path).unwrap());
    assert!(chip.compiled.warnings().is_empty(), "{}", chip.compiled.warnings());
    chip
}

#[test]
fn the_thermostat_switches_outside_its_margin() {
    let mut thermostat = example("thermostat");
    let heater = [495_u16, 480, 505, 520, 495].map(|reading| {
        thermostat.peripherals.set(0x7F00, &reading.to_be_bytes());
        thermostat.run_for_ms(3000);
        thermostat.values("pio")[1]
    });
    assert_eq!(heater, [0, 1, 1, 0, 0]);
    assert_eq!(thermostat.value("SWITCH_COUNT"), 1);
}

#[test]
fn the_relay_ignores_a_bounce_and_holds_for_five_seconds_after_the_last_push() {
    let mut light = example("relay");
    let timeline = [(1, 10), (0, 100), (1, 100), (0, 3000), (1, 100), (0, 4800), (0, 300)];
    let relay = timeline.map(|(button, milliseconds)| {
        light.peripherals.set(0x7900, &[button]);
        light.run_for_ms(milliseconds);
        light.value("RELAY")
    });
    assert_eq!(relay, [0, 0, 1, 1, 1, 1, 0]);
}

#[test]
fn the_servo_goes_to_both_ends_and_parks() {
    let mut servo = example("servo");
    let mut pulses = Vec::new();
    for _ in 0..300 {
        servo.run_for_ms(10);
        pulses.push(servo.value("duty1c0"));
    }
    pulses.dedup();
    let (out, back, park) = ((1020..=2000).step_by(20), (50..100).rev(), (1020..=1500).step_by(20));
    assert_eq!(pulses, out.chain(back.map(|step| step * 20)).chain(park).collect::<Vec<_>>());
    assert_eq!([servo.value("tpm1c"), servo.value("period1")], [4, 20_000]);
}

#[test]
fn the_echo_waits_for_input_and_stops_at_a_full_stop() {
    let mut echo = example("echo");
    for part in ["Hi ", "there. more"] {
        echo.peripherals.input.extend(part.bytes());
        echo.run_for_ms(100);
    }
    assert_eq!(echo.output(), "HI THERE. (9 bytes)\r\n");
}
