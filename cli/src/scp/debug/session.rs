//! Moving the program, and saying where it is.

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use hal_adapters::monitor::{ProgramState, Snapshot};

use super::request::{HELP, Request, number};
use super::variables;
use crate::common::interrupt;
use crate::common::output::{Stdout, printable};
use crate::scp::port::{Error, Remote};
use crate::scp::program::{Place, Program};

/// How long the prompt is held back for a program that may be about to stop.
const GRACE: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_millis(10);
/// Ends the `step` of a line that loops within itself.
const MOST_STEPS_IN_A_LINE: u32 = 1000;

pub(super) struct Session<'a, 'c> {
    monitor: &'a mut Remote<'c>,
    program: Program,
    breakpoints: [Option<u16>; Remote::BREAKPOINTS],
    /// As the user last heard.
    is_running: bool,
}

fn is_running(snapshot: Snapshot) -> bool {
    snapshot.state().is_alive() && !snapshot.is_stopped() && !snapshot.is_paused()
}

impl<'a, 'c> Session<'a, 'c> {
    pub(super) fn new(monitor: &'a mut Remote<'c>, program: Program) -> Self {
        Session { monitor, program, breakpoints: Default::default(), is_running: false }
    }

    pub(super) fn obey(&mut self, request: Request<'_>) -> Result<()> {
        match request {
            Request::Step(count) => self.repeat(count, Self::step_line)?,
            Request::StepInstruction(count) => self.repeat(count, Self::step_instruction)?,
            Request::Continue => {
                self.monitor.client.resume()?;
                self.monitor.client.start()?;
                self.wait(GRACE)?;
            }
            Request::Wait(patience) => self.wait(patience)?,
            Request::Stop => self.stop()?,
            Request::Where => {}
            Request::Call(label) => self.call(label)?,
            Request::Reset => {
                self.monitor.client.reset_and_stop()?;
                self.monitor.set_breakpoints(self.breakpoints)?;
            }
            _ => return self.obey_in_place(request),
        }
        let snapshot = self.monitor.snapshot()?;
        self.show(snapshot)
    }

    /// The requests that leave the program where it is.
    fn obey_in_place(&mut self, request: Request<'_>) -> Result<()> {
        if self.is_running {
            let snapshot = self.monitor.snapshot()?;
            if !is_running(snapshot) {
                self.show(snapshot)?;
            }
        }
        let Session { monitor, program, .. } = self;
        match request {
            Request::Print(Some(name)) => variables::print(monitor, program, name),
            Request::Print(None) => program
                .variable_names()
                .iter()
                .try_for_each(|name| variables::print(monitor, program, name)),
            Request::Set(name, value) => variables::set(monitor, program, name, value),
            Request::Break(place) => self.add_breakpoint(place),
            Request::Delete => self.delete_breakpoints(),
            _ => Ok(writeln!(Stdout, "{HELP}")?),
        }
    }

    pub(super) fn keep_alive(&mut self) -> Result<()> {
        Ok(self.monitor.client.keep_alive()?)
    }

    /// Takes the breakpoints away, and says whether a fault has stopped the program.
    pub(super) fn close(mut self) -> Result<bool> {
        if self.breakpoints.iter().any(Option::is_some) {
            self.delete_breakpoints()?;
        }
        Ok(self.monitor.snapshot()?.state() == ProgramState::Faulted)
    }

    fn show(&mut self, snapshot: Snapshot) -> Result<()> {
        self.is_running = is_running(snapshot);
        let mut pc = snapshot.pc();
        let prefix = match snapshot.state() {
            ProgramState::Absent => bail!("the monitor has no program any more"),
            ProgramState::Finished => return Ok(writeln!(Stdout, "finished")?),
            ProgramState::Faulted => {
                let fault = self.monitor.last_fault()?.context("the monitor names no fault")?;
                pc = fault.pc();
                format!("fault {} at ", fault.name())
            }
            _ if self.is_running => return Ok(writeln!(Stdout, "running")?),
            _ if snapshot.is_stepping() => "waiting at ".into(),
            _ => String::new(),
        };
        Ok(writeln!(Stdout, "{}", printable(&(prefix + &self.describe(pc))))?)
    }

