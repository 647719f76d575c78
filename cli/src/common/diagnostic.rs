//! Source files, and messages that point into them.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Result, anyhow};

use super::output::{self, printable};

/// How many bytes of a line are kept on each side of the first caret, and of a message at each end.
/// Drawing a whole line of a megabyte for each of a hundred errors would take seconds.
const REACH: usize = 200;

/// A decoded source file, whose lines end in LF.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    name: String,
    text: String,
    line_starts: Vec<usize>,
}

/// A line of a source file, counted from 1. It prints as `FILE:LINE`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    pub(crate) source: &'a Source,
    pub(crate) number: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

impl From<pe0003_vm::compiler::Severity> for Severity {
    fn from(severity: pe0003_vm::compiler::Severity) -> Self {
        if severity == pe0003_vm::compiler::Severity::Error { Self::Error } else { Self::Warning }
    }
}

impl From<ae_vm::compiler::Severity> for Severity {
    fn from(severity: ae_vm::compiler::Severity) -> Self {
        if severity == ae_vm::compiler::Severity::Error { Self::Error } else { Self::Warning }
    }
}

impl From<vfd_macro::compiler::Severity> for Severity {
    fn from(severity: vfd_macro::compiler::Severity) -> Self {
        if severity == vfd_macro::compiler::Severity::Error { Self::Error } else { Self::Warning }
    }
}

impl Source {
    pub(crate) fn new(path: &Path, text: String) -> Self {
        let later_starts = text.match_indices('\n').map(|(end, _)| end + 1);
        let line_starts = std::iter::once(0).chain(later_starts).collect();
        Source { name: printable(&path.display().to_string()), text, line_starts }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        Ok(Self::new(path, super::files::read_text(path)?))
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn line(&self, number: u32) -> Line<'_> {
        Line { source: self, number }
    }

    /// Prints a message on stderr, with carets under the bytes of `span`.
    pub(crate) fn report(
        &self,
        severity: Severity,
        span: Range<usize>,
        message: &str,
        help: Option<&str>,
    ) {
        // What is missing at the very end is shown on the last line.
        let start = span.start.min(self.text.len().saturating_sub(1));
        let line = self.line(self.line_starts.partition_point(|&first| first <= start) as u32);
        let (offset, text) = (line.span().start, line.text());
        let column = |at: usize| text.floor_char_boundary(at.saturating_sub(offset));
        let (shown, carets) = excerpt(text, column(start)..column(span.end.max(start)));
        let place =
            |before: &str| format!("{}:{}:{}", self.name, line.number, before.chars().count() + 1);
        let (in_excerpt, in_line) = (place(&shown[..carets.start]), place(&text[..column(start)]));
        let snippet = Snippet::source(shown)
            .path(&self.name)
            .line_start(line.number as usize)
            .annotation(AnnotationKind::Primary.span(carets));
        let level = if severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let report = level
            .primary_title(abridged(message))
            .element(snippet)
            .elements(help.map(|help| Level::HELP.message(abridged(help))));
        // The renderer counts the column from the start of the excerpt.
        let drawn = Renderer::styled().render(&[report]).replacen(&in_excerpt, &in_line, 1);
        output::to_stderr(&(drawn + "\n"));
    }

    /// The error that ends a failed build, once its diagnostics are printed.
    pub(crate) fn build_failed(&self, omitted: usize) -> anyhow::Error {
        match omitted {
            0 => anyhow!("cannot build {}", self.name),
            _ => anyhow!("cannot build {}; {omitted} more messages are not shown", self.name),
        }
    }
}

/// Follows the warnings of a build that succeeded.
pub(crate) fn note_omitted_warnings(omitted: usize) {
    if omitted > 0 {
        output::note(format_args!("{omitted} more warnings are not shown"));
    }
}

/// The printable part of a line around `span`, and where the span lies in that.
fn excerpt(line: &str, span: Range<usize>) -> (String, Range<usize>) {
    let first = line.floor_char_boundary(span.start.saturating_sub(REACH));
    let last = line.floor_char_boundary(span.start + REACH);
    let ellipsis = |is_cut| if is_cut { "..." } else { "" };
    let until = |end: usize| ellipsis(first > 0).to_owned() + &printable(&line[first..end]);
    let carets = until(span.start).len()..until(span.end.min(last)).len();
    (until(last) + ellipsis(last < line.len()), carets)
}

/// A printable message, without the middle of any huge word that it quotes.
fn abridged(message: &str) -> String {
    if message.len() <= 3 * REACH {
        return printable(message);
    }
    let head = &message[..message.floor_char_boundary(REACH)];
    let tail = &message[message.floor_char_boundary(message.len() - REACH)..];
    printable(&format!("{head}...{tail}"))
}

impl<'a> Line<'a> {
    /// The text without its line end; empty if the file has no such line.
    pub(crate) fn text(self) -> &'a str {
        &self.source.text[self.span()]
    }

    /// Prints a message on stderr, with carets under the whole line.
    pub(crate) fn report(self, severity: Severity, message: &str, help: Option<&str>) {
        let (text, end) = (self.text(), self.span().end);
        let start = end - text.trim_start().len();
        self.source.report(severity, start..start + text.trim().len(), message, help);
    }

    fn span(self) -> Range<usize> {
        let Source { text, line_starts, .. } = self.source;
        let index = (self.number as usize).saturating_sub(1);
        let start = line_starts.get(index).map_or(text.len(), |&start| start);
        start..line_starts.get(index + 1).map_or(text.len(), |next| next - 1)
    }
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source.name, self.number)
    }
}
