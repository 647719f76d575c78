//! Links only if the serial ports, consoles, shared parts and pins of `hal-adapters` cannot panic or allocate.

#![no_std]
#![no_main]

use core::pin::pin;
use core::task::Context;

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal::spi::SpiBus;
use embedded_io::{Read, ReadReady, Write, WriteReady};
use hal_adapters::monitor::Monitor;
use hal_adapters::pe0003::{BufferedConsole, SerialConsole};
use hal_adapters::port::{Modal, Output, Port};
use hal_adapters::serial::{
    BufferedSerial, Flushed, Io06, Nb, Paced, ReadyWhen, Receive, SerialPipe, Split, Transmit,
    Unconnected,
};
use hal_adapters::shared::Shared;
use pe0003_vm::hal::Console;
use probes::{Broken, Stub, any, keep};

type Part = Stub<Broken>;
const PART: Part = Stub::NEW;

#[probes::entry]
fn main() -> ! {
    loop {
        buffered(Flushed(PART));
        buffered(Split(Nb(PART), Unconnected));
        buffered(Split(Unconnected, Nb(PART)));
        buffered(Paced::new(Io06(PART), any(), any::<fn() -> u64>()));
        buffered(ReadyWhen::new(Io06(PART), |_| any()));
        buffered(Io06(PART));
        consoles();
        pipe(any());
        shared(any(), any());
        port(Modal::at(any(), PART, |_, _| any::<Result<(), Broken>>(), |_| any()).map_err(Some));
    }
}

fn serial(mut port: impl Read + ReadReady + Write + WriteReady) {
    keep((port.read_ready(), port.read(any()), port.write_ready(), port.write(any())));
    keep(port.flush());
}

fn buffered<U: Receive + Transmit>(uart: U) {
    keep(BufferedSerial::new(uart));
    // A size that is no power of two, in any state.
    let port = any::<&mut BufferedSerial<U, 100>>();
    keep((port.poll(), port.is_sending(), port.take_receive_error()));
    keep(port.uart_mut());
    serial(&*port);
}

fn consoles() {
    keep(BufferedConsole::new(PART).with_buffer::<1>().transmitter_mut());
    keep(BufferedConsole::terminal(PART));
    console(any::<&mut BufferedConsole<Part, 100>>());
    console(any::<&mut SerialConsole<Part>>());
}

fn console(console: &mut impl Console) {
    keep((console.display(any()), console.clear(), console.is_ready()));
    keep((console.drain(), console.flush()));
}

fn pipe(pipe: &SerialPipe<100>) {
    keep((SerialPipe::new().with_tap(any()), SerialPipe::<1>::sized()));
    keep((pipe.push_input(any()), pipe.send_to(any::<&mut Part>()), pipe.is_sending()));
    serial(pipe);
    keep(pin!(pipe.changed()).poll(any::<&mut Context<'_>>()));

    let mut board = scp::Board::new().with_serial(PART).with_i2c(PART);
    keep(any::<&mut Monitor<&mut [u8]>>().run_shared(&mut board, pipe, &mut [], any()));
}

fn shared(mut part: Shared<'_, Part>, pins: Shared<'_, Output<Part>>) {
    keep((part.is_high(), part.is_low(), part.set_high(), part.set_low()));
    keep((SpiBus::read(&mut part, any()), SpiBus::write(&mut part, any())));
    keep((part.transfer(any(), any()), part.transfer_in_place(any()), SpiBus::flush(&mut part)));
    port(pins);
}

fn port(mut port: impl Port) {
    keep(&mut port);
    keep((port.drive(any(), any()), port.sense()));
}
