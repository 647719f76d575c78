//! `quartet pe0003`.

mod connector;
mod console;
mod flags;
mod run;
pub(crate) mod script;
mod state;
mod trace;
mod waves;

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::Subcommand;
use script::Script;

use crate::common::diagnostic::Source;
use crate::common::exit::Exit;
use crate::common::files::OutputFile;
use crate::common::output::Stdout;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a script to an image
    Build {
        /// The script
        source: PathBuf,
        /// Where the image goes
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// Leave out the line table, to save flash
        #[arg(long)]
        strip: bool,
    },
    /// Report a script's errors and warnings
    Check {
        /// The script, or an image to verify
        source: PathBuf,
    },
    /// List the declarations, data and instructions of an image
    Dis {
        /// An image, or a script to compile first
        file: PathBuf,
    },
    /// Run a script against simulated or real chips
    Run(Box<flags::RunArgs>),
}

impl Args {
    pub(crate) fn run(self) -> Result<Exit> {
        match self.command {
            Command::Build { source, output, strip } => {
                let compiled = script::compile(&Source::read(&source)?)?;
                let image = if strip { compiled.bytes_without_lines() } else { compiled.bytes() };
                OutputFile::reserve(&output)?.replace(image)?;
            }
            Command::Check { source } => _ = Script::read(&source)?,
            Command::Dis { file } => {
                write!(Stdout, "{}", Script::read(&file)?.program()?.listing())?;
            }
            Command::Run(args) => return run::run(&args),
        }
        Ok(Exit::Finished)
    }
}
