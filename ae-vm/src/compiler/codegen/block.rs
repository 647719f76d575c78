//! `IF`, `FOR` and `DO`.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::Generator;
use super::condition::common_type;
use crate::compiler::diagnostic::{Checked, error};
use crate::compiler::meaning::{Form, Label, Place, Shape, Test, Value};
use crate::compiler::source::Span;
use crate::compiler::syntax::{Comparison, Expr, Name, Range};
use crate::instruction::{Condition, Operator};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opener {
    If,
    For,
    Do,
}

impl Opener {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Opener::If => ("IF", "END IF"),
            Opener::For => ("FOR", "NEXT"),
            Opener::Do => ("DO", "WHILE"),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Exits {
    pub(super) next_pass: Label,
    pub(super) end: Label,
}

struct Block {
    opener: Opener,
    span: Span,
    /// The start of a loop's body, or the next arm of an `IF` that has had no `ELSE`.
    resume: Option<Label>,
    end: Label,
    count: Option<Box<Count>>,
}

struct Count {
    name: String,
    counter: Place,
    last: Value,
    /// The value of `Blocks::writes` when the body began.
    began: usize,
}

/// The blocks that are open, and what their statements have written to.
#[derive(Default)]
pub(super) struct Blocks {
    open: Vec<Block>,
    /// How many of each [`Opener`] are open.
    counts: [usize; 3],
    loops: Vec<Exits>,
    writes: usize,
    /// When each byte was last written; `None` stands for any byte.
    last_write: BTreeMap<Option<i64>, usize>,
}

impl Blocks {
    pub(super) fn note_write(&mut self, place: &Place) {
        match place.address.number() {
            Some(address) if place.index().is_none() => {
                (0..place.ty.size()).for_each(|byte| self.note(Some(address + i64::from(byte))));
            }
            // An index stays inside its array, and a counter is never in one.
            _ if !place.is_behind_pointer() => {}
            _ => self.note_unknown_write(),
        }
    }

    pub(super) fn note_unknown_write(&mut self) {
        self.note(None);
    }

    fn note(&mut self, address: Option<i64>) {
        self.writes += 1;
        self.last_write.insert(address, self.writes);
    }

    fn may_have_changed(&self, Count { counter, began, .. }: &Count) -> bool {
        let bytes =
            (0..counter.ty.size()).map(|it| Some(counter.address.number()? + i64::from(it)));
        bytes.chain([None]).any(|byte| self.last_write.get(&byte).is_some_and(|at| at > began))
    }

    fn pop(&mut self) -> Option<(Block, Option<Exits>)> {
        let block = self.open.pop()?;
        self.counts[block.opener as usize] -= 1;
        let exits = self.loops.pop_if(|_| block.opener != Opener::If);
        Some((block, exits))
    }
}

impl Generator<'_, '_> {
    fn open(
        &mut self,
        opener: Opener,
        resume: Option<Label>,
        end: Label,
        count: Option<Box<Count>>,
    ) {
        self.blocks.counts[opener as usize] += 1;
        self.blocks.open.push(Block { opener, span: self.span, resume, end, count });
    }

    /// Takes the innermost block of this kind. Any inside it lack their ends.
    fn close(&mut self, opener: Opener, word: &str) -> Checked<(Block, Option<Exits>)> {
        while self.blocks.counts[opener as usize] > 0
            && let Some((block, exits)) = self.blocks.pop()
        {
            if block.opener == opener {
                return Ok((block, exits));
            }
            self.report_open(&block);
        }
        let (first, _) = opener.words();
        let help = format!("remove it, or put a line with {first} before the statements it closes");
        Err(error(self.span, format!("{word} without {first}"), help))
    }

    pub(super) fn close_blocks(&mut self) {
        while let Some((block, _)) = self.blocks.pop() {
            self.report_open(&block);
        }
    }

    fn report_open(&mut self, block: &Block) {
        let (first, last) = block.opener.words();
        let (message, help) = (format!("this {first} has no end"), format!("close it with {last}"));
        self.names.report.add(error(block.span, message, help));
    }

    fn jump_on(&mut self, condition: &Expr, outcome: bool, to: Label) -> Checked<()> {
        self.names.condition(condition).map(|test| self.jump_if(&test, outcome, to))
    }

    pub(super) fn begin_if(&mut self, condition: &Expr) -> Checked<()> {
        let (next_arm, end) = (self.names.new_label(), self.names.new_label());
        self.open(Opener::If, Some(next_arm), end, None);
        self.jump_on(condition, false, next_arm)
    }

    /// `ELSE`, or with a condition `ELSEIF`.
    pub(super) fn otherwise(&mut self, condition: Option<&Expr>) -> Checked<()> {
        let (block, _) = self.close(Opener::If, "ELSE")?;
        let next_arm = condition.map(|_| self.names.new_label());
        self.blocks.counts[Opener::If as usize] += 1;
        self.blocks.open.push(Block { resume: next_arm, count: None, ..block });
        let this_arm = block.resume.ok_or_else(|| {
            error(self.span, "this IF already has its ELSE", "make the earlier one an ELSEIF")
        })?;
        self.branch(Condition::Always, block.end);
        self.place_label(this_arm);
        condition.zip(next_arm).map_or(Ok(()), |(condition, to)| self.jump_on(condition, false, to))
    }

