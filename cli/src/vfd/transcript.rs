//! What the command processor saw: `--commands`, `--decode` and warnings.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::Path;

use hal_adapters::clock::VirtualClock;
use vfd_macro::command::{Command, Event, Unfinished};
use vfd_macro::module::{Observer, Source, Warning};

use crate::common::files::LogFile;

/// How many different warnings reach stderr.
const MOST_WARNINGS: usize = 20;
/// How many characters, or bytes of data, stand in one line of `--decode`.
const LINE_LEN: usize = 32;

pub(super) struct Transcript {
    commands: Option<LogFile>,
    decoder: Option<Decoder>,
    warned: HashSet<String>,
    /// Those that are yet to be printed.
    pub(super) warnings: Vec<String>,
    failure: Option<io::Error>,
}

impl Transcript {
    pub(super) fn create(
        commands: Option<&Path>,
        decode: Option<&Path>,
        clock: &VirtualClock,
    ) -> io::Result<Self> {
        let decoder =
            |file| Decoder { file, clock: clock.clone(), open: None, source: Source::Host };
        Ok(Transcript {
            commands: commands.map(LogFile::create).transpose()?,
            decoder: decode.map(LogFile::create).transpose()?.map(decoder),
            warned: HashSet::new(),
            warnings: Vec::new(),
            failure: None,
        })
    }

    /// Notes a warning. On stderr each appears once.
    pub(super) fn warn(&mut self, text: String) {
        let written = self.decoder.as_mut().map(|decoder| decoder.line(&format!("! {text}")));
        self.keep_failure(written);
        if self.warned.len() <= MOST_WARNINGS && self.warned.insert(text.clone()) {
            let last = || "there is more; --decode lists every warning".to_owned();
            self.warnings.push(if self.warned.len() <= MOST_WARNINGS { text } else { last() });
        }
    }

    /// The first failure to write since the last call.
    pub(super) fn check(&mut self) -> io::Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    /// Lets whoever follows the files see all that has happened.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        self.check()?;
        self.commands.as_mut().map(Write::flush).transpose()?;
        self.decoder.as_mut().map_or(Ok(()), |decoder| decoder.file.flush())
    }

    pub(super) fn finish(&mut self, unfinished: Option<Unfinished>) -> io::Result<()> {
        if let Some(unfinished) = unfinished {
            self.warnings.push(format!("the command stream ends in an {unfinished}"));
        }
        if let Some(decoder) = &mut self.decoder {
            decoder.end_line()?;
            unfinished.map(|unfinished| decoder.line(&unfinished.to_string())).transpose()?;
        }
        self.flush()
    }

    fn keep_failure(&mut self, result: Option<io::Result<()>>) {
        if let Some(Err(error)) = result {
            self.failure.get_or_insert(error);
        }
    }
}

impl Observer for Transcript {
    fn byte(&mut self, byte: u8, source: Source, event: Option<Event>, arguments: &[u32]) {
        if source == Source::Macro {
            let written = self.commands.as_mut().map(|file| file.write_all(&[byte]));
            self.keep_failure(written);
        }
        let decoding = self.decoder.as_mut().zip(event);
        let written = decoding.map(|(decoder, event)| decoder.event(source, event, arguments));
        self.keep_failure(written);
    }

    fn warning(&mut self, warning: Warning) {
        self.warn(warning.to_string());
    }
}

/// Writes lines of `TIME_US SOURCE WORDS`.
struct Decoder {
    file: LogFile,
    clock: VirtualClock,
    /// The line that more bytes of its kind may join, and how many it has.
    open: Option<(Run, usize)>,
    source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Run {
    Text,
    Data,
    Ignored,
}

impl Decoder {
    fn event(&mut self, source: Source, event: Event, arguments: &[u32]) -> io::Result<()> {
        if source != self.source {
            self.end_line()?;
            self.source = source;
        }
        match event {
            Event::Character(byte) => self.join(Run::Text, byte),
            Event::Data { byte, .. } => self.join(Run::Data, byte),
            Event::Unknown { prefix: [], byte } => self.join(Run::Ignored, byte),
            Event::Command(command) => self.line(&words(command, arguments)),
            // The rest are told as warnings.
            _ => Ok(()),
        }
    }

    fn join(&mut self, run: Run, byte: u8) -> io::Result<()> {
        let len = match self.open {
            Some((open, len)) if open == run && len < LINE_LEN => len,
            _ => {
                self.start_line(match run {
                    Run::Text => "text \"",
                    Run::Data => "data",
                    Run::Ignored => "ignored",
                })?;
                0
            }
        };
        self.open = Some((run, len + 1));
        match (run, byte) {
            (Run::Text, b'"' | b'\\') => write!(self.file, "\\{}", char::from(byte)),
            (Run::Text, b' '..=b'~') => self.file.write_all(&[byte]),
            (Run::Text, _) => write!(self.file, "\\x{byte:02X}"),
            _ => write!(self.file, " {byte:02X}"),
        }
    }

    fn line(&mut self, words: &str) -> io::Result<()> {
        self.start_line(words)?;
        writeln!(self.file)
    }

    fn start_line(&mut self, words: &str) -> io::Result<()> {
        self.end_line()?;
        let source = if self.source == Source::Host { "host" } else { "macro" };
        write!(self.file, "{} {source} {words}", self.clock.now_us())
    }

    fn end_line(&mut self) -> io::Result<()> {
        match self.open.take() {
            Some((Run::Text, _)) => writeln!(self.file, "\""),
            Some(_) => writeln!(self.file),
            None => Ok(()),
        }
    }
}

/// As `cursor x=64 row=1`.
fn words(command: &Command, arguments: &[u32]) -> String {
    let written = command.parameters().iter().zip(arguments).filter(|(it, _)| it.fixed().is_none());
    let pairs = written.map(|(parameter, value)| format!("{}={value}", parameter.name()));
    [command.name().to_owned()].into_iter().chain(pairs).collect::<Vec<_>>().join(" ")
}
