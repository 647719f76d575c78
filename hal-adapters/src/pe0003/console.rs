use core::fmt;

use embedded_io::Write;
use pe0003_vm::format::Message;
use pe0003_vm::hal::Console;

/// A console over any byte sink, such as a UART.
///
/// A message is written whole, so the script waits as long as the writer does; give it a buffered
/// one to keep a call short. Nobody is there to ask: a `dialog` goes on, and a question aborts.
#[derive(Clone, Debug)]
pub struct SerialConsole<W> {
    writer: W,
    is_terminal: bool,
}

impl<W: Write> SerialConsole<W> {
    /// Writes the text as it is: lines end in LF, and `cls` does nothing.
    pub const fn new(writer: W) -> Self {
        SerialConsole { writer, is_terminal: false }
    }

    /// Writes for an ANSI terminal: lines end in CR LF, and `cls` clears the screen.
    pub const fn terminal(writer: W) -> Self {
        SerialConsole { writer, is_terminal: true }
    }

    /// The writer, which the firmware may share with the script.
    pub const fn writer(&mut self) -> &mut W {
        &mut self.writer
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), W::Error> {
        // A byte at a time, because `write_all` can panic.
        for &byte in bytes {
            if byte == b'\n' && self.is_terminal {
                self.writer.write(b"\r")?;
            }
            self.writer.write(&[byte])?;
        }
        Ok(())
    }
}

impl<W: Write> Console for SerialConsole<W> {
    type Error = W::Error;

    fn display(&mut self, message: Message<'_>) -> Result<(), W::Error> {
        let mut printer = Printer { console: self, result: Ok(()) };
        // Formatting fails only when the writer does, and the printer keeps that error.
        let _ = message.write_to(&mut printer);
        printer.result
    }

    fn clear(&mut self) -> Result<(), W::Error> {
        if self.is_terminal { self.send(b"\x1B[H\x1B[2J") } else { Ok(()) }
    }
}

struct Printer<'a, W: Write> {
    console: &'a mut SerialConsole<W>,
    result: Result<(), W::Error>,
}

impl<W: Write> fmt::Write for Printer<'_, W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.console.send(text.as_bytes()).map_err(|error| {
            self.result = Err(error);
            fmt::Error
        })
    }
}
