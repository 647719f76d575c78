//! What the compiler refuses to go beyond.

/// Bytes of source, counting a file each time it is included.
pub(super) const SOURCE_BYTES: usize = 4 << 20;
/// Files that include one another.
pub(super) const INCLUDE_DEPTH: usize = 32;
/// `#include` lines in one build.
pub(super) const INCLUDES: usize = 1000;
/// Operators and brackets around an operand. This bounds every recursion over an expression.
pub(super) const EXPRESSION_DEPTH: u16 = 256;
/// Instructions, labels and values made from the source, counting those that are then left out.
pub(super) const ITEMS: usize = 250_000;
/// Characters in a name.
pub(super) const NAME_LENGTH: usize = 255;
/// Messages kept from one build.
pub(super) const DIAGNOSTICS: usize = 100;
/// Pairs of characters that all the spelling suggestions of a build may compare.
pub(super) const SUGGESTION_WORK: usize = 4_000_000;
