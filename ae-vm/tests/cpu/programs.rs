//! Random programs that mostly keep running: loops of balanced phrases, with a few wild ones.

use ae_vm::instruction::Instruction::{self, *};
use ae_vm::instruction::{Buffer, Condition, Operator, Place, Source, Width};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::{BROKEN, Image, image};

/// Where the routines are. Each may call those after it.
const ROUTINES: [u16; 3] = [0x0020, 0x0300, 0x0600];
const TABLE: u16 = 0x0F00;

pub(crate) fn program() -> impl Strategy<Value = Image> {
    any::<[u8; 32]>().no_shrink().prop_map(|seed| {
        Writer { rng: TestRng::from_seed(RngAlgorithm::ChaCha, &seed), wildness: 0 }.program()
    })
}

struct Writer {
    rng: TestRng,
    /// The chance in 256 of a choice that may fault or leave RAM.
    wildness: u32,
}

impl Writer {
    fn program(mut self) -> Image {
        self.wildness = self.pick(&[0, 0, 2, 8, 40]);
        let mut flash = image(&assemble(&[Nop, Ais(-20), Call(ROUTINES[0]), Jmp(3)]));
        for (index, start) in ROUTINES.into_iter().enumerate() {
            let bytes = self.routine(&ROUTINES[index + 1..]);
            flash[start.into()..][..bytes.len()].copy_from_slice(&bytes);
        }
        self.rng.fill_bytes(&mut flash[TABLE.into()..]);
        // An instruction cut off by the end of the flash has a test of its own.
        flash[0xFF8..].fill(0x11);
        flash
    }

    fn routine(&mut self, callees: &[u16]) -> Vec<u8> {
        let mut bytes = assemble(&[Ais(-8)]);
        for _ in 0..=self.below(10) {
            let [first, second] = [0; 2].map(|_| assemble(&self.phrase(callees)));
            let branch = Branch(self.pick(&Condition::ALL), 2 + second.len() as i8);
            let body = [first, assemble(&[branch]), second].concat();
            let kind = self.below(5);
            if kind == 0 {
                bytes.extend(self.counting_loop(&body));
            } else if kind == 1 {
                let counter = Place::at(0x7C3F);
                let count = Some(Source::Immediate(1 + self.below(6)));
                bytes.extend(assemble(&[memory(Width::Byte, Operator::Mov, counter, count)]));
                bytes.extend(&body);
                let back = Branch(Condition::NotEqual, -4 - body.len() as i8);
                bytes.extend(assemble(&[memory(Width::Byte, Operator::Dec, counter, None), back]));
            } else {
                bytes.extend(body);
            }
        }
        [bytes, assemble(&[Ret])].concat()
    }

    fn counting_loop(&mut self, body: &[u8]) -> Vec<u8> {
        let width = self.pick(&Width::ALL);
        let counter = Place::at(0x7C40 - u16::from(width.bytes()));
        let limit = match self.below(4) {
            0 => Source::Memory(Place::at(self.variable())),
            _ => Source::Immediate(self.below(5)),
        };
        let step = [
            memory(width, Operator::Inc, counter, None),
            memory(width, Operator::Cmp, counter, Some(limit)),
        ];
        let pass = [body, &assemble(&step)].concat();
        let likely = self.pick(&[Condition::LowerOrSame, Condition::CarrySet, Condition::Less]);
        let any = self.pick(&Condition::ALL);
        let back = Branch(self.pick(&[likely, any]), -(pass.len() as i8));
        [assemble(&[memory(width, Operator::Clr, counter, None)]), pass, assemble(&[back])].concat()
    }

    /// Instructions that leave the stack as deep as it was.
    fn phrase(&mut self, callees: &[u16]) -> Vec<Instruction> {
        let (width, operator) = (self.pick(&Width::ALL), self.operator());
        let mut code = Vec::new();
        match self.below(12) {
            _ if self.is_wild() => code.extend(self.wild()),
            0..5 => {
                let destination = self.place(&mut code, false);
                let source = operator.is_binary().then(|| self.source(&mut code, width));
                code.push(memory(width, operator, destination, source));
                code.extend((operator == Operator::Div).then_some(Ais(1)));
            }
            5..9 => {
                self.expression(&mut code, width, 2);
                let place = self.place(&mut code, false);
                code.push(Pop(width, place));
            }
            9 => {
                self.expression(&mut code, width, 1);
                self.expression(&mut code, width, 0);
                code.push(Stack(width, self.pick(&[Operator::Cmp, Operator::Bit])));
            }
            10 if !callees.is_empty() => {
                self.expression(&mut code, Width::Word, 0);
                code.extend([Call(self.pick(callees)), Ais(2)]);
            }
            _ => code.push(self.pick(&[Clrc, Setc, Nop])),
        }
        code
    }

