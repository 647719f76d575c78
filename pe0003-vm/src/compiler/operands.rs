//! Arguments to operands, conditions and labels. `None` means that an error has been reported.

use super::generator::{Generator, LabelUse};
use super::symbols::Symbol;
use super::syntax::{Argument, Atom, Command, Form, Name};
use crate::instruction::{Condition, Operand, Test};

/// When a jump is taken.
#[derive(Clone, Copy)]
pub(super) enum Branch {
    Always,
    Never,
    When(Test),
}

impl Branch {
    pub(super) fn inverse(self) -> Self {
        match self {
            Branch::Always => Branch::Never,
            Branch::Never => Branch::Always,
            Branch::When(test) => {
                Branch::When(Test { condition: test.condition.inverse(), ..test })
            }
        }
    }

    /// The test for an instruction, if one is needed at all.
    #[expect(clippy::option_option, reason = "the inner one is the instruction's field")]
    pub(super) fn test(self) -> Option<Option<Test>> {
        match self {
            Branch::Always => Some(None),
            Branch::Never => None,
            Branch::When(test) => Some(Some(test)),
        }
    }

    fn between(left: Operand, condition: Condition, right: Operand) -> Self {
        match (left, right) {
            (Operand::Constant(left), Operand::Constant(right)) => {
                if condition.holds(left, right) {
                    Branch::Always
                } else {
                    Branch::Never
                }
            }
            // Only a constant on the right has specialised opcodes.
            (Operand::Constant(_), _) => {
                Branch::When(Test { left: right, condition: condition.mirrored(), right: left })
            }
            _ => Branch::When(Test { left, condition, right }),
        }
    }
}

impl<'a> Generator<'a, '_> {
    pub(super) fn branch(&mut self, command: &Command<'_>, condition: &[Argument<'_>]) -> Branch {
        let (left, condition, right) = match condition {
            [value] => (self.operand(value), Condition::NotEqual, Some(Operand::Constant(0))),
            [left, Argument { form: Form::Condition(condition), .. }, right] => {
                (self.operand(left), *condition, self.operand(right))
            }
            _ => {
                command.report_usage(self.reporter);
                return Branch::Never;
            }
        };
        left.zip(right)
            .map_or(Branch::Never, |(left, right)| Branch::between(left, condition, right))
    }

    pub(super) fn use_label(&mut self, label_use: LabelUse, argument: &Argument<'a>) {
        match &argument.form {
            Form::Plain(Atom::Name(name)) => self.label_uses.push((label_use, name.clone())),
            _ => self.not_allowed(argument, "a label").unwrap_or_default(),
        }
    }

    /// A constant, a variable or a register.
    pub(super) fn operand(&mut self, argument: &Argument<'_>) -> Option<Operand> {
        match &argument.form {
            Form::Plain(atom) => self.value(atom),
            Form::Register(_) => self.register(argument).map(Operand::Register),
            Form::Indexed { array, index, step } => self.element(argument, array, index, *step),
            Form::String(_) | Form::Condition(_) => {
                self.not_allowed(argument, "a constant, a variable or a C-BUS register")
            }
        }
    }

    /// A variable or a register.
    pub(super) fn destination(&mut self, argument: &Argument<'_>) -> Option<Operand> {
        match self.operand(argument)? {
            Operand::Constant(_) => {
                self.not_allowed(argument, "a variable, or a C-BUS register with its `*`,")
            }
            place => Some(place),
        }
    }

    pub(super) fn variable(&mut self, argument: &Argument<'_>) -> Option<Operand> {
        match self.operand(argument)? {
            Operand::Constant(_) | Operand::Register(_) => self.not_allowed(argument, "a variable"),
            place => Some(place),
        }
    }

    pub(super) fn register(&mut self, argument: &Argument<'_>) -> Option<u8> {
        let Form::Register(address) = &argument.form else {
            return self.not_allowed(argument, "a C-BUS register such as `*$A7`");
        };
        let address = self.symbols.constant_atom(address, self.reporter)?;
        if address > 0xFF {
            let message = format_args!("${address:X} is not a C-BUS address");
            self.reporter.error(argument.span.clone(), message, "they go from $00 to $FF");
        }
        address.try_into().ok()
    }

    fn value(&mut self, atom: &Atom<'_>) -> Option<Operand> {
        let Atom::Name(name) = atom else {
            return self.symbols.constant_atom(atom, self.reporter).map(Operand::Constant);
        };
        match self.symbols.lookup(name, "a `word` or a `const`", self.reporter)? {
            Symbol::Constant(value) => Some(Operand::Constant(value)),
            Symbol::Variable { address, .. } => Some(Operand::Variable(address)),
            label @ Symbol::Label(_) => {
                self.symbols.report_kind(name, label, "a variable or a constant", self.reporter)
            }
        }
    }

    fn element(
        &mut self,
        argument: &Argument<'_>,
        array: &Name<'_>,
        index: &Atom<'_>,
        step: u16,
    ) -> Option<Operand> {
        let (symbol, index) =
            (self.symbols.lookup(array, "a `buffer`", self.reporter), self.value(index));
        let Symbol::Variable { address: array, .. } = symbol? else {
            return self.symbols.report_kind(array, symbol?, "an array", self.reporter);
        };
        match index? {
            Operand::Variable(index) => {
                Some(Operand::Element(self.element_number([array, index, step])))
            }
            Operand::Constant(offset) if step == 0 => {
                // No word lies at the last address, so saturating keeps the fault.
                let address = array.saturating_add(offset);
                if usize::from(address) >= self.symbols.data.len() {
                    let help = "using it will be a run-time error; an index counts from 0";
                    self.reporter.warning(
                        argument.span.clone(),
                        "this is past the last declared word",
                        help,
                    );
                }
                Some(Operand::Variable(address))
            }
            _ => self.not_allowed(argument, "a variable before `++` or `--`"),
        }
    }

    fn element_number(&mut self, element: [u16; 3]) -> u16 {
        let elements = &mut self.image.elements;
        let number = *self.element_numbers.entry(element).or_insert_with(|| {
            elements.push(element);
            (elements.len() - 1) as u16
        });
        if elements.len() > u16::MAX.into() {
            self.report_full("65535 different indexed operands");
        }
        number
    }

    pub(super) fn not_allowed<T>(&mut self, argument: &Argument<'_>, wanted: &str) -> Option<T> {
        self.reporter.error(
            argument.span.clone(),
            "parameter type not allowed",
            format_args!("{wanted} is needed here"),
        );
        None
    }
}