    pub(super) fn end_if(&mut self) -> Checked<()> {
        let (block, _) = self.close(Opener::If, "END IF")?;
        block.resume.into_iter().chain([block.end]).for_each(|label| self.place_label(label));
        Ok(())
    }

    pub(super) fn leave_pass(&mut self, word: &str, exit: fn(Exits) -> Label) -> Checked<()> {
        let exits = self.blocks.loops.last().copied().ok_or_else(|| {
            error(self.span, format!("{word} outside a loop"), "use it inside FOR or DO")
        })?;
        self.branch(Condition::Always, exit(exits));
        Ok(())
    }

    pub(super) fn begin_do(&mut self) {
        let (body, end) = (self.names.new_label(), self.names.new_label());
        self.place_label(body);
        self.blocks.loops.push(Exits { next_pass: body, end });
        self.open(Opener::Do, Some(body), end, None);
    }

    pub(super) fn end_do(&mut self, condition: &Expr) -> Checked<()> {
        let (Block { resume, end, .. }, _) = self.close(Opener::Do, "WHILE")?;
        self.jump_on(condition, true, resume.unwrap_or(end))?;
        self.place_label(end);
        Ok(())
    }

    pub(super) fn begin_for(&mut self, range: Option<&Range>) -> Checked<()> {
        let [body, next_pass, end] = [(); 3].map(|()| self.names.new_label());
        let count = range.map(|range| self.start_count(range, end)).transpose();
        let (count, started) = match count {
            Ok(count) => (count.map(Box::new), Ok(())),
            Err(failure) => (None, Err(failure)),
        };
        self.place_label(body);
        self.blocks.loops.push(Exits { next_pass, end });
        self.open(Opener::For, Some(body), end, count);
        started
    }

    fn start_count(&mut self, range: &Range, end: Label) -> Checked<Count> {
        let counter = self.names.counter(&range.counter)?;
        let ty = counter.ty;
        let first = self.names.value_for(Shape { ty, form: Form::Scalar }, &range.first)?;
        let last = self.names.value(&range.last)?.settle(ty.width());
        if last.range().0 > ty.max() {
            let message = format!("a {ty} cannot count this far, so the loop ends at {}", ty.max());
            self.names.report.warn(range.last.span, message, "use a wider counter");
        }
        self.store(&counter, &first);
        let known = first.as_number().map(|first| Value::number(ty.wrap(first)));
        let now = known.unwrap_or_else(|| Value::load(counter.clone()));
        self.jump_if(&against(now, Comparison::Greater, &last), true, end);
        Ok(Count { name: range.counter.key.clone(), counter, last, began: self.blocks.writes })
    }

    pub(super) fn end_for(&mut self, name: Option<&Name>) -> Checked<()> {
        let (block, exits) = self.close(Opener::For, "NEXT")?;
        let (Some(count), Some(body), Some(exits)) = (block.count, block.resume, exits) else {
            return Ok(());
        };
        if let Some(name) = name.filter(|name| name.key != count.name) {
            let message = format!("this NEXT closes the loop over `{}`", count.name);
            return Err(error(name.span, message, "close the inner loop first"));
        }
        self.place_label(exits.next_pass);
        self.count_on(&count, body);
        self.place_label(exits.end);
        Ok(())
    }

    /// Adds one to the counter, and goes round again unless it had reached its last value or the
    /// top of its type.
    fn count_on(&mut self, count: &Count, body: Label) {
        let Count { counter, last, .. } = count;
        let (ty, (least, most)) = (counter.ty, last.range());
        let now = || Value::load(counter.clone());
        let is = |comparison, number| against(now(), comparison, &Value::number(number));
        let increment = |this: &mut Self| {
            let cell = this.cell(counter);
            this.on_memory(Operator::Inc, ty.width(), cell, None);
        };
        let is_below = against(now(), Comparison::Less, last);

        if least >= ty.max() && !last.has_effect {
            increment(self);
            self.jump_if(&is(Comparison::NotEqual, ty.min()), true, body);
        } else if last.as_number().is_some() && !self.blocks.may_have_changed(count) {
            increment(self);
            self.jump_if(&is(Comparison::LessOrEqual, most), true, body);
        } else if let Test::Compare(comparison, left, right) = &is_below
            && let Some(common) = common_type(left, right).filter(|it| *it == ty && !ty.is_signed())
        {
            // INC leaves the carry of the comparison alone.
            let when = self.compare(*comparison, left, right, common);
            increment(self);
            self.branch(when, body);
        } else {
            let done = self.names.new_label();
            self.jump_if(&is_below, false, done);
            if most > ty.max() {
                self.jump_if(&is(Comparison::Equal, ty.max()), true, done);
            }
            increment(self);
            self.branch(Condition::Always, body);
            self.place_label(done);
            increment(self);
        }
    }
}

/// Compares a counter with a value that is already settled.
fn against(counter: Value, comparison: Comparison, last: &Value) -> Test {
    Test::compare_settled(comparison, counter, last.clone())
}
