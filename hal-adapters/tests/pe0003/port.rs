use std::cell::RefCell;
use std::convert::Infallible;
use std::io::ErrorKind;

use embedded_hal_mock::eh1::MockError;
use embedded_hal_mock::eh1::digital::State::{High, Low};
use embedded_hal_mock::eh1::digital::{Mock, Transaction};
use hal_adapters::port::{Direction, Flex, Input, Modal, Mode, OpenDrain, Output, Port, Unwired};
use hal_adapters::shared::{Shared, SharedError};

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

/// A pin that refuses a reading while it is an output, as stm32f4xx-hal's `DynamicPin` does.
#[test]
fn a_modal_pin_is_read_only_as_an_input_and_set_only_on_a_change() {
    let modes = std::cell::RefCell::new(Vec::new());
    let set_mode = |(): &mut (), mode| {
        modes.borrow_mut().push(mode);
        Ok(())
    };
    let is_high = |(): &mut ()| match modes.borrow().last() {
        Some(Mode::Input) => Ok(true),
        _ => Err("the pin is no input"),
    };
    let mut port = Modal::at(1, (), set_mode, is_high);
    assert_eq!(port.sense(), Ok(2));
    let sensed = [(2, 2), (2, 3), (2, 0), (1, 0)].map(|(outputs, levels)| {
        port.drive(outputs, levels)?;
        port.sense()
    });
    assert_eq!(sensed, [Ok(2), Ok(2), Ok(0), Ok(2)]);
    assert_eq!(modes.take(), [Mode::Input, Mode::High, Mode::Low, Mode::Input]);
}

#[test]
fn a_failed_change_of_mode_is_reported_and_tried_again() {
    let mut results = vec![Ok(()), Err("stuck")];
    let mut port = Modal::at(0, (), |(), _| results.pop().unwrap(), |()| Ok(false));
    assert_eq!([(); 3].map(|()| port.drive(1, 1)), [Err("stuck"), Ok(()), Ok(())]);
    assert_eq!(results, []);
}

#[test]
fn pins_with_different_errors_make_one_port() {
    let error = MockError::Io(ErrorKind::Other);
    let mut pin = Mock::new(&[Transaction::set(High).with_error(error.clone())]);
    let on_chip = Unwired::<Infallible>::new().map_err(|never| match never {});
    let mut port = on_chip.and(Output::at(0, &mut pin).map_err(Some));
    assert_eq!(port.drive(1, 1), Err(Some(error)));
    pin.done();
}

#[test]
fn two_owners_share_a_port_and_a_pin() {
    let led = RefCell::new(Mock::new(&[High, Low].map(Transaction::set)));
    let port = RefCell::new(Output::at(0, Shared(&led)));
    let (mut first, mut second) = (Shared(&port), Shared(&port));
    assert_eq!([first.drive(1, 1), second.drive(1, 0)], [Ok(()), Ok(())]);

    let mut held = led.borrow_mut();
    assert_eq!(first.drive(1, 1), Err(SharedError::Part(SharedError::Borrowed)));
    held.done();
}
