//! What differs between our three languages.

use anyhow::Result;

use crate::Built;

pub(crate) struct Language {
    pub(crate) engine: &'static str,
    pub(crate) extension: &'static str,
    pub(crate) compile: fn(&str) -> Result<Built>,
    /// Adds to a kernel what a real program has: an armed timer, or a process that waits.
    pub(crate) arm: fn(&str) -> String,
}

pub(crate) const LANGUAGES: &[Language] = &[
    Language { engine: "pe0003", extension: "pes", compile: compile_pe0003, arm: arm_pe0003 },
    Language { engine: "ae", extension: "bas", compile: compile_ae, arm: arm_ae },
    Language { engine: "vfd", extension: "vfd", compile: compile_vfd, arm: arm_vfd },
];

fn compile_pe0003(source: &str) -> Result<Built> {
    use pe0003_vm::compiler::{Symbol, compile};

    const CALL_DEPTH: u16 = 16;
    let compiled = compile(source)?;
    let result_at = match compiled.symbol("result") {
        Some(Symbol::Variable { address, .. }) => address,
        _ => 0,
    };
    let memory = compiled.program().memory_words(CALL_DEPTH);
    Ok(Built {
        source: source.into(),
        image: compiled.bytes_without_lines().into(),
        result_at,
        memory,
    })
}

/// A chip's interrupt and the timer. Neither comes.
fn arm_pe0003(source: &str) -> String {
    let setup = " setvect 1, Never\n setvect 3, Never\n settimer 60000\n starttimer\n intson\n";
    format!("{setup}{source}Never stop\n")
}

fn compile_ae(source: &str) -> Result<Built> {
    let compiled = ae_vm::compiler::compile(source)?;
    let result_at = compiled.symbol("result").map_or(0, |symbol| symbol.address());
    Ok(Built { source: source.into(), image: compiled.bytes().into(), result_at, memory: 0 })
}

/// Two more processes, which wait until the kernel is over.
fn arm_ae(source: &str) -> String {
    let kernel = source.replace("SUB autoexec()", "SUB kernel()");
    let sleeper = "SUB sleeper()\n WAIT 2560\nEND SUB";
    let start = "SUB autoexec()\n START 1, sleeper\n START 2, sleeper\n kernel()\nEND SUB";
    format!("{kernel}\n{sleeper}\n{start}\n")
}

fn compile_vfd(source: &str) -> Result<Built> {
    use vfd_macro::compiler::{Symbol, compile};

    let compiled = compile(source)?;
    let result_at = match compiled.symbol("result") {
        Some(Symbol::Variable(index)) => index.into(),
        _ => 0,
    };
    Ok(Built { source: source.into(), image: compiled.bytes().into(), result_at, memory: 0 })
}

/// A timer event that does not come.
fn arm_vfd(source: &str) -> String {
    format!("TIMER = 4000\nON TIMER CALL never\nENABLE\n{source}\nnever:\nEND\n")
}
