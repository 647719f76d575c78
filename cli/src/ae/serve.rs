//! `quartet ae serve`.

use std::io::Write;
use std::net::{Ipv4Addr, SocketAddr, TcpListener, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::mpsc::Receiver;
use std::time::Duration;

use ae_vm::hal::FLASH_SIZE;
use ae_vm::onewire::Id;
use anyhow::{Context, Result, ensure};
use serde_json::Map;

use super::bench::{Bench, ChipFlags, HostChip, Role, lcd_text};
use super::etherweather::{self, Exchange};
use super::source;
use crate::common::exit::Exit;
use crate::common::files::OutputFile;
use crate::common::output::{self, Stdout};
use crate::common::run::{Progress, RunFlags};
use crate::common::{ERASED, files, flags, interrupt};

#[derive(clap::Args)]
#[group(id = "ae-serve")]
pub(crate) struct Args {
    /// Where to listen. A port alone is on loopback, and port 0 picks a free one
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:0", value_parser = address)]
    listen: SocketAddr,
    /// Keep the flash in this image, which is created if absent. A program in it may start itself
    #[arg(long, value_name = "FILE")]
    flash: Option<PathBuf>,
    /// The chip's 1-Wire address
    #[arg(long, default_value = "FC.000000000403")]
    id: Id,
    #[command(flatten)]
    chip: ChipFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(super) fn address(text: &str) -> Result<SocketAddr, String> {
    if let Ok(port) = flags::number(text.trim_start_matches(':')) {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    let found =
        text.to_socket_addrs().map_err(|error| format!("{error}; write it like 127.0.0.1:4305"));
    found?.min().ok_or_else(|| "that host has no address".into())
}

impl Args {
    pub(crate) fn run(mut self) -> Result<Exit> {
        let listener = TcpListener::bind(self.listen)
            .with_context(|| format!("cannot listen on {}", self.listen))?;
        let file = self.flash.as_deref().map(FlashFile::open).transpose()?;
        self.run.realtime = true;
        let clock = self.run.clock();
        let flash = file.as_ref().map(|file| file.saved.clone()).unwrap_or_default();
        let address = listener.local_addr()?;
        let exchanges = etherweather::listen(listener, self.id);
        let server = Server { file, exchanges, arrived: None };
        let mut bench = Bench::new(server, &flash, None, &self.chip, &clock)?;

        // Whoever reads the address may press Ctrl-C at once.
        interrupt::catch();
        writeln!(Stdout, "{address}")?;
        Stdout.flush()?;
        let outcome = self.run.drive(&clock, &mut bench);
        let finished = bench.finish();
        let exit = outcome?.conclude(&bench, Map::new())?;
        finished.map(|()| exit)
    }
}

struct FlashFile {
    file: OutputFile,
    saved: Vec<u8>,
}

impl FlashFile {
    /// An image from `build` may be shorter than the flash.
    fn open(path: &Path) -> Result<Self> {
        let file = OutputFile::reserve(path)?;
        if !path.try_exists().with_context(|| format!("cannot read {}", path.display()))? {
            file.replace(&[ERASED; FLASH_SIZE])?;
        }
        let mut saved = files::read(path)?;
        let (name, len) = (path.display(), saved.len());
        ensure!(len <= FLASH_SIZE, "{name} has {len} bytes, and the flash holds {FLASH_SIZE}");
        ensure!(
            !source::has_source_name(path),
            "{name} is source; make an image of it with `quartet ae build`"
        );
        saved.resize(FLASH_SIZE, ERASED);
        Ok(FlashFile { file, saved })
    }

    fn save(&mut self, flash: &[u8]) -> Result<()> {
        if self.saved != flash {
            self.file.replace(flash)?;
            self.saved = flash.to_vec();
        }
        Ok(())
    }
}

struct Server {
    file: Option<FlashFile>,
    exchanges: Receiver<Exchange>,
    arrived: Option<Exchange>,
}

impl Role for Server {
    const TAKES_NEW_PROGRAMS: bool = true;

    fn attend(&mut self, chip: &mut HostChip, progress: Progress) -> Result<Progress> {
        let mut exchange = self.arrived.take().or_else(|| self.exchanges.try_recv().ok());
        exchange.iter_mut().try_for_each(|exchange| exchange.play(chip))?;
        // The master hears that a write is done only once it is on disk.
        self.file.iter_mut().try_for_each(|file| file.save(chip.vm.flash()))?;
        if !chip.lcd().is_empty() {
            output::note(format_args!("lcd: {}", lcd_text(&std::mem::take(chip.lcd()))));
        }
        Ok(match (exchange, progress) {
            (Some(exchange), _) => {
                exchange.reply();
                Progress::Busy
            }
            (None, Progress::Ended(_)) => Progress::Blocked,
            (None, progress) => progress,
        })
    }

    fn wait(&mut self, patience: Duration) -> bool {
        self.arrived = self.exchanges.recv_timeout(patience).ok();
        self.arrived.is_some()
    }
}
