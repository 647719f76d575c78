//! From the parser's expressions to typed values, places and conditions.

use alloc::boxed::Box;
use alloc::format;

use super::constant::{ANY_NUMBER, character};
use super::names::{Form, Meaning, Names, Shape};
use super::term::Term;
use super::value::{Access, Kind, Place, Test, Value};
use crate::compiler::diagnostic::{Checked, Failure, error};
use crate::compiler::source::Span;
use crate::compiler::symbol::Type;
use crate::compiler::syntax::{Arithmetic, Comparison, Expr, ExprKind, Name};
use crate::instruction::Width;
use crate::registers;

impl Names<'_> {
    /// The expression, with its width still open.
    pub(crate) fn value(&mut self, expr: &Expr) -> Checked<Value> {
        match &expr.kind {
            ExprKind::Number(number) => Ok(Value::number((*number).into())),
            ExprKind::Text(bytes) => character(bytes, expr.span).map(Value::number),
            ExprKind::SizeOf(name) => self.size_of(name).map(Value::number),
            ExprKind::Name(name) => self.named_value(name),
            ExprKind::Element(name, index) => self.element(name, index).map(Value::load),
            ExprKind::Negate(inner) => negate(self.value(inner)?, expr),
            ExprKind::Not(inner) => self.value(inner).map(not),
            ExprKind::Arithmetic(operator, left, right) => self.arithmetic(*operator, left, right),
            ExprKind::Compare(comparison, left, right) => self.comparison(*comparison, left, right),
            ExprKind::Invalid => Err(Failure::Reported),
        }
    }

    pub(crate) fn condition(&mut self, expr: &Expr) -> Checked<Test> {
        let value = self.value(expr)?;
        if let Kind::Not(_) = value.kind {
            let message = "NOT flips every bit of a value, so NOT 1 is true as well as NOT 0";
            self.report.warn(expr.span, message, "to test for zero, write `value = 0`");
        }
        Ok(value.into_test())
    }

    /// What is stored in a variable or a parameter of this shape.
    pub(crate) fn value_for(&mut self, shape: Shape, expr: &Expr) -> Checked<Value> {
        let ty = shape.stored();
        let value = match shape.form {
            Form::Pointer => self.pointer_to(shape.ty, expr)?,
            _ => self.value(expr)?,
        };
        if let Some(number) = value.as_number()
            && !Term::range_of(ty.width()).contains(&number)
        {
            let message =
                format!("{number} does not fit in a {ty}, and becomes {}", ty.wrap(number));
            self.report.warn(expr.span, message, "use a wider type");
        }
        Ok(value.settle(ty.width()))
    }

    /// A variable or an element, to be read or written.
    pub(crate) fn place(&mut self, expr: &Expr) -> Checked<Place> {
        match &expr.kind {
            ExprKind::Element(name, index) => self.element(name, index),
            ExprKind::Name(name) => self.scalar(name),
            _ => Err(error(expr.span, "this is not a variable", "name a variable or an element")),
        }
    }

    /// The place that an assignment writes.
    pub(crate) fn target(&mut self, expr: &Expr) -> Checked<Place> {
        let place = self.place(expr)?;
        self.writable(place, expr.span)
    }

    /// The variable that a `FOR` counts in.
    pub(crate) fn counter(&mut self, name: &Name) -> Checked<Place> {
        let place = self.scalar(name)?;
        self.writable(place, name.span)
    }

    fn writable(&mut self, place: Place, span: Span) -> Checked<Place> {
        let Some(address) = place.address.number() else {
            return Err(error(span, "a CONST cannot be changed", "copy it to a variable"));
        };
        if !place.is_behind_pointer()
            && registers::at(address as u16).is_some_and(|(it, _)| !it.is_writable)
        {
            self.report.warn(span, "this register can only be read", "remove the assignment");
        }
        Ok(place)
    }

    /// Where the data named by `expr` begins: a string, a variable, an array, an element, or what
    /// a pointer points to.
    pub(crate) fn referent(&mut self, expr: &Expr) -> Checked<Option<Place>> {
        let variable = match &expr.kind {
            ExprKind::Element(name, index) => return self.element(name, index).map(Some),
            ExprKind::Text(_) => Some(self.text(core::slice::from_ref(expr), expr.span)?),
            _ => self.variable_in(expr).cloned(),
        };
        Ok(variable.map(|variable| {
            let access = match variable.shape.form {
                Form::Pointer => Access::pointee(),
                _ => Access::Direct,
            };
            Place { ty: variable.shape.ty, address: variable.address, access }
        }))
    }

    fn pointer_to(&mut self, ty: Type, expr: &Expr) -> Checked<Value> {
        let Some(place) = self.referent(expr)? else { return self.value(expr) };
        // Anything may be taken as bytes.
        if ty.size() > 1 && ty.size() != place.ty.size() {
            let message = format!("this is {} data, where *{ty} is wanted", place.ty);
            return Err(error(expr.span, message, "give both the same type"));
        }
        Ok(Value::address_of(place))
    }

    fn named_value(&self, name: &Name) -> Checked<Value> {
        if let Some(truth) = self.truth_named(name) {
            return Ok(Value::truth(Test::Always(truth)));
        }
        if name.key == "eof" && self.find(name).is_none() {
            return Ok(Value::truth(Test::Eof));
        }
        let link = |term| Value::new(Kind::Link(term), Type::Word);
        match self.look_up(name)? {
            Meaning::Number(number) => Ok(Value::number(*number)),
            Meaning::Label(label) => Ok(link(Term::Label(*label))),
            Meaning::Sub { entry, .. } => Ok(link(entry.clone())),
            _ => self.scalar(name).map(Value::load),
        }
    }

    fn scalar(&self, name: &Name) -> Checked<Place> {
        let variable = self.variable(name)?;
        if variable.shape.count().is_some() {
            let spelling = self.spelling(name);
            let help = format!("name one element, such as `{spelling}[0]`");
            return Err(error(name.span, format!("`{spelling}` is an array"), help));
        }
        let (ty, address) = (variable.shape.stored(), variable.address.clone());
        Ok(Place { ty, address, access: Access::Direct })
    }

    fn element(&mut self, name: &Name, index: &Expr) -> Checked<Place> {
        let variable = self.variable(name)?.clone();
        let index = Box::new(self.value(index)?.settle(Width::Byte));
        let (ty, address) = (variable.shape.ty, variable.address.clone());
        if variable.shape.form == Form::Pointer {
            return Ok(Place { ty, address, access: Access::Pointer { index } });
        }
        if let Some(index) = index.as_number() {
            let address = self.element_address(name, &variable, index)?;
            return Ok(Place { ty, address, access: Access::Direct });
        }
        self.length(name, &variable)?;
        if variable.shape.size() > 256 {
            let help = "pass it to a SUB that takes a pointer, and index that";
            return Err(error(name.span, "an index reaches only 256 bytes of this constant", help));
        }
        Ok(Place { ty, address, access: Access::Indexed { index, stride: ty.size() } })
    }

    /// Resolves both sides, so that a mistake in each is reported.
    fn both(&mut self, left: &Expr, right: &Expr) -> Checked<Box<(Value, Value)>> {
        let left = self.value(left);
        let left = self.report.check(left);
        let right = self.value(right)?;
        Ok(Box::new((left.ok_or(Failure::Reported)?, right)))
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: &Expr, right: &Expr) -> Checked<Value> {
        let both = self.both(left, right)?;
        if matches!(operator, Arithmetic::Divide | Arithmetic::Modulo)
            && both.1.as_number() == Some(0)
        {
            let help = "x / 0 gives x, and x MOD 0 gives 0";
            self.report.warn(right.span, "this divides by zero", help);
        }
        Ok(combine(operator, both.0, both.1))
    }

    fn comparison(&mut self, comparison: Comparison, left: &Expr, right: &Expr) -> Checked<Value> {
        self.both(left, right).map(|both| Value::truth(Test::compare(comparison, both.0, both.1)))
    }
}

