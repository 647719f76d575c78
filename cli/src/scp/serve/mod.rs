//! `quartet scp serve`.

mod eeprom;
mod engines;
mod line;
pub(super) mod policy;
mod server;

use std::path::PathBuf;

use anyhow::Result;
use hal_adapters::monitor::EngineKind;
use hal_adapters::scp::{ObjectKind, Oopic};
use scp::{Board, Node};
use serde_json::Map;

use super::values;
use crate::common::exit::{Exit, UsageError};
use crate::common::input::Stdin;
use crate::common::interrupt;
use crate::common::pty::Pty;
use crate::common::run::RunFlags;
use eeprom::Socket;
use line::Line;
use policy::PolicyFlags;
use server::Server;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Serve on a pty in real time, and print its path
    #[arg(long)]
    pty: bool,
    /// Put an object in RAM: bit, nibble, byte, char, word or int. Repeatable
    #[arg(long, value_name = "ADDRESS=KIND", value_parser = values::object)]
    object: Vec<(u16, ObjectKind)>,
    /// Keep the 32 KiB program EEPROM in this file, which is created if absent
    #[arg(long, value_name = "FILE")]
    eeprom: Option<PathBuf>,
    /// Leave the program EEPROM's socket empty
    #[arg(long, conflicts_with = "eeprom")]
    no_eeprom: bool,
    /// Run the program in the EEPROM on this engine. Repeatable, to offer several
    #[arg(long, value_name = "pe0003|ae|vfd", value_parser = values::engine)]
    vm: Vec<EngineKind>,
    #[command(flatten)]
    run: RunFlags,
    #[command(flatten)]
    policy: PolicyFlags,
}

impl Args {
    pub(super) fn run(mut self, node: Node) -> Result<Exit> {
        let mut oopic = Oopic::new();
        for &(address, kind) in &self.object {
            let misplaced =
                |error| UsageError(format!("cannot put an object at {address}: {error}"));
            oopic.add_object(address, kind).map_err(misplaced)?;
        }
        let policy = self.policy.policy()?;
        self.run.realtime |= self.pty;
        let clock = self.run.clock();
        let socket = if self.no_eeprom {
            Socket::EMPTY
        } else {
            Socket::new(self.eeprom.as_deref(), &clock)?
        };
        // Whoever reads the pty's path may press Ctrl-C at once.
        interrupt::catch();
        let line = if self.pty {
            Line::Pty(Pty::announce()?)
        } else {
            Line::Standard(Stdin::new(self.run.realtime))
        };
        let board = Board::new()
            .with_serial(line)
            .with_target(oopic)
            .with_i2c(socket)
            .with_clock(clock.clone());
        let mut server = Server::new(node, board, &self.vm, policy);
        self.run.drive(&clock, &mut server)?.conclude(&server, Map::new())
    }
}
