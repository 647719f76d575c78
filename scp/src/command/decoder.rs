use super::{Command, ESCAPE, MemoryType, Node, SubAddress, Text, Value};

/// Turns a host's bytes into [`Command`]s, and keeps the buffer as a device does.
#[derive(Clone, Debug, Default)]
// The flags come first, where Thumb reaches them in one instruction.
#[repr(C)]
pub struct Decoder {
    is_overlong: bool,
    /// The last command used the buffer up. It stays readable until the next byte.
    is_spent: bool,
    is_escaped: bool,
    buffer: Text,
}

impl Decoder {
    /// How many characters the buffer holds.
    pub const CAPACITY: usize = 16;

    /// A decoder with an empty buffer.
    pub const fn new() -> Self {
        Decoder { buffer: Text::new(), is_overlong: false, is_spent: false, is_escaped: false }
    }

    /// Takes the next byte, and returns the command that it completes.
    pub fn push(&mut self, byte: u8) -> Option<Command> {
        if self.is_spent {
            self.buffer.clear();
            (self.is_spent, self.is_overlong) = (false, false);
        }
        if self.is_escaped {
            (self.is_escaped, self.is_spent) = (false, true);
            return Some(Node::new(byte.wrapping_sub(b'0')).map_or(Command::Leave, Command::Enter));
        }
        let command = match byte {
            b'H' | b'J' | b'L' | b'N' | b'R' => {
                self.is_spent = true;
                self.spend(byte)
            }
            b'G' => Command::GetType,
            b'I' => Command::GetAddress,
            b'K' => Command::GetSubAddress,
            b'M' => Command::Read,
            b'O' => Command::Resume,
            b'P' => Command::Step,
            b'Q' => Command::Query,
            b'S' => Command::Stop,
            b'T' => Command::Start,
            b'U' => Command::Silent,
            b'V' => Command::Verbose,
            b'W' => Command::ResetAndRun,
            b'X' => Command::ResetAndStop,
            b'Y' => Command::Call,
            b'Z' => Command::Version,
            _ => {
                self.keep(byte);
                return None;
            }
        };
        Some(command)
    }

    /// The characters that the last command found in the buffer.
    pub fn buffer(&self) -> &[u8] {
        self.buffer.as_bytes()
    }

    /// Empties the buffer at the next byte.
    pub(crate) fn discard(&mut self) {
        self.is_spent = true;
    }

    pub(crate) fn number(&self) -> u32 {
        Value::wrapping_from_digits(self.buffer())
    }

    /// The commands that empty the buffer.
    fn spend(&self, letter: u8) -> Command {
        let number = self.number();
        match letter {
            b'R' => Command::Clear,
            _ if self.is_overlong => Command::Overlong,
            b'H' => Command::SetType(MemoryType::from_bits(number as u8)),
            b'J' => Command::SetAddress(number as u16),
            b'L' => Command::SetSubAddress(SubAddress::from_bits(number as u8)),
            _ => Command::Store,
        }
    }

    fn keep(&mut self, byte: u8) {
        if byte == ESCAPE {
            self.is_escaped = true;
        } else if self.buffer().len() < Self::CAPACITY {
            self.buffer.push(byte);
        } else {
            self.is_overlong = true;
        }
    }
}
