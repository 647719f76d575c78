//! Lines, and the statements on them.

use alloc::boxed::Box;
use alloc::vec::Vec;

use logos::Logos;

use super::cursor::{Cursor, Lexeme};
use super::lexer::Token;
use super::tree::{Arithmetic, Basic, Declaration, Expr, Range, Statement, StatementKind};
use crate::compiler::diagnostic::{Checked, Report, error};
use crate::compiler::source::Span;

/// The words that begin a statement of BASIC.
pub(crate) const KEYWORDS: [&str; 16] = [
    "if", "else", "elseif", "endif", "for", "next", "do", "while", "break", "continue", "goto",
    "sub", "global", "local", "register", "const",
];

/// Words after which `(` begins an operand, not a list of arguments.
const TAKE_A_VALUE: [&str; 10] =
    ["if", "elseif", "while", "wait", "ais", "start", "suspend", "resume", "wflash", "wrcmd"];

/// Parses a file whose first byte is at position `start`.
pub(crate) fn parse(text: &str, start: u32, report: &mut Report) -> Vec<Statement> {
    let mut statements = Vec::new();
    let mut line = Vec::new();
    let mut tokens = Token::lexer(text).spanned().filter(|it| it.0 != Ok(Token::Blank)).peekable();
    while tokens.peek().is_some() {
        line.clear();
        for (token, range) in tokens.by_ref().take_while(|(token, _)| *token != Ok(Token::LineEnd))
        {
            let span = Span { start: start + range.start as u32, end: start + range.end as u32 };
            line.push(Lexeme { token: token.unwrap_or(Token::Unknown), text: &text[range], span });
        }
        if !line.is_empty() {
            report.check(Line { cursor: Cursor::new(&line), statements: &mut statements }.parse());
        }
    }
    statements
}

struct Line<'a> {
    cursor: Cursor<'a>,
    statements: &'a mut Vec<Statement>,
}

impl Line<'_> {
    fn parse(&mut self) -> Checked<()> {
        while self.cursor.peek().token == Token::Word && self.cursor.ahead(1).token == Token::Colon
        {
            let name = self.cursor.word()?;
            self.statements.push(Statement { span: name.span, kind: StatementKind::Label(name) });
            self.cursor.advance();
        }
        if self.cursor.at_line_end() {
            return Ok(());
        }
        let (position, count) = (self.cursor.position, self.statements.len());
        let parsed = self.statement().and_then(|()| {
            let help = "write one statement on a line, with commas between operands";
            self.cursor.expect(Token::LineEnd, "the end of the line", help)
        });
        if parsed.is_err() {
            self.statements.truncate(count);
            self.cursor.position = position;
            self.salvage();
        }
        parsed
    }

    fn push(&mut self, first: Span, kind: StatementKind) {
        self.statements.push(Statement { kind, span: self.cursor.since(first) });
    }

    fn statement(&mut self) -> Checked<()> {
        let first = self.cursor.peek();
        let kind = if first.token == Token::Directive {
            self.cursor.directive()?
        } else if self.cursor.at_assignment() {
            self.cursor.action()?
        } else if first.is("if") {
            return self.conditional();
        } else if first.is("global") || first.is("local") {
            self.cursor.advance();
            let declare = if first.is("local") { Declaration::Local } else { Declaration::Global };
            for typed in self.cursor.variables()? {
                self.push(first.span, declare(typed).into());
            }
            return Ok(());
        } else if self.cursor.take_keyword("register") {
            self.cursor.register()?.into()
        } else if self.cursor.take_keyword("const") {
            self.cursor.constant()?.into()
        } else if self.cursor.take_keyword("sub") {
            let signature = self.cursor.signature()?;
            let key = signature.name.key.as_str();
            if KEYWORDS.contains(&key) || TAKE_A_VALUE.contains(&key) {
                let message = "a SUB cannot be named like a statement";
                return Err(error(signature.name.span, message, "choose another name"));
            }
            StatementKind::Sub(Some(signature))
        } else if first.is("end") && self.cursor.ahead(1).is("sub") {
            self.cursor.position += 2;
            StatementKind::EndSub
        } else if let Some(basic) = self.cursor.block_part()? {
            StatementKind::Basic(basic)
        } else {
            self.cursor.action()?
        };
        self.push(first.span, kind);
        Ok(())
    }

    /// `IF`. The one-line form becomes the statements of the block form.
    fn conditional(&mut self) -> Checked<()> {
        // For each IF that is open, whether it has had its ELSE.
        let mut open: Vec<bool> = Vec::new();
        loop {
            let first = self.cursor.peek().span;
            if self.cursor.take_keyword("if") {
                let condition = self.cursor.condition()?;
                self.push(first, StatementKind::Basic(Basic::If(condition)));
                if open.is_empty() && self.cursor.at_line_end() {
                    return Ok(());
                }
                open.push(false);
                continue;
            }
            let action = self.cursor.action()?;
            self.push(first, action);
            let else_follows = self.cursor.peek().is("else");
            while open.pop_if(|had_else| *had_else || !else_follows).is_some() {
                self.push(first, StatementKind::Basic(Basic::EndIf));
            }
            let Some(had_else) = open.last_mut() else { return Ok(()) };
            *had_else = true;
            let word = self.cursor.advance().span;
            self.push(word, StatementKind::Basic(Basic::Else));
        }
    }

    /// Keeps what later lines rely on in a line that has an error, so that one slip gives one
    /// message.
    fn salvage(&mut self) {
        let last = self.cursor.last();
        let first = self.cursor.advance();
        let span = first.span.to(last.span);
        let word = first.text.to_ascii_lowercase();
        if word == "#extern" {
            self.cursor.take_keyword("sub");
        }
        let declares = ["#define", "#extern", "global", "local", "register", "const", "sub"];
        if declares.contains(&word.as_str()) {
            for name in self.cursor.list(|cursor| cursor.name("")).unwrap_or_default() {
                self.statements.push(Statement { kind: Declaration::Invalid(name).into(), span });
            }
        }
        let mut rest =
            (0..).map(|n| self.cursor.ahead(n)).take_while(|it| it.token != Token::LineEnd);
        let kind = match word.as_str() {
            "sub" if self.cursor.peek().token == Token::Open => StatementKind::Sub(None),
            "if" if last.is("then") || !rest.any(|it| it.is("then") || it.is("goto")) => {
                StatementKind::Basic(Basic::If(Expr::invalid(span)))
            }
            "for" => StatementKind::Basic(Basic::For(None)),
            "next" => StatementKind::Basic(Basic::Next(None)),
            "do" => StatementKind::Basic(Basic::Do),
            "while" => StatementKind::Basic(Basic::While(Expr::invalid(span))),
            _ => return,
        };
        self.statements.push(Statement { kind, span });
    }
}

