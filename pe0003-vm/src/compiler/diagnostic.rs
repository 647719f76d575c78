//! Errors and warnings, each with its place and how to mend it.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use core::ops::Range;

const MOST_SHOWN: usize = 100;

pub(super) type Span = Range<usize>;

/// Whether a [`Diagnostic`] stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// No image is made.
    Error,
    /// The image is made.
    Warning,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    help: String,
    span: Span,
    line: u32,
}

impl Diagnostic {
    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        Some(self.help.as_str()).filter(|help| !help.is_empty())
    }

    /// The bytes of the source that it is about.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line that it is about, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "line {}: {label}: {}", self.line, self.message)?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

/// The diagnostics of one build, in source order. At most 100 are kept, errors before warnings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics {
    shown: Vec<Diagnostic>,
    omitted: usize,
}

impl Diagnostics {
    /// Each diagnostic that was kept.
    pub fn iter(&self) -> core::slice::Iter<'_, Diagnostic> {
        self.shown.iter()
    }

    /// How many more there were.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = core::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.iter().enumerate() {
            write!(f, "{}{diagnostic}", if index == 0 { "" } else { "\n" })?;
        }
        if self.omitted > 0 { write!(f, "\nand {} more", self.omitted) } else { Ok(()) }
    }
}

impl core::error::Error for Diagnostics {}

/// Collects diagnostics. Past the limit it only counts, and formats nothing.
#[derive(Default)]
pub(super) struct Reporter {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    total: usize,
}

impl Reporter {
    pub(super) fn error(&mut self, span: Span, message: impl Display, help: impl Display) {
        self.add(Severity::Error, span, &message, &help);
    }

    pub(super) fn warning(&mut self, span: Span, message: impl Display, help: impl Display) {
        self.add(Severity::Warning, span, &message, &help);
    }

    fn add(&mut self, severity: Severity, span: Span, message: &dyn Display, help: &dyn Display) {
        let list = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        if list.len() < MOST_SHOWN {
            let (message, help) = (message.to_string(), help.to_string());
            list.push(Diagnostic { severity, message, help, span, line: 0 });
        }
        self.total += 1;
    }

    pub(super) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(super) fn finish(self, source: &str) -> Diagnostics {
        let mut shown: Vec<_> =
            self.errors.into_iter().chain(self.warnings).take(MOST_SHOWN).collect();
        shown.sort_by_key(|diagnostic| diagnostic.span.start);
        let (mut counted, mut line) = (0, 1);
        for diagnostic in &mut shown {
            let passed = source.get(counted..diagnostic.span.start).unwrap_or_default();
            line += passed.matches(['\r', '\n']).count() - passed.matches("\r\n").count();
            counted = diagnostic.span.start;
            diagnostic.line = line as u32;
        }
        Diagnostics { omitted: self.total - shown.len(), shown }
    }
}
