use embedded_io::Write;
use pe0003_vm::format::Message;
use pe0003_vm::hal::Console;

use super::Style;

/// A console that writes each message whole, to a writer that is fast or may be waited for.
///
/// `run` takes as long as the writer does, which on a UART is a millisecond a byte at 9600 baud.
/// Use a [`BufferedConsole`](super::BufferedConsole) there. Neither console takes input: a `dialog`
/// goes on, and a question aborts the script.
#[derive(Clone, Debug)]
pub struct SerialConsole<W> {
    writer: W,
    style: Style,
}

impl<W: Write> SerialConsole<W> {
    /// Writes the text as it is: lines end in LF, and `cls` does nothing.
    pub const fn new(writer: W) -> Self {
        SerialConsole { writer, style: Style::Plain }
    }

    /// Writes for an ANSI terminal: lines end in CR LF, and `cls` clears the screen.
    pub const fn terminal(writer: W) -> Self {
        SerialConsole { writer, style: Style::Terminal }
    }

    /// The writer, which the firmware may share with the script.
    pub const fn writer(&mut self) -> &mut W {
        &mut self.writer
    }

    fn send(&mut self, byte: u8) -> Result<(), W::Error> {
        // Some HALs take nothing while they are busy, at which `write_all` would panic.
        while self.writer.write(&[byte])? == 0 {
            self.writer.flush()?;
        }
        Ok(())
    }
}

impl<W: Write> Console for SerialConsole<W> {
    type Error = W::Error;

    fn display(&mut self, message: Message<'_>) -> Result<(), W::Error> {
        self.style.print(message, |byte| self.send(byte))
    }

    fn clear(&mut self) -> Result<(), W::Error> {
        self.style.clear_screen().iter().try_for_each(|&byte| self.send(byte))
    }

    fn flush(&mut self) -> Result<(), W::Error> {
        self.writer.flush()
    }
}