    fn describe(&self, pc: u16) -> String {
        match self.program.place(pc) {
            Some(Place { file, line, text }) => format!("{file}:{line}: {}", text.trim()),
            None => format!("address {pc}"),
        }
    }

    fn repeat(
        &mut self,
        count: u32,
        step: fn(&mut Self, Snapshot) -> Result<Snapshot>,
    ) -> Result<()> {
        // Stopped first, so that the line is the one that the step starts from.
        if self.is_running {
            self.monitor.client.stop()?;
        }
        let mut snapshot = self.monitor.snapshot()?;
        for _ in 0..count {
            snapshot = step(self, snapshot)?;
            if !can_step_on(snapshot) {
                break;
            }
        }
        Ok(())
    }

    fn step_line(&mut self, start: Snapshot) -> Result<Snapshot> {
        let mut now = start;
        for _ in 0..MOST_STEPS_IN_A_LINE {
            now = self.step_instruction(now)?;
            let place = self.program.place(now.pc());
            let is_new_line = place.is_some() && place != self.program.place(start.pc());
            if is_new_line || now.pc() == start.pc() || !can_step_on(now) {
                break;
            }
        }
        Ok(now)
    }

    /// Waits out a delay, but not a wait for input that may never come.
    fn step_instruction(&mut self, start: Snapshot) -> Result<Snapshot> {
        if !start.is_stepping() {
            self.monitor.client.step()?;
        }
        self.poll(|now, waited| {
            !now.is_stepping() || (now.state() == ProgramState::Blocked && waited > GRACE)
        })
    }

    /// `O` leaves it stopped, and cancels a step that is still waiting.
    fn stop(&mut self) -> Result<()> {
        self.monitor.client.stop()?;
        Ok(self.monitor.client.resume()?)
    }

    fn wait(&mut self, patience: Duration) -> Result<()> {
        self.poll(|now, waited| !is_running(now) || waited > patience).map(drop)
    }

    /// Looks at the program until `is_done`, or until Ctrl-C, which stops the program.
    fn poll(&mut self, is_done: impl Fn(Snapshot, Duration) -> bool) -> Result<Snapshot> {
        let start = Instant::now();
        loop {
            if interrupt::requested() {
                self.stop()?;
            }
            let snapshot = self.monitor.snapshot()?;
            if is_done(snapshot, start.elapsed()) {
                return Ok(snapshot);
            }
            interrupt::sleep(POLL);
        }
    }

    fn call(&mut self, label: &str) -> Result<()> {
        let address =
            self.program.label(label).with_context(|| format!("there is no label `{label}`"))?;
        match self.monitor.client.call(address) {
            Err(Error::Refused) => bail!("the program has no room on its stack for the call"),
            result => Ok(result?),
        }
    }

    fn add_breakpoint(&mut self, place: &str) -> Result<()> {
        let address = match (self.program.label(place), number(place)) {
            (Some(address), _) => address,
            (None, Ok(line)) => {
                self.program.address_of_line(line).context("there is no code from that line on")?
            }
            (None, Err(_)) => bail!("there is no label `{place}`"),
        };
        let is_usable = |slot: &&mut Option<u16>| slot.is_none_or(|taken| taken == address);
        let slot = self.breakpoints.iter_mut().find(is_usable);
        *slot.context("all four breakpoints are in use; `delete` frees them")? = Some(address);
        self.monitor.set_breakpoints(self.breakpoints)?;
        Ok(writeln!(Stdout, "breakpoint at {}", printable(&self.describe(address)))?)
    }

    fn delete_breakpoints(&mut self) -> Result<()> {
        self.breakpoints = Default::default();
        Ok(self.monitor.set_breakpoints(self.breakpoints)?)
    }
}

fn can_step_on(snapshot: Snapshot) -> bool {
    snapshot.state().is_alive() && !snapshot.is_stepping() && !interrupt::requested()
}
