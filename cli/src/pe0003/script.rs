//! A script, from source or from a built file.

use std::path::Path;

use anyhow::{Context, Result};
use pe0003_vm::Program;
use pe0003_vm::compiler::{self, Compiled, Diagnostics};

use crate::common::diagnostic::{Source, note_omitted_warnings};
use crate::common::files;

pub(super) struct Script {
    image: Vec<u8>,
    source: Option<Source>,
}

impl Script {
    /// Verifies an image, or compiles source and prints its diagnostics.
    pub(super) fn read(path: &Path) -> Result<Self> {
        let bytes = files::read(path)?;
        if Program::is_image(&bytes) {
            Program::load(&bytes).with_context(|| format!("cannot load {}", path.display()))?;
            return Ok(Script { image: bytes, source: None });
        }
        let source = Source::new(path, files::decode(path, &bytes)?);
        Ok(Script { image: compile(&source)?.bytes().to_vec(), source: Some(source) })
    }

    pub(super) fn program(&self) -> Result<Program<'_>> {
        Ok(Program::load(&self.image)?)
    }

    pub(super) fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }
}

/// Compiles, and prints the diagnostics.
pub(crate) fn compile(source: &Source) -> Result<Compiled> {
    let compiled = compiler::compile(source.text()).map_err(|diagnostics| {
        report(source, &diagnostics);
        source.build_failed(diagnostics.omitted())
    })?;
    report(source, compiled.warnings());
    note_omitted_warnings(compiled.warnings().omitted());
    Ok(compiled)
}

fn report(source: &Source, diagnostics: &Diagnostics) {
    for diagnostic in diagnostics {
        let severity = diagnostic.severity().into();
        source.report(severity, diagnostic.span(), diagnostic.message(), diagnostic.help());
    }
}
