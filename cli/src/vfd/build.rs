//! `quartet vfd build`, `check`, `dis` and `commands`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use vfd_macro::command::Command;
use vfd_macro::compiler::{self, LONGEST_MACRO};

use super::slot::Slot;
use super::source::Macro;
use crate::common::exit::Exit;
use crate::common::files::{self, OutputFile};
use crate::common::output::{self, Stdout};

#[derive(clap::Args)]
pub(super) struct BuildArgs {
    #[command(flatten)]
    input: CheckArgs,
    /// Where the macro goes: hex text if the name ends in .hex, else raw bytes
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct CheckArgs {
    /// Source, hex text (.hex) or raw bytes (.bin)
    source: PathBuf,
    /// Warn if the macro does not fit in this slot
    #[arg(long, default_value = "ram", value_parser = ["ram", "1", "2", "3", "4"])]
    slot: String,
}

#[derive(clap::Args)]
pub(super) struct DisArgs {
    /// Raw bytes (.bin), hex text (.hex), or source to compile first
    file: PathBuf,
}

impl BuildArgs {
    pub(super) fn run(self) -> Result<Exit> {
        let built = self.input.load()?;
        let file = OutputFile::reserve(&self.output)?;
        if files::has_extension(&self.output, "hex") {
            let lines = built.bytes().chunks(16).map(|line| hex(line) + "\n");
            file.replace(lines.collect::<String>().as_bytes())?;
        } else {
            file.replace(built.bytes())?;
        }
        Ok(Exit::Finished)
    }
}

impl CheckArgs {
    pub(super) fn run(self) -> Result<Exit> {
        self.load().map(|_| Exit::Finished)
    }

    fn load(&self) -> Result<Macro> {
        let loaded = Macro::load(&self.source)?;
        if let Ok(slot) = self.slot.parse() {
            let (len, room) = (loaded.bytes().len(), Slot(slot).room());
            let file = self.source.display();
            if len > room {
                output::warning(format_args!(
                    "{file} is too large for slot {slot}: {len} bytes, and there is room for {room}"
                ));
            } else if let Some(last) = Slot(slot).span(len).skip(1).last() {
                output::warning(format_args!(
                    "{file} is too large for slot {slot} alone: its {len} bytes replace the macros up to slot {last}"
                ));
            }
        }
        Ok(loaded)
    }
}

impl DisArgs {
    pub(super) fn run(self) -> Result<Exit> {
        let loaded = Macro::read(&self.file)?;
        let (file, bytes) = (self.file.display(), loaded.bytes());
        ensure!(
            bytes.len() <= LONGEST_MACRO,
            "{file} is larger than 256 KiB; a macro has at most 16 KiB"
        );
        write!(Stdout, "{}", compiler::disassemble(bytes))?;
        Ok(Exit::Finished)
    }
}

/// Prints how each display command that a macro may hold is written, with its code.
pub(super) fn list_commands() -> Result<Exit> {
    for command in Command::all().iter().filter(|command| command.is_allowed_in_macro()) {
        let written = command.parameters().iter().filter(|parameter| parameter.fixed().is_none());
        let arguments: Vec<_> = written
            .map(|it| format!("{} {}..{}", it.name(), it.range().start(), it.range().end()))
            .chain(command.has_data().then(|| "data".to_owned()))
            .collect();
        let line =
            format!("{:14}  {} {}", hex(command.code()), command.name(), arguments.join(", "));
        writeln!(Stdout, "{}", line.trim_end())?;
    }
    Ok(Exit::Finished)
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}
