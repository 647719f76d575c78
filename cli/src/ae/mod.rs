//! `quartet ae`.

mod bench;
mod build;
mod etherweather;
mod inputs;
mod owserver;
mod run;
mod serve;
mod show;
pub(crate) mod source;
mod upload;
mod waves;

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
    #[command(flatten)]
    Build(build::Command),
    /// Run source or a .bin image on a simulated BAE0911, whose serial port is stdin and stdout
    Run(run::Args),
    /// Be a BAE0911 behind an EtherWeather bus master, for owserver
    #[allow(clippy::doc_markdown, reason = "this is help text")]
    Serve(serve::Args),
    /// Write a program to a BAE0911 through owserver, and verify it. It is left stopped
    Upload(upload::Args),
}

impl Args {
    pub(crate) fn run(self) -> Result<Exit> {
        match self.command {
            Command::Build(command) => command.run(),
            Command::Run(args) => args.run(),
            Command::Serve(args) => args.run(),
            Command::Upload(args) => args.run(),
        }
    }
}
