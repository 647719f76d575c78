//! `quartet scp debug`: a source-level debugger over the monitor.

mod request;
mod session;
mod variables;

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use hal_adapters::monitor::{Access, EngineKind};

use super::port::{self, Error, Remote};
use super::program::{self, Program};
use super::{upload, values};
use crate::ae::source::Search;
use crate::common::exit::Exit;
use crate::common::input::Stdin;
use crate::common::output::{self, Stdout};
use crate::common::{files, interrupt};
use request::Request;
use session::Session;

/// How often the monitor hears from a debugger that is waiting at its prompt.
const KEEP_ALIVE: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
#[command(after_help = format!("Commands, typed or piped:\n{}", request::HELP))]
pub(super) struct Args {
    /// A PE0003 script, an AE program or a Program Macro
    source: PathBuf,
    /// Its engine, where the monitor has several and the file's name does not say
    #[arg(long, value_name = "pe0003|ae|vfd", value_parser = values::engine)]
    vm: Option<EngineKind>,
    #[command(flatten)]
    search: Search,
}

impl Args {
    pub(super) fn run(self, monitor: &mut Remote<'_>) -> Result<Exit> {
        let inventory = monitor.inventory()?;
        ensure!(inventory.access() == Access::Open, "the monitor's firmware allows no debugging");
        let offered: Vec<_> = inventory.engines().collect();
        let engine =
            program::choose_engine(&self.source, &files::read(&self.source)?, self.vm, &offered)?;
        let program = Program::build(&self.source, engine, &self.search)?;
        upload::upload_to_monitor(monitor, inventory, engine, program.bytes())?;

        // From here on Ctrl-C stops the program, which takes the line.
        port::ignore_ctrl_c();
        let mut session = Session::new(monitor, program);
        session.obey(Request::Where)?;
        let exit = converse(&mut session)?;
        let has_faulted = session.close()?;
        Ok(if has_faulted && exit == Exit::Finished { Exit::Fault } else { exit })
    }
}

/// At a terminal a mistake or Ctrl-C ends only its command. Piped, either shows in the exit code.
fn converse(session: &mut Session<'_, '_>) -> Result<Exit> {
    let (stdin, is_terminal) = (Stdin::new(false), Stdin::is_terminal());
    let mut exit = Exit::Finished;
    loop {
        if is_terminal {
            interrupt::clear();
            write!(Stdout, "(scp) ")?;
        }
        while !stdin.has_line_begun(KEEP_ALIVE)? && !interrupt::requested() {
            session.keep_alive()?;
        }
        let line = stdin.read_line()?;
        if is_terminal && line.is_none() {
            writeln!(Stdout)?;
        }
        let request = match &line {
            Some(line) => Request::parse(line),
            None if !interrupt::requested() => return Ok(exit),
            None if is_terminal => Ok(Some(Request::Stop)),
            None => return Ok(Exit::Stopped),
        };
        let result = match request {
            Ok(Some(Request::Quit)) => return Ok(exit),
            Ok(Some(request)) => session.obey(request),
            other => other.map(drop),
        };
        match result {
            // The line or stdout is gone.
            Err(error) if error.is::<Error>() || error.is::<io::Error>() => return Err(error),
            Err(error) => {
                output::error(format_args!("{error:#}"));
                exit = if is_terminal { exit } else { Exit::Rejected };
            }
            Ok(()) => {}
        }
    }
}
