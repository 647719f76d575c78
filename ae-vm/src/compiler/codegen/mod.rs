//! The second pass: statements to items.

mod assembly;
mod assign;
mod block;
mod condition;
mod emit;
mod expression;
mod helper;
mod mnemonic;
mod tidy;
mod wrcmd;

use alloc::collections::BTreeMap;
use alloc::format;
use alloc::vec::Vec;

use self::block::Blocks;
use self::helper::Helper;
use super::diagnostic::{Checked, error};
use super::item::{Field, Object, Op, Role, Unit};
use super::limits;
use super::meaning::{Declared, Label, Meaning, Names, Scope, Term};
use super::memory::FLASH_SIZE;
use super::source::Span;
use super::syntax::{Basic, Declaration, Expr, Name, Statement, StatementKind};
use crate::instruction::{Condition, Instruction};

struct Generator<'a, 'n> {
    names: &'a mut Names<'n>,
    declared: &'a Declared,
    object: Object,
    /// The unit that items go to.
    unit: usize,
    /// The unit of this section's top-level code, once it has any.
    top_level: Option<usize>,
    /// Whether that code ends in a statement of BASIC.
    top_level_is_basic: bool,
    sub_count: usize,
    label_count: usize,
    item_count: usize,
    blocks: Blocks,
    helpers: BTreeMap<Helper, (Label, Span)>,
    /// The statement at hand.
    span: Span,
    /// Whether that statement has read from a peripheral, so that `EOF` must survive it.
    keeps_eof: bool,
}

pub(super) fn generate(
    statements: &[Statement],
    declared: &Declared,
    names: &mut Names<'_>,
) -> Object {
    let mut generator = Generator {
        names,
        declared,
        object: Object::default(),
        unit: 0,
        top_level: None,
        top_level_is_basic: false,
        sub_count: 0,
        label_count: 0,
        item_count: 0,
        blocks: Blocks::default(),
        helpers: BTreeMap::new(),
        span: Span::default(),
        keeps_eof: false,
    };
    for statement in statements {
        (generator.span, generator.keeps_eof) = (statement.span, false);
        let generated = generator.statement(&statement.kind);
        generator.names.report.check(generated);
        if generator.item_count > limits::ITEMS {
            let message = format!("the source makes more than {} instructions", limits::ITEMS);
            let help = "flash holds only 4096 bytes: shorten the program";
            generator.names.report.add(error(statement.span, message, help));
            return Object::default();
        }
    }
    generator.finish()
}

impl Generator<'_, '_> {
    fn statement(&mut self, kind: &StatementKind) -> Checked<()> {
        match kind {
            StatementKind::Sub(_) => self.begin_sub(),
            StatementKind::EndSub => self.end_sub()?,
            StatementKind::Org(address) => self.org(address)?,
            StatementKind::Declare(declaration) => self.top_level_local(declaration),
            StatementKind::Include(_) => {}
            StatementKind::Label(_) => {
                self.enter_top_level();
                self.add(Op::Label(self.declared.labels[self.label_count]), true);
                self.label_count += 1;
            }
            StatementKind::Instruction(mnemonic, arguments) => {
                self.top_level_is_basic &= !self.enter_top_level();
                self.instruction(mnemonic, arguments)?;
            }
            StatementKind::Basic(basic) => {
                self.top_level_is_basic |= self.enter_top_level();
                self.basic(basic)?;
            }
        }
        Ok(())
    }

    fn basic(&mut self, basic: &Basic) -> Checked<()> {
        match basic {
            Basic::Assign { target, update, value } => self.assignment(target, *update, value),
            Basic::Call(name, arguments) => self.call(name, arguments),
            Basic::Goto(name) => self.goto(name),
            Basic::If(condition) => self.begin_if(condition),
            Basic::ElseIf(condition) => self.otherwise(Some(condition)),
            Basic::Else => self.otherwise(None),
            Basic::EndIf => self.end_if(),
            Basic::For(range) => self.begin_for(range.as_deref()),
            Basic::Next(counter) => self.end_for(counter.as_ref()),
            Basic::Do => {
                self.begin_do();
                Ok(())
            }
            Basic::While(condition) => self.end_do(condition),
            Basic::Break => self.leave_pass("BREAK", |exits| exits.end),
            Basic::Continue => self.leave_pass("CONTINUE", |exits| exits.next_pass),
        }
    }

    fn is_in_sub(&self) -> bool {
        self.names.scope != Scope::TopLevel
    }

    fn begin_unit(&mut self, role: Role) {
        self.unit = self.object.units.len();
        let section = self.object.orgs.len();
        self.object.units.push(Unit { role, section, span: self.span, items: Vec::new() });
    }

