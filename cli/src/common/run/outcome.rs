use anyhow::Result;
use serde_json::{Map, Value};

use super::Machine;
use crate::common::diagnostic::Severity;
use crate::common::exit::Exit;
use crate::common::files::OutputFile;
use crate::common::output;

/// How a run ended.
#[derive(Clone, Debug)]
pub(crate) enum Ending {
    Finished,
    Fault {
        /// The kebab-case name, for the report.
        name: &'static str,
        pc: u32,
        message: String,
        help: Option<&'static str>,
    },
    /// What stopped it.
    Limit(&'static str),
    /// What it waits for, and will never get.
    Waiting(String),
    Aborted,
}

#[derive(Debug)]
pub(crate) struct Outcome {
    pub(super) ending: Ending,
    pub(super) steps: u64,
    pub(super) time_us: u64,
    pub(super) report: Option<OutputFile>,
}

impl Outcome {
    /// Says on stderr why the run stopped, and writes the report with the engine's `extra` fields.
    pub(crate) fn conclude(
        self,
        machine: &impl Machine,
        extra: Map<String, Value>,
    ) -> Result<Exit> {
        let (status, exit) = match self.ending {
            Ending::Finished => ("finished", Exit::Finished),
            Ending::Fault { .. } => ("fault", Exit::Fault),
            Ending::Limit(_) => ("limit", Exit::Stopped),
            Ending::Waiting(_) => ("waiting", Exit::Stopped),
            Ending::Aborted => ("aborted", Exit::Aborted),
        };
        self.explain(machine);
        if let Some(file) = &self.report {
            let mut report = Map::new();
            report.insert("status".into(), status.into());
            report.insert("steps".into(), self.steps.into());
            report.insert("time_us".into(), self.time_us.into());
            if let Ending::Fault { name, pc, .. } = self.ending {
                report.insert("fault".into(), name.into());
                report.insert("pc".into(), pc.into());
                report.extend(machine.line(pc).map(|line| ("line".into(), line.number.into())));
            }
            report.extend(extra);
            file.replace(format!("{:#}\n", Value::Object(report)).as_bytes())?;
        }
        Ok(exit)
    }

    fn explain(&self, machine: &impl Machine) {
        let place = machine.pc().map_or(String::new(), |pc| match machine.line(pc) {
            Some(line) => format!(" at {line}"),
            None => format!(" at {}", machine.disassemble(pc)),
        });
        let Outcome { steps, time_us, .. } = self;
        let extent = format!("after {steps} steps and {time_us} us");
        match &self.ending {
            Ending::Finished => {}
            Ending::Fault { name, pc, message, help } => {
                report_fault(machine, *pc, &format!("{message} [{name}]"), *help);
            }
            Ending::Limit(cause) => {
                output::note(format_args!("stopped by {cause}{place}, {extent}"));
            }
            Ending::Waiting(what) => {
                output::note(format_args!("stopped{place}, {extent}: waiting for {what}"));
            }
            Ending::Aborted => output::note(format_args!("aborted{place}, {extent}")),
        }
    }
}

/// Prints a fault on stderr, at its source line or else at its instruction.
pub(crate) fn report_fault(machine: &impl Machine, pc: u32, message: &str, help: Option<&str>) {
    if let Some(line) = machine.line(pc) {
        line.report(Severity::Error, message, help);
    } else {
        output::error(format_args!("{message} at {}", machine.disassemble(pc)));
        help.inspect(|help| output::note(format_args!("help: {help}")));
    }
}
