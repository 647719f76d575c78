//! The first pass: gives every name its meaning, so that code may use one declared further down.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::constant::ANY_NUMBER;
use super::names::{Form, Meaning, Names, Scope, Shape, Variable};
use super::term::{Label, Term};
use crate::compiler::diagnostic::{Checked, Failure, error};
use crate::compiler::memory::{FRAME, GLOBALS, LAST_PARAMETER, PAGE_SIZE, PAGES};
use crate::compiler::source::Span;
use crate::compiler::symbol::SymbolKind;
use crate::compiler::syntax::{
    Declaration, Expr, ExprKind, Name, Signature, Statement, StatementKind, Typed, WrittenForm,
};
use crate::registers;

/// The reach of an offset byte.
const LARGEST_ARRAY: u16 = 256;
/// The reach of a signed byte, either way from the frame pointer.
const FRAME_REACH: u16 = 128;

#[derive(Debug)]
pub(crate) struct Routine {
    pub(crate) name: Option<Name>,
    pub(crate) entry: Label,
    pub(crate) local_bytes: u16,
}

/// What the first pass learns besides names.
#[derive(Debug, Default)]
pub(crate) struct Declared {
    /// One for each `SUB` statement.
    pub(crate) routines: Vec<Routine>,
    /// One for each label statement.
    pub(crate) labels: Vec<Label>,
    /// The addresses that `#eeprom` allows.
    pub(crate) pages: Option<(Range<usize>, Span)>,
    global_bytes: u16,
    top_level_bytes: u16,
}

struct Declarer<'a, 'n> {
    names: &'a mut Names<'n>,
    declared: Declared,
}

pub(crate) fn declare(statements: &[Statement], names: &mut Names<'_>) -> Declared {
    let mut declarer = Declarer { names, declared: Declared::default() };
    for statement in statements {
        let result = declarer.statement(statement);
        declarer.names.report.check(result);
    }
    declarer.names.scope = Scope::TopLevel;
    declarer.declared
}

impl Declarer<'_, '_> {
    fn statement(&mut self, Statement { kind, span }: &Statement) -> Checked<()> {
        let outer = self.names.file_scope(*span);
        let inner = if self.names.scope == Scope::TopLevel { outer } else { self.names.scope };
        let declaration = match kind {
            StatementKind::Declare(declaration) => &**declaration,
            StatementKind::Sub(signature) => return self.sub(signature.as_ref(), outer),
            StatementKind::EndSub => {
                self.names.scope = Scope::TopLevel;
                return Ok(());
            }
            StatementKind::Label(name) => {
                let label = self.names.new_label();
                self.declared.labels.push(label);
                return self.names.define(inner, name, Meaning::Label(label));
            }
            _ => return Ok(()),
        };
        let (scope, name, meaning) = match declaration {
            Declaration::Pages(first, last) => return self.pages(first, last, *span),
            Declaration::Define(name, value) => (outer, name, self.definition(value)),
            Declaration::Extern(sub, address) => (outer, &sub.name, self.external(sub, address)),
            Declaration::Global(typed) => (outer, &typed.name, self.global(typed)),
            Declaration::Local(typed) => (self.names.scope, &typed.name, self.local(typed)),
            Declaration::Register(typed, at) => {
                (inner, &typed.name, self.register(typed, at.as_ref()))
            }
            Declaration::Constant(name, values) => (inner, name, self.constant(values, *span)),
            Declaration::Table(typed, values) => {
                (inner, &typed.name, self.table(typed, values, *span))
            }
            Declaration::Invalid(name) => (outer, name, Err(Failure::Reported)),
        };
        self.define(scope, name, meaning)
    }

    fn define(&mut self, scope: Scope, name: &Name, meaning: Checked<Meaning>) -> Checked<()> {
        let meaning = self.names.report.check(meaning).unwrap_or(Meaning::Invalid);
        self.names.define(scope, name, meaning)
    }