    /// Outside a `SUB`, sends items to the top-level code and returns true.
    fn enter_top_level(&mut self) -> bool {
        if !self.is_in_sub() {
            match self.top_level {
                Some(unit) => self.unit = unit,
                None => self.begin_unit(Role::TopLevel),
            }
            self.top_level = Some(self.unit);
        }
        !self.is_in_sub()
    }

    /// BASIC stops when it runs out of statements. Assembly is left exactly as written.
    fn end_top_level(&mut self) {
        self.close_blocks();
        if let Some(unit) = self.top_level.take()
            && core::mem::take(&mut self.top_level_is_basic)
        {
            self.unit = unit;
            self.code(Instruction::End);
        }
    }

    /// Top-level code has no entry at which to reserve its locals, so each is reserved in turn.
    fn top_level_local(&mut self, declaration: &Declaration) {
        if let Declaration::Local(typed) = declaration
            && self.enter_top_level()
            && let Some(Meaning::Variable(variable)) = self.names.find(&typed.name)
        {
            self.adjust_stack(-i32::from(variable.shape.size()));
        }
    }

    fn org(&mut self, address: &Expr) -> Checked<()> {
        if self.is_in_sub() {
            return Err(error(self.span, "#org inside a SUB", "move it above the SUB line"));
        }
        let address =
            self.names.number(address, "an address in flash", 0..=FLASH_SIZE as i64 - 1)?;
        self.end_top_level();
        self.object.orgs.push((address as usize, self.span));
        Ok(())
    }

    fn begin_sub(&mut self) {
        self.report_open_sub();
        self.close_blocks();
        let routine = &self.declared.routines[self.sub_count];
        self.names.scope = Scope::Sub(self.sub_count);
        self.sub_count += 1;
        let is_autoexec = routine.name.as_ref().is_some_and(|name| name.key == "autoexec");
        self.begin_unit(if is_autoexec { Role::Autoexec } else { Role::Sub });
        self.add(Op::Label(routine.entry), true);
        if is_autoexec {
            self.code(Instruction::Nop);
        }
        self.adjust_stack(-i32::from(routine.local_bytes));
    }

    fn end_sub(&mut self) -> Checked<()> {
        if !self.is_in_sub() {
            return Err(error(self.span, "END SUB without SUB", "remove it; END stops a process"));
        }
        self.close_blocks();
        self.code(Instruction::Ret);
        self.names.scope = Scope::TopLevel;
        Ok(())
    }

    fn report_open_sub(&mut self) {
        if self.is_in_sub() {
            let span = self.object.units[self.unit].span;
            self.names.report.add(error(span, "this SUB has no end", "close it with END SUB"));
        }
    }

    fn goto(&mut self, name: &Name) -> Checked<()> {
        let &Meaning::Label(label) = self.names.look_up(name)? else {
            let message = format!("`{}` is not a label", self.names.spelling(name));
            return Err(error(name.span, message, "mark the place with `name:`"));
        };
        self.branch(Condition::Always, label);
        Ok(())
    }

    fn call(&mut self, name: &Name, arguments: &[Expr]) -> Checked<()> {
        let spelling = self.names.spelling(name);
        let (entry, parameters) = match self.names.look_up(name)? {
            Meaning::Sub { entry, parameters } => (entry.clone(), parameters.clone()),
            Meaning::Label(label) => (Term::Label(*label), Vec::new()),
            _ => {
                let help = "only a SUB can be called; index an array with `[ ]`";
                return Err(error(name.span, format!("`{spelling}` is not a SUB"), help));
            }
        };
        if arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!("`{spelling}` takes {wanted} argument{plural}, not {given}");
            return Err(error(self.span, message, "give one value for each parameter"));
        }
        for (shape, argument) in parameters.iter().zip(arguments) {
            let value = self.names.value_for(*shape, argument);
            if let Some(value) = self.names.report.check(value) {
                self.push(&value, shape.stored().width());
            }
        }
        self.linked(Instruction::Call(0), [(Field::First, entry)]);
        self.adjust_stack(parameters.iter().map(|shape| i32::from(shape.size())).sum());
        self.blocks.note_unknown_write();
        Ok(())
    }

    fn finish(mut self) -> Object {
        self.report_open_sub();
        self.end_top_level();
        for unit in &mut self.object.units {
            tidy::tidy(&mut unit.items);
        }
        self.write_helpers();
        for (label, bytes, span) in core::mem::take(&mut self.names.data) {
            self.span = span;
            self.begin_unit(Role::Constant);
            self.place_label(label);
            self.add(Op::Bytes(bytes), true);
        }
        self.object
    }
}
