//! Ports of up to 16 bits, built from pins.
//!
//! A pin with its bit number is already a [`Port`], and [`and`](Port::and) joins ports. The pins
//! may be of different types if they share one error type, as the pins of one chip do.
//!
//! ```
//! use hal_adapters::port::{Input, Output, Port};
//! # use embedded_hal_mock::eh1::digital::{Mock, State, Transaction};
//! # let mut led = Mock::new(&[Transaction::set(State::High)]);
//! # let mut button = Mock::new(&[Transaction::get(State::High)]);
//!
//! let mut port = Output::at(0, &mut led).and(Input::at(4, &mut button));
//! port.drive(0x000F, 0x0001)?;
//! assert_eq!(port.sense()?, 0x0010);
//! # led.done();
//! # button.done();
//! # Ok::<(), embedded_hal_mock::eh1::MockError>(())
//! ```

use core::marker::PhantomData;

use embedded_hal::digital::{InputPin, OutputPin};

/// Pins that are driven and read together. Implement it yourself to use a whole GPIO register.
pub trait Port {
    /// What the pins can fail with.
    type Error;

    /// Makes the bits of `outputs` drive their bits of `levels`, and every other bit an input.
    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), Self::Error>;

    /// The levels on the pins. A bit with no pin that can be read is 0.
    fn sense(&mut self) -> Result<u16, Self::Error>;

    /// One port with the pins of both.
    fn and<P: Port<Error = Self::Error>>(self, other: P) -> Joined<Self, P>
    where
        Self: Sized,
    {
        Joined(self, other)
    }
}

/// A pin that is always an input.
#[derive(Clone, Debug)]
pub struct Input<P> {
    mask: u16,
    pin: P,
}

impl<P: InputPin> Input<P> {
    /// Wires `pin` to a bit from 0 to 15.
    pub const fn at(bit: u8, pin: P) -> Self {
        Input { mask: mask(bit), pin }
    }
}

impl<P: InputPin> Port for Input<P> {
    type Error = P::Error;

    fn drive(&mut self, _: u16, _: u16) -> Result<(), P::Error> {
        Ok(())
    }

    fn sense(&mut self) -> Result<u16, P::Error> {
        sense(&mut self.pin, self.mask)
    }
}

/// A pin that is always an output. It keeps its level while its bit is an input.
#[derive(Clone, Debug)]
pub struct Output<P> {
    mask: u16,
    pin: P,
}

impl<P: OutputPin> Output<P> {
    /// Wires `pin` to a bit from 0 to 15.
    pub const fn at(bit: u8, pin: P) -> Self {
        Output { mask: mask(bit), pin }
    }
}

impl<P: OutputPin> Port for Output<P> {
    type Error = P::Error;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), P::Error> {
        if outputs & self.mask == 0 {
            return Ok(());
        }
        self.pin.set_state((levels & self.mask != 0).into())
    }

    fn sense(&mut self) -> Result<u16, P::Error> {
        Ok(0)
    }
}

/// An open-drain pin with a pull-up. It becomes an input by letting go of the line.
#[derive(Clone, Debug)]
pub struct OpenDrain<P> {
    mask: u16,
    pin: P,
}

impl<P: InputPin + OutputPin> OpenDrain<P> {
    /// Wires `pin` to a bit from 0 to 15.
    pub const fn at(bit: u8, pin: P) -> Self {
        OpenDrain { mask: mask(bit), pin }
    }
}

impl<P: InputPin + OutputPin> Port for OpenDrain<P> {
    type Error = P::Error;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), P::Error> {
        self.pin.set_state(((levels | !outputs) & self.mask != 0).into())
    }

    fn sense(&mut self) -> Result<u16, P::Error> {
        sense(&mut self.pin, self.mask)
    }
}

/// Which way a [`Flex`] pin is to point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Stop driving the line.
    Input,
    /// Drive the line.
    Output,
}

/// A pin that changes direction.
///
/// `embedded-hal` has no trait for that, so a function of yours turns the pin. It is called only
/// on a change, and after the level is set, so a new output never glitches.
#[derive(Clone, Debug)]
pub struct Flex<P, F> {
    mask: u16,
    pin: P,
    turn: F,
    direction: Option<Direction>,
}

impl<P, F> Flex<P, F>
where
    P: InputPin + OutputPin,
    F: FnMut(&mut P, Direction) -> Result<(), P::Error>,
{
    /// Wires `pin` to a bit from 0 to 15.
    pub const fn at(bit: u8, pin: P, turn: F) -> Self {
        Flex { mask: mask(bit), pin, turn, direction: None }
    }
}

impl<P, F> Port for Flex<P, F>
where
    P: InputPin + OutputPin,
    F: FnMut(&mut P, Direction) -> Result<(), P::Error>,
{
    type Error = P::Error;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), P::Error> {
        let wanted = if outputs & self.mask == 0 { Direction::Input } else { Direction::Output };
        if wanted == Direction::Output {
            self.pin.set_state((levels & self.mask != 0).into())?;
        }
        if self.direction != Some(wanted) {
            // After a failed turn nobody knows which way the pin points.
            self.direction = None;
            (self.turn)(&mut self.pin, wanted)?;
            self.direction = Some(wanted);
        }
        Ok(())
    }

    fn sense(&mut self) -> Result<u16, P::Error> {
        sense(&mut self.pin, self.mask)
    }
}

/// A port with no pins. `E` is the error type of the ports beside it.
#[derive(Clone, Copy, Debug)]
pub struct Unwired<E>(PhantomData<E>);

impl<E> Unwired<E> {
    /// A port that reads 0 and drives nothing.
    pub const fn new() -> Self {
        Unwired(PhantomData)
    }
}

impl<E> Default for Unwired<E> {
    fn default() -> Self {
        Self::new()
    }
}

impl<E> Port for Unwired<E> {
    type Error = E;

    fn drive(&mut self, _: u16, _: u16) -> Result<(), E> {
        Ok(())
    }

    fn sense(&mut self) -> Result<u16, E> {
        Ok(0)
    }
}

/// Two ports as one, from [`Port::and`].
#[derive(Clone, Debug)]
pub struct Joined<A, B>(A, B);

impl<A: Port, B: Port<Error = A::Error>> Port for Joined<A, B> {
    type Error = A::Error;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), A::Error> {
        self.0.drive(outputs, levels)?;
        self.1.drive(outputs, levels)
    }

    fn sense(&mut self) -> Result<u16, A::Error> {
        Ok(self.0.sense()? | self.1.sense()?)
    }
}

impl<P: Port, const N: usize> Port for [P; N] {
    type Error = P::Error;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), P::Error> {
        self.iter_mut().try_for_each(|port| port.drive(outputs, levels))
    }

    fn sense(&mut self) -> Result<u16, P::Error> {
        self.iter_mut().try_fold(0, |levels, port| Ok(levels | port.sense()?))
    }
}

impl<P: Port + ?Sized> Port for &mut P {
    type Error = P::Error;

    fn drive(&mut self, outputs: u16, levels: u16) -> Result<(), P::Error> {
        P::drive(self, outputs, levels)
    }

    fn sense(&mut self) -> Result<u16, P::Error> {
        P::sense(self)
    }
}

const fn mask(bit: u8) -> u16 {
    1u16.unbounded_shl(bit as u32)
}

fn sense<P: InputPin>(pin: &mut P, mask: u16) -> Result<u16, P::Error> {
    Ok(if pin.is_high()? { mask } else { 0 })
}
