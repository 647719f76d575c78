//! Characters to tokens.

use alloc::vec::Vec;

use logos::Logos;

use crate::instruction::{Condition, Operation};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0C\x1A\u{A0}\u{202F}\u{FEFF}]+")]
#[logos(skip(r"(;|//)[^\r\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[regex(r"\r\n|\r|\n")]
    LineEnd,
    #[regex(r"[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    /// Takes in whatever follows, so that `0count` and `1.5` are each one bad number.
    #[regex(r"([0-9]|\$[0-9A-Fa-f])[A-Za-z0-9_.]*")]
    Number,
    /// Any quote closes any other.
    #[regex(r#"["“”„]([^"“”\\\r\n]|\\[^\r\n])*["“”]"#)]
    String,
    #[regex(r#"["“”„]([^"“”\\\r\n]|\\[^\r\n])*"#, allow_greedy = true)]
    UnclosedString,
    #[regex(r"['‘’]([^'‘’\\\r\n]|\\[^\r\n]|\\x[0-9A-Fa-f]{2})['‘’]")]
    Character,
    #[token("$")]
    Dollar,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("~")]
    Tilde,
    #[token("(")]
    OpenParenthesis,
    #[token(")")]
    CloseParenthesis,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[regex(r"[-+*/%|&^]|<<|>>", |lexer| operation(lexer.slice()))]
    Operator(Operation),
    #[regex(r"([-+*/%|&^]|<<|>>)=", |lexer| operation(lexer.slice()))]
    #[token("++", |_| Operation::Increment)]
    #[token("--", |_| Operation::Decrement)]
    Update(Operation),
    /// A single `=` also assigns.
    #[regex(r"==?", |_| Condition::Equal)]
    #[regex(r"!=|<>", |_| Condition::NotEqual)]
    #[token("<", |_| Condition::Less)]
    #[token(">", |_| Condition::Greater)]
    #[token("<=", |_| Condition::LessOrEqual)]
    #[token(">=", |_| Condition::GreaterOrEqual)]
    Condition(Condition),
    /// Anything else. The lexer's errors become this.
    Unexpected,
}

/// An operator starts with the mode byte of its instruction.
fn operation(text: &str) -> Option<Operation> {
    Operation::from_code(text.bytes().next()?)
}

/// The value of a number token, or `None` if it is malformed or above 32 bits.
pub(super) fn number_value(text: &str) -> Option<u32> {
    let after = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| text.strip_prefix(prefix));
    let hex = after(&["0x", "0X", "$"]).or_else(|| text.strip_suffix(['h', 'H']));
    let (digits, radix) = match (hex, after(&["0b", "0B"])) {
        (Some(digits), _) => (digits, 16),
        (None, Some(digits)) => (digits, 2),
        (None, None) => (text, 10),
    };
    let mut digits = digits.chars().filter(|&digit| digit != '_').peekable();
    digits.peek()?;
    digits.try_fold(0_u32, |sum, digit| sum.checked_mul(radix)?.checked_add(digit.to_digit(radix)?))
}

/// The bytes of a string or character token, or the character that has none: `\` for a bad escape.
pub(super) fn text_bytes(token: &str) -> Result<Vec<u8>, char> {
    let mut characters = token.chars();
    characters.next();
    characters.next_back();
    let mut bytes = Vec::new();
    while let Some(character) = characters.next() {
        let character = if character == '\\' {
            match characters.next().map(plain) {
                Some('n') => '\n',
                Some('r') => '\r',
                Some('t') => '\t',
                Some('0') => '\0',
                Some(quoted @ ('\\' | '"' | '\'')) => quoted,
                Some('x') => {
                    let mut digit = || characters.next()?.to_digit(16);
                    let (high, low) = digit().zip(digit()).ok_or('\\')?;
                    bytes.push((high << 4 | low) as u8);
                    continue;
                }
                _ => return Err('\\'),
            }
        } else {
            plain(character)
        };
        bytes.push(u8::try_from(character).ok().filter(u8::is_ascii).ok_or(character)?);
    }
    Ok(bytes)
}

/// Undoes what a word processor does to what was typed.
fn plain(character: char) -> char {
    match character {
        '\u{A0}' | '\u{202F}' => ' ',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        _ => character,
    }
}
