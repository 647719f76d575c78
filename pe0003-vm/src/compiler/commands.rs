//! What each command takes, and the instruction that it becomes.
//!
//! Every argument is checked before any `?`, so that one line can report all its errors.

use core::ops::RangeInclusive;

use super::generator::{Generator, LabelUse};
use super::keyword::Keyword;
use super::operands::Branch;
use super::syntax::{Argument, Command, Form};
use crate::hal::Device;
use crate::instruction::{Action, Channel, Instruction, Operand, Operation, Reading, Setting};

impl<'a> Generator<'a, '_> {
    pub(super) fn command(&mut self, command: &Command<'a>) {
        let Some(keyword) = command.keyword else { return };
        if self.block_command(keyword, command) {
            return;
        }
        let Some(arguments) = command.arguments.as_deref() else { return };
        let instruction = match (keyword, arguments) {
            (Keyword::Register, [device, address, width]) => {
                return self.declare_register(device, address, width);
            }
            (Keyword::SetVector, [source, label]) => return self.declare_vector(source, label),
            (Keyword::Jump | Keyword::Call, [label]) => {
                return self.transfer(keyword, Branch::Always, label);
            }
            (Keyword::JumpIf | Keyword::CallIf, [condition @ .., label]) => {
                let branch = self.branch(command, condition);
                return self.transfer(keyword, branch, label);
            }
            (Keyword::Compute(operation), [source, destination]) => {
                self.compute(operation, source, destination)
            }
            (Keyword::Do(action), []) => Some(Instruction::Do(action)),
            (Keyword::Do(Action::CloseFile), [ignored]) => {
                self.warn_ignored(ignored);
                Some(Instruction::Do(Action::CloseFile))
            }
            (Keyword::Put(setting), [value]) => self.put(setting, value),
            (Keyword::Get(reading @ (Reading::Device | Reading::Port)), [place]) => {
                self.variable(place).map(|place| Instruction::Get(reading, place))
            }
            (Keyword::Get(reading), [place]) => {
                self.destination(place).map(|place| Instruction::Get(reading, place))
            }
            (Keyword::Say(Channel::File), [value]) if !matches!(value.form, Form::String(_)) => {
                self.file_value(value)
            }
            (Keyword::Say(channel @ (Channel::YesNo | Channel::Entry)), [text, answer]) => {
                self.ask(channel, text, answer)
            }
            (
                Keyword::Say(channel @ (Channel::Console | Channel::File | Channel::Notice)),
                [text, value @ ..],
            ) if value.len() < 2 => self.say(channel, text, value.first()),
            (Keyword::Read, [register, start, count @ ..])
            | (Keyword::Write, [start, register, count @ ..])
                if count.len() < 2 =>
            {
                self.stream(keyword, register, start, count.first())
            }
            (Keyword::OpenRead, [name, rest @ ..]) if rest.len() < 3 => {
                self.open_read(name, rest.first(), rest.get(1))
            }
            (Keyword::OpenWrite, [name, format @ ..]) if format.len() < 2 => {
                self.open_write(name, format.first())
            }
            _ => return command.report_usage(self.reporter),
        };
        if let Some(instruction) = instruction {
            self.emit(instruction);
        }
    }

    fn declare_register(
        &mut self,
        device: &Argument<'_>,
        address: &Argument<'_>,
        width: &Argument<'_>,
    ) {
        let device = self.constant_in(device, 1..=2, "a device is 1 or 2");
        let address = self.constant_in(address, 0..=0xFF, "a C-BUS address goes from $00 to $FF");
        let width = self.constant_in(
            width,
            0..=2,
            "a register has 0, 1 or 2 data bytes; stream more with `read` or `write`",
        );
        if let (Some(device), Some(address), Some(width)) = (device, address, width) {
            let device = if device == 1 { Device::One } else { Device::Two };
            self.image.set_register_width(device, address as u8, width as u8);
        }
    }

    fn declare_vector(&mut self, source: &Argument<'_>, label: &Argument<'a>) {
        let source = self.constant_in(
            source,
            1..=3,
            "interrupts 1 and 2 are the devices, and 3 is the timer",
        );
        self.use_label(
            source.map_or(LabelUse::Nowhere, |source| LabelUse::Vector(usize::from(source - 1))),
            label,
        );
    }

    fn constant_in(
        &mut self,
        argument: &Argument<'_>,
        range: RangeInclusive<u16>,
        help: &str,
    ) -> Option<u16> {
        let value = self.symbols.constant(argument, self.reporter)?;
        if !range.contains(&value) {
            self.reporter.error(
                argument.span.clone(),
                format_args!("{value} is out of range"),
                help,
            );
            return None;
        }
        Some(value)
    }

    fn transfer(&mut self, keyword: Keyword, branch: Branch, label: &Argument<'a>) {
        let label_use = branch.test().map_or(LabelUse::Nowhere, |test| {
            LabelUse::Instruction(self.emit(match keyword {
                Keyword::Call | Keyword::CallIf => Instruction::Call { test, target: 0 },
                _ => Instruction::Jump { test, target: 0 },
            }))
        });
        self.use_label(label_use, label);
    }

    fn compute(
        &mut self,
        operation: Operation,
        source: &Argument<'_>,
        destination: &Argument<'_>,
    ) -> Option<Instruction> {
        let source = self.operand(source);
        let destination = if operation == Operation::Copy {
            self.destination(destination)
        } else {
            self.variable(destination)
        };
        Some(Instruction::Compute { operation, source: source?, destination: destination? })
    }

    fn put(&mut self, setting: Setting, argument: &Argument<'_>) -> Option<Instruction> {
        let value = self.operand(argument)?;
        let limit = match (setting, value) {
            (Setting::Device, Operand::Constant(0 | 3..)) => Some("a device is 1 or 2"),
            (Setting::Port, Operand::Constant(0 | 20..)) => Some("the ports are 1 to 19"),
            (Setting::WaitUplink, Operand::Constant(201..)) => {
                Some("the uplink holds 200 messages")
            }
            _ => None,
        };
        if let Some(help) = limit {
            self.reporter.warning(
                argument.span.clone(),
                "this value will be a run-time error",
                help,
            );
        }
        Some(Instruction::Put(setting, value))
    }

    fn stream(
        &mut self,
        keyword: Keyword,
        register: &Argument<'_>,
        start: &Argument<'_>,
        count: Option<&Argument<'_>>,
    ) -> Option<Instruction> {
        let (register, start) = (self.register(register), self.variable(start));
        let count = count.map_or(Some(Operand::Constant(1)), |count| self.operand(count))?;
        Some(match keyword {
            Keyword::Read => Instruction::Read { register: register?, start: start?, count },
            _ => Instruction::Write { register: register?, start: start?, count },
        })
    }

    pub(super) fn warn_ignored(&mut self, argument: &Argument<'_>) {
        self.reporter.warning(argument.span.clone(), "this parameter is ignored", "remove it");
    }
}
