//! Lines to statements. A line with an error is reported and left out.

use alloc::boxed::Box;
use alloc::vec::Vec;

use logos::Logos;

use super::cursor::Cursor;
use super::diagnostic::Reporter;
use super::lexer::Token;
use super::syntax::{
    Block, Closing, Counting, Expr, Form, Leave, Name, Opening, Origin, Statement, Term, letter,
};
use crate::instruction::{Condition, Instruction, Operation};

const EQUALS: Token = Token::Condition(Condition::Equal);

/// Far more than fit in a macro. They bound the memory that a source can take.
const MOST_STATEMENTS: usize = 500_000;
const LONGEST_LINE: usize = 100_000;

/// The words that start a statement, for suggestions.
#[rustfmt::skip]
pub(super) const KEYWORDS: &[&str] = &[
    "ACCESS", "AREA", "ASSUME", "BREAK", "CALL", "CONST", "CONTINUE", "DATA", "DATA16", "DATA32",
    "DISABLE", "DO", "ELSE", "ELSEIF", "ENABLE", "END", "EVENT", "FOR", "GOTO", "IF", "LET", "LOOP",
    "NEXT", "OFF", "ON", "POP", "PRINT", "PUSH", "RESUME", "RETURN", "SPACE", "SUB", "VAR", "WAIT",
    "WEND", "WHILE", "WIDTH",
];

/// The statements, and a bit for each of `A` to `Z` that the source names. Past a limit there are
/// none.
pub(super) fn parse<'s>(source: &'s str, reporter: &mut Reporter) -> (Vec<Statement<'s>>, u32) {
    let (mut statements, mut tokens, mut mentioned, mut line) = (Vec::new(), Vec::new(), 0, 1);
    let end = (Ok(Token::LineEnd), source.len()..source.len());
    for (token, span) in Token::lexer(source).spanned().chain([end]) {
        if statements.len() > MOST_STATEMENTS {
            let help = "a module holds at most 16 KiB";
            reporter.error(span, "the source has more than 500,000 statements", help);
            return (Vec::new(), 0);
        } else if tokens.len() > LONGEST_LINE {
            reporter.error(span, "the line has more than 100,000 words and signs", "split it");
            return (Vec::new(), 0);
        } else if token == Ok(Token::LineEnd) {
            Cursor::new(source, &tokens, reporter).line(line, &mut statements);
            tokens.clear();
            line += 1;
        } else {
            mentioned |= source.get(span.clone()).and_then(letter).map_or(0, |index| 1 << index);
            tokens.push((token.unwrap_or(Token::Unexpected), span));
        }
    }
    (statements, mentioned)
}

