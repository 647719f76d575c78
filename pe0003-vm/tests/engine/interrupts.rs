//! The three interrupts and the countdown timer.

use crate::board::World;
use crate::rig::{Run, run, run_in};

const HANDLERS: &str = " | setvect 1 One | setvect 2 Two | setvect 3 Timer\ns word\n\
    One device 1 | copy *$40 s | disp \"1\" | rfi\n\
    Two device 2 | copy *$40 s | disp \"2\" | rfi\n\
    Timer disp \"T\" | rfi";

fn with_irqs(first_us: &[u64], second_us: &[u64], main: &str) -> Run {
    let irqs_us = [first_us.to_vec().into(), second_us.to_vec().into()];
    run_in(World { irqs_us, ..World::default() }, &format!("{main}{HANDLERS}"))
}

#[test]
fn interrupts_wait_for_a_delay_and_come_in_order() {
    let ran = with_irqs(
        &[3000],
        &[2000],
        " intson | settimer 1 | starttimer | delay 5 | disp \"main\" | stop",
    );
    assert_eq!(ran.console, "1\n2\nT\nmain\n");
    assert_eq!(ran.events[0].0, 5005);
}

#[test]
fn none_is_taken_while_they_are_off() {
    assert_eq!(
        with_irqs(&[500], &[], " intson | intsoff | delay 1 | disp \"main\" | stop").console,
        "main\n"
    );
}

#[test]
fn irqn_is_a_level() {
    let world = World { irqs_us: [[0].into(), [].into()], ..World::default() };
    let ran = run_in(
        world,
        "n word | setvect 1 H | intson | stop\nH add 1 n | if n = 3 | and *$40 n | endif | rfi",
    );
    assert_eq!((ran.end.0, ran.events[0].0), ("finished", 9));
}

#[test]
fn expiry_is_latched_until_it_is_taken_or_the_timer_is_set() {
    for (between, console) in
        [("cls", "T\n"), ("stoptimer", "T\n"), ("starttimer", "T\n"), ("settimer 1", "")]
    {
        let main = format!(
            " settimer 1 | starttimer | delay 2 | {between} | intson | delay 5 | starttimer | stop"
        );
        assert_eq!(with_irqs(&[], &[], &main).console, console, "{between}");
    }
}

#[test]
fn a_stopped_timer_goes_on_from_where_it_was() {
    let main = " intson | settimer 5 | starttimer | delay 2 | stoptimer | delay 100 | starttimer | while 1 | endwhile";
    assert_eq!(with_irqs(&[], &[], main).events, [(105_004, "show T\n".into())]);
}

#[test]
fn the_last_setvect_wins_wherever_it_stands() {
    let text = " setvect 3 A | settimer 0 | starttimer | intson | stop\nA disp \"A\" | rfi\nB disp \"B\" | rfi | setvect 3 B";
    assert_eq!(run(text).console, "B\n");
}

#[test]
fn a_handler_can_be_left_from_a_subroutine_or_by_return() {
    for way_out in ["jsr Inner\nInner rfi", "return"] {
        let text = format!(
            " setvect 3 H | settimer 0 | starttimer | intson | disp \"back\" | return\nH {way_out}"
        );
        let ran = run(&text);
        assert_eq!((ran.console.as_str(), ran.end), ("back\n", ("stack-underflow", Some(6))));
    }
}
