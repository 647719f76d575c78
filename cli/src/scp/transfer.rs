//! `quartet scp download`, and what it shares with `upload`.

use std::path::PathBuf;

use anyhow::Result;
use hal_adapters::monitor::Label;
use hal_adapters::scp::sim::Eeprom24lc256;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use scp::client::Space;

use super::client::with_bus;
use super::port::{Client, Error};
use crate::common::files::OutputFile;
use crate::common::{flags, output};

/// All that two bytes of location reach.
pub(super) const LARGEST_EEPROM: usize = 1 << 16;

pub(super) fn explain_rejection(name: &str) -> &'static str {
    match name {
        "no-eeprom" => "the device has no program EEPROM, or it does not answer",
        "no-program" => "the EEPROM is blank",
        "unknown-label" => "its label is damaged, or from a later version",
        "no-such-engine" => "it is for another engine",
        "program-too-large" => "it is too large for its engine or for the device's memory",
        "no-label" => "it has no label, and the monitor demands one",
        "bad-signature" => "it is not signed with the monitor's key",
        "storage-fault" => "the device's memory does not keep what is written to it",
        "read-only" => "the monitor is read-only",
        "upload-under-way" => "an upload is under way",
        "incomplete-upload" => "its upload was cut short, or it has been changed since",
        "invalid-image" => "it is no built PE0003 script",
        "memory-too-small" => "its variables need more memory than the engine was given",
        _ => "the reason is unknown to this version",
    }
}

/// It draws on stderr, and only if that is a terminal.
pub(super) fn progress_bar(activity: &'static str, len: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:9} [{bar:40}] {pos}/{len} bytes");
    ProgressBar::new(len as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "))
        .with_message(activity)
        .with_finish(ProgressFinish::AndClear)
}

pub(super) fn read_label(client: &mut Client) -> Result<Option<Label>, Error> {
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
