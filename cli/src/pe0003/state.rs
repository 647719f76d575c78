//! The file of `--state`, which keeps the ports between runs.

use anyhow::{Context, Result, ensure};
use pe0003_vm::PortState;
use serde::{Deserialize, Serialize};

use crate::common::files::{self, OutputFile};

const VERSION: u32 = 1;

/// What every version begins with.
#[derive(Deserialize)]
struct Header {
    version: u32,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct StateFile {
    version: u32,
    inputs: [u16; 2],
    latches: [u16; 19],
}

/// A file that is missing or empty gives the state at power-on.
pub(super) fn load(file: &OutputFile) -> Result<PortState> {
    let path = file.path();
    let is_missing = path.try_exists().is_ok_and(|exists| !exists);
    let text = if is_missing { String::new() } else { files::read_text(path)? };
    if text.trim().is_empty() {
        return Ok(PortState::new());
    }
    let name = path.display();
    let damaged =
        || format!("{name} is not a state file; mend it, or delete it to reset the ports");
    let Header { version } = serde_json::from_str(&text).with_context(damaged)?;
    ensure!(
        version == VERSION,
        "{name} has version {version}; this release reads version {VERSION}"
    );
    let StateFile { inputs, latches, .. } = serde_json::from_str(&text).with_context(damaged)?;
    Ok(PortState { inputs, latches })
}

pub(super) fn save(file: &OutputFile, &PortState { inputs, latches }: &PortState) -> Result<()> {
    let text = serde_json::to_string(&StateFile { version: VERSION, inputs, latches })? + "\n";
    file.replace(text.as_bytes())
}