impl Value {
    pub(crate) fn address_of(place: Place) -> Value {
        match &place.access {
            Access::Direct if !place.is_local() => {
                Value::new(Kind::Link(place.address), Type::Word)
            }
            Access::Pointer { index } if index.as_number() == Some(0) => Value::load(Place {
                ty: Type::Word,
                address: place.address,
                access: Access::Direct,
            }),
            _ => Value::new(Kind::AddressOf(place), Type::Word),
        }
    }
}

/// `AND`, `OR` and `XOR` are logical if either side is a condition.
fn combine(operator: Arithmetic, left: Value, right: Value) -> Value {
    let is_logical = matches!(left.kind, Kind::Truth(_)) || matches!(right.kind, Kind::Truth(_));
    let test = |value: Value| Box::new(value.into_test());
    let truth = |value: Value| Value::truth(value.into_test());
    Value::truth(match operator {
        Arithmetic::And if is_logical => Test::And(test(left), test(right)),
        Arithmetic::Or if is_logical => Test::Or(test(left), test(right)),
        Arithmetic::Xor if is_logical => {
            Test::compare(Comparison::NotEqual, truth(left), truth(right))
        }
        _ => return Value::arithmetic(operator, left, right),
    })
}

fn not(value: Value) -> Value {
    let ty = value.ty;
    match value.kind {
        Kind::Truth(test) => Value::truth(Test::Not(test)),
        _ => Value::new(Kind::Not(Box::new(value)), ty),
    }
}

fn negate(value: Value, expr: &Expr) -> Checked<Value> {
    if let Some(number) = value.as_number() {
        return Term::check_range(-number, "a number", ANY_NUMBER, expr.span).map(Value::number);
    }
    let ty = Type::new(value.ty.width(), true);
    Ok(Value::new(Kind::Negate(Box::new(value)), ty))
}
