use std::boxed::Box;
use std::io::{self, BufReader, Read, Seek};
use std::string::{String, ToString};
use std::{fmt, format};

use hound::{SampleFormat, WavIntoSamples, WavReader, WavSpec};

use super::scan::{Doubt, Scanned, Scanner};
use super::{DataError, Kind};
use crate::pe0003::sim::Warning;
use crate::pe0003::sim::warning::Warnings;
use crate::text::{self, Lines};

/// The values that `filer` would get from a file, or from bytes in memory.
///
/// ```
/// use std::io::Cursor;
/// use hal_adapters::pe0003::sim::DataReader;
///
/// let reader = DataReader::new(Cursor::new("0.5 ;half\n0,25\n"), "taps.txt", "%q")?;
/// assert!(reader.warnings()[0].to_string().starts_with("taps.txt:2: `0,25` is read as 0"));
/// assert_eq!(reader.collect::<Result<Vec<_>, _>>()?, [0x4000, 0]);
/// # Ok::<(), hal_adapters::pe0003::sim::DataError>(())
/// ```
pub struct DataReader<R> {
    source: Source<R>,
    remaining: u64,
    pub(super) findings: Findings,
}

enum Source<R> {
    Text(Box<Lines<R>>, Scanner),
    Binary(BufReader<R>),
    Wav(WavIntoSamples<BufReader<R>, i16>),
}

/// What was wrong: a doubt about a value, or with `None` something that is no value at all.
pub(super) type Findings = Warnings<Option<Doubt>>;

impl<R: Read + Seek> DataReader<R> {
    /// Goes through the file once, to count its values and gather the warnings. The end of `name`
    /// decides between text, `.bin` and `.wav`; `format` is that of `fopenr`.
    pub fn new(mut file: R, name: &str, format: &str) -> Result<Self, DataError> {
        let mut findings = Findings::new();
        let (remaining, source) = match Kind::of(name) {
            Kind::Text => {
                let scanner = Scanner::new(format)?;
                let count = survey_text(&mut file, &scanner, name, format, &mut findings)?;
                (count, Source::Text(Box::new(text::lines(file)?), scanner))
            }
            Kind::Binary => {
                let length = file.seek(io::SeekFrom::End(0))?;
                if length % 2 == 1 {
                    findings
                        .add(None, format!("{name}: the last byte is half a word, and ignored"));
                }
                file.rewind()?;
                (length / 2, Source::Binary(BufReader::new(file)))
            }
            Kind::Wav => {
                let samples = wav_samples(&mut file)?;
                let promised = samples.len();
                let count = samples.map_while(Result::ok).count();
                if count < promised {
                    let message = format!("{name} ends after {count} of its {promised} samples");
                    findings.add(None, message);
                }
                (count as u64, Source::Wav(wav_samples(file)?))
            }
        };
        Ok(DataReader { source, remaining, findings })
    }
}

impl<R> DataReader<R> {
    /// How many values are still to come.
    pub fn remaining(&self) -> u64 {
        self.remaining
    }

    /// What was skipped or may be misread: one warning of each kind, which names the first case.
    pub fn warnings(&self) -> &[Warning] {
        self.findings.untaken()
    }
}

impl<R: Read> Iterator for DataReader<R> {
    type Item = Result<u16, DataError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.remaining = self.remaining.checked_sub(1)?;
        Some(self.source.next_value())
    }
}

impl<R> fmt::Debug for DataReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DataReader").field("remaining", &self.remaining).finish_non_exhaustive()
    }
}

impl<R: Read> Source<R> {
    fn next_value(&mut self) -> Result<u16, DataError> {
        match self {
            Source::Text(lines, scanner) => loop {
                let line = lines.next_line()?.ok_or(DataError::Changed)?;
                if let Scanned::Value(value, _) = scanner.scan(line) {
                    return Ok(value);
                }
            },
            Source::Binary(file) => {
                let mut bytes = [0; 2];
                match file.read_exact(&mut bytes) {
                    Ok(()) => Ok(u16::from_le_bytes(bytes)),
                    Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                        Err(DataError::Changed)
                    }
                    Err(error) => Err(error.into()),
                }
            }
            Source::Wav(samples) => {
                samples.next().and_then(Result::ok).map(|it| it as u16).ok_or(DataError::Changed)
            }
        }
    }
}

fn survey_text(
    file: impl Read + Seek,
    scanner: &Scanner,
    name: &str,
    format: &str,
    findings: &mut Findings,
) -> Result<u64, DataError> {
    let mut lines = text::lines(file)?;
    let (mut count, mut number) = (0, 0_u64);
    while let Some(line) = lines.next_line()? {
        number += 1;
        let place = format_args!("{name}:{number}: `{}`", Excerpt(line));
        match scanner.scan(line) {
            Scanned::Nothing => {}
            Scanned::Mismatch => findings.add(
                None,
                format_args!("{place} does not match {format:?}; every such line is skipped"),
            ),
            Scanned::Value(value, doubt) => {
                count += 1;
                if let Some(doubt) = doubt {
                    let message =
                        format_args!("{place} is read as {value} (${value:04X}): {doubt}");
                    findings.add(Some(doubt), message);
                }
            }
        }
    }
    Ok(count)
}

/// The start of a line, short enough for a message.
struct Excerpt<'a>(&'a str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.0.trim();
        let start: String = line.chars().take(40).collect();
        write!(f, "{start}{}", if start.len() < line.len() { "..." } else { "" })
    }
}

fn wav_samples<R: Read + Seek>(
    mut file: R,
) -> Result<WavIntoSamples<BufReader<R>, i16>, DataError> {
    file.rewind()?;
    let reader =
        WavReader::new(BufReader::new(file)).map_err(|error| DataError::Wav(error.to_string()))?;
    match reader.spec() {
        WavSpec { channels: 1, bits_per_sample: 16, sample_format: SampleFormat::Int, .. } => {
            Ok(reader.into_samples())
        }
        WavSpec { channels, bits_per_sample, .. } => {
            let plural = if channels == 1 { "" } else { "s" };
            Err(DataError::Wav(format!(
                "it has {channels} channel{plural} of {bits_per_sample} bits"
            )))
        }
    }
}
