//! Signals as a Value Change Dump, for a waveform viewer.

use std::io;
use std::path::Path;

use vcd::{IdCode, TimescaleUnit};

use super::files::LogFile;

pub(crate) struct Waveform {
    writer: vcd::Writer<LogFile>,
    signals: Vec<Signal>,
    written_ns: Option<u64>,
}

struct Signal {
    id: IdCode,
    bits: u32,
    value: Option<u32>,
}

impl Waveform {
    /// Declares signals by name and width in bits. They are then known by their index.
    pub(crate) fn create(
        path: &Path,
        scope: &str,
        signals: impl IntoIterator<Item = (impl AsRef<str>, u32)>,
    ) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(LogFile::create(path)?);
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(scope)?;
        let signals = signals
            .into_iter()
            .map(|(name, bits)| {
                Ok(Signal { id: writer.add_wire(bits, name.as_ref())?, bits, value: None })
            })
            .collect::<io::Result<_>>()?;
        writer.upscope()?;
        writer.enddefinitions()?;
        Ok(Waveform { writer, signals, written_ns: None })
    }

    /// Records a value if it is a change. A time that has passed counts as the latest so far.
    pub(crate) fn set(&mut self, time_ns: u64, index: usize, value: u32) -> io::Result<()> {
        if self.signals[index].value.replace(value) == Some(value) {
            return Ok(());
        }
        self.advance(time_ns)?;
        match self.signals[index] {
            Signal { id, bits: 1, .. } => self.writer.change_scalar(id, value != 0),
            Signal { id, bits, .. } => {
                let levels = (0..bits).rev().map(|bit| (value >> bit & 1 == 1).into());
                self.writer.change_vector(id, levels)
            }
        }
    }

    /// Marks the end of the run, and flushes.
    pub(crate) fn finish(&mut self, time_ns: u64) -> io::Result<()> {
        self.advance(time_ns)?;
        self.writer.flush()
    }

    fn advance(&mut self, time_ns: u64) -> io::Result<()> {
        if self.written_ns < Some(time_ns) {
            self.written_ns = Some(time_ns);
            self.writer.timestamp(time_ns)?;
        }
        Ok(())
    }
}
