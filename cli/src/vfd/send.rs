//! `quartet vfd send`: defines a macro on a module behind a serial port.

use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serialport::SerialPort;
use vfd_macro::command::Command;

use super::source::Macro;
use crate::common::exit::{Exit, UsageError};
use crate::common::{flags, interrupt, output, serial};

const SLOT_LEN: usize = 0x1000;
const POWER_ON_SWITCH: u32 = 19;
/// Added to a slot's number, it means "as a Program Macro".
const PROGRAM: u32 = 0x80;
const PATIENCE: Duration = Duration::from_secs(5);
/// A module hears nothing while it writes FROM or restarts, and does not say when it is done.
const BUSY: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
pub(super) struct SendArgs {
    /// Source, a .bin of raw bytes, or a .hex of hex text
    file: PathBuf,
    /// The serial port of the module, which must be in direct mode
    #[arg(long, value_name = "DEVICE")]
    port: String,
    /// The speed of the port
    #[arg(long, value_name = "N", default_value = "38400", value_parser = serial::baud)]
    baud: u32,
    /// Where to keep the macro: in RAM, or in a FROM slot, which outlasts the power
    #[arg(long, value_name = "ram|1..4", default_value = "ram", value_parser = slot)]
    slot: u32,
    /// Start it now
    #[arg(long)]
    run: bool,
    /// Start it now and at every power-on. Needs a FROM slot
    #[arg(long)]
    autostart: bool,
    /// Let a macro that can never end start at power-on, which locks the module
    #[arg(long)]
    force: bool,
}

/// The RAM macro is number 0.
fn slot(text: &str) -> Result<u32, String> {
    match flags::number(text) {
        Ok(slot @ 1..=4) => Ok(slot),
        _ if text.eq_ignore_ascii_case("ram") => Ok(0),
        _ => Err("a slot is ram, 1, 2, 3 or 4".into()),
    }
}

impl SendArgs {
    pub(super) fn run(self) -> Result<Exit> {
        let program = Macro::load(&self.file)?;
        let (bytes, would_lock) = (program.bytes(), !program.can_end() && !self.force);
        if self.autostart && would_lock {
            bail!(self.lock_warning());
        } else if self.autostart && self.slot == 0 {
            bail!(UsageError("--autostart needs a FROM slot; add --slot 1, 2, 3 or 4".into()));
        }
        let (name, place, len) = (self.file.display(), self.place(), bytes.len());
        let room = (5 - self.slot.max(1) as usize) * SLOT_LEN;
        ensure!(len > 0, "{name} is empty");
        ensure!(len <= room, "{name} has {len} bytes, and {place} has room for {room}");

        let mut module = Connection::open(&self.port, self.baud)?;
        // A module that is left halfway would take whatever it hears next as the rest of the macro.
        interrupt::catch();
        if self.slot == 0 {
            module.send("define_ram_macro", &[len as u32], bytes)?;
        } else {
            self.define_in_from(&mut module, bytes, would_lock)?;
        }
        if interrupt::requested() {
            output::note(format_args!("stopped by Ctrl-C, once {len} bytes were sent to {place}"));
            return Ok(Exit::Stopped);
        }
        // Leaving user setup restarts the module, and so starts a power-on macro.
        if self.run && !self.autostart {
            module.send("run_macro", &[PROGRAM | self.slot], &[])?;
        }
        let started = if self.run || self.autostart { ", and started it" } else { "" };
        output::note(format_args!("sent {len} bytes to {place}{started}"));
        Ok(Exit::Finished)
    }

    fn define_in_from(
        &self,
        module: &mut Connection,
        bytes: &[u8],
        would_lock: bool,
    ) -> Result<()> {
        module.send("start_setup", &[], &[])?;
        module.reply(b"(e\x01")?;
        if would_lock {
            module.send("read_switch", &[POWER_ON_SWITCH], &[])?;
            if u32::from(module.reply(b"(e\x04")?) == PROGRAM | self.slot {
                module.send("end_setup", &[], &[])?;
                bail!("{} starts at power-on, and {}", self.place(), self.lock_warning());
            }
        }
        module.send("define_from_macro", &[self.slot, bytes.len() as u32], bytes)?;
        std::thread::sleep(BUSY * bytes.len().div_ceil(SLOT_LEN) as u32);
        if self.autostart && !interrupt::requested() {
            module.send("set_switch", &[POWER_ON_SWITCH, PROGRAM | self.slot], &[])?;
            std::thread::sleep(BUSY);
        }
        module.send("end_setup", &[], &[])?;
        std::thread::sleep(BUSY);
        Ok(())
    }

    fn place(&self) -> String {
        if self.slot == 0 { "the RAM macro".into() } else { format!("FROM slot {}", self.slot) }
    }

    fn lock_warning(&self) -> String {
        format!(
            "{} can never end, so starting it at power-on would lock the module until its TEST \
             pin is used; give it a way to reach BK, or add --force",
            self.file.display()
        )
    }
}

struct Connection {
    port: Box<dyn SerialPort>,
    name: String,
}

impl Connection {
    fn open(name: &str, baud: u32) -> Result<Self> {
        Ok(Connection { port: serial::open(name, baud, PATIENCE)?, name: name.into() })
    }

    fn send(&mut self, command: &str, arguments: &[u32], data: &[u8]) -> Result<()> {
        let command = Command::named(command).context("no such display command")?;
        let bytes: Vec<u8> = command.encode(arguments).chain(data.iter().copied()).collect();
        // One large write would block with no time limit.
        let written = bytes.chunks(64).try_for_each(|chunk| self.port.write_all(chunk));
        written
            .and_then(|()| self.port.flush())
            .with_context(|| format!("cannot write to {}; it may be unplugged", self.name))
    }

    /// The byte that follows `header`. Anything before is passed over.
    fn reply(&mut self, header: &[u8]) -> Result<u8> {
        let (start, mut heard) = (Instant::now(), Vec::new());
        while start.elapsed() < PATIENCE {
            let mut byte = [0];
            match self.port.read_exact(&mut byte) {
                Ok(()) if heard.ends_with(header) => return Ok(byte[0]),
                Ok(()) => heard.extend(byte),
                Err(error) if error.kind() == io::ErrorKind::TimedOut => break,
                Err(error) => {
                    let name = &self.name;
                    return Err(error)
                        .context(format!("cannot read from {name}; it may be unplugged"));
                }
            }
        }
        bail!(
            "no answer from a module on {}; check the cable and --baud, that DIP switches 6 to 8 \
             are off, and that it is neither running a Program Macro nor in user setup",
            self.name
        )
    }
}
