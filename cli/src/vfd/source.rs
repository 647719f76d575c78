//! A macro, from source, from hex text or from raw bytes.

use std::path::Path;

use anyhow::Result;
use vfd_macro::compiler::{self, Compiled, Diagnostics};

use crate::common::diagnostic::{Line, Source, note_omitted_warnings};
use crate::common::{files, output};

/// The most warnings that are shown for a macro that has no source.
const MOST_SHOWN: usize = 100;

pub(crate) enum Macro {
    Bytes(Vec<u8>),
    Compiled(Compiled, Source),
}

impl Macro {
    /// Reads `.bin` as bytes, `.hex` as hex text and anything else as source, and prints the errors
    /// and warnings.
    pub(crate) fn load(path: &Path) -> Result<Self> {
        let loaded = Self::read(path)?;
        match &loaded {
            Macro::Bytes(bytes) => warn_of_findings(path, bytes),
            Macro::Compiled(compiled, source) => warn(source, compiled),
        }
        Ok(loaded)
    }

    /// The same, without the warnings.
    pub(super) fn read(path: &Path) -> Result<Self> {
        if files::has_extension(path, "bin") {
            return Ok(Macro::Bytes(files::read(path)?));
        }
        let source = Source::read(path)?;
        if files::has_extension(path, "hex") {
            let bytes = compiler::parse_hex(source.text());
            return Ok(Macro::Bytes(bytes.map_err(|errors| failure(&source, &errors))?));
        }
        let compiled =
            compiler::compile(source.text()).map_err(|errors| failure(&source, &errors))?;
        Ok(Macro::Compiled(compiled, source))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        match self {
            Macro::Bytes(bytes) => bytes,
            Macro::Compiled(compiled, _) => compiled.bytes(),
        }
    }

    pub(crate) fn line(&self, pc: u32) -> Option<Line<'_>> {
        let Macro::Compiled(compiled, source) = self else { return None };
        Some(source.line(compiled.line_of(pc.try_into().ok()?)?))
    }

    pub(crate) fn can_end(&self) -> bool {
        compiler::check(self.bytes()).can_end()
    }
}

/// Compiles, and prints the diagnostics.
pub(crate) fn compile(source: &Source) -> Result<Compiled> {
    let compiled = compiler::compile(source.text()).map_err(|errors| failure(source, &errors))?;
    warn(source, &compiled);
    Ok(compiled)
}

fn failure(source: &Source, diagnostics: &Diagnostics) -> anyhow::Error {
    report(source, diagnostics);
    source.build_failed(diagnostics.omitted())
}

fn warn(source: &Source, compiled: &Compiled) {
    report(source, compiled.warnings());
    note_omitted_warnings(compiled.warnings().omitted());
}

fn warn_of_findings(path: &Path, bytes: &[u8]) {
    let findings = compiler::check(bytes);
    for finding in findings.iter().take(MOST_SHOWN) {
        let (file, address) = (path.display(), finding.address());
        output::warning(format_args!(
            "{file}, address {address:04X}: {finding} ({})",
            finding.help()
        ));
    }
    note_omitted_warnings(findings.iter().skip(MOST_SHOWN).count());
}

fn report(source: &Source, diagnostics: &Diagnostics) {
    for diagnostic in diagnostics {
        let severity = diagnostic.severity().into();
        source.report(severity, diagnostic.span(), diagnostic.message(), diagnostic.help());
    }
}
