//! A simulated chip and its probes: what `run` and `serve` share.

use std::cell::OnceCell;
use std::collections::{BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ae_vm::compiler::Compiled;
use ae_vm::hal::HardwareError;
use ae_vm::instruction::Instruction;
use ae_vm::{Fault, FaultKind, Status};
use anyhow::Result;
use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};
use hal_adapters::ae::Error;
use hal_adapters::ae::sim::{Chip, Input};
use hal_adapters::clock::VirtualClock;

use super::inputs;
use super::waves::Waves;
use crate::common::diagnostic::{Line, Source};
use crate::common::input::Stdin;
use crate::common::output::Stdout;
use crate::common::run::{Ending, Machine, Progress, report_fault};

const LONGEST_CHIP_STEP_US: u64 = 120;

pub(super) type HostChip = Chip<Console>;

#[derive(clap::Args)]
#[command(next_help_heading = "The chip")]
pub(super) struct ChipFlags {
    /// Instructions take as long as on a real BAE0911, 20 to 120 us, in place of 1 us
    #[arg(long)]
    chip_speed: bool,
    /// Drive an input from that time on, as in 20ms:pio[3]=1, 0s:adc[0]=512 or 1s:acmpo=1. Repeatable
    #[arg(long, value_name = "TIME:NAME=VALUE", value_parser = inputs::parse)]
    #[allow(rustdoc::broken_intra_doc_links, reason = "this is help text")]
    input: Vec<(u64, Input)>,
    /// Write the pins and the PWM outputs as waveforms
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
}

/// What a subcommand does with the chip, besides running it.
pub(super) trait Role {
    /// Whether a change of the flash may be another program, whose faults are news.
    const TAKES_NEW_PROGRAMS: bool = false;

    /// Follows each slice of the run, and may change what comes of it.
    fn attend(&mut self, chip: &mut HostChip, progress: Progress) -> Result<Progress>;

    /// See [`Machine::wait`].
    fn wait(&mut self, patience: Duration) -> bool {
        std::thread::sleep(patience);
        false
    }
}

pub(super) struct Bench<R> {
    role: R,
    pub(super) chip: Box<HostChip>,
    /// The name and address of the first fault.
    pub(super) first_fault: Option<(&'static str, u16)>,
    /// Where faults have been reported, so that a process that is restarted cannot flood stderr.
    reported: BTreeSet<(&'static str, u16)>,
    /// The program that those faults belong to.
    reported_flash: Vec<u8>,
    waves: Option<Waves>,
    compiled: Option<Compiled>,
    /// By name. Most runs never ask for a line.
    sources: OnceCell<HashMap<String, Source>>,
}

impl<R: Role> Bench<R> {
    pub(super) fn new(
        role: R,
        flash: &[u8],
        compiled: Option<Compiled>,
        flags: &ChipFlags,
        clock: &VirtualClock,
    ) -> Result<Self> {
        let console = Console { stdin: Stdin::new(clock.is_realtime()) };
        let mut chip = Box::new(Chip::new(flash, clock.clone()).with_serial(console));
        chip.has_chip_speed = flags.chip_speed;
        for &(time_us, input) in &flags.input {
            chip.schedule(time_us, input);
        }
        let waves = flags.vcd.as_deref().map(Waves::create).transpose()?;
        let (reported, reported_flash, sources) = Default::default();
        let mut bench = Bench {
            role,
            chip,
            first_fault: None,
            reported,
            reported_flash,
            waves,
            compiled,
            sources,
        };
        bench.draw_waves()?;
        Ok(bench)
    }

    /// Brings the chip and the waveform up to the moment at which the run ended.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.run(0)?;
        let now_us = self.chip.board.clock.now_us();
        Ok(self.waves.as_mut().map_or(Ok(()), |waves| waves.finish(now_us))?)
    }

    fn draw_waves(&mut self) -> io::Result<()> {
        let Some(waves) = &mut self.waves else { return Ok(()) };
        let now_us = self.chip.board.clock.now_us();
        for (time_us, change) in self.chip.take_changes() {
            waves.record(time_us, change)?;
        }
        waves.draw_pwm_until(now_us).map(drop)
    }

    /// Says so at once, since the other processes go on.
    fn report_fault<E: std::fmt::Display>(&mut self, fault: &Fault<E>) {
        let Fault { pc, process, kind, .. } = fault;
        self.first_fault.get_or_insert((kind.name(), *pc));
        if R::TAKES_NEW_PROGRAMS && self.reported_flash != self.chip.vm.flash() {
            self.reported_flash = self.chip.vm.flash().to_vec();
            self.reported.clear();
        }
        if !self.reported.insert((kind.name(), *pc)) {
            return;
        }
        let message = format!("{kind} in process {process} [{}]", kind.name());
        report_fault(self, (*pc).into(), &message, kind.help());
    }

    fn text_at(&self, pc: u16) -> String {
        let bytes = self.chip.vm.flash().get(pc.into()..).unwrap_or_default();
        match (Instruction::decode(bytes), bytes.first()) {
            (Some(instruction), _) => format!("${pc:04X} {instruction}"),
            (None, Some(byte)) => format!("${pc:04X} DEF.B ${byte:02X}"),
            (None, None) => format!("${pc:04X}"),
        }
    }
}

impl<R: Role> Machine for Bench<R> {
    fn run(&mut self, budget: u32) -> Result<Progress> {
        let result = self.chip.run(budget);
        self.draw_waves()?;
        let progress = match result {
            Ok(Status::Finished) => Progress::Ended(Ending::Finished),
            Ok(Status::BudgetSpent | Status::Blocked(_)) => Progress::Busy,
            Ok(Status::Sleeping { until_us }) => Progress::Sleeping { until_us },
            Err(Fault {
                kind: FaultKind::Hardware(HardwareError::Registers(Error::Serial(error))),
                ..
            }) => return Err(error.into()),
            Err(fault) => {
                self.report_fault(&fault);
                Progress::Busy
            }
        };
        self.role.attend(&mut self.chip, progress)
    }