impl Cursor<'_> {
    fn at_assignment(&self) -> bool {
        self.peek().token == Token::Word
            && matches!(self.ahead(1).token, Token::Equal | Token::Update | Token::OpenIndex)
    }

    fn condition(&mut self) -> Checked<Expr> {
        let condition = self.expression()?;
        self.expect_keyword("THEN", "write `IF condition THEN`")?;
        Ok(condition)
    }

    /// A statement, other than `IF`, that opens, divides or closes a block.
    fn block_part(&mut self) -> Checked<Option<Basic>> {
        let first = self.advance();
        Ok(Some(match first.text.to_ascii_lowercase().as_str() {
            "else" if self.take_keyword("if") => Basic::ElseIf(self.condition()?),
            "elseif" => Basic::ElseIf(self.condition()?),
            "else" => Basic::Else,
            "end" if self.take_keyword("if") => Basic::EndIf,
            "endif" => Basic::EndIf,
            "for" => Basic::For(Some(Box::new(self.range()?))),
            "next" if self.at_line_end() => Basic::Next(None),
            "next" => Basic::Next(Some(self.name("write NEXT alone, or with its counter")?)),
            "do" if self.at_line_end() => Basic::Do,
            "do" => {
                let help = "the condition comes last: DO, the statements, then `WHILE condition`";
                return Err(self.expected("the end of the line", help));
            }
            "while" => Basic::While(self.expression()?),
            _ => {
                self.position -= 1;
                return Ok(None);
            }
        }))
    }

    fn range(&mut self) -> Checked<Range> {
        const HELP: &str = "write `FOR counter = first TO last`";
        let counter = self.name(HELP)?;
        self.expect(Token::Equal, "`=`", HELP)?;
        let first = self.expression()?;
        self.expect_keyword("TO", HELP)?;
        let last = self.expression()?;
        if self.peek().is("step") {
            let help = "for another step, write a DO ... WHILE loop";
            return Err(error(self.peek().span, "FOR always counts up by one", help));
        }
        Ok(Range { counter, first, last })
    }

    /// A statement that may also follow `THEN`.
    fn action(&mut self) -> Checked<StatementKind> {
        if self.at_assignment() {
            return self.assignment().map(StatementKind::Basic);
        }
        if !matches!(self.peek().token, Token::Word | Token::SizedWord) {
            let help = "a line begins with a keyword, a mnemonic, a label or a variable";
            return Err(self.expected("a statement", help));
        }
        if self.peek().is("call") && self.ahead(2).token == Token::Open {
            self.advance();
        }
        let is_plain = self.peek().token == Token::Word;
        let word = self.word()?;
        Ok(StatementKind::Basic(match word.key.as_str() {
            "break" => Basic::Break,
            "continue" => Basic::Continue,
            "goto" => Basic::Goto(self.name("write `GOTO label`")?),
            key if KEYWORDS.contains(&key) => {
                let help = "use the block form: end the line after THEN, and close with END IF";
                return Err(error(word.span, "this statement needs a line of its own", help));
            }
            key if is_plain && !TAKE_A_VALUE.contains(&key) && self.take(Token::Open) => {
                Basic::Call(word, self.bracketed(Self::expression)?)
            }
            _ if self.at_statement_end() && !self.at_label_named_else() => {
                return Ok(StatementKind::Instruction(word, Vec::new()));
            }
            _ => return Ok(StatementKind::Instruction(word, self.list(Self::argument)?)),
        }))
    }

    fn at_label_named_else(&self) -> bool {
        self.peek().is("else") && matches!(self.ahead(1).token, Token::LineEnd | Token::Comma)
    }

    fn assignment(&mut self) -> Checked<Basic> {
        let target = Box::new(self.target()?);
        let update = match self.peek().text {
            "=" => None,
            "+=" => Some(Arithmetic::Add),
            "-=" => Some(Arithmetic::Subtract),
            "*=" => Some(Arithmetic::Multiply),
            "/=" => Some(Arithmetic::Divide),
            "&=" => Some(Arithmetic::And),
            "|=" => Some(Arithmetic::Or),
            "^=" => Some(Arithmetic::Xor),
            _ => return Err(self.expected("`=`", "write `name[index] = value`")),
        };
        self.advance();
        Ok(Basic::Assign { target, update, value: self.expression()? })
    }
}
