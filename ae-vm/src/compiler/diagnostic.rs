//! Errors and warnings.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::limits;
use super::source::{SourceFile, Sources, Span};

/// Whether a message stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Nothing was built.
    Error,
    /// The program builds, but is unlikely to do what was meant.
    Warning,
}

/// A message about one place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    help: Option<String>,
    file: SourceFile,
    span: Range<usize>,
    line: u32,
}

impl Diagnostic {
    /// Whether it stops the build.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The file that it is about.
    pub fn file(&self) -> &SourceFile {
        &self.file
    }

    /// The bytes of that file that it is about.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.severity == Severity::Error { "error" } else { "warning" };
        write!(f, "{}:{}: {severity}: {}", self.file.name(), self.line, self.message)?;
        self.help().map_or(Ok(()), |help| write!(f, " ({help})"))
    }
}

/// The messages of a build, file by file and line by line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    omitted: usize,
}

impl Diagnostics {
    /// The first 100 messages.
    pub fn iter(&self) -> core::slice::Iter<'_, Diagnostic> {
        self.kept.iter()
    }

    /// How many more there were.
    pub fn omitted(&self) -> usize {
        self.omitted
    }

    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.kept.is_empty()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = core::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.iter().enumerate() {
            write!(f, "{}{diagnostic}", if index == 0 { "" } else { "\n" })?;
        }
        match self.omitted {
            0 => Ok(()),
            omitted => write!(f, "\nand {omitted} more"),
        }
    }
}

impl core::error::Error for Diagnostics {}

/// Something wrong at one place, and how to mend it.
#[derive(Debug)]
pub(super) struct Problem {
    span: Span,
    message: String,
    help: String,
}

/// Why a line was given up.
#[derive(Debug)]
pub(super) enum Failure {
    New(Problem),
    /// It depends on something that already has its error.
    Reported,
}

pub(super) type Checked<T> = Result<T, Failure>;

pub(super) fn error(span: Span, message: impl Into<String>, help: impl Into<String>) -> Failure {
    Failure::New(Problem { span, message: message.into(), help: help.into() })
}

/// Gathers the messages of a build.
#[derive(Debug, Default)]
pub(super) struct Report {
    errors: Vec<Problem>,
    warnings: Vec<Problem>,
    total: usize,
}

impl Report {
    pub(super) fn add(&mut self, failure: Failure) {
        if let Failure::New(problem) = failure {
            self.total += 1;
            if self.errors.len() < limits::DIAGNOSTICS {
                self.errors.push(problem);
            }
        }
    }

    /// Records any failure, so that the caller can carry on.
    pub(super) fn check<T>(&mut self, result: Checked<T>) -> Option<T> {
        result.map_err(|failure| self.add(failure)).ok()
    }

    pub(super) fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.total += 1;
        if self.warnings.len() < limits::DIAGNOSTICS {
            self.warnings.push(Problem { span, message: message.into(), help: help.into() });
        }
    }

    /// Whether further errors are only counted.
    pub(super) fn is_full(&self) -> bool {
        self.errors.len() >= limits::DIAGNOSTICS
    }

    pub(super) fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    pub(super) fn finish(self, sources: &Sources) -> Diagnostics {
        // Warnings never crowd out an error.
        let errors = self.errors.into_iter().map(|problem| (Severity::Error, problem));
        let warnings = self.warnings.into_iter().map(|problem| (Severity::Warning, problem));
        let mut problems: Vec<_> = errors.chain(warnings).take(limits::DIAGNOSTICS).collect();
        problems.sort_by_key(|(_, problem)| problem.span.start);
        let locate = |(severity, Problem { span, message, help })| {
            let at = sources.locate(span);
            let (file, help) = (at.file.clone(), Some(help));
            Diagnostic { severity, message, help, file, span: at.span, line: at.line }
        };
        let kept: Vec<_> = problems.into_iter().map(locate).collect();
        Diagnostics { omitted: self.total - kept.len(), kept }
    }
}