    fn wait(&mut self, patience: Duration) -> Result<bool> {
        Ok(self.role.wait(patience))
    }

    fn steps(&self) -> u64 {
        self.chip.vm.steps()
    }

    /// While every process waits, this is the last `WAIT`.
    fn pc(&self) -> Option<u32> {
        self.chip.vm.pc().map(u32::from).or(self.last_pc())
    }

    fn last_pc(&self) -> Option<u32> {
        self.chip.vm.last_step().map(|(_, pc)| pc.into())
    }

    fn disassemble(&self, pc: u32) -> String {
        let vm = &self.chip.vm;
        let last = vm.last_step().filter(|&(_, last_pc)| u32::from(last_pc) == pc);
        match last.map(|(process, _)| process).or(vm.next_process()) {
            Some(process) => format!("P{process} {}", self.text_at(pc as u16)),
            None => self.text_at(pc as u16),
        }
    }

    fn line(&self, pc: u32) -> Option<Line<'_>> {
        let compiled = self.compiled.as_ref()?;
        let sources = self.sources.get_or_init(|| sources_of(compiled));
        let source = sources.get(compiled.file_of(pc as u16)?.name())?;
        Some(source.line(compiled.line_of(pc as u16)?))
    }

    fn longest_step_us(&self) -> u64 {
        if self.chip.has_chip_speed { LONGEST_CHIP_STEP_US } else { 1 }
    }
}

fn sources_of(compiled: &Compiled) -> HashMap<String, Source> {
    let mut sources = HashMap::new();
    let addresses = (compiled.origin()..).take(compiled.bytes().len());
    for file in addresses.filter_map(|address| compiled.file_of(address)) {
        let source = || Source::new(Path::new(file.name()), file.text().to_owned());
        sources.entry(file.name().to_owned()).or_insert_with(source);
    }
    sources
}

/// The LCD's bytes as text: UTF-8 if they are, and otherwise a character each.
pub(super) fn lcd_text(bytes: &[u8]) -> String {
    str::from_utf8(bytes)
        .map_or_else(|_| bytes.iter().map(|&it| char::from(it)).collect(), Into::into)
}

/// Stdin and stdout as one serial port.
#[derive(Debug)]
pub(super) struct Console {
    pub(super) stdin: Stdin,
}

impl ErrorType for Console {
    type Error = io::Error;
}

impl Read for Console {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stdin.read(buffer)
    }
}

impl ReadReady for Console {
    fn read_ready(&mut self) -> io::Result<bool> {
        self.stdin.read_ready()
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Stdout.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Stdout.flush()
    }
}

impl WriteReady for Console {
    fn write_ready(&mut self) -> io::Result<bool> {
        Ok(true)
    }
}
