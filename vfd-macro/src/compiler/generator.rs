//! Statements to items. `blocks`, `expressions` and `commands` do their parts of it.

use alloc::vec::Vec;
use core::fmt::Display;

use super::LONGEST_MACRO;
use super::blocks::Blocks;
use super::diagnostic::Reporter;
use super::item::{Content, Item, Piece, Value};
use super::symbols::{Label, Symbols};
use super::syntax::{Binary, Expr, Form, Origin, Statement, Term};
use crate::instruction::{
    Access, Area, Condition, Instruction, Operation, Place, Trigger, Variable, Width,
};

pub(super) struct Generator<'g, 'a, 's> {
    pub(super) symbols: &'g mut Symbols<'a, 's>,
    pub(super) reporter: &'g mut Reporter,
    items: Vec<Item<'a, 's>>,
    pub(super) origin: &'a Origin,
    pub(super) blocks: Blocks<'a, 's>,
    /// How many of the free letters hold parts of the current expression, and the most that did.
    pub(super) scratch_len: usize,
    pub(super) most_scratch: usize,
    /// The items before which a handler saves (`true`) or restores the scratch letters.
    saves: Vec<(usize, bool, &'a Origin)>,
    /// The handlers that are not `EVENT` blocks, and so save nothing.
    bare_handlers: Vec<&'a Expr<'s>>,
    /// Whether execution can run into the next item.
    pub(super) falls_through: bool,
}

pub(super) fn generate<'a, 's>(
    statements: &'a [Statement<'s>],
    symbols: &mut Symbols<'a, 's>,
    reporter: &mut Reporter,
) -> Vec<Item<'a, 's>> {
    let Some(first) = statements.first() else { return Vec::new() };
    let mut generator = Generator {
        symbols,
        reporter,
        items: Vec::new(),
        origin: &first.origin,
        blocks: Blocks::default(),
        scratch_len: 0,
        most_scratch: 0,
        saves: Vec::new(),
        bare_handlers: Vec::new(),
        falls_through: true,
    };
    for statement in statements {
        generator.origin = &statement.origin;
        generator.statement(&statement.form);
        // Labels take no bytes, so this is well past what the layout would refuse.
        if generator.items.len() > 2 * LONGEST_MACRO {
            generator
                .error::<()>("the macro has too many statements", "a module holds at most 16 KiB");
            return Vec::new();
        }
    }
    generator.report_open_blocks();
    generator.finish()
}

