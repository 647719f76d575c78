//! Spelling suggestions, at a bounded cost for the whole build.

use core::cell::Cell;

use textdistance::str::levenshtein;

use super::limits;

#[derive(Debug, Default)]
pub(super) struct Speller {
    work_done: Cell<usize>,
}

impl Speller {
    /// The candidate nearest to `word`, if it is near enough to be what was meant.
    pub(super) fn nearest<'a>(
        &self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        // Two neighbours swapped are two edits.
        let most_edits = if word.len() < 4 { word.len() / 2 } else { (word.len() / 3).max(2) };
        let within_budget = |_: &&str| self.work_done.get() <= limits::SUGGESTION_WORK;
        let distance = |candidate: &'a str| {
            let length_gap = word.len().abs_diff(candidate.len());
            let could_be = length_gap <= most_edits;
            let cost = if could_be { word.len() * candidate.len() } else { 1 };
            self.work_done.update(|done| done + cost);
            let edits = could_be.then(|| levenshtein(word, candidate))?;
            (1..=most_edits).contains(&edits).then_some((edits, length_gap, candidate))
        };
        let nearest = candidates.into_iter().take_while(within_budget).filter_map(distance).min();
        nearest.map(|(.., candidate)| candidate)
    }
}
