//! `quartet vfd`.

mod animation;
mod build;
mod line;
mod picture;
mod run;
mod send;
mod session;
pub(crate) mod slot;
pub(crate) mod source;
mod transcript;
mod view;
mod watchers;

use anyhow::Result;
use clap::Subcommand;

use crate::common::exit::Exit;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile source to the bytes of a macro
    Build(build::BuildArgs),
    /// Report a macro's errors and warnings, and write nothing
    Check(build::CheckArgs),
    /// Print a macro as source that builds to the same bytes
    Dis(build::DisArgs),
    /// List the display commands that source can name
    Commands,
    /// Run a Program Macro on a simulated module, with stdin and stdout as its serial line
    Run(run::RunArgs),
    /// Be a whole module, on stdin and stdout or on a pty
    Serve(run::ServeArgs),
    /// Define a macro on a module behind a serial port
    Send(send::SendArgs),
    /// Ask a module behind a serial port what it is, and what it starts at power-on
    Status(send::PortArgs),
    /// Stop a module behind a serial port from starting a macro at power-on
    Autostart(send::AutostartArgs),
    /// Delete a macro from a module behind a serial port
    Delete(send::DeleteArgs),
}

impl Args {
    pub(crate) fn run(self) -> Result<Exit> {
        match self.command {
            Command::Build(args) => args.run(),
            Command::Check(args) => args.run(),
            Command::Dis(args) => args.run(),
            Command::Commands => build::list_commands(),
            Command::Run(args) => args.run(),
            Command::Serve(args) => args.run(),
            Command::Send(args) => args.run(),
            Command::Status(args) => args.status(),
            Command::Autostart(args) => args.run(),
            Command::Delete(args) => args.run(),
        }
    }
}
