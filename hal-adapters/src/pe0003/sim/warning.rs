use std::fmt;
use std::string::String;
use std::vec::Vec;

/// Something that the simulator let pass, but that is probably a mistake. It names its place: the
/// register and time, or the file and line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(String);

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Keeps only the first warning of each kind, so that a loop cannot flood the user or the memory.
#[derive(Debug)]
pub(super) struct Warnings<Kind> {
    seen: Vec<Kind>,
    untaken: Vec<Warning>,
}

impl<Kind: PartialEq> Warnings<Kind> {
    pub(super) const fn new() -> Self {
        Warnings { seen: Vec::new(), untaken: Vec::new() }
    }

    pub(super) fn add(&mut self, kind: Kind, message: impl fmt::Display) {
        if !self.seen.contains(&kind) {
            self.seen.push(kind);
            self.untaken.push(Warning(std::format!("{message}")));
        }
    }

    pub(super) fn untaken(&self) -> &[Warning] {
        &self.untaken
    }

    /// The warnings not yet taken, newest last, each with its kind.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&Kind, &Warning)> {
        self.seen[self.seen.len() - self.untaken.len()..].iter().zip(&self.untaken)
    }

    pub(super) fn take(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.untaken)
    }
}
