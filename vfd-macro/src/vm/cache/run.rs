//! The inner loops with a cache.
//!
//! A large processor runs threaded code: a function for each kind of op, which ends by calling that
//! of the next. The optimiser turns those calls into jumps. A microcontroller's may not, so it has
//! one loop round a `match`. Small budgets take the loop too, so that the tests cover both.

use super::data::{Data, OwnCode, Ram, ReadOnly};
use super::machine::{Exit, Flow, Machine};
use super::op::{Kind, Op, Registers};
use super::{State, View};

/// The most steps between two visits to the outer loop. A jump can get back up to 255.
const LONGEST_STRETCH: u32 = Op::UNLINKED as u32 - 256;
/// Rust does not promise the jumps, so a chain is kept short enough to do no harm as recursion.
/// It covers any trace.
const LONGEST_CHAIN: u32 = if cfg!(debug_assertions) { 256 } else { 2048 };
const SHORTEST_CHAIN: u32 = 32;

/// The op to start at, and the budget, which covers its trace.
type Stretch = (usize, u32);

/// Each returns the budget that is left. They are not generic, so each is compiled once, here.
impl View<'_> {
    pub(super) fn run_on_ram(
        &mut self,
        state: &mut State,
        data: Ram<'_>,
        stretch: Stretch,
    ) -> (Exit, u32) {
        self.run_on(state, data, stretch)
    }

    pub(super) fn run_on_own_code(
        &mut self,
        state: &mut State,
        data: OwnCode<'_>,
        stretch: Stretch,
    ) -> (Exit, u32) {
        self.run_on(state, data, stretch)
    }

    pub(super) fn run_on_rom(
        &mut self,
        state: &mut State,
        data: ReadOnly<'_>,
        stretch: Stretch,
    ) -> (Exit, u32) {
        self.run_on(state, data, stretch)
    }

    fn run_on(
        &mut self,
        state: &mut State,
        data: impl Data,
        (entry, budget): Stretch,
    ) -> (Exit, u32) {
        let Some(ahead @ [first, ..]) = self.ops.get(entry..) else {
            return (Exit::Stopped, budget);
        };
        let registers = &mut self.header.registers;
        if let Some(letters) = registers.0.first_chunk_mut() {
            *letters = state.variables;
        }
        let is_threaded = cfg!(all(target_pointer_width = "64", not(target_os = "none")))
            && budget >= SHORTEST_CHAIN;
        let allowed = budget.min(if is_threaded { LONGEST_CHAIN } else { LONGEST_STRETCH });
        let left = (allowed as i32).wrapping_sub(first.steps_from_here.into());
        let mut machine = Machine::new(self.ops, self.map, state, data);
        let left = if is_threaded {
            go_on(ahead, registers, &mut machine, left)
        } else {
            repeat(ahead, registers, &mut machine, left)
        };
        let exit = machine.exit;
        if let Some(letters) = registers.0.first_chunk() {
            state.variables = *letters;
        }
        (exit, budget.wrapping_sub(allowed).wrapping_add(left as u32))
    }
}

/// Every trace ends in an op that leaves it, so the ops never run out.
#[inline(never)]
fn repeat<'a>(
    mut ahead: &'a [Op],
    registers: &mut Registers,
    machine: &mut Machine<'a, impl Data>,
    mut left: i32,
) -> i32 {
    while let [op, after @ ..] = ahead {
        match machine.execute(op.kind, op, after, registers, left) {
            Flow::Next => ahead = after,
            Flow::Jump(target, rest) => (ahead, left) = (target, rest),
            Flow::Leave(rest) => return rest,
        }
    }
    left
}

/// The arguments are what stays in the processor's registers. It returns the steps that are left.
type Handler<'a, D> = fn(&'a [Op], &mut Registers, &mut Machine<'a, D>, i32) -> i32;

#[inline(always)]
fn go_on<'a, D: Data>(
    ahead: &'a [Op],
    registers: &mut Registers,
    machine: &mut Machine<'a, D>,
    left: i32,
) -> i32 {
    match ahead.first().and_then(|op| Machine::<D>::HANDLERS.get(op.kind as usize)) {
        Some(handler) => handler(ahead, registers, machine, left),
        None => left,
    }
}

/// Runs the first op of `ahead`, which is of this kind, and hands over.
#[inline(always)]
fn link<'a, D: Data>(
    kind: Kind,
    ahead: &'a [Op],
    registers: &mut Registers,
    machine: &mut Machine<'a, D>,
    left: i32,
) -> i32 {
    let [op, after @ ..] = ahead else { return left };
    match machine.execute(kind, op, after, registers, left) {
        Flow::Next => go_on(after, registers, machine, left),
        Flow::Jump(target, rest) => go_on(target, registers, machine, rest),
        Flow::Leave(rest) => rest,
    }
}

/// A table with a handler for each kind. The build fails unless all are named.
macro_rules! handlers {
    ($($kind:ident)*) => {{
        let ($(Kind::$kind)|*) = Kind::Stop;
        let mut table: [Handler<'a, D>; _] = [|_, _, _, left| left; _];
        $(table[Kind::$kind as usize] = |ahead, registers, machine, left| {
            link(Kind::$kind, ahead, registers, machine, left)
        };)*
        table
    }};
}

impl<'a, D: Data> Machine<'a, D> {
    #[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
    const HANDLERS: [Handler<'a, D>; Kind::AndIfNotEqual as usize + 1] = handlers! {
        Stop Move Add Subtract Multiply Divide Remainder Or And Xor ShiftLeft ShiftRight
        Load Store LoadDisplay StoreDisplay Push Pop Access8 Access16 Access32 SetArea
        Jump Call Return IfEqual IfNotEqual IfLess IfLessOrEqual
        AddIfEqual AddIfNotEqual AddIfLess AddIfLessOrEqual AndIfEqual AndIfNotEqual
    };
}
