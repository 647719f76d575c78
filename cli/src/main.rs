//! The `quartet` command: arguments, files and the terminal. The languages live in the engines.

mod ae;
mod common;
mod pe0003;
mod scp;
mod vfd;

use std::io::Write;
use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use common::exit::{self, Exit};
use common::output::Stdout;

const EXIT_CODES: &str = "\
Exit codes:
  0  finished
  1  input rejected, or no answer from a device
  2  usage
  3  run-time fault
  4  stopped by a limit or Ctrl-C, or waiting for input that will never come
  5  aborted at a dialog";

/// Builds, runs and debugs programs in four small vendor languages.
#[derive(Parser)]
#[command(name = "quartet", version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// CML PE0003 scripts for C-BUS chips
    Pe0003(pe0003::Args),
    /// The BAE0911 Automation Engine: AE BASIC and assembly
    Ae(ae::Args),
    /// Noritake GU-3900B Program Macros and the display module
    Vfd(vfd::Args),
    /// The ooPIC Serial Control Protocol: device, client and debugger
    Scp(scp::Args),
    /// Print a completion script for a shell
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Pe0003(args) => args.run(),
        Command::Ae(args) => args.run(),
        Command::Vfd(args) => args.run(),
        Command::Scp(args) => args.run(),
        Command::Completions { shell } => print_completions(shell),
    };
    exit::conclude(result)
}

fn print_completions(shell: clap_complete::Shell) -> Result<Exit> {
    // The generator panics on a failed write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "quartet", &mut script);
    Stdout.write_all(&script)?;
    Ok(Exit::Finished)
}
