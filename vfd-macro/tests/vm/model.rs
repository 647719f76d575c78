//! The plainest interpreter that the language allows. It shares no code with the real one.

use vfd_macro::hal::{Area, Memory};

use crate::rig::{DIP_SWITCHES, OUTPUTS, Outcome, TICK_US, World};

type Step<T> = Result<T, &'static str>;

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are the machine's flags")]
struct Model {
    code: Vec<u8>,
    is_in_ram: bool,
    world: World,
    pc: usize,
    variables: [u32; 26],
    stack: Vec<u32>,
    calls: Vec<usize>,
    is_wide: bool,
    access: u64,
    area: u8,
    latches: [u8; 2],
    are_events_enabled: bool,
    is_in_event: bool,
    timer_handler: Option<i64>,
    is_timer_pending: bool,
    /// The counter, its reload value, and the time of its next tick.
    timer: Option<(u32, u32, u64)>,
    /// The setup instruction's parameters, and the handler.
    port_event: Option<(Vec<u8>, i64)>,
}

pub(crate) fn run(code: &[u8], is_in_ram: bool, world: World, limit: u64) -> Outcome {
    let mut model = Model { code: code.to_vec(), is_in_ram, world, access: 1, ..Model::default() };
    let (mut steps, mut ending) = (0, "limit");
    while steps < limit && ending == "limit" {
        ending = model.step().err().unwrap_or(ending);
        if matches!(ending, "limit" | "finished") {
            steps += 1;
            model.world.now_us += 1;
        }
    }
    let Model { code, mut world, pc, variables, stack, calls, .. } = model;
    world.input.clear();
    Outcome { ending, pc: pc as u16, steps, variables, stack, call_depth: calls.len(), code, world }
}

fn is_variable(code: u8) -> bool {
    code.is_ascii_alphabetic() || b"012*@%?".contains(&code)
}

fn little_endian(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | u32::from(byte))
}

impl Model {
    fn step(&mut self) -> Step<()> {
        self.tick();
        self.take_event()?;
        let rest =
            self.code.get(self.pc..).filter(|rest| !rest.is_empty()).ok_or("pc-out-of-range")?;
        let bytes = self.length(rest).and_then(|len| rest.get(..len)).map(<[u8]>::to_vec);
        self.pc = bytes.map_or(Ok(self.pc + 1), |bytes| self.execute(&bytes))?;
        Ok(())
    }

    fn tick(&mut self) {
        while let Some((counter, reload, at_us)) = &mut self.timer
            && *at_us <= self.world.now_us
        {
            (*counter, *at_us) = (*counter - 1, *at_us + TICK_US);
            if *counter == 0 {
                *counter = *reload;
                self.is_timer_pending |= self.timer_handler.is_some();
            }
        }
    }

    fn take_event(&mut self) -> Step<()> {
        let port_handler = self.port_event.clone().and_then(|(setup, handler)| {
            let is_match = self.port(setup[1]) & setup[4] == setup[2];
            (is_match == (setup[0] == 0)).then_some(handler)
        });
        let handler = self.timer_handler.filter(|_| self.is_timer_pending).or(port_handler);
        if let (Some(handler), true, false) = (handler, self.are_events_enabled, self.is_in_event) {
            self.pc = self.call(handler, self.pc)?;
            (self.is_in_event, self.is_timer_pending) = (true, false);
        }
        Ok(())
    }

