//! `quartet ae`.

mod build;
#[allow(dead_code)]
pub(crate) mod source;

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
}

impl Args {
    pub(crate) fn run(self) -> Result<Exit> {
        match self.command {
            Command::Build(command) => command.run(),
        }
    }
}
