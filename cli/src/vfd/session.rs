//! A simulated module and all that watches it, as the run driver sees them.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, ensure};
use hal_adapters::clock::VirtualClock;
use hal_adapters::vfd::sim::SimPorts;
use vfd_macro::hal::{Absent, HardwareError};
use vfd_macro::instruction::Instruction;
use vfd_macro::module::{Activity, Module};
use vfd_macro::{Board, Cache, Fault, FaultKind, Status, Wait};

use super::animation::FRAME_US;
use super::line::SerialLine;
use super::source::Macro;
use super::transcript::Transcript;
use super::watchers::Watchers;
use crate::common::diagnostic::Line;
use crate::common::output::{self, Stdout};
use crate::common::run::{Ending, Machine, Progress};

/// How long to rest when input is waiting that the module has no use for yet.
const BREATH: Duration = Duration::from_millis(2);

type Bench = Board<VirtualClock, Absent, SerialLine, SimPorts, Absent, 1>;

pub(super) struct Session {
    module: Module<Vec<u8>, Cache>,
    board: Bench,
    /// The macro of `run`. A server has none, and outlives those that it is sent.
    program: Option<Macro>,
    transcript: Transcript,
    watchers: Watchers,
    status: Status,
    has_ended: bool,
}

impl Session {
    pub(super) fn new(
        module: Module<Vec<u8>, Cache>,
        board: Bench,
        program: Option<Macro>,
        transcript: Transcript,
        watchers: Watchers,
    ) -> Self {
        let status = Status::BudgetSpent;
        Session { module, board, program, transcript, watchers, status, has_ended: false }
    }

    /// Writes every output, even if one of them fails.
    pub(super) fn finish(&mut self) -> Result<()> {
        let logged = self.transcript.finish(self.module.unfinished());
        let printed = self.print();
        let now_us = self.board.clock.now_us();
        self.watchers.finish(now_us, &self.module.screen(now_us), self.has_ended)?;
        Ok(logged.and(printed)?)
    }

    fn progress(&self) -> Progress {
        let has_input_ended = self.board.serial.has_ended();
        match (self.status, self.module.activity()) {
            (Status::Finished, _) if self.program.is_some() => Progress::Ended(Ending::Finished),
            (Status::Finished | Status::BudgetSpent, _) => Progress::Busy,
            (Status::Blocked(Wait::Receive), Activity::Program) if has_input_ended => {
                Progress::Ended(Ending::Waiting("a byte in the receive buffer".into()))
            }
            (Status::Blocked(Wait::Receive), _) | (_, Activity::BetweenPasses)
                if has_input_ended =>
            {
                Progress::Ended(Ending::Finished)
            }
            (Status::Blocked(_), _) => Progress::Blocked,
            (Status::Sleeping { until_us }, _) => {
                // A blink changes the picture in the middle of a sleep.
                let change_us = self.module.screen(self.board.clock.now_us()).next_change_us();
                let change_us = change_us.filter(|_| self.watchers.is_recording());
                Progress::Sleeping { until_us: until_us.min(change_us.unwrap_or(u64::MAX)) }
            }
        }
    }

    fn program_error(
        &mut self,
        Fault { pc, kind, .. }: &Fault<impl std::fmt::Display>,
    ) -> Progress {
        let (name, pc, message) = (kind.name(), u32::from(*pc), kind.to_string());
        if self.program.is_some() {
            return Progress::Ended(Ending::Fault { name, pc, message, help: kind.help() });
        }
        let place = self.disassemble(pc);
        self.transcript.warn(format!("Program Macro Error: {message} [{name}] at {place}"));
        Progress::Busy
    }

    /// Passes on the replies and warnings so far.
    fn print(&mut self) -> io::Result<()> {
        let replies = self.board.serial.take_output();
        if !self.transcript.warnings.is_empty() || !replies.is_empty() && Stdout::is_terminal() {
            self.watchers.make_way();
        }
        let written = Stdout.write_all(&replies);
        self.transcript.warnings.drain(..).for_each(output::warning);
        written
    }

    fn look(&mut self) -> Result<()> {
        let now_us = self.board.clock.now_us();
        self.watchers.look(now_us, &self.module.screen(now_us))
    }
}

impl Machine for Session {
    fn run(&mut self, mut budget: u32) -> Result<Progress> {
        if self.watchers.is_recording() {
            budget = budget.min(FRAME_US as u32 / 2);
        }
        let result = self.module.run_observed(&mut self.board, &mut self.transcript, budget);
        let progress = match result {
            Ok(status) => {
                self.status = status;
                self.progress()
            }
            Err(Fault { kind: FaultKind::Hardware(HardwareError::Serial(error)), .. }) => {
                ensure!(error.kind() == io::ErrorKind::WouldBlock, error);
                self.status = Status::Blocked(Wait::Receive);
                Progress::Blocked
            }
            Err(fault) => self.program_error(&fault),
        };
        self.has_ended = matches!(progress, Progress::Ended(_));
        self.print()?;
        self.transcript.check()?;
        self.look()?;
        Ok(progress)
    }

    fn steps(&self) -> u64 {
        self.module.steps()
    }

    fn pc(&self) -> Option<u32> {
        let (_, state) = self.module.program()?;
        (self.module.activity() == Activity::Program).then_some(state.pc().into())
    }

    fn last_pc(&self) -> Option<u32> {
        self.module.program().map(|(_, state)| state.last_pc().into())
    }

    fn disassemble(&self, pc: u32) -> String {
        let rest =
            self.module.program().and_then(|(code, state)| Some((code.get(pc as usize..)?, state)));
        let text = match rest {
            Some((bytes @ [first, ..], state)) => match Instruction::decode(bytes, state.width()) {
                Some((instruction, _)) => instruction.to_string(),
                None => format!("(skipped byte {first:02X})"),
            },
            _ => "(the end of the macro)".into(),
        };
        format!("{pc:04X} {text}")
    }

    fn line(&self, pc: u32) -> Option<Line<'_>> {
        self.program.as_ref()?.line(pc)
    }

    fn wait(&mut self, patience: Duration) -> Result<bool> {
        self.look()?;
        self.transcript.flush()?;
        let line = &self.board.serial;
        let is_starved = self.status == Status::Blocked(Wait::Receive);
        let listens = is_starved
            || matches!(self.module.activity(), Activity::Macro | Activity::BetweenPasses);
        if !listens || line.has_ended() {
            std::thread::sleep(patience);
            Ok(false)
        } else if !is_starved && line.wait(Duration::ZERO)? {
            std::thread::sleep(patience.min(BREATH));
            Ok(true)
        } else {
            Ok(line.wait(patience)?)
        }
    }
}
