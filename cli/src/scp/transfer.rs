//! `upload` and `download`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use hal_adapters::monitor::{EngineKind, Label};
use hal_adapters::scp::sim::Eeprom24lc256;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use scp::client::{Progress, Space};

use super::client::{no_eeprom, with_bus};
use super::port::{Client, Error, Remote};
use super::program::{self, Program};
use super::values;
use crate::ae::source::Search;
use crate::common::files::OutputFile;
use crate::common::{files, flags, output};
use crate::vfd::source::Macro;

/// All that two bytes of location reach.
const LARGEST_EEPROM: usize = 1 << 16;
const UNFINISHED: &str = "the upload is unfinished, so do it again";

#[derive(clap::Args)]
pub(super) struct Upload {
    /// A built program. For a monitor it may be source, which is built first
    file: PathBuf,
    /// The engine that it is for, where a monitor has several and the file does not say
    #[arg(long, value_name = "pe0003|ae|vfd", value_parser = values::engine)]
    vm: Option<EngineKind>,
    /// Run it afterwards
    #[arg(long)]
    run: bool,
}

impl Upload {
    pub(super) fn run(self, client: &mut Client) -> Result<()> {
        let (name, bytes) = (self.file.display(), files::read(&self.file)?);
        ensure!(!bytes.is_empty(), "{name} is empty");
        let is_source = program::is_source(&self.file, &bytes);
        // A copy of a whole EEPROM brings its own label, if it has one.
        let is_program = is_source || bytes.len() != Eeprom24lc256::LEN;
        if let Some(mut monitor) = Remote::find(client)?.filter(|_| is_program) {
            let offered: Vec<_> = monitor.inventory()?.engines().collect();
            let engine = program::choose_engine(&self.file, &bytes, self.vm, &offered)?;
            let bytes = match engine {
                _ if !is_source => bytes,
                EngineKind::Vfd => Macro::load(&self.file)?.bytes().to_vec(),
                _ => Program::build(&self.file, engine, &Search::default())?.bytes().to_vec(),
            };
            upload_to_monitor(&mut monitor, engine, &bytes)?;
        } else {
            if is_source {
                output::warning(format_args!("the device is no monitor, so {name} is not built"));
            }
            upload_as_it_is(client, &bytes).with_context(|| format!("cannot upload {name}"))?;
        }
        Ok(if self.run { client.start() } else { Ok(()) }?)
    }
}

fn upload_as_it_is(client: &mut Client, bytes: &[u8]) -> Result<()> {
    ensure!(bytes.len() <= LARGEST_EEPROM, "it has {} bytes, and SCP reaches 64 KiB", bytes.len());
    client.reset_and_stop().map_err(no_eeprom)?;
    // The label of an earlier program would make a monitor reject this one.
    if read_label(client)?.is_some() {
        client.upload(Label::ADDRESS, &[0xFF; Label::LEN], |_| {})?;
    }
    with_progress(bytes.len(), |progress| client.upload(0, bytes, progress))?;
    client.reset_and_stop()?;
    output::note(format_args!("uploaded and verified {} bytes", bytes.len()));
    Ok(())
}

pub(super) fn upload_to_monitor(
    monitor: &mut Remote<'_>,
    engine: EngineKind,
    program: &[u8],
) -> Result<()> {
    let (len, room) = (program.len(), monitor.inventory()?.buffer_len().min(Label::ADDRESS.into()));
    ensure!(len <= room, "the program has {len} bytes, and the monitor has room for {room}");
    monitor.client.reset_and_stop().map_err(no_eeprom)?;
    with_progress(len, |progress| monitor.upload(engine, program, progress))?;
    if let Some(rejection) = monitor.last_fault()? {
        let name = rejection.name();
        bail!(
            "the program is uploaded, but the monitor rejects it: {} [{name}]",
            explain_rejection(name)
        );
    }
    output::note(format_args!("uploaded and verified {len} bytes for {engine}"));
    Ok(())
}

pub(super) fn explain_rejection(name: &str) -> &'static str {
    match name {
        "no-eeprom" => "the EEPROM does not answer",
        "no-program" => "the EEPROM is blank",
        "unknown-label" => "its label is damaged, or from a later version",
        "no-such-engine" => "it is for another engine",
        "program-too-large" => "it is too large for its engine",
        "incomplete-upload" => "its upload was cut short, or it has been changed since",
        "invalid-image" => "it is no built PE0003 script",
        "memory-too-small" => "its variables need more memory than the engine was given",
        _ => "the reason is unknown to this version",
    }
}

fn with_progress(
    len: usize,
    upload: impl FnOnce(&mut dyn FnMut(Progress)) -> Result<(), Error>,
) -> Result<()> {
    let bar = progress_bar("writing", len);
    upload(&mut |progress| match progress {
        Progress::Written(count) => bar.set_position(count as u64),
        Progress::Verified(count) => {
            bar.set_message("verifying");
            bar.set_position(count as u64);
        }
        _ => {}
    })
    .context(UNFINISHED)
}

/// It draws on stderr, and only if that is a terminal.
fn progress_bar(activity: &'static str, len: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:9} [{bar:40}] {pos}/{len} bytes");
    ProgressBar::new(len as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
        .with_message(activity)
        .with_finish(ProgressFinish::AndClear)
}

fn read_label(client: &mut Client) -> Result<Option<Label>, Error> {
    let mut bytes = [0; Label::LEN];
    client.read(Space::PROGRAM, Label::ADDRESS, &mut bytes)?;
    Ok(Label::from_bytes(bytes))
}

#[derive(clap::Args)]
pub(super) struct Download {
    /// Where to save it
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many bytes. By default the program that was uploaded to a monitor, or else all 32 KiB
    #[arg(long, value_name = "N", value_parser = length)]
    length: Option<usize>,
}

fn length(text: &str) -> Result<usize, String> {
    let len = flags::number(text)?;
    if len <= LARGEST_EEPROM { Ok(len) } else { Err("SCP reaches 65536 bytes".into()) }
}

impl Download {
    pub(super) fn run(self, client: &mut Client) -> Result<()> {
        let file = OutputFile::reserve(&self.output)?;
        let bytes = with_bus(client, |client| {
            let label = read_label(client)?.filter(|_| self.length.is_none());
            let len = self.length.or(label.map(Label::program_len));
            let mut bytes = vec![0; len.unwrap_or(Eeprom24lc256::LEN)];
            let bar = progress_bar("reading", bytes.len());
            client.download(0, &mut bytes, |count| bar.set_position(count as u64))?;
            drop(bar);
            if label.is_some_and(|label| !label.matches(&bytes)) {
                output::warning(format_args!(
                    "the program is damaged: {}",
                    explain_rejection("incomplete-upload")
                ));
            }
            Ok(bytes)
        })?;
        file.replace(&bytes)?;
        output::note(format_args!("downloaded {} bytes", bytes.len()));
        Ok(())
    }
}
