//! Directives, and the statements that declare names.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::cursor::Cursor;
use super::lexer::Token;
use super::tree::{Declaration, ExprKind, Signature, StatementKind, Typed, WrittenForm};
use crate::compiler::diagnostic::{Checked, error};
use crate::compiler::symbol::Type;

const TYPED: &str = "write `name AS BYTE`, `name AS BYTE[4]` or `name AS *BYTE`";

impl From<Declaration> for StatementKind {
    fn from(declaration: Declaration) -> Self {
        StatementKind::Declare(Box::new(declaration))
    }
}

impl Cursor<'_> {
    pub(super) fn directive(&mut self) -> Checked<StatementKind> {
        let directive = self.advance();
        Ok(match directive.text[1..].trim_start().to_ascii_lowercase().as_str() {
            "include" => self.include()?,
            "org" => {
                self.take(Token::At);
                StatementKind::Org(self.expression()?)
            }
            "define" => {
                let name = self.name("write `#define NAME 1`")?;
                Declaration::Define(name, self.expression()?).into()
            }
            "eeprom" => {
                let first = self.expression()?;
                self.expect(Token::Comma, "`,`", "write `#eeprom FIRST_PAGE, LAST_PAGE`")?;
                Declaration::Pages(first, self.expression()?).into()
            }
            "extern" => {
                const HELP: &str = "write `#extern SUB name(parameters) @ADDRESS`";
                self.expect_keyword("SUB", HELP)?;
                let signature = self.signature()?;
                self.expect(Token::At, "`@`", HELP)?;
                Declaration::Extern(signature, self.expression()?).into()
            }
            _ => {
                let help = "the directives are #define, #include, #eeprom, #org and #extern";
                return Err(error(directive.span, "unknown directive", help));
            }
        })
    }

    fn include(&mut self) -> Checked<StatementKind> {
        if self.peek().token == Token::Text
            && let ExprKind::Text(name) = self.literal()?.kind
        {
            return Ok(StatementKind::Include(String::from_utf8_lossy(&name).into_owned()));
        }
        Err(self.expected("a file name in quotes", "write `#include \"bae0911.inc\"`"))
    }

    /// What follows `SUB`.
    pub(super) fn signature(&mut self) -> Checked<Signature> {
        let name = self.name("write `SUB name(parameters)`; to subtract, SUB.B, SUB.W or SUB.L")?;
        if self.peek().token == Token::Comma {
            return Err(self.expected("`(`", "to subtract, write SUB.B, SUB.W or SUB.L"));
        }
        let has_list = self.take(Token::Open);
        let parameters = if has_list { self.bracketed(Self::typed)? } else { Vec::new() };
        Ok(Signature { name, parameters })
    }

    /// What follows `GLOBAL` or `LOCAL`: `a, b AS BYTE, c AS WORD[2]`.
    pub(super) fn variables(&mut self) -> Checked<Vec<Typed>> {
        let groups = self.list(|cursor| {
            let names = cursor.list(|cursor| cursor.name(TYPED))?;
            cursor.expect_keyword("AS", TYPED)?;
            let (ty, form) = cursor.written_type()?;
            // Each name gets a copy of the length, which must therefore be small.
            if let WrittenForm::Array(Some(length)) = &form
                && names.len() > 1
            {
                return Err(error(
                    length.span,
                    "arrays share a type",
                    "give each array its own AS",
                ));
            }
            Ok(names.into_iter().map(move |name| Typed { name, ty, form: form.clone() }))
        })?;
        if self.peek().token == Token::Equal {
            return Err(self.expected("the end of the line", "assign to it in a statement"));
        }
        if self.peek().token == Token::At {
            return Err(self.expected("the end of the line", "only a REGISTER takes an address"));
        }
        Ok(groups.into_iter().flatten().collect())
    }

    /// What follows `REGISTER`.
    pub(super) fn register(&mut self) -> Checked<Declaration> {
        let typed = self.typed()?;
        let address = if self.take(Token::At) { Some(self.expression()?) } else { None };
        Ok(Declaration::Register(typed, address))
    }

    /// What follows `CONST`.
    pub(super) fn constant(&mut self) -> Checked<Declaration> {
        if self.ahead(1).is("as") {
            let typed = self.typed()?;
            self.take(Token::Equal);
            return Ok(Declaration::Table(typed, self.list(Self::expression)?));
        }
        let name = self.name("write `CONST name \"text\"`")?;
        self.take(Token::Equal);
        Ok(Declaration::Constant(name, self.list(Self::expression)?))
    }

    fn typed(&mut self) -> Checked<Typed> {
        let name = self.name(TYPED)?;
        self.expect_keyword("AS", TYPED)?;
        let (ty, form) = self.written_type()?;
        Ok(Typed { name, ty, form })
    }

    fn written_type(&mut self) -> Checked<(Type, WrittenForm)> {
        let is_pointer = self.take(Token::Star);
        let ty = Type::named(self.peek().text).ok_or_else(|| {
            self.expected("a type", "the types are BYTE, SHORT, WORD, INT, DWORD and LONG")
        })?;
        self.advance();
        let form = if is_pointer {
            WrittenForm::Pointer
        } else if !self.take(Token::OpenIndex) {
            WrittenForm::Scalar
        } else if self.take(Token::CloseIndex) {
            WrittenForm::Array(None)
        } else {
            let length = self.expression()?;
            self.expect(Token::CloseIndex, "`]`", TYPED)?;
            WrittenForm::Array(Some(length))
        };
        Ok((ty, form))
    }
}
