use std::cell::RefCell;
use std::io::ErrorKind;

use embedded_hal_mock::eh1::MockError;
use embedded_hal_mock::eh1::digital::State::{High, Low};
use embedded_hal_mock::eh1::digital::{Mock, Transaction};
use hal_adapters::port::{Direction, Flex, Input, OpenDrain, Output, Port, Unwired};

#[test]
fn each_pin_has_its_own_bit() {
    let mut leds = [High, Low].map(|level| Mock::new(&[Transaction::set(level)]));
    let mut button = Mock::new(&[Transaction::get(High)]);
    let outputs = [Output::at(0, leds[0].clone()), Output::at(1, leds[1].clone())];
    let mut port = outputs.and(Input::at(15, &mut button)).and(Unwired::new());
    port.drive(0xFFFF, 0xFFFD).unwrap();
    port.drive(0, 0).unwrap();
    assert_eq!(port.sense().unwrap(), 0x8000);
    leds.iter_mut().chain([&mut button]).for_each(Mock::done);
}

#[test]
fn an_open_drain_input_lets_go() {
    let mut pin = Mock::new(&[Low, High, High].map(Transaction::set));
    let mut port = OpenDrain::at(2, &mut pin);
    for (outputs, levels) in [(4, 0), (4, 4), (0, 0)] {
        port.drive(outputs, levels).unwrap();
    }
    pin.done();
}

#[test]
fn a_flex_pin_turns_only_on_a_change_and_after_its_level_is_set() {
    let mut pin = Mock::new(&[Transaction::set(High)]);
    let turns = RefCell::new(Vec::new());
    let mut port = Flex::at(3, pin.clone(), |pin, direction| {
        if direction == Direction::Output {
            pin.done();
            pin.update_expectations(&[Transaction::set(Low), Transaction::get(High)]);
        }
        turns.borrow_mut().push(direction);
        Ok(())
    });
    for (outputs, levels) in [(0, 8), (0, 0), (8, 8), (8, 0), (0, 0)] {
        port.drive(outputs, levels).unwrap();
    }
    assert_eq!(port.sense().unwrap(), 8);
    assert_eq!(*turns.borrow(), [Direction::Input, Direction::Output, Direction::Input]);
    pin.done();
}

#[test]
fn a_failed_turn_is_reported_and_tried_again() {
    let mut pin = Mock::new(&[]);
    let error = MockError::Io(ErrorKind::Other);
    let mut results = vec![Ok(()), Err(error.clone())];
    let mut port = Flex::at(0, &mut pin, |_, _| results.pop().unwrap());
    assert_eq!([(); 3].map(|()| port.drive(0, 0)), [Err(error), Ok(()), Ok(())]);
    assert_eq!(results, []);
    pin.done();
}
