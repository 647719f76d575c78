//! The flags of `run`.

use std::path::PathBuf;

use clap::ValueEnum;
use hal_adapters::pe0003::Timing;
use pe0003_vm::hal::{Device, Reply};

use super::console::parse_reply;
use crate::common::exit::UsageError;
use crate::common::run::RunFlags;
use crate::common::{files, flags};

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// A script, or an image built from one
    pub(super) script: PathBuf,
    /// What is on C-BUS port 1 or 2: registers (the default), cmx618, cmx865a, cmx994 or a .toml file
    #[arg(long, value_name = "N=MODEL", value_parser = |text: &str| on_device(text, model))]
    device: Vec<(Device, Model)>,
    /// Write every C-BUS transaction, a line each
    #[arg(long, value_name = "FILE")]
    pub(super) trace: Option<PathBuf>,
    /// Write the transactions between `logon` and `logoff`
    #[arg(long, value_name = "FILE")]
    pub(super) log: Option<PathBuf>,
    /// Write C-BUS, IRQN and the ports as waveforms
    #[arg(long, value_name = "FILE")]
    pub(super) vcd: Option<PathBuf>,
    /// The next reply to `dialogyesno` or `dialogentry`: yes, no, a number or abort. Repeatable
    #[arg(long, value_name = "A", value_parser = parse_reply, allow_hyphen_values = true)]
    pub(super) answer: Vec<Reply>,
    /// Keep the ports in this file between runs
    #[arg(long, value_name = "FILE")]
    pub(super) state: Option<PathBuf>,
    /// Let the script use files under this folder too. Repeatable
    #[arg(long, value_name = "DIR")]
    pub(super) allow_dir: Vec<PathBuf>,
    /// A real chip on C-BUS port 1 or 2, on Linux. Implies --realtime
    #[arg(long, value_name = "N=/dev/spidevX.Y", value_parser = |text: &str| on_device(text, path))]
    spi: Vec<(Device, PathBuf)>,
    /// The GPIO line of a real chip's IRQN, on Linux. Implies --realtime
    #[arg(long, value_name = "N=/dev/gpiochipX:LINE", value_parser = |text: &str| on_device(text, gpio_line))]
    irq: Vec<(Device, GpioLine)>,
    /// The C-BUS timing of --spi and --vcd
    #[arg(long, value_name = "PROFILE", default_value = "standard")]
    timing: Profile,
    #[command(flatten)]
    run: RunFlags,
}

#[derive(Clone, Debug)]
pub(super) enum Model {
    Registers,
    Cmx618,
    Cmx865a,
    Cmx994,
    Scripted(PathBuf),
}

#[derive(Clone, Debug)]
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has real devices"))]
pub(super) struct GpioLine {
    pub(super) chip: PathBuf,
    pub(super) line: u32,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Profile {
    /// Most current chips
    Standard,
    /// The CMX7161
    Fast,
    /// Old parts such as the CMX808A
    Slow,
}

/// What the flags put on one connector.
pub(super) struct Wiring<'a> {
    pub(super) device: Device,
    pub(super) model: &'a Model,
    pub(super) spi: Option<&'a PathBuf>,
    pub(super) irq: Option<&'a GpioLine>,
}

impl RunArgs {
    pub(super) fn run_flags(&self) -> RunFlags {
        let mut flags = self.run.clone();
        flags.realtime |= !self.spi.is_empty() || !self.irq.is_empty();
        flags
    }

    pub(super) fn timing(&self) -> Timing {
        match self.timing {
            Profile::Standard => Timing::STANDARD,
            Profile::Fast => Timing::FAST,
            Profile::Slow => Timing::SLOW,
        }
    }

    pub(super) fn wiring(&self, device: Device) -> Result<Wiring<'_>, UsageError> {
        let model = only(device, "--device", &self.device)?;
        let spi = only(device, "--spi", &self.spi)?;
        if model.is_some() && spi.is_some() {
            let number = device as u8;
            return Err(UsageError(format!(
                "device {number} has both --device and --spi; keep one"
            )));
        }
        let irq = only(device, "--irq", &self.irq)?;
        Ok(Wiring { device, model: model.unwrap_or(&Model::Registers), spi, irq })
    }
}

fn only<'a, T>(
    device: Device,
    flag: &str,
    all: &'a [(Device, T)],
) -> Result<Option<&'a T>, UsageError> {
    let mut given = all.iter().filter(|(target, _)| *target == device).map(|(_, value)| value);
    match (given.next(), given.next()) {
        (first, None) => Ok(first),
        _ => Err(UsageError(format!("{flag} is given twice for device {}", device as u8))),
    }
}

fn on_device<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<(Device, T), String> {
    match text.split_once('=').map(|(number, value)| (flags::number::<u8>(number), value)) {
        Some((Ok(1), value)) => Ok((Device::One, parse(value)?)),
        Some((Ok(2), value)) => Ok((Device::Two, parse(value)?)),
        _ => Err("start with the C-BUS port, `1=` or `2=`".into()),
    }
}

fn model(name: &str) -> Result<Model, String> {
    match name.to_ascii_lowercase().as_str() {
        "registers" => Ok(Model::Registers),
        "cmx618" => Ok(Model::Cmx618),
        "cmx865a" => Ok(Model::Cmx865a),
        "cmx994" => Ok(Model::Cmx994),
        _ if files::has_extension(name.as_ref(), "toml") => Ok(Model::Scripted(name.into())),
        _ => Err("the models are registers, cmx618, cmx865a, cmx994, or a .toml file".into()),
    }
}

fn path(text: &str) -> Result<PathBuf, String> {
    if text.is_empty() { Err("the path of the device is missing".into()) } else { Ok(text.into()) }
}

fn gpio_line(text: &str) -> Result<GpioLine, String> {
    let (chip, line) = text.rsplit_once(':').ok_or("add the line, as in /dev/gpiochip0:25")?;
    Ok(GpioLine { chip: path(chip)?, line: flags::number(line)? })
}
