//! `quartet ae build`, `check` and `dis`.

use std::io::Write;
use std::path::{Path, PathBuf};

use ae_vm::compiler::disassemble;
use ae_vm::hal::PAGE_SIZE;
use anyhow::{Context, Result, ensure};
use clap::Subcommand;

use super::source::{self, Search};
use crate::common::exit::{Exit, UsageError};
use crate::common::files::OutputFile;
use crate::common::output::{self, Stdout};
use crate::common::{files, flags};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Build AE BASIC, assembly or both into a flash image
    Build {
        #[command(flatten)]
        job: Job,
        /// Where the image goes [default: SOURCE, ending in .bin]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Report errors and warnings, and write no image
    Check(Job),
    /// List a flash image as source that builds to the same bytes
    Dis {
        /// The image, or source (.bas, .asm) to build first
        file: PathBuf,
        /// The page of flash at which the image begins
        #[arg(long, value_name = "N", default_value = "0", value_parser = page)]
        page: u8,
    },
}

#[derive(clap::Args)]
pub(crate) struct Job {
    /// AE BASIC, assembly or both
    source: PathBuf,
    #[command(flatten)]
    search: Search,
    /// Write each line of source with its addresses, bytes and instructions
    #[arg(long, value_name = "FILE")]
    listing: Option<PathBuf>,
    /// Print the symbol table
    #[arg(long)]
    symbols: bool,
    /// Keep this SUB though nothing calls it, to start it from the 1-Wire master
    #[arg(long, value_name = "LABEL")]
    start: Option<String>,
}

pub(super) fn page(text: &str) -> Result<u8, String> {
    Some(flags::number(text)?).filter(|page| *page < 8).ok_or_else(|| "pages are 0 to 7".into())
}

impl Command {
    pub(crate) fn run(self) -> Result<Exit> {
        match self {
            Command::Build { job, output } => {
                job.run(Some(&output.unwrap_or_else(|| job.source.with_extension("bin"))))?;
            }
            Command::Check(job) => job.run(None)?,
            Command::Dis { file, page } => {
                let listing = if source::has_source_name(&file) {
                    let compiled = source::build(&file, &Search::default(), None)?;
                    let first_page = usize::from(compiled.origin()) / PAGE_SIZE;
                    disassemble(compiled.bytes(), first_page as u8)
                } else {
                    disassemble(&files::read(&file)?, page)
                };
                let listing = listing.with_context(|| format!("cannot list {}", file.display()))?;
                Stdout.write_all(listing.as_bytes())?;
            }
        }
        Ok(Exit::Finished)
    }
}

impl Job {
    fn run(&self, image: Option<&Path>) -> Result<()> {
        let compiled = source::build(&self.source, &self.search, self.start.as_deref())?;
        if let Some(name) = &self.start {
            let missing = UsageError(format!("the program has no SUB or label called `{name}`"));
            ensure!(compiled.symbol(name).is_some_and(|symbol| symbol.ty().is_none()), missing);
        }

        let table = compiled.symbols().map(|symbol| symbol.to_string() + "\n").collect::<String>();
        let listing_file = self.listing.as_deref().map(OutputFile::reserve).transpose()?;
        let image_file = image.map(OutputFile::reserve).transpose()?;
        if let Some(file) = listing_file {
            file.replace(format!("{}\n{table}", compiled.listing()).as_bytes())?;
        }
        if let Some(file) = image_file {
            file.replace(compiled.bytes())?;
        }
        if self.symbols {
            Stdout.write_all(table.as_bytes())?;
        }
        output::note(format_args!(
            "{}: {} of {} bytes used, from address 0x{:04X}",
            image.unwrap_or(&self.source).display(),
            compiled.size(),
            compiled.bytes().len(),
            compiled.origin()
        ));
        Ok(())
    }
}
