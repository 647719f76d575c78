//! The device or the monitor, as a machine to drive.

use std::io::{self, Write};
use std::time::Duration;

use anyhow::{Result, anyhow};
use embedded_hal::i2c::ErrorKind;
use hal_adapters::clock::VirtualClock;
use hal_adapters::monitor::{Engine, EngineKind, Label, Monitor, Policy, ProgramState};
use hal_adapters::scp::Oopic;
use scp::{Device, Fault, Node, Status};

use super::eeprom::Socket;
use super::engines::{self, Console};
use super::line::Line;
use crate::common::diagnostic;
use crate::common::output::{self, Stdout};
use crate::common::run::{Ending, Machine, Progress};
use crate::scp::transfer::explain_rejection;

/// Bytes between two looks at Ctrl-C.
const SERIAL_BUDGET: u32 = 4096;

type Board = scp::Board<Line, Oopic, Socket, VirtualClock>;

pub(super) struct Server {
    board: Board,
    brain: Brain,
}

enum Brain {
    /// An ooPIC, whose program is idle.
    Idle(Device),
    Monitor(Box<Monitored>),
}

struct Monitored {
    monitor: Monitor<Vec<u8>>,
    engines: Vec<Box<dyn Engine>>,
    console: Console,
}

impl Server {
    pub(super) fn new(node: Node, board: Board, kinds: &[EngineKind], policy: Policy) -> Self {
        if kinds.is_empty() {
            return Server { board, brain: Brain::Idle(Device::new(node)) };
        }
        let console = Console::default();
        let engines =
            kinds.iter().map(|&kind| engines::simulate(kind, &board.clock, &console)).collect();
        let monitor = Monitor::new(node, vec![0; Label::ADDRESS.into()]).with_policy(policy);
        Server { board, brain: Brain::Monitor(Box::new(Monitored { monitor, engines, console })) }
    }

    fn monitor(&self) -> Option<&Monitor<Vec<u8>>> {
        match &self.brain {
            Brain::Idle(_) => None,
            Brain::Monitor(monitored) => Some(&monitored.monitor),
        }
    }

    /// How the run ends, now that input has and there is nothing left to do.
    fn ending(&self) -> Ending {
        let Some(monitor) = self.monitor() else {
            return Ending::Finished;
        };
        match (monitor.program_state(), monitor.rejection()) {
            (ProgramState::Blocked, _) if monitor.device().is_running() => {
                return Ending::Waiting("serial input".into());
            }
            (ProgramState::Faulted, _) => output::note("note: a fault has stopped the program"),
            (_, Some(name)) => {
                output::note(format_args!(
                    "note: no program ran: {} [{name}]",
                    explain_rejection(name)
                ));
            }
            _ => {}
        }
        Ending::Finished
    }
}

impl Monitored {
    fn run(&mut self, board: &mut Board, budget: u32) -> Result<Status> {
        let mut engines: Vec<&mut dyn Engine> =
            self.engines.iter_mut().map(|it| &mut **it as _).collect();
        let status = self.monitor.run(board, &mut engines, budget).map_err(explain)?;
        if self.monitor.program_state() == ProgramState::Absent
            && self.monitor.device().is_stopped()
        {
            self.console.forget_input();
        }
        let has_input = self.console.receive(std::iter::from_fn(|| board.target.take_received()));
        let output = self.console.take_output();
        if !self.monitor.device().is_in_control_mode() {
            board.serial.offer(&output)?;
        }
        // A pipe that nobody reads would fill, and put the monitor out of reach.
        if matches!(board.serial, Line::Pty(_)) && Stdout::is_terminal() {
            Stdout.write_all(&output)?;
        }
        // The program has yet to see its new input.
        Ok(if has_input { Status::BudgetSpent } else { status })
    }
}

fn explain(fault: Fault<io::Error, ErrorKind>) -> anyhow::Error {
    match fault {
        Fault::Serial(error) => error.into(),
        other => anyhow!("{other}"),
    }
}

impl Machine for Server {
    fn run(&mut self, budget: u32) -> Result<Progress> {
        let status = match &mut self.brain {
            Brain::Idle(device) => device.run(&mut self.board, SERIAL_BUDGET).map_err(explain),
            Brain::Monitor(monitored) => monitored.run(&mut self.board, budget),
        };
        self.board.i2c.check_file()?;
        Ok(match status? {
            Status::BudgetSpent => Progress::Busy,
            Status::Sleeping { until_us } => Progress::Sleeping { until_us },
            _ if self.board.serial.has_ended() => Progress::Ended(self.ending()),
            Status::Blocked(_) | Status::Finished => Progress::Blocked,
        })
    }

    fn steps(&self) -> u64 {
        self.monitor().map_or(0, Monitor::steps)
    }

    fn pc(&self) -> Option<u32> {
        self.monitor()?.pc().map(u32::from)
    }

    fn disassemble(&self, pc: u32) -> String {
        format!("address {pc}")
    }

    fn line(&self, _: u32) -> Option<diagnostic::Line<'_>> {
        None
    }

    fn wait(&mut self, patience: Duration) -> Result<bool> {
        Ok(self.board.serial.wait(patience)?)
    }
}