    fn length(&self, bytes: &[u8]) -> Option<usize> {
        let number = if self.is_wide { 4 } else { 2 };
        let (arithmetic, comparison) = (b"=+-*/%|&^", b"=!<>()");
        Some(match *bytes {
            [b'P', b'#', count @ 1..=255, 0, ..] => 4 + usize::from(count),
            [b'P', b'R', count @ 1..=255, 0, ref names @ ..]
                if names.iter().take(count.into()).all(|&name| is_variable(name)) =>
            {
                4 + usize::from(count)
            }
            [b'L', b'#', a, mode, ..] if is_variable(a) && arithmetic.contains(&mode) => 4 + number,
            [b'L', b'#', a, b'<' | b'>', ..] if is_variable(a) => 5,
            [b'L', b'#', a, b'i' | b'd', ..] | [b'V', b'#', a, ..] if is_variable(a) => 4,
            [b'L', b'R', a, mode, b, ..]
                if is_variable(a) && arithmetic.contains(&mode) && is_variable(b) =>
            {
                5
            }
            [b'C', b'#', a, mode, ..] if is_variable(a) && comparison.contains(&mode) => 6 + number,
            [b'C', b'R', a, mode, b, ..]
                if is_variable(a) && comparison.contains(&mode) && is_variable(b) =>
            {
                7
            }
            [b'P', b'S' | b'L', a, ..] if is_variable(a) => 3,
            [b'V' | b'v', b'R', a, b, ..] if is_variable(a) && is_variable(b) => 4,
            [b'J', b'P' | b'S', ..] => 4,
            [b'E', b'T', 0 | 1, ..] => 5,
            [b'E', b'P', 0 | 1, 0 | 1, b'0' | b'1', ..] => 11,
            [b'M', b'D', b'0' | b'1', ..]
            | [b'S', b'G', 0 | 0x20 | 0x30 | 0x31 | 0x40 | 0x41 | 0x51, ..] => 3,
            [b'R', b'T' | b'E', ..]
            | [b'E', b'E' | b'D', ..]
            | [b'W', b'T' | b'1' | b'2' | b'4', ..]
            | [b'B', b'K', ..] => 2,
            _ => return None,
        })
    }

    /// Returns the next `pc`.
    fn execute(&mut self, bytes: &[u8]) -> Step<usize> {
        let next = self.pc + bytes.len();
        let target = next as i64 + i64::from(little_endian(&bytes[bytes.len() - 2..]) as i16);
        match *bytes {
            [b'P', form @ (b'#' | b'R'), _, _, ref items @ ..] => {
                for &item in items {
                    let byte = self.operand(form, &[item])? as u8;
                    self.world.printed.push((self.world.now_us, byte));
                }
            }
            [b'L', form, name, mode, ref source @ ..] => {
                self.arithmetic(form, name, mode, source)?;
            }
            [b'C', form, name, mode, ref right @ .., _, _] => {
                let (a, b) = (self.load(name)?, self.operand(form, right)?);
                let truths = [a == b, a != b, a < b, a > b, a <= b, a >= b];
                if truths[b"=!<>()".iter().position(|&known| known == mode).unwrap()] {
                    return self.inside(target);
                }
            }
            [b'P', b'S', name] => match (self.load(name)?, self.stack.len()) {
                (_, 32) => return Err("stack-overflow"),
                (value, _) => self.stack.push(value),
            },
            [b'P', b'L', name] => {
                self.store(name, *self.stack.last().ok_or("stack-underflow")?)?;
                self.stack.pop();
            }
            [b'J', b'P', ..] => return self.inside(target),
            [b'J', b'S', ..] => return self.call(target, next),
            [b'R', kind] => {
                self.is_in_event &= kind == b'T';
                return self.calls.pop().ok_or("call-stack-underflow");
            }
            [b'E', kind] => self.are_events_enabled = kind == b'E',
            [b'E', b'T', 0, ..] => (self.timer_handler, self.is_timer_pending) = (None, false),
            [b'E', b'T', ..] => self.timer_handler = Some(target),
            [b'E', b'P', on, ref setup @ ..] => {
                self.port_event = (on == 1).then(|| (setup.to_vec(), target));
            }
            [b'W', b'T'] => self.world.now_us = (self.world.now_us / TICK_US + 2) * TICK_US,
            [b'W', digit] => self.access = (digit - b'0').into(),
            [b'M', b'D', digit] => {
                self.is_wide = digit == b'1';
                self.variables = self.variables.map(|value| self.cut(value));
            }
            [b'S', b'G', area] => self.area = area,
            [b'V', form, address, value] => {
                let (address, value) = (self.load(address)?, self.operand(form, &[value])?);
                *self.cell(0x20, address.into())? = value as u8;
            }
            [b'v', _, name, address] => {
                let address = self.load(address)?;
                let value = *self.cell(0x20, address.into())?;
                self.store(name, value.into())?;
            }
            _ => return Err("finished"),
        }
        Ok(next)
    }

