//! Finding, linking and running traces.

use super::handlers::call_frame;
use super::op::{Exit, Index, Op, Operand, Position, Rom};
use super::translate::{MAX_OPS, MAX_STEPS, translate};
use crate::vm::cpu::{Context, Cpu};
use crate::vm::ram::Frame;

/// A cache of any size.
pub struct Traces<'a> {
    used: &'a mut u16,
    ops: &'a mut [Op],
    /// A hash table of the index of each trace, plus 1. As long as `ops`, so at most half full.
    table: &'a mut [u16],
}

impl<'a> Traces<'a> {
    #[inline(always)]
    pub(super) fn new(used: &'a mut u16, ops: &'a mut [Op], table: &'a mut [u16]) -> Self {
        Traces { used, ops, table }
    }

    pub(in crate::vm) fn clear(&mut self) {
        if *self.used != 0 {
            *self.used = 0;
            self.table.fill(0);
        }
    }

    /// Runs at most `budget` instructions, and says how many. With `may_begin`, it translates the
    /// first of them if it has to.
    pub(in crate::vm) fn run(
        &mut self,
        cpu: &mut Cpu,
        flash: &[u8],
        budget: u32,
        may_begin: bool,
    ) -> u32 {
        let (mut left, mut may_translate, mut unlinked) = (budget, may_begin, None);
        loop {
            let Context { pc, frame, .. } = cpu.context;
            let to = Position::new(pc, frame);
            let start = if let Ok(start) = self.find(to, frame.base) {
                start
            } else if may_translate && left >= MAX_STEPS.into() {
                if usize::from(*self.used) + MAX_OPS > self.ops.len() {
                    self.clear();
                    unlinked = None;
                }
                self.add(pc, frame, flash)
            } else {
                break;
            };
            if let Some(op) = unlinked.and_then(|index: usize| self.ops.get_mut(index)) {
                op.exit.link = start;
            }
            let Some(last) = self.follow_links(start, cpu, &Rom(flash), &mut left) else { break };
            unlinked = self.ops.element_offset(last).filter(|_| last.exit.link == Exit::UNLINKED);
            may_translate = true;
        }
        budget.wrapping_sub(left)
    }

    /// Runs one trace after another, and leaves the process where they end. It returns the last op
    /// if there may be a trace to go on with.
    #[inline(never)]
    fn follow_links(
        &self,
        mut start: u16,
        cpu: &mut Cpu,
        rom: &Rom<'_>,
        budget: &mut u32,
    ) -> Option<&Op> {
        let (ops, mut left) = (&*self.ops, *budget);
        let mut trace = ops.get(usize::from(start)..)?;
        let last = loop {
            let [head, first, ..] = trace else { break None };
            if u32::from(head.exit.steps) > left {
                head.exit.to.apply_to(&mut cpu.context);
                break None;
            }
            let op = (first.run)(cpu, trace.get(1..)?, rom)?;
            left = left.wrapping_sub(op.exit.steps.into());
            start = op.exit.link;
            if let Some(next) = ops.get(usize::from(start)..) {
                trace = next;
                continue;
            }
            let mut to = op.exit.to;
            if start == Exit::RETURN {
                (to.lp, to.pc) = call_frame(cpu, op)?;
                if let Ok(start) = self.find(to, cpu.context.frame.base) {
                    trace = ops.get(usize::from(start)..)?;
                    continue;
                }
            }
            to.apply_to(&mut cpu.context);
            break (start != Exit::INTERPRET).then_some(op);
        };
        *budget = left;
        last
    }

    /// The index of the trace for a position and a stack, or else the free bucket where it belongs.
    #[inline(always)]
    fn find(&self, position: Position, base: u16) -> Result<u16, usize> {
        let key = u32::from(position.pc) << 16 | u32::from(base.wrapping_add(position.sp.into()));
        let hash = key.wrapping_mul(0x9E37_79B1) >> 16;
        let mut bucket = (hash as usize).wrapping_mul(self.table.len()) >> 16;
        loop {
            let Some(&entry) = self.table.get(bucket) else {
                bucket = 0;
                continue;
            };
            let start = entry.wrapping_sub(1);
            let head = self.ops.get(usize::from(start)).ok_or(bucket)?;
            if head.exit.to == position && head.left.at.0 == base {
                return Ok(start);
            }
            bucket += 1;
        }
    }

    /// Translates a trace. There must be room for it.
    #[cold]
    fn add(&mut self, pc: u16, frame: Frame, flash: &[u8]) -> u16 {
        let (start, to) = (*self.used, Position::new(pc, frame));
        if let Some(entry) = self.find(to, frame.base).err().and_then(|it| self.table.get_mut(it)) {
            *entry = start.wrapping_add(1);
        }
        if let Some([head, body @ ..]) = self.ops.get_mut(usize::from(start)..) {
            let (len, steps) = translate(flash, pc, frame, body);
            head.exit = Exit { to, steps, link: Exit::INTERPRET };
            head.left = Operand::at(Index(frame.base));
            *self.used = start.wrapping_add(1).wrapping_add(len as u16);
        }
        start
    }
}