    fn expression(&mut self, code: &mut Vec<Instruction>, width: Width, depth: u32) {
        let operator = self.operator();
        match self.below(6) {
            0 if depth > 0 => {
                let from = self.pick(&Width::ALL);
                self.expression(code, from, depth - 1);
                let change =
                    self.pick(&if from < width { [Grow, Grows] } else { [Shrink, Shrinks] });
                code.extend(vec![change; from.bytes().abs_diff(width.bytes()).into()]);
            }
            1..5 if depth > 0 && !matches!(operator, Operator::Cmp | Operator::Bit) => {
                self.expression(code, width, depth - 1);
                if operator.is_binary() {
                    self.expression(code, width, 0);
                }
                code.push(Stack(width, operator));
                code.extend((operator == Operator::Div).then_some(Shrink));
            }
            5 if width == Width::Word && self.below(4) == 0 => code.push(Pushla(self.variable())),
            _ => {
                let source = self.source(code, width);
                code.push(Push(width, source));
            }
        }
    }

    fn wild(&mut self) -> Vec<Instruction> {
        let process = self.pick(&[0, 1, 1, 2, 3, 4]);
        let routine = self.pick(&ROUTINES);
        match self.below(12) {
            0 => vec![Wait(self.below(3) as u16)],
            1 => vec![Start { process, address: routine }],
            2 => vec![Suspend(process)],
            3 => vec![Resume(process)],
            4 => vec![Wflash(self.pick(&[0, 1, 1]))],
            5 => {
                let [write, read] = [0; 2].map(|_| {
                    let (len, indirect) = (self.pick(&[0, 1, 4, 32]), self.below(4) == 0);
                    Buffer { len, address: self.variable(), indirect }
                });
                vec![Wrcmd { command: self.below(4) as u8, write, read }]
            }
            6 => vec![Push(Width::Word, Source::Immediate(routine.into())), Sjmp],
            7 => vec![Push(Width::Byte, Source::Immediate(0)), Ijmp, Wait(0x2000)],
            8 => vec![Ais(self.pick(&[-60, -3, -1, 1, 30]))],
            9 => {
                let code = Place::at(routine + self.below(40) as u16);
                vec![Wflash(1), memory(Width::Byte, Operator::Dec, code, None)]
            }
            10 => vec![self.pick(&[End, Ret, Grow, Grows, Shrinks, Call(routine)])],
            _ => loop {
                let bytes = self.rng.next_u64().to_be_bytes();
                if let Some(instruction) = Instruction::decode(&bytes) {
                    break vec![instruction];
                }
            },
        }
    }

    fn source(&mut self, code: &mut Vec<Instruction>, width: Width) -> Source {
        if self.below(3) != 0 {
            return Source::Memory(self.place(code, true));
        }
        let (any, top) = (self.rng.next_u32(), width.mask() / 2);
        Source::Immediate(self.pick(&[0, 1, 15, top, top + 1, u32::MAX, any, any]) & width.mask())
    }

    /// A place, after the instructions that push its offset.
    fn place(&mut self, code: &mut Vec<Instruction>, may_be_flash: bool) -> Place {
        let is_flash = may_be_flash && self.below(6) == 0;
        let address = if is_flash { TABLE + self.below(9) as u16 } else { self.variable() };
        if self.below(3) != 0 {
            return Place::at(address);
        }
        // These two variables stay 0, as nothing else is near them, until a wild phrase acts.
        let index = self.pick(&[0x7C38, 0x7C39]);
        let offset = match self.below(3) {
            _ if self.is_wild() || is_flash => Source::Memory(Place::at(self.variable())),
            0 => Source::Immediate(self.below(3)),
            _ => Source::Memory(Place::at(self.pick(&[index, 0x7C3F]))),
        };
        code.push(Push(Width::Byte, offset));
        Place::indexed(address)
    }

    fn variable(&mut self) -> u16 {
        const EDGES: [u16; 17] = [
            0x0FFE, 0x785E, 0x7900, 0x7AFE, BROKEN, 0x7B06, 0x7B06, 0x7B07, 0x7C3C, 0x7D00, 0x7D80,
            0x7E06, 0x7E10, 0x7E13, 0x7F89, 0x7FF8, 0x7FFD,
        ];
        if self.is_wild() {
            return self.pick(&EDGES) + self.below(3) as u16;
        }
        // The locals overlap the slots that expressions push into.
        self.pick(&[0x7C00, 0x7C00, 0x7F8B, 0x7DF0, 0x7DEA, 0x7D03, 0x7804]) + self.below(7) as u16
    }

    fn operator(&mut self) -> Operator {
        if self.below(6) == 0 { Operator::Cmp } else { self.pick(&Operator::ALL) }
    }

    fn is_wild(&mut self) -> bool {
        self.below(256) < self.wildness
    }

    fn below(&mut self, limit: u32) -> u32 {
        self.rng.next_u32() % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }
}

fn memory(
    width: Width,
    operator: Operator,
    destination: Place,
    source: Option<Source>,
) -> Instruction {
    Memory { width, operator, destination, source }
}

pub(crate) fn assemble(instructions: &[Instruction]) -> Vec<u8> {
    instructions.iter().flat_map(|instruction| instruction.encode().unwrap().to_vec()).collect()
}