    fn arithmetic(&mut self, form: u8, name: u8, mode: u8, source: &[u8]) -> Step<()> {
        let a = if mode == b'=' { 0 } else { i128::from(self.load(name)?) };
        let b = i128::from(self.operand(form, source)?);
        let result = match mode {
            b'=' => b,
            b'+' => a + b,
            b'-' => a - b,
            b'*' => a * b,
            b'/' | b'%' if b == 0 => return Err("divide-by-zero"),
            b'/' => a / b,
            b'%' => a % b,
            b'|' => a | b,
            b'&' => a & b,
            b'^' => a ^ b,
            b'<' => a << (b % 32),
            b'>' => a >> (b % 32),
            b'i' => a + 1,
            _ => a - 1,
        };
        self.store(name, result as u32)
    }

    fn operand(&mut self, form: u8, bytes: &[u8]) -> Step<u32> {
        if form == b'#' { Ok(little_endian(bytes)) } else { self.load(bytes[0]) }
    }

    fn inside(&self, target: i64) -> Step<usize> {
        usize::try_from(target).ok().filter(|&pc| pc < self.code.len()).ok_or("pc-out-of-range")
    }

    fn call(&mut self, target: i64, back: usize) -> Step<usize> {
        let target = self.inside(target)?;
        if self.calls.len() == 8 {
            return Err("call-stack-overflow");
        }
        self.calls.push(back);
        Ok(target)
    }

    fn cut(&self, value: u32) -> u32 {
        if self.is_wide { value } else { value % 0x1_0000 }
    }

    fn port(&self, name: u8) -> u8 {
        let pins = self.world.pins();
        if name == b'0' { self.latches[0] & OUTPUTS | pins & !OUTPUTS } else { pins & 0x0F }
    }

    fn addresses(&self, name: u8) -> std::ops::Range<u64> {
        let start = u64::from(self.variables[usize::from(name - b'a')]);
        start..start + self.access
    }

    fn cell(&mut self, area: u8, address: u64) -> Step<&mut u8> {
        let [display, general, image] = &mut self.world.ram.0;
        let address = address as usize;
        match area {
            0x00 => self.code.get_mut(address),
            0x20 => display.get_mut(address % 64),
            0x30 => general.get_mut(address),
            _ => image.get_mut(address),
        }
        .ok_or("bad-address")
    }

    fn rom(&self) -> Option<Area> {
        [Area::GeneralFrom, Area::FromImage, Area::Switches]
            .into_iter()
            .find(|&rom| rom as u8 == self.area)
    }

    fn load(&mut self, name: u8) -> Step<u32> {
        let value = match name {
            b'A'..=b'Z' => self.variables[usize::from(name - b'A')],
            b'a'..=b'z' => {
                let bytes = self.addresses(name).map(|address| match self.rom() {
                    Some(rom) => u32::try_from(address)
                        .ok()
                        .and_then(|at| self.world.ram.rom(rom, at))
                        .ok_or("bad-address"),
                    None => self.cell(self.area, address).copied(),
                });
                little_endian(&bytes.collect::<Step<Vec<u8>>>()?)
            }
            b'0' | b'1' => self.port(name).into(),
            b'2' => DIP_SWITCHES.into(),
            b'*' => self.world.input.front().copied().unwrap_or(0).into(),
            b'%' => self.world.input.len() as u32,
            b'@' => self.world.input.pop_front().ok_or("waiting")?.into(),
            _ => self.timer.map_or(0, |(counter, ..)| counter),
        };
        Ok(self.cut(value))
    }

    fn store(&mut self, name: u8, value: u32) -> Step<()> {
        let (value, now_us) = (self.cut(value), self.world.now_us);
        match name {
            b'A'..=b'Z' => self.variables[usize::from(name - b'A')] = value,
            b'a'..=b'z' if self.rom().is_none() && (self.area != 0 || self.is_in_ram) => {
                self.addresses(name)
                    .try_for_each(|address| self.cell(self.area, address).map(drop))?;
                for (address, byte) in self.addresses(name).zip(value.to_le_bytes()) {
                    *self.cell(self.area, address)? = byte;
                }
            }
            b'0' | b'1' => {
                let port = usize::from(name - b'0');
                self.latches[port] = value as u8;
                self.world.driven.push((now_us, port, self.latches[port]));
            }
            b'@' => self.world.sent.push((now_us, value as u8)),
            b'?' => {
                let ticks = (value % 0x1_0000).max(1);
                self.timer = Some((ticks, ticks, now_us + TICK_US));
            }
            _ => {}
        }
        Ok(())
    }
}
