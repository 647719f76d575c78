//! `--show`: a variable or a range of memory, after the run.

use std::fmt::Write;

use ae_vm::compiler::{SymbolKind, Type};
use ae_vm::{Board, Vm};
use anyhow::{Result, bail};
use serde_json::Value;

use super::bench::HostChip;
use super::inputs::split_index;
use super::source::Program;
use crate::common::exit::UsageError;
use crate::common::flags;

pub(super) struct Shown {
    address: u16,
    form: Form,
}

enum Form {
    Scalar(Type),
    Range(u16),
    /// A label has no value but its address.
    Address,
}

impl Shown {
    /// Makes sure before the run that there will be something to show after it.
    pub(super) fn find(text: &str, program: &Program) -> Result<Self> {
        let usage = |cause: String| UsageError(format!("cannot show {text}: {cause}"));
        let shown = if text.starts_with(|first: char| first.is_ascii_digit()) {
            let (address, len) = text.split_once(':').unwrap_or((text, "1"));
            let form = Form::Range(flags::number(len).map_err(usage)?);
            Shown { address: flags::number(address).map_err(usage)?, form }
        } else {
            let (name, index) = split_index(text).map_err(usage)?;
            let symbol = program.symbol(name)?;
            let address = symbol.address();
            if symbol.kind() == SymbolKind::Local {
                bail!(usage("it is gone once its SUB returns; make it a GLOBAL".into()));
            }
            match (symbol.ty(), symbol.count(), index) {
                (None, _, None) => Shown { address, form: Form::Address },
                (Some(ty), None, None) => Shown { address, form: Form::Scalar(ty) },
                (Some(_), Some(_), None) => Shown { address, form: Form::Range(symbol.size()) },
                (Some(ty), Some(count), Some(index)) if index < count => {
                    let address = address.wrapping_add(index.wrapping_mul(ty.size()));
                    Shown { address, form: Form::Scalar(ty) }
                }
                (_, Some(count), _) => bail!(usage(format!("{name} has {count} elements"))),
                (_, None, _) => bail!(usage(format!("{name} is not an array"))),
            }
        };
        // Every engine has the same address space, so an empty one can tell.
        let mut bytes = vec![0; shown.len()];
        if Vm::stopped([0; 0]).read(&mut Board::new(), shown.address, &mut bytes).is_err() {
            bail!(usage("that is not all flash, all globals or all registers".into()));
        }
        Ok(shown)
    }

    pub(super) fn value(&self, chip: &mut HostChip) -> Result<Value> {
        let mut bytes = vec![0; self.len()];
        chip.vm.read(&mut chip.board, self.address, &mut bytes)?;
        Ok(match self.form {
            Form::Address => self.address.into(),
            Form::Scalar(ty) => {
                let sign = if ty.is_signed() && bytes[0] >= 0x80 { -1 } else { 0 };
                bytes.iter().fold(sign, |value, &byte| value << 8 | i64::from(byte)).into()
            }
            Form::Range(_) => {
                let mut hex = String::new();
                bytes.iter().try_for_each(|byte| write!(hex, "{byte:02X}"))?;
                hex.into()
            }
        })
    }

    fn len(&self) -> usize {
        match self.form {
            Form::Scalar(ty) => ty.size().into(),
            Form::Range(len) => len.into(),
            Form::Address => 0,
        }
    }
}
