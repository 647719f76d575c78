//! The timer, the two events and `WAIT`. A tick is 50 µs here, and an instruction 1 µs.

use crate::rig::{World, run_in, run_source};

const HANDLERS: &str = "
    END
    EVENT tick
        PRINT 't'
        A++
    END EVENT
    EVENT edge
        PRINT 'p'
        B++
        IF B = 2 THEN OFF PORT0
    END EVENT";

fn printed(source: &str) -> String {
    run_source(&format!("{source}{HANDLERS}")).world.text()
}

#[test]
fn the_timer_reloads_without_drifting() {
    let outcome =
        run_source(&format!("TIMER = 2\nON TIMER CALL tick\nENABLE\nWHILE A < 3\nWEND{HANDLERS}"));
    assert_eq!(outcome.world.printed, [(100, b't'), (200, b't'), (300, b't')]);
}

#[test]
fn the_counter_falls_to_one_and_zero_means_one() {
    assert_eq!(
        printed("PRINT TIMER\nTIMER = 4\nPRINT TIMER\nWAIT\nPRINT TIMER\nTIMER = 0\nPRINT TIMER"),
        "\0\x04\x02\x01"
    );
}

#[test]
fn a_wait_ends_at_the_second_tick() {
    let outcome = run_source("WAIT\nPRINT 1\nWAIT\nPRINT 2\nEND");
    assert_eq!(outcome.world.printed, [(101, 1), (201, 2)]);
}

#[test]
fn one_timer_request_waits_for_enable_unless_it_is_switched_off() {
    let expired = "TIMER = 1\nON TIMER CALL tick\nWAIT\nWAIT\nPRINT '.'\n";
    assert_eq!(printed(&format!("{expired}ENABLE")), ".t");
    assert_eq!(printed(&format!("{expired}OFF TIMER\nON TIMER CALL tick\nENABLE")), ".");
}

#[test]
fn the_timer_goes_first_and_a_port_condition_is_a_level() {
    assert_eq!(
        printed("TIMER = 2\nON TIMER CALL tick\nON PORT0 & 0x80 = 0 CALL edge\nWAIT\nENABLE"),
        "tpp"
    );
}

#[test]
fn an_input_is_seen_at_the_instruction_after_it_changes() {
    let world = World { pins_rise_us: Some(77), ..World::default() };
    let outcome = run_in(
        world,
        &format!("ON PORT0 & 0x80 != 0 CALL edge\nENABLE\nWHILE B = 0\nWEND{HANDLERS}"),
    );
    assert_eq!(outcome.world.printed[0], (77, b'p'));
}

#[test]
fn an_event_counts_as_a_level() {
    let deep = "ON PORT0 = 0 CALL edge\ndown: C++\nIF C < 9 THEN CALL down\nENABLE";
    let outcome = run_source(&format!("{deep}{HANDLERS}"));
    assert_eq!((outcome.ending, outcome.call_depth), ("call-stack-overflow", 8));
}