    fn pages(&mut self, first: &Expr, last: &Expr, span: Span) -> Checked<()> {
        let first = self.names.number(first, "the first page", 0..=PAGES - 1)?;
        let last = self.names.number(last, "the last page", first..=PAGES - 1)?;
        if self.declared.pages.is_some() {
            return Err(error(span, "a second #eeprom", "a program has one; remove this one"));
        }
        let addresses = first as usize * PAGE_SIZE..(last as usize + 1) * PAGE_SIZE;
        self.declared.pages = Some((addresses, span));
        Ok(())
    }

    /// A number, or another name for a variable or for one of its elements.
    fn definition(&self, value: &Expr) -> Checked<Meaning> {
        let Some(variable) = self.names.variable_in(value) else {
            return self.names.number(value, "a #define", ANY_NUMBER).map(Meaning::Number);
        };
        if variable.kind == SymbolKind::Local {
            return Err(error(
                value.span,
                "a #define outlives a LOCAL",
                "use the LOCAL's own name",
            ));
        }
        let mut alias = Variable { address: self.names.term(value)?, ..variable.clone() };
        if let ExprKind::Element(..) = value.kind {
            alias.shape.form = Form::Scalar;
        }
        Ok(Meaning::Variable(alias))
    }

    fn shape(&self, Typed { name, ty, form }: &Typed) -> Checked<Shape> {
        let form = match form {
            WrittenForm::Scalar => Form::Scalar,
            WrittenForm::Pointer => Form::Pointer,
            WrittenForm::Array(Some(length)) => {
                let what = format!("the length of an array of {ty}");
                let longest = i64::from(LARGEST_ARRAY / ty.size());
                Form::Array(self.names.number(length, &what, 1..=longest)? as u16)
            }
            WrittenForm::Array(None) => {
                return Err(error(name.span, "this array has no length", "write it between `[ ]`"));
            }
        };
        Ok(Shape { ty: *ty, form })
    }

    fn global(&mut self, typed: &Typed) -> Checked<Meaning> {
        let shape = self.shape(typed)?;
        let address = GLOBALS.start + self.declared.global_bytes;
        if address + shape.size() > GLOBALS.end {
            let (size, free) = (shape.size(), GLOBALS.end - address);
            let message =
                format!("the globals are full: {size} more bytes needed, {free} of 64 free");
            let help = "use a LOCAL, or a user register such as user_bytes";
            return Err(error(typed.name.span, message, help));
        }
        self.declared.global_bytes += shape.size();
        Ok(variable(SymbolKind::Global, shape, address))
    }

    fn local(&mut self, typed: &Typed) -> Checked<Meaning> {
        let shape = self.shape(typed)?;
        let used = match self.names.scope {
            Scope::Sub(index) => &mut self.declared.routines[index].local_bytes,
            _ => &mut self.declared.top_level_bytes,
        };
        if *used + shape.size() > FRAME_REACH {
            let message = format!("the locals take {} bytes", *used + shape.size());
            return Err(error(typed.name.span, message, "the whole stack is 96 bytes: use fewer"));
        }
        *used += shape.size();
        Ok(variable(SymbolKind::Local, shape, FRAME.end - *used))
    }

    fn register(&self, typed: &Typed, address: Option<&Expr>) -> Checked<Meaning> {
        let shape = self.shape(typed)?;
        let highest = 0x1_0000 - i64::from(shape.size());
        let address = match address {
            Some(address) if self.names.mentions_variable(address) => {
                let number = self.names.term(address)?.number().unwrap_or(-1);
                Term::check_range(number, "the address", 0..=highest, address.span)? as u16
            }
            Some(address) => self.names.number(address, "the address", 0..=highest)? as u16,
            None => registers::named(&typed.name.key).map(|it| it.address).ok_or_else(|| {
                error(typed.name.span, "this register has no address", "add one, such as `@ $7C00`")
            })?,
        };
        Ok(variable(SymbolKind::Register, shape, address))
    }

