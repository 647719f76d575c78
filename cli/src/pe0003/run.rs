//! `quartet pe0003 run`: a script on its board.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
use hal_adapters::clock::VirtualClock;
use hal_adapters::pe0003::sim::{DataError, HostFiles};
use pe0003_vm::hal::{Chip, Device, HardwareError};
use pe0003_vm::{Board, FaultKind, Status, Vm};
use serde_json::Map;

use super::connector::{self, Irqn};
use super::console::Terminal;
use super::flags::RunArgs;
use super::script::Script;
use super::state;
use super::trace::{TracedBus, TracedPorts, Tracer};
use crate::common::diagnostic::{Line, Source};
use crate::common::exit::Exit;
use crate::common::files::OutputFile;
use crate::common::input::Stdin;
use crate::common::interrupt::POLL;
use crate::common::output;
use crate::common::run::{Ending, Machine, Progress};

const CALL_DEPTH: u16 = 256;

type Connector = Chip<TracedBus, Irqn>;

struct Bench<'a> {
    vm: Vm<'a, Vec<u16>>,
    board: Board<VirtualClock, Connector, Connector, TracedPorts, HostFiles, Terminal>,
    tracer: Tracer,
    source: Option<&'a Source>,
    has_faulted: bool,
}

pub(super) fn run(args: &RunArgs) -> Result<Exit> {
    let wiring = [args.wiring(Device::One)?, args.wiring(Device::Two)?];
    let script = Script::read(&args.script)?;
    let program = script.program()?;
    let mut vm = Vm::new(program, vec![0; program.memory_words(CALL_DEPTH)])?;
    let state_file = args.state.as_deref().map(OutputFile::reserve).transpose()?;
    vm.set_ports(state_file.as_ref().map(state::load).transpose()?.unwrap_or_default());
    let files = host_files(args)?;

    let flags = args.run_flags();
    let clock = flags.clock();
    let [one, two] =
        wiring.map(|wiring| connector::connect(&wiring, &program, &clock, args.timing()));
    let (one, two) = (one?, two?);
    let tracer = Tracer::create(args, &clock, [one.irqn.clone(), two.irqn.clone()])?;
    let mut board = Board::new()
        .with_clock(clock.clone())
        .with_device1(TracedBus::new(Device::One, one.spi, &clock, &tracer), one.irqn)
        .with_device2(TracedBus::new(Device::Two, two.spi, &clock, &tracer), two.irqn)
        .with_ports(TracedPorts::new(&tracer))
        .with_files(files)
        .with_console(Terminal::new(&args.answer, Stdin::new(flags.realtime), tracer.clone()));
    vm.ports().drive(&mut board.ports)?;

    let mut bench = Bench { vm, board, tracer, source: script.source(), has_faulted: false };
    let outcome = flags.drive(&clock, &mut bench);
    let flushed = bench.flush();
    let saved = state_file.map_or(Ok(()), |file| state::save(&file, bench.vm.ports()));
    // An image knows its lines, though it has no source to show.
    let line = bench.line_number(bench.vm.pc()).filter(|_| bench.has_faulted);
    let extra = Map::from_iter(line.map(|line| ("line".into(), line.into())));
    let exit = outcome?.conclude(&bench, extra)?;
    flushed.and(saved).map(|()| exit)
}

fn host_files(args: &RunArgs) -> Result<HostFiles> {
    let unusable = |folder: &Path| format!("cannot use the folder {}", folder.display());
    // A script from a pipe has no folder of its own.
    let home = args.script.parent().filter(|_| args.script.is_file()).unwrap_or(Path::new("."));
    let mut files = HostFiles::new(home).with_context(|| unusable(home))?;
    for folder in &args.allow_dir {
        files.allow(folder).with_context(|| unusable(folder))?;
    }
    Ok(files)
}

impl Bench<'_> {
    /// Puts all that has been written on disk.
    fn flush(&mut self) -> Result<()> {
        let files = embedded_io::Write::flush(&mut self.board.files);
        self.tracer.flush()?;
        files.context("cannot write the script's file")
    }

    /// Past the end, this is the line of the last command.
    fn line_number(&self, pc: u16) -> Option<u32> {
        let program = self.vm.program();
        program.line_of(pc).or_else(|| program.line_of(pc.checked_sub(1)?))
    }

    fn print_warnings(&mut self) {
        self.board.files.take_warnings().into_iter().for_each(output::warning);
        for (number, chip) in [(1, &mut self.board.device1), (2, &mut self.board.device2)] {
            for warning in chip.spi.take_warnings() {
                output::warning(format_args!("device {number} {warning}"));
            }
        }
    }
}

impl Machine for Bench<'_> {
    fn run(&mut self, budget: u32) -> Result<Progress> {
        let result = self.vm.run(&mut self.board, budget);
        self.print_warnings();
        self.tracer.check()?;
        let fault = match result {
            Ok(Status::Finished) => return Ok(Progress::Ended(Ending::Finished)),
            Ok(Status::BudgetSpent) => return Ok(Progress::Busy),
            Ok(Status::Sleeping { until_us }) => return Ok(Progress::Sleeping { until_us }),
            // Host files and stdout never stall, so this is a dialog.
            Ok(Status::Blocked(_)) => {
                self.flush()?;
                let waiting = || Ending::Waiting("a reply; give one with --answer".into());
                let has_reply = self.board.console.consult_user()?;
                return Ok(if has_reply { Progress::Busy } else { Progress::Ended(waiting()) });
            }
            Err(fault) => fault,
        };
        let help = match fault.kind {
            FaultKind::Aborted => return Ok(Progress::Ended(Ending::Aborted)),
            FaultKind::Hardware(HardwareError::Console(error)) => return Err(error.into()),
            FaultKind::UnableToOpenFile(HardwareError::Files(ref error)) => match error.cause {
                DataError::Outside => Some("use a name under the script's folder, or --allow-dir"),
                _ => None,
            },
            ref other => other.help(),
        };
        self.has_faulted = true;
        let (name, message) = (fault.kind.name(), fault.kind.to_string());
        Ok(Progress::Ended(Ending::Fault { name, pc: fault.pc.into(), message, help }))
    }

    fn steps(&self) -> u64 {
        self.vm.steps()
    }

    fn pc(&self) -> Option<u32> {
        Some(self.vm.pc().into())
    }

    fn last_pc(&self) -> Option<u32> {
        Some(self.vm.last_pc().into())
    }

    fn disassemble(&self, pc: u32) -> String {
        let instruction = format!("{pc} {}", self.vm.program().disassemble(pc as u16));
        match (self.source, self.line_number(pc as u16)) {
            (None, Some(line)) => format!("{instruction}  ; line {line}"),
            _ => instruction,
        }
    }

    fn line(&self, pc: u32) -> Option<Line<'_>> {
        Some(self.source?.line(self.line_number(pc as u16)?))
    }

    fn wait(&mut self, patience: Duration) -> Result<bool> {
        // A long delay has time to spare, and someone may be watching the files.
        if patience >= POLL {
            self.flush()?;
        }
        std::thread::sleep(patience);
        Ok(false)
    }
}
