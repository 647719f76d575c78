//! "Did you mean?"

use textdistance::{Algorithm, Levenshtein};

/// The most pairs of characters that one suggestion compares, however many names there are.
const MOST_WORK: usize = 1_000_000;

/// The candidate that `name` is most likely a slip for.
pub(super) fn closest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    fn folded(text: &str) -> impl Iterator<Item = u8> {
        text.bytes().map(|byte| byte.to_ascii_lowercase())
    }

    let furthest = name.len().div_ceil(3).min(3).min(name.len().saturating_sub(1));
    let mut work = 0_usize;
    candidates
        .map(|candidate| (candidate, candidate.len().abs_diff(name.len()) <= furthest))
        .take_while(|&(candidate, is_near)| {
            work = work.saturating_add(if is_near {
                candidate.len().saturating_mul(name.len())
            } else {
                1
            });
            work <= MOST_WORK
        })
        .filter(|&(_, is_near)| is_near)
        .map(|(candidate, _)| {
            (Levenshtein::default().for_iter(folded(name), folded(candidate)).val(), candidate)
        })
        .filter(|&(distance, _)| distance <= furthest)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