    fn constant(&mut self, values: &[Expr], span: Span) -> Checked<Meaning> {
        match values {
            [value] if !matches!(value.kind, ExprKind::Text(_)) => {
                self.names.number(value, "a CONST", ANY_NUMBER).map(Meaning::Number)
            }
            _ => self.names.text(values, span).map(Meaning::Variable),
        }
    }

    fn table(&mut self, typed: &Typed, values: &[Expr], span: Span) -> Checked<Meaning> {
        let bytes = self.names.table(typed.ty, values)?;
        let count = bytes.len() as u16 / typed.ty.size();
        let shape = match typed.form {
            WrittenForm::Array(None) => Shape { ty: typed.ty, form: Form::Array(count.max(1)) },
            _ => self.shape(typed)?,
        };
        let wanted = shape.count().unwrap_or(1);
        if shape.form == Form::Pointer || count != wanted {
            let message =
                format!("expected {wanted} values of type {}, found {count}", shape.stored());
            return Err(error(span, message, "write `CONST name AS BYTE[] = 1, 2, 3`"));
        }
        Ok(Meaning::Variable(self.names.constant_data(shape, bytes, span)))
    }

    fn external(&self, signature: &Signature, address: &Expr) -> Checked<Meaning> {
        let last = PAGES * PAGE_SIZE as i64 - 1;
        let entry = Term::Number(self.names.number(address, "an address in flash", 0..=last)?);
        Ok(Meaning::Sub { entry, parameters: self.parameters(signature)? })
    }

    fn parameters(&self, signature: &Signature) -> Checked<Vec<Shape>> {
        let mut end = LAST_PARAMETER;
        let shape = |typed: &Typed| {
            let shape = self.shape(typed)?;
            end += shape.size();
            if shape.count().is_some() {
                let help = format!("pass a pointer to it: `AS *{}`", shape.ty);
                Err(error(typed.name.span, "a parameter cannot be an array", help))
            } else if end > FRAME.start + FRAME_REACH {
                Err(error(typed.name.span, "too many parameters", "the whole stack is 96 bytes"))
            } else {
                Ok(shape)
            }
        };
        signature.parameters.iter().map(shape).collect()
    }

    fn sub(&mut self, signature: Option<&Signature>, outer: Scope) -> Checked<()> {
        let (entry, name) = (self.names.new_label(), signature.map(|it| it.name.clone()));
        let scope = Scope::Sub(self.declared.routines.len());
        self.declared.routines.push(Routine { name, entry, local_bytes: 0 });
        self.names.scope = scope;
        let Some(signature) = signature else { return Ok(()) };

        let shapes = self.parameters(signature);
        let shapes = self.names.report.check(shapes);
        let mut address = LAST_PARAMETER + shapes.iter().flatten().map(|it| it.size()).sum::<u16>();
        for (index, parameter) in signature.parameters.iter().enumerate() {
            let meaning = shapes.as_ref().map_or(Meaning::Invalid, |shapes| {
                address -= shapes[index].size();
                variable(SymbolKind::Local, shapes[index], address)
            });
            let defined = self.names.define(scope, &parameter.name, meaning);
            self.names.report.check(defined);
        }
        let meaning = match shapes {
            Some(shapes) if signature.name.key == "autoexec" && !shapes.is_empty() => {
                Err(error(signature.name.span, "autoexec has no caller", "remove its parameters"))
            }
            Some(parameters) => Ok(Meaning::Sub { entry: Term::Label(entry), parameters }),
            None => Err(Failure::Reported),
        };
        self.define(outer, &signature.name, meaning)
    }
}

fn variable(kind: SymbolKind, shape: Shape, address: u16) -> Meaning {
    Meaning::Variable(Variable { kind, shape, address: Term::Number(address.into()) })
}
