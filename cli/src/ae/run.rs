//! `quartet ae run`.

use std::path::PathBuf;

use ae_vm::ProcessId;
use ae_vm::compiler::SymbolKind;
use ae_vm::hal::FLASH_SIZE;
use anyhow::{Result, bail};
use serde_json::{Map, Value};

use super::bench::{Bench, ChipFlags, HostChip, Role, lcd_text};
use super::show::Shown;
use super::source::{self, Program, Search};
use crate::common::exit::{Exit, UsageError};
use crate::common::run::{Ending, Machine, Progress, RunFlags};
use crate::common::{flags, output};

/// An endless program must not fill the memory, so only so much of the LCD's text is sure to be kept.
const LCD_KEPT: usize = 1 << 20;

#[derive(clap::Args)]
#[group(id = "ae-run")]
pub(crate) struct Args {
    /// Source, or a flash image whose name ends in .bin
    file: PathBuf,
    #[command(flatten)]
    search: Search,
    /// Start process 0 there, in place of autoexec
    #[arg(long, value_name = "ADDRESS|LABEL")]
    start: Option<String>,
    /// Print a variable, a register, an array element or a range after the run. Repeatable
    #[arg(long, value_name = "NAME|0xADDRESS:LENGTH")]
    show: Vec<String>,
    #[command(flatten)]
    chip: ChipFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Args {
    pub(crate) fn run(self) -> Result<Exit> {
        let label = self.start.as_deref().filter(|start| !is_number(start));
        let program = source::load(&self.file, &self.search, label)?;
        let start = self.start.as_deref().map(|start| entry_point(start, &program)).transpose()?;
        let shown = self.show.iter().map(|text| Ok((text, Shown::find(text, &program)?)));
        let shown = shown.collect::<Result<Vec<_>>>()?;

        let clock = self.run.clock();
        let run = Run { is_endless: !self.run.has_limit() };
        let mut bench = Bench::new(run, &program.flash, program.compiled, &self.chip, &clock)?;
        if let Some(address) = start {
            bench.chip.vm.start(ProcessId::P0, address);
        } else if bench.chip.vm.pc().is_none() {
            output::warning("nothing starts: give it a SUB autoexec or a NOP at 0, or use --start");
        }
        let outcome = self.run.drive(&clock, &mut bench);
        let finished = bench.finish();
        let outcome = outcome?;

        let mut report = fault_fields(&bench);
        let mut values = Map::new();
        for (text, shown) in shown {
            let value = shown.value(&mut bench.chip)?;
            output::note(format_args!("{text} = {}", value.to_string().trim_matches('"')));
            values.insert(text.clone(), value);
        }
        let lcd = lcd_text(bench.chip.lcd());
        if !lcd.is_empty() {
            output::note(format_args!("lcd: {lcd}"));
        }
        report.extend([("shown".into(), values.into()), ("lcd".into(), lcd.into())]);
        let exit = outcome.conclude(&bench, report)?;
        finished.map(|()| if bench.first_fault.is_some() { Exit::Fault } else { exit })
    }
}

fn is_number(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

fn entry_point(start: &str, program: &Program) -> Result<u16> {
    let usage = |cause: String| UsageError(format!("cannot start at {start}: {cause}"));
    if is_number(start) {
        let address: u16 = flags::number(start).map_err(usage)?;
        if usize::from(address) >= FLASH_SIZE {
            bail!(usage(format!("the flash ends at {:#X}", FLASH_SIZE - 1)));
        }
        return Ok(address);
    }
    let symbol = program.symbol(start)?;
    match symbol.kind() {
        SymbolKind::Sub | SymbolKind::Label => Ok(symbol.address()),
        kind => bail!(usage(format!("it is a {kind}, not a SUB or a label"))),
    }
}

/// A fault decides the status of the run, however the other processes end.
fn fault_fields(bench: &Bench<Run>) -> Map<String, Value> {
    let Some((name, pc)) = bench.first_fault else { return Map::new() };
    let line = bench.line(pc.into()).map(|line| ("line", line.number.into()));
    let fields = [("status", "fault".into()), ("fault", name.into()), ("pc", pc.into())];
    fields.into_iter().chain(line).map(|(key, value)| (key.into(), value)).collect()
}

struct Run {
    /// Whether nothing else would stop a program that polls for input after the last of it.
    is_endless: bool,
}

impl Role for Run {
    fn attend(&mut self, chip: &mut HostChip, progress: Progress) -> Result<Progress> {
        if chip.lcd().len() > 2 * LCD_KEPT {
            chip.lcd().drain(..LCD_KEPT);
        }
        let is_alive = !matches!(progress, Progress::Ended(_));
        if is_alive && self.is_endless && chip.serial().stdin.is_exhausted() && chip.is_starved() {
            return Ok(Progress::Ended(Ending::Waiting(
                "serial input, and stdin has ended".into(),
            )));
        }
        Ok(progress)
    }
}
