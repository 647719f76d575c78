//! `quartet vfd run` and `quartet vfd serve`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use hal_adapters::vfd::sim::SimPorts;
use serde_json::Map;
use vfd_macro::command::Model;
use vfd_macro::hal::Port;
use vfd_macro::module::{Config, Module};
use vfd_macro::{Board, Cache};

use super::line::SerialLine;
use super::session::Session;
use super::source::Macro;
use super::transcript::Transcript;
use super::view::View;
use super::watchers::{ScreenFile, Watchers};
use crate::common::exit::Exit;
use crate::common::pty::Pty;
use crate::common::run::RunFlags;
use crate::common::{flags, interrupt};

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// Source, a .bin of raw bytes, or a .hex of hex text
    file: PathBuf,
    #[command(flatten)]
    module: ModuleFlags,
}

#[derive(clap::Args)]
pub(super) struct ServeArgs {
    /// Serve in real time on a pty, and print its path
    #[arg(long)]
    pty: bool,
    #[command(flatten)]
    module: ModuleFlags,
}

#[derive(clap::Args)]
struct ModuleFlags {
    /// The visible dots: 128x128, 256x16, 256x32, 256x64, 256x128, 320x32, 384x32 or 512x32
    #[arg(long, value_name = "SIZE", default_value = "256x64", value_parser = model)]
    model: Model,
    /// Write the last screen as .pbm or .png, or the whole run as .gif. Repeatable
    #[arg(long, value_name = "FILE", value_parser = ScreenFile::parse)]
    screen: Vec<ScreenFile>,
    /// The DIP switches as a macro reads them: bit 0 is switch 1, and 0 is on
    #[arg(long, value_name = "BYTE", default_value = "0xFF", value_parser = flags::number::<u8>)]
    dip: u8,
    /// The levels on a port's inputs from a time on, as in 20ms:0=0x80. Repeatable
    #[arg(long, value_name = "TIME:PORT=VALUE", value_parser = input)]
    input: Vec<(u64, Port, u8)>,
    /// Write the bytes that macros send to the command processor
    #[arg(long, value_name = "FILE")]
    commands: Option<PathBuf>,
    /// Write the command stream in words, ending with any unfinished command
    #[arg(long, value_name = "FILE")]
    decode: Option<PathBuf>,
    /// Do not draw the screen in the terminal
    #[arg(long)]
    no_view: bool,
    #[command(flatten)]
    run: RunFlags,
}

fn model(text: &str) -> Result<Model, String> {
    let names = || Model::ALL.iter().map(Model::to_string);
    let found = Model::ALL.iter().zip(names()).find(|(_, name)| name.eq_ignore_ascii_case(text));
    let choices = || format!("the models are {}", names().collect::<Vec<_>>().join(", "));
    found.map(|(&model, _)| model).ok_or_else(choices)
}

fn input(text: &str) -> Result<(u64, Port, u8), String> {
    let parts = text.split_once(':').and_then(|(time, rest)| Some((time, rest.split_once('=')?)));
    let (time, (port, levels)) = parts.ok_or("write it as TIME:PORT=VALUE, like 20ms:0=0x80")?;
    let time_us = if time == "0" { 0 } else { flags::duration_us(time)? };
    let port = match flags::number::<u8>(port) {
        Ok(0) => Port::Zero,
        Ok(1) => Port::One,
        _ => return Err("the ports are 0 and 1".into()),
    };
    Ok((time_us, port, flags::number(levels)?))
}

impl RunArgs {
    pub(super) fn run(self) -> Result<Exit> {
        let (program, is_realtime) = (Macro::load(&self.file)?, self.module.run.realtime);
        self.module.simulate(Some(program), || Ok(SerialLine::standard(is_realtime)))
    }
}

impl ServeArgs {
    pub(super) fn run(self) -> Result<Exit> {
        let ServeArgs { pty, mut module } = self;
        module.run.realtime |= pty;
        let is_realtime = module.run.realtime;
        module.simulate(None, || {
            Ok(if pty {
                SerialLine::over(Pty::announce()?)
            } else {
                SerialLine::standard(is_realtime)
            })
        })
    }
}

impl ModuleFlags {
    /// Runs `program`, or without one serves the line. That is opened last, once all is ready.
    fn simulate(
        self,
        program: Option<Macro>,
        open_line: impl FnOnce() -> Result<SerialLine>,
    ) -> Result<Exit> {
        let (config, clock) = (Config::full(self.model), self.run.clock());
        let mut module =
            Module::new(config, vec![0; config.memory_len()])?.with_cache(Cache::new());
        if let Some(program) = &program {
            module.start_program(program.bytes()).context("the macro does not fit the module")?;
        }
        let mut ports = SimPorts::new(&clock);
        for &(time_us, port, levels) in &self.input {
            ports.set_input(time_us, port, levels);
        }
        let transcript =
            Transcript::create(self.commands.as_deref(), self.decode.as_deref(), &clock)?;
        let view = View::open().filter(|_| !self.no_view);
        let watchers = Watchers::new(&self.screen, view, &module.screen(0))?;
        interrupt::catch();
        let board = Board::new().with_clock(clock.clone()).with_ports(ports);
        let board = board.with_dip_switches(self.dip).with_serial(open_line()?);
        // A pipe loses nothing, and reading ahead of the macro would wait for it.
        let board = board.with_receive_buffer::<1>();

        let mut session = Session::new(module, board, program, transcript, watchers);
        let outcome = self.run.drive(&clock, &mut session);
        let saved = session.finish();
        let exit = outcome?.conclude(&session, Map::new())?;
        saved.map(|()| exit)
    }
}
