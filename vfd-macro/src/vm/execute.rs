//! The outer loop, and any one instruction.

use super::state::Phase;
use super::{Caching, State, Status, in_place, reachable, target_of};
use crate::FaultKind;
use crate::hal::{Clock, Code, Parts};
use crate::instruction::{Area, Instruction, Operation, Variable};

/// One call of `run`.
///
/// A method that cannot go on leaves the reason in `verdict` and returns `None`. That is much less
/// code on a small target than passing a `Result` up from every access.
pub(super) struct Execution<'a, P: ?Sized, C, B: Parts> {
    pub(super) state: &'a mut State,
    pub(super) code: &'a mut P,
    pub(super) cache: &'a mut C,
    pub(super) board: &'a mut B,
    pub(super) verdict: Result<Status, FaultKind<B::Failure>>,
}

impl<P: Code + ?Sized, C: Caching, B: Parts> Execution<'_, P, C, B> {
    pub(super) fn run(&mut self, mut budget: u32) -> Option<()> {
        while self.state.phase != Phase::Finished {
            if budget == 0 {
                return None;
            }
            let (mut allowed, mut steps) = (1, 0);
            if self.state.phase == Phase::Between {
                allowed = self.poll_events()?.min(budget);
                self.state.stepped_pc = self.state.pc;
                steps = self.cache.run(self.state, self.code, self.board.memory(), allowed);
                let rest = allowed.wrapping_sub(steps);
                steps = steps.wrapping_add(in_place::run(self.state, self.code.bytes(), rest));
                self.count(steps);
            }
            if steps < allowed {
                self.step()?;
                self.count(1);
                steps += 1;
            }
            budget = budget.wrapping_sub(steps);
        }
        self.pause(Status::Finished)
    }

    fn count(&mut self, steps: u32) {
        self.state.steps = self.state.steps.wrapping_add(steps.into());
        self.board.clock().count_steps(steps);
    }

    /// Runs the instruction at `pc`, or goes on with it.
    fn step(&mut self) -> Option<()> {
        let pc = self.inside(self.state.pc)?;
        self.state.phase = Phase::Underway;
        let bytes = reachable(self.code.bytes()).get(usize::from(pc)..)?;
        let Some((instruction, len)) = Instruction::decode(bytes, self.state.width) else {
            self.state.jump(pc.wrapping_add(1));
            return Some(());
        };
        let mut next = pc.wrapping_add(len as u16);
        match instruction {
            Instruction::Print(items) | Instruction::PrintVariables(items) => {
                let are_variables = matches!(instruction, Instruction::PrintVariables(_));
                self.print(
                    usize::from(next).wrapping_sub(items.len()),
                    next.into(),
                    are_variables,
                )?;
            }
            Instruction::Let { target, operation, source } => {
                let left =
                    if operation == Operation::Assign { 0 } else { self.operand(0, target)? };
                let Some(result) = operation.apply(left, self.last_operand(source)?) else {
                    return self.fail(FaultKind::DivideByZero);
                };
                self.store(target, result)?;
            }
            Instruction::Push(variable) => {
                if self.state.stack.is_full() {
                    return self.fail(FaultKind::StackOverflow);
                }
                let value = self.load(variable)?;
                self.state.stack.push(value).ok()?;
            }
            Instruction::Pop(variable) => {
                let Some(&value) = self.state.stack.last() else {
                    return self.fail(FaultKind::StackUnderflow);
                };
                self.store(variable, value)?;
                self.state.stack.pop();
            }
            Instruction::Branch { left, condition, right, offset } => {
                if condition.holds(self.operand(0, left)?, self.last_operand(right)?) {
                    next = self.inside(target_of(next, offset))?;
                }
            }
            Instruction::Jump(offset) => next = self.inside(target_of(next, offset))?,
            Instruction::Call(offset) => next = self.call(target_of(next, offset), next)?,
            Instruction::Return | Instruction::EventReturn => {
                self.state.events.is_in_handler &= matches!(instruction, Instruction::Return);
                let Some(back) = self.state.calls.pop() else {
                    return self.fail(FaultKind::CallStackUnderflow);
                };
                next = back;
            }
            Instruction::EnableEvents => self.state.events.are_enabled = true,
            Instruction::DisableEvents => self.state.events.are_enabled = false,
            Instruction::TimerEvent { is_enabled, offset } => {
                self.set_timer_handler(is_enabled.then_some(target_of(next, offset)));
            }
            Instruction::PortEvent { is_enabled, trigger, offset } => {
                self.state.events.port_handler = is_enabled.then_some(target_of(next, offset));
                self.state.events.trigger = trigger;
            }
            Instruction::Wait => self.wait()?,
            Instruction::SetWidth(width) => {
                if width != self.state.width {
                    self.cache.clear();
                }
                self.state.width = width;
                self.state.variables.iter_mut().for_each(|value| *value &= width.mask());
            }
            Instruction::SetAccess(access) => self.state.access = access,
            Instruction::SetArea(area) => self.state.area = area,
            Instruction::WriteDisplay { address, value } => {
                let (address, value) = (self.operand(0, address)?, self.last_operand(value)?);
                self.write(Area::Display, address, 1, value)?;
            }
            Instruction::ReadDisplay { target, address } => {
                let address = self.operand(0, address)?;
                let value = self.read(Area::Display, address, 1)?;
                self.store(target, value)?;
            }
            Instruction::End => {
                self.state.phase = Phase::Finished;
                return Some(());
            }
        }
        self.state.jump(next);
        Some(())
    }

    /// Prints the items between two addresses, and waits until the last has been dealt with.
    fn print(&mut self, start: usize, end: usize, are_variables: bool) -> Option<()> {
        loop {
            if let Some(status) = self.on_board(B::command_stall)? {
                return self.pause(status);
            }
            let at = start.wrapping_add(self.state.progress.into());
            if at >= end {
                return Some(());
            }
            let item = *self.code.bytes().get(at)?;
            let byte = if are_variables { self.load(Variable(item))? as u8 } else { item };
            self.on_board(|board| board.command(byte))?;
            self.state.progress = self.state.progress.wrapping_add(1);
        }
    }

    pub(super) fn inside(&mut self, pc: u16) -> Option<u16> {
        let is_inside = usize::from(pc) < reachable(self.code.bytes()).len();
        if is_inside { Some(pc) } else { self.fail(FaultKind::PcOutOfRange) }
    }

    pub(super) fn on_board<T>(
        &mut self,
        action: impl FnOnce(&mut B) -> Result<T, B::Failure>,
    ) -> Option<T> {
        action(self.board).map_or_else(|error| self.fail(FaultKind::Hardware(error)), Some)
    }

    pub(super) fn pause<T>(&mut self, status: Status) -> Option<T> {
        self.verdict = Ok(status);
        None
    }

    pub(super) fn fail<T>(&mut self, kind: FaultKind<B::Failure>) -> Option<T> {
        self.verdict = Err(kind);
        None
    }
}
