//! A position in the tokens of one line.

use alloc::format;
use alloc::vec::Vec;

use super::lexer::Token;
use super::tree::Name;
use crate::compiler::diagnostic::{Checked, Failure, error};
use crate::compiler::limits;
use crate::compiler::source::Span;

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'a> {
    pub(super) token: Token,
    pub(super) text: &'a str,
    pub(super) span: Span,
}

impl Lexeme<'_> {
    pub(super) fn is(&self, keyword: &str) -> bool {
        self.token == Token::Word && self.text.eq_ignore_ascii_case(keyword)
    }
}

pub(super) struct Cursor<'a> {
    /// Never empty.
    line: &'a [Lexeme<'a>],
    pub(super) position: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(line: &'a [Lexeme<'a>]) -> Self {
        Cursor { line, position: 0 }
    }

    /// Past the last token there are line ends without limit.
    pub(super) fn ahead(&self, count: usize) -> Lexeme<'a> {
        self.line.get(self.position + count).copied().unwrap_or_else(|| {
            let end = self.last().span.end;
            Lexeme { token: Token::LineEnd, text: "", span: Span { start: end, end } }
        })
    }

    pub(super) fn peek(&self) -> Lexeme<'a> {
        self.ahead(0)
    }

    pub(super) fn last(&self) -> Lexeme<'a> {
        self.line[self.line.len() - 1]
    }

    pub(super) fn advance(&mut self) -> Lexeme<'a> {
        let lexeme = self.peek();
        self.position += 1;
        lexeme
    }

    /// From `first` to the token taken last.
    pub(super) fn since(&self, first: Span) -> Span {
        first.to(self.line[self.position.clamp(1, self.line.len()) - 1].span)
    }

    pub(super) fn at_line_end(&self) -> bool {
        self.peek().token == Token::LineEnd
    }

    pub(super) fn at_statement_end(&self) -> bool {
        self.at_line_end() || self.peek().is("else")
    }

    pub(super) fn take(&mut self, token: Token) -> bool {
        let found = self.peek().token == token;
        self.position += usize::from(found);
        found
    }

    pub(super) fn take_keyword(&mut self, keyword: &str) -> bool {
        let found = self.peek().is(keyword);
        self.position += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, token: Token, what: &str, help: &str) -> Checked<()> {
        if self.take(token) { Ok(()) } else { Err(self.expected(what, help)) }
    }

    pub(super) fn expect_keyword(&mut self, keyword: &str, help: &str) -> Checked<()> {
        if self.take_keyword(keyword) { Ok(()) } else { Err(self.expected(keyword, help)) }
    }

    pub(super) fn name(&mut self, help: &str) -> Checked<Name> {
        if self.peek().token == Token::Word {
            self.word()
        } else {
            Err(self.expected("a name", help))
        }
    }

    /// Takes the next token as a name, whatever it is.
    pub(super) fn word(&mut self) -> Checked<Name> {
        let Lexeme { text, span, .. } = self.advance();
        if text.len() > limits::NAME_LENGTH {
            let help = format!("a name has at most {} characters", limits::NAME_LENGTH);
            return Err(error(span, "this name is too long", help));
        }
        Ok(Name { key: text.to_ascii_lowercase(), span })
    }

    /// One or more of `item`, with commas between them.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let mut items = alloc::vec![item(self)?];
        while self.take(Token::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What follows `(`, up to and with the `)`.
    pub(super) fn bracketed<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        if self.take(Token::Close) {
            return Ok(Vec::new());
        }
        let items = self.list(item)?;
        self.expect(
            Token::Close,
            "`,` or `)`",
            "put commas between the items, and `)` after them",
        )?;
        Ok(items)
    }

    pub(super) fn expected(&self, what: &str, help: &str) -> Failure {
        let Lexeme { token, text, span } = self.peek();
        let help = match text {
            "==" => "compare with `=`",
            "!=" => "compare with `<>`",
            "&" | "&&" => "write AND",
            "|" | "||" => "write OR",
            "^" => "write XOR",
            "!" | "~" => "write NOT",
            ";" => "a comment begins with `'` or `//`, and a statement needs a line of its own",
            "%" => "write MOD",
            "–" | "—" | "−" => "this is a typographic dash: write `-`",
            _ => help,
        };
        let found = match token {
            Token::LineEnd => "the end of the line".into(),
            _ => format!("`{}`", &text[..text.floor_char_boundary(40)]),
        };
        error(span, format!("expected {what}, found {found}"), help)
    }
}
