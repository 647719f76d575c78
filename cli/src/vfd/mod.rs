//! `quartet vfd`.

use anyhow::Result;
use clap::Subcommand;

use crate::common::exit::Exit;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {}

impl Args {
    pub(crate) fn run(self) -> Result<Exit> {
        match self.command {}
    }
}
