//! The stub as the parts for which the engines have traits of their own.

use core::hint::black_box;

use pe0003_vm::format::{Message, Text};
use pe0003_vm::hal::{Dialog, Port, Reply};
use scp::command::{Bank, Value};
use scp::hal::{Control, Refusal};

use super::{Stub, answer};

impl<E> pe0003_vm::hal::Ports for Stub<E> {
    type Error = E;

    fn drive(&mut self, port: Port, outputs: u16, levels: u16) -> Result<(), E> {
        answer((port, outputs, levels), ())
    }

    fn sense(&mut self, port: Port) -> Result<u16, E> {
        answer(port, 0)
    }
}

impl<E> pe0003_vm::hal::Console for Stub<E> {
    type Error = E;

    fn display(&mut self, message: Message<'_>) -> Result<(), E> {
        answer(&message, ())
    }

    fn is_ready(&mut self) -> Result<bool, E> {
        answer((), true)
    }

    fn reply(&mut self, dialog: Dialog) -> Result<Option<Reply>, E> {
        answer(dialog, Some(Reply::Value(1)))
    }
}

impl<E: embedded_io::Error> pe0003_vm::hal::Files for Stub<E> {
    fn open_read(&mut self, name: Text<'_>, format: Text<'_>) -> Result<(), E> {
        answer((name, format), ())
    }

    fn open_write(&mut self, name: Text<'_>) -> Result<(), E> {
        answer(name, ())
    }

    fn remaining(&mut self) -> u16 {
        black_box(1)
    }
}

impl<E> ae_vm::hal::Registers for Stub<E> {
    type Error = E;

    fn read(&mut self, at: u16, bytes: &mut [u8], _: &mut impl ae_vm::hal::Clock) -> Result<(), E> {
        answer((at, bytes), ())
    }

    fn write(&mut self, at: u16, bytes: &[u8], _: &mut impl ae_vm::hal::Clock) -> Result<(), E> {
        answer((at, bytes), ())
    }

    fn receive(
        &mut self,
        port: u8,
        bytes: &mut [u8],
        _: &mut impl ae_vm::hal::Clock,
    ) -> Result<bool, E> {
        answer((port, bytes), true)
    }

    fn send(&mut self, port: u8, bytes: &[u8], _: &mut impl ae_vm::hal::Clock) -> Result<bool, E> {
        answer((port, bytes), true)
    }

    fn command(
        &mut self,
        command: u8,
        write: &[u8],
        read: &mut [u8],
        _: &mut impl ae_vm::hal::Clock,
    ) -> Result<bool, E> {
        answer((command, write, read), true)
    }
}

impl<E> hal_adapters::ae::Analog for Stub<E> {
    type Error = E;

    fn convert(&mut self, channel: u8) -> Result<u16, E> {
        answer(channel, 0)
    }
}

impl<E> scp::hal::Target for Stub<E> {
    fn property(&mut self, address: u16) -> Result<Value, Refusal> {
        answer((), u32::from(address).into())
    }

    fn set_property(&mut self, address: u16, value: u32) -> Result<(), Refusal> {
        answer((address, value), ())
    }

    fn ram(&mut self, bank: Bank, offset: u8) -> Result<u8, Refusal> {
        answer(bank, offset)
    }

    fn set_ram(&mut self, bank: Bank, offset: u8, value: u8) -> Result<(), Refusal> {
        answer((bank, offset, value), ())
    }

    fn eeprom(&mut self, address: u8) -> Result<u8, Refusal> {
        answer((), address)
    }

    fn set_eeprom(&mut self, address: u8, value: u8) -> Result<(), Refusal> {
        answer((address, value), ())
    }

    fn control(&mut self, control: Control) -> Result<(), Refusal> {
        answer(control, ())
    }

    fn receive(&mut self, byte: u8) {
        black_box(byte);
    }
}

impl<E> vfd_macro::hal::Ports for Stub<E> {
    type Error = E;

    fn drive(&mut self, port: vfd_macro::hal::Port, outputs: u8, levels: u8) -> Result<(), E> {
        answer((port, outputs, levels), ())
    }

    fn sense(&mut self, port: vfd_macro::hal::Port) -> Result<u8, E> {
        answer(port, 0)
    }
}