impl<'a, 's> Generator<'_, 'a, 's> {
    pub(super) fn statement(&mut self, form: &'a Form<'s>) -> Option<()> {
        self.scratch_len = 0;
        match form {
            Form::Constant(..) | Form::Variables(_) => {}
            Form::Label(name) => self.place(self.symbols.label(name.text)?),
            Form::Assign(target, operation, source) => self.assign(target, *operation, source)?,
            Form::Print(items) => self.print(items),
            Form::Command(name, arguments) => self.command(name, arguments)?,
            Form::Data(len, items) => {
                let piece = |item: &'a Expr<'s>| match &item.term {
                    Term::Text(bytes) if *len == 1 => Piece::Bytes(bytes),
                    _ => Piece::Number(Value::Constant(item), *len),
                };
                self.add(Content::Data(items.iter().map(piece).collect()));
            }
            Form::Space(len) => {
                let fits = |len| usize::try_from(len).ok().filter(|&len| len <= LONGEST_MACRO);
                let len =
                    self.setting(len, fits, "give a number of bytes that a macro can hold")?;
                self.add(Content::Data(alloc::vec![Piece::Zeros(len)]));
            }
            Form::Push(items) => self.each(items, Self::variable, Instruction::Push),
            Form::Pop(items) => self.each(items, Self::target, Instruction::Pop),
            Form::Call(target) => self.jump_with(Instruction::Call(0), self.destination(target)),
            Form::Leave(leave) => {
                let target = self.way_out(leave)?;
                self.jump_with(Instruction::Jump(0), target);
            }
            Form::Event(is_enabled, cause, handler) => {
                self.event(*is_enabled, cause, handler.as_ref())?;
            }
            Form::Width(bits) => {
                let width = self.setting(bits, width_of, "variables have 16 or 32 bits")?;
                self.emit(Instruction::SetWidth(width));
            }
            Form::Assume(bits) => {
                let is_auto =
                    matches!(bits.term, Term::Name(name) if name.eq_ignore_ascii_case("auto"));
                let help = "write `ASSUME 16`, `ASSUME 32` or `ASSUME auto`";
                let width = if is_auto { None } else { Some(self.setting(bits, width_of, help)?) };
                self.add(Content::Assume(width));
            }
            Form::Access(bits) => {
                let access = self.setting(bits, access_of, "an access has 8, 16 or 32 bits")?;
                self.emit(Instruction::SetAccess(access));
            }
            Form::Area(area) => {
                let area = self.area(area)?;
                self.emit(Instruction::SetArea(area));
            }
            Form::Plain(instruction) => self.plain(*instruction),
            Form::When(condition, form) => self.when(condition, form)?,
            Form::Open(opening) => self.open(opening),
            Form::ElseIf(condition) => self.otherwise(Some(condition))?,
            Form::Else => self.otherwise(None)?,
            Form::Close(block, closing) => self.close(*block, closing)?,
        }
        Some(())
    }

    fn each(
        &mut self,
        items: &'a [Expr<'s>],
        resolve: fn(&mut Self, &'a Expr<'s>) -> Option<Variable>,
        instruction: fn(Variable) -> Instruction<'static>,
    ) {
        for item in items {
            self.scratch_len = 0;
            if let Some(variable) = resolve(self, item) {
                self.emit(instruction(variable));
            }
        }
    }

    fn area(&mut self, expr: &Expr<'s>) -> Option<Area> {
        let name = if let Term::Name(name) = expr.term { name } else { "" };
        Area::ALL.into_iter().find(|area| area.name().eq_ignore_ascii_case(name)).or_else(|| {
            let help = "there are macro, display, ram, from, ram_image, from_image and switches";
            self.error_at(expr, "unknown memory area", help)
        })
    }

    fn event(
        &mut self,
        is_enabled: bool,
        cause: &Expr<'s>,
        handler: Option<&'a Expr<'s>>,
    ) -> Option<()> {
        let blank = if self.named(cause).map(Variable::place) == Some(Place::Timer) {
            Instruction::TimerEvent { is_enabled, offset: 0 }
        } else {
            Instruction::PortEvent {
                is_enabled,
                trigger: self.trigger(cause, is_enabled)?,
                offset: 0,
            }
        };
        let is_bare = |handler: &&Expr<'s>| !matches!(handler.term, Term::Name(name) if self.symbols.is_event(name));
        self.bare_handlers.extend(handler.filter(is_bare).filter(|_| is_enabled));
        let target = handler.map(|handler| self.destination(handler));
        self.add(Content::Instruction { blank, number: None, target });
        Some(())
    }

    /// From `PORT0 & mask = data`. The mask may be left out, and after `OFF` the comparison too.
    fn trigger(&mut self, cause: &Expr<'s>, needs_comparison: bool) -> Option<Trigger> {
        let (watched, condition, data) = match &cause.term {
            Term::Binary(Binary::Compare(condition), left, right) => {
                (&**left, *condition, Some(&**right))
            }
            _ => (cause, Condition::Equal, None),
        };
        let (port, mask) = match &watched.term {
            Term::Binary(Binary::Arithmetic(Operation::And), left, right) => {
                (&**left, Some(&**right))
            }
            _ => (watched, None),
        };
        let is_complete = data.is_some() || !needs_comparison;
        let (Some(Place::Port(port)), Condition::Equal | Condition::NotEqual, true) =
            (self.named(port).map(Variable::place), condition, is_complete)
        else {
            let help = "write `ON TIMER`, `ON PORT0 & 0x80 = 0` or `ON PORT1 != 0x0F`";
            return self.error_at(cause, "this cannot raise an event", help);
        };
        let mut levels = |expr: Option<&Expr<'s>>, default: u8| match expr {
            Some(expr) => {
                self.setting(expr, |value| u16::try_from(value).ok(), "a port has 8 bits")
            }
            None => Some(default.into()),
        };
        let (mask, data) = (levels(mask, port.mask())?, levels(data, 0)?);
        Some(Trigger { port, on_mismatch: condition == Condition::NotEqual, data, mask })
    }

    /// A constant that is needed before there are addresses, and that `convert` must accept.
    pub(super) fn setting<T>(
        &mut self,
        expr: &Expr<'s>,
        convert: impl Fn(i64) -> Option<T>,
        help: &str,
    ) -> Option<T> {
        let value = self.symbols.or_report(self.symbols.evaluate(expr, None), self.reporter)?;
        convert(value)
            .or_else(|| self.error_at(expr, format_args!("{value} is not valid here"), help))
    }

    /// Only a jump straight to a label takes part in the control flow.
    pub(super) fn destination(&self, target: &'a Expr<'s>) -> Value<'a, 's> {
        let label =
            if let Term::Name(name) = target.term { self.symbols.label(name) } else { None };
        label.map_or(Value::Constant(target), Value::Label)
    }

    pub(super) fn add(&mut self, content: Content<'a, 's>) {
        use Instruction::{End, EventReturn, Jump, Return};
        self.falls_through = match content {
            Content::Instruction { blank: End | EventReturn | Jump(_) | Return, .. }
            | Content::Data(_) => false,
            Content::Assume(_) => self.falls_through,
            _ => true,
        };
        self.items.push(Item { content, origin: self.origin });
    }

    pub(super) fn emit(&mut self, blank: Instruction<'static>) {
        self.add(Content::Instruction { blank, number: None, target: None });
    }

    pub(super) fn place(&mut self, label: Label) {
        self.add(Content::Label(label));
    }

    pub(super) fn jump(&mut self, label: Label) {
        self.jump_with(Instruction::Jump(0), Value::Label(label));
    }

    pub(super) fn jump_with(&mut self, blank: Instruction<'static>, target: Value<'a, 's>) {
        self.add(Content::Instruction { blank, number: None, target: Some(target) });
    }

    /// An event can come in the middle of an expression, so its handler keeps the scratch letters.
    pub(super) fn save_scratch(&mut self, is_entry: bool) {
        self.saves.push((self.items.len(), is_entry, self.origin));
    }

    pub(super) fn error<T>(&mut self, message: impl Display, help: impl Display) -> Option<T> {
        self.reporter.error(self.origin.span.clone(), message, help);
        None
    }

    pub(super) fn error_at<T>(
        &mut self,
        expr: &Expr<'s>,
        message: impl Display,
        help: impl Display,
    ) -> Option<T> {
        self.reporter.error(expr.span.clone(), message, help);
        None
    }

    /// Puts in the saving of scratch letters, now that it is known how many there are.
    fn finish(self) -> Vec<Item<'a, 's>> {
        let scratch = self.symbols.free_letters.get(..self.most_scratch).unwrap_or_default();
        for handler in self.bare_handlers.iter().filter(|_| !scratch.is_empty()) {
            let message = "this handler can spoil an expression that its event interrupts";
            self.reporter.warning(handler.span.clone(), message, "make it an `EVENT` block");
        }
        let scratch = scratch.iter().map(|index| Variable(b'A' + index));
        let (mut items, mut saves) = (Vec::new(), self.saves.into_iter().peekable());
        for (index, item) in self.items.into_iter().enumerate() {
            while let Some((_, is_entry, origin)) = saves.next_if(|&(at, ..)| at == index) {
                let item = |blank| Item {
                    content: Content::Instruction { blank, number: None, target: None },
                    origin,
                };
                if is_entry {
                    items.extend(scratch.clone().map(Instruction::Push).map(item));
                } else {
                    items.extend(scratch.clone().rev().map(Instruction::Pop).map(item));
                }
            }
            items.push(item);
            if items.len() > 4 * LONGEST_MACRO {
                break;
            }
        }
        items
    }
}

fn width_of(bits: i64) -> Option<Width> {
    [Width::Bits16, Width::Bits32].into_iter().find(|width| width.len() as i64 * 8 == bits)
}

fn access_of(bits: i64) -> Option<Access> {
    [Access::Bits8, Access::Bits16, Access::Bits32]
        .into_iter()
        .find(|access| access.len() as i64 * 8 == bits)
}
