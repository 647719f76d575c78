//! Characters to tokens.

use logos::Logos;

use crate::instruction::Condition;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
// Commas separate exactly as spaces do.
#[logos(skip r"[ \t,\x0C\x1A\u{A0}\u{202F}\u{FEFF}]+")]
#[logos(skip(r";[^\r\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[regex(r"\r\n|\r|\n")]
    LineEnd,
    #[regex(r"[A-Za-z_][A-Za-z0-9_.]*")]
    Name,
    /// Takes in any letters that follow, so that `0count` is one bad number.
    #[regex(r"[-+]?[$0-9][A-Za-z0-9_.]*")]
    Number,
    /// Any quote closes any other, but a curly pair may stand between straight ones.
    #[regex(r#""([^"“”\r\n]|“[^"“”\r\n]*”)*["“”]"#)]
    #[regex(r#"[“”„][^"“”\r\n]*["“”]"#)]
    String,
    #[regex(r#"["“”„][^"“”\r\n]*"#, allow_greedy = true)]
    UnclosedString,
    #[token("#")]
    Hash,
    #[token("*")]
    Star,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("++", |_| 1)]
    #[token("--", |_| u16::MAX)]
    Step(u16),
    #[regex(r"==?|!\^", |_| Condition::Equal)]
    #[regex(r"!=|\^", |_| Condition::NotEqual)]
    #[token("<", |_| Condition::Less)]
    #[token(">=", |_| Condition::GreaterOrEqual)]
    #[token(">", |_| Condition::Greater)]
    #[token("<=", |_| Condition::LessOrEqual)]
    #[token("&", |_| Condition::And)]
    #[token("!&", |_| Condition::NotAnd)]
    #[token("|", |_| Condition::Or)]
    #[token("!|", |_| Condition::NotOr)]
    Condition(Condition),
    /// Anything else. The lexer's errors become this.
    Unexpected,
}

/// The value of a number token, or `None` if it is malformed. A huge one saturates.
pub(super) fn number_value(text: &str) -> Option<i32> {
    let unsigned = text.trim_start_matches(['-', '+']);
    let hex = ["$", "0x", "0X"].iter().find_map(|prefix| unsigned.strip_prefix(prefix));
    let (digits, radix) = hex.map_or((unsigned, 10), |digits| (digits, 16));
    let magnitude = digits.chars().try_fold(0_i32, |value, digit| {
        Some(value.saturating_mul(radix as i32).saturating_add(digit.to_digit(radix)? as i32))
    })?;
    (!digits.is_empty()).then_some(if text.starts_with('-') { -magnitude } else { magnitude })
}