impl<'s> Cursor<'_, 's> {
    fn line(mut self, line: u32, statements: &mut Vec<Statement<'s>>) {
        let mut add =
            |form, span| statements.push(Statement { form, origin: Origin { span, line } });
        while self.peek(0) == Token::Name && self.peek(1) == Token::Colon {
            add(Form::Label(Name { text: self.text(), span: self.span() }), self.span());
            self.advance();
            self.advance();
        }
        if self.is_done() {
            return;
        }
        let start = self.span().start;
        let block = Block::opened_by(self.text()).filter(|_| !self.is_assignment());
        let form = self.statement(true);
        if form.is_some() && !self.is_done() {
            let help = "a line holds one statement, and a list has commas between its items";
            self.expected::<()>("the end of the line", help);
        }
        let form = form.or_else(|| {
            let block =
                block.filter(|&block| block != Block::If || !self.has_statement_after_then());
            block.map(|block| Form::Open(Opening::Broken(block)))
        });
        if let Some(form) = form {
            add(form, start..self.end);
        }
    }

    /// For an `IF` with an error: whether it was one of a single line.
    fn has_statement_after_then(&mut self) -> bool {
        while !self.is_done() && !self.take_keyword("THEN") {
            self.advance();
        }
        self.is_past_then || !self.is_done()
    }

    /// Any name may be assigned to, so the words that start statements are not reserved.
    fn is_assignment(&self) -> bool {
        matches!(self.peek(1), EQUALS | Token::Update(_) | Token::OpenBracket)
    }

    /// `is_alone` is false after the `THEN` of a one-line `IF`.
    fn statement(&mut self, is_alone: bool) -> Option<Form<'s>> {
        if self.peek(0) != Token::Name {
            return self.expected("a statement", "a line starts with a keyword or a name");
        }
        if self.is_assignment() || self.take_keyword("LET") {
            return self.assignment();
        }
        let first = self.name("")?;
        let keyword = first.text.to_ascii_uppercase();
        let form = match keyword.as_str() {
            "PRINT" => Form::Print(self.list(Self::expression)?),
            "PUSH" => Form::Push(self.list(Self::expression)?),
            "POP" => Form::Pop(self.list(Self::expression)?),
            "GOTO" => Form::Leave(Leave::Goto(self.expression()?)),
            "BREAK" => Form::Leave(Leave::Break),
            "CONTINUE" => Form::Leave(Leave::Continue),
            "CALL" => Form::Call(self.expression()?),
            "RETURN" => Form::Plain(Instruction::Return),
            "RESUME" => Form::Plain(Instruction::EventReturn),
            "ENABLE" => Form::Plain(Instruction::EnableEvents),
            "DISABLE" => Form::Plain(Instruction::DisableEvents),
            "WAIT" => Form::Plain(Instruction::Wait),
            "END" if self.is_done() => Form::Plain(Instruction::End),
            "WIDTH" => Form::Width(self.expression()?),
            "ACCESS" => Form::Access(self.expression()?),
            "AREA" => Form::Area(self.expression()?),
            "ON" | "OFF" => self.event(keyword == "ON")?,
            _ if keyword != "ENDIF" && !KEYWORDS.contains(&keyword.as_str()) => {
                let arguments =
                    if self.is_done() { Vec::new() } else { self.list(Self::expression)? };
                Form::Command(first, arguments)
            }
            _ if is_alone => self.structure(&keyword)?,
            _ => {
                let help = "end the line after `THEN`, and close the block with `END IF`";
                return self.error(format_args!("`{keyword}` cannot follow `THEN`"), help);
            }
        };
        Some(form)
    }

    /// The statements that need a line of their own.
    fn structure(&mut self, keyword: &str) -> Option<Form<'s>> {
        Some(match keyword {
            "CONST" => {
                let help = "write `CONST name = value`";
                let name = self.name(help)?;
                self.require(Self::take_equals, "`=`", help)?;
                Form::Constant(name, self.expression()?)
            }
            "VAR" => Form::Variables(self.list(Self::variable)?),
            "DATA" => Form::Data(1, self.list(Self::expression)?),
            "DATA16" => Form::Data(2, self.list(Self::expression)?),
            "DATA32" => Form::Data(4, self.list(Self::expression)?),
            "SPACE" => Form::Space(self.expression()?),
            "ASSUME" => Form::Assume(self.expression()?),
            "IF" => self.conditional()?,
            "ELSE" if !self.take_keyword("IF") => Form::Else,
            "ELSE" | "ELSEIF" => {
                let condition = self.expression()?;
                self.take_keyword("THEN");
                Form::ElseIf(condition)
            }
            "WHILE" => Form::Open(Opening::While(self.expression()?)),
            "DO" => Form::Open(Opening::Do),
            "FOR" => Form::Open(Opening::For(Box::new(self.counting()?))),
            "SUB" | "EVENT" => {
                let name = self.name("a subroutine or an event handler needs one")?;
                Form::Open(Opening::Routine(Block::opened_by(keyword)?, name))
            }
            "ENDIF" => Form::Close(Block::If, Closing::Plain),
            "WEND" => Form::Close(Block::While, Closing::Plain),
            "LOOP" => {
                let truth = self.take_keyword("WHILE");
                let condition = (truth || self.take_keyword("UNTIL")).then(|| self.expression());
                let repeat = condition.flatten().map(|condition| Closing::Repeat(truth, condition));
                Form::Close(Block::Do, repeat.unwrap_or(Closing::Plain))
            }
            "NEXT" if self.peek(0) == Token::Name => {
                Form::Close(Block::For, Closing::Counter(self.name("")?))
            }
            "NEXT" => Form::Close(Block::For, Closing::Plain),
            _ => {
                let block = Block::opened_by(self.text()).or_else(|| {
                    self.expected(
                        "the kind of a block",
                        "write `END IF`, `END SUB`, or `END` alone",
                    )
                })?;
                self.advance();
                Form::Close(block, Closing::Plain)
            }
        })
    }

    fn take_equals(&mut self) -> bool {
        self.take(EQUALS)
    }

    fn require(&mut self, take: impl Fn(&mut Self) -> bool, what: &str, help: &str) -> Option<()> {
        if take(self) { Some(()) } else { self.expected(what, help) }
    }

    fn assignment(&mut self) -> Option<Form<'s>> {
        let target = self.operand()?;
        let operation = match self.peek(0) {
            EQUALS => Operation::Assign,
            Token::Update(operation) => operation,
            _ => return self.expected("`=`", "write `x = 1`, `x += 1` or `x++`"),
        };
        let one = Expr { term: Term::Number(1), span: self.span() };
        self.advance();
        let is_step = matches!(operation, Operation::Increment | Operation::Decrement);
        Some(Form::Assign(target, operation, if is_step { one } else { self.expression()? }))
    }

    fn variable(&mut self) -> Option<(Name<'s>, Option<u8>)> {
        let help = "write `VAR x, y`, or `VAR x AS A` to choose the letter";
        let name = self.name(help)?;
        if !self.take_keyword("AS") {
            return Some((name, None));
        }
        let index = letter(self.text()).or_else(|| self.expected("one of `A` to `Z`", help))?;
        self.advance();
        Some((name, Some(index)))
    }

    fn conditional(&mut self) -> Option<Form<'s>> {
        let condition = self.expression()?;
        let has_then = self.take_keyword("THEN");
        if self.is_done() {
            return Some(Form::Open(Opening::If(condition)));
        }
        self.is_past_then = true;
        self.require(|_| has_then, "`THEN`", "write `IF x < 5 THEN GOTO again`")?;
        Some(Form::When(condition, Box::new(self.statement(false)?)))
    }

    fn counting(&mut self) -> Option<Counting<'s>> {
        let help = "write `FOR i = 1 TO 10`, or `FOR i = 10 TO 0 STEP -2`";
        let counter = self.operand()?;
        self.require(Self::take_equals, "`=`", help)?;
        let first = self.expression()?;
        self.require(|cursor| cursor.take_keyword("TO"), "`TO`", help)?;
        let last = self.expression()?;
        let step = if self.take_keyword("STEP") { Some(self.expression()?) } else { None };
        Some(Counting { counter, first, last, step })
    }

    fn event(&mut self, is_enabled: bool) -> Option<Form<'s>> {
        let cause = self.expression()?;
        if !is_enabled && self.is_done() {
            return Some(Form::Event(is_enabled, cause, None));
        }
        self.require(|cursor| cursor.take_keyword("CALL"), "`CALL`", "write `ON TIMER CALL tick`")?;
        Some(Form::Event(is_enabled, cause, Some(self.expression()?)))
    }
}
