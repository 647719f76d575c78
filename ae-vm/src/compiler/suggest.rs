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
        let mut most_edits = if word.len() < 4 { word.len() / 2 } else { (word.len() / 3).max(2) };
        let mut nearest = None;
        for candidate in candidates {
            if self.work_done.get() > limits::SUGGESTION_WORK {
                break;
            }
            let could_be = word.len().abs_diff(candidate.len()) <= most_edits;
            let cost = if could_be { word.len() * candidate.len() } else { 1 };
            self.work_done.update(|done| done + cost);
            if could_be {
                let edits = levenshtein(word, candidate);
                if (1..=most_edits).contains(&edits) {
                    (nearest, most_edits) = (Some(candidate), edits - 1);
                }
            }
        }
        nearest
    }
}
