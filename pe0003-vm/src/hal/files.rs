use embedded_io::{Read, ReadReady, Write, WriteReady};

use crate::format::{Message, Text};

/// One file open for reading and one for writing, each behind a FIFO.
///
/// Values cross the FIFOs as 16-bit little-endian words, in any split. The engine reads and writes
/// only after `read_ready` or `write_ready` has said yes, and takes a read of no bytes as the end
/// of the file. A write of no bytes is tried again later. Only
/// [`run_blocking`](crate::Vm::run_blocking) flushes; with `run`, that is the embedder's to do.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not the files of a PE0003 board",
    note = "`with_files` takes a `pe0003_vm::hal::Files`, such as `SliceFiles` or `QueueFiles` of `hal_adapters::pe0003`"
)]
pub trait Files: Read + ReadReady + Write + WriteReady {
    /// `fopenr`: replaces the file that is read. `format` says how a text file spells its values;
    /// [`Template::parse`](crate::format::Template::parse) takes it apart.
    fn open_read(&mut self, name: Text<'_>, format: Text<'_>) -> Result<(), Self::Error>;

    /// `fopenw`: replaces the file that is written.
    fn open_write(&mut self, name: Text<'_>) -> Result<(), Self::Error>;

    /// How many values are still to be read, or `u16::MAX` for more or for an unknown number.
    fn remaining(&mut self) -> u16;

    /// Offers a `filew` as text, once `write_ready` has said yes. A text file prints the message
    /// and returns `true`. Otherwise its value, if it has one, goes through [`Write`].
    fn write_text(&mut self, message: Message<'_>) -> Result<bool, Self::Error> {
        let _ = message;
        Ok(false)
    }

    /// `waitfile`: whether this many values have arrived, or as many as ever can.
    fn has_values(&mut self, count: u16) -> bool {
        let _ = count;
        true
    }

    /// `waituplink`: whether this many values can be written, or as many as ever can.
    fn has_room(&mut self, count: u16) -> bool {
        let _ = count;
        true
    }

    /// `fclose` of the file that is read.
    fn close_read(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// `fclose` of the file that is written. The script waits, and asks again, until this is `true`.
    fn close_write(&mut self) -> Result<bool, Self::Error> {
        Ok(true)
    }
}

impl<T: Files + ?Sized> Files for &mut T {
    fn open_read(&mut self, name: Text<'_>, format: Text<'_>) -> Result<(), T::Error> {
        T::open_read(self, name, format)
    }

    fn open_write(&mut self, name: Text<'_>) -> Result<(), T::Error> {
        T::open_write(self, name)
    }

    fn remaining(&mut self) -> u16 {
        T::remaining(self)
    }

    fn write_text(&mut self, message: Message<'_>) -> Result<bool, T::Error> {
        T::write_text(self, message)
    }

    fn has_values(&mut self, count: u16) -> bool {
        T::has_values(self, count)
    }

    fn has_room(&mut self, count: u16) -> bool {
        T::has_room(self, count)
    }

    fn close_read(&mut self) -> Result<(), T::Error> {
        T::close_read(self)
    }

    fn close_write(&mut self) -> Result<bool, T::Error> {
        T::close_write(self)
    }
}
