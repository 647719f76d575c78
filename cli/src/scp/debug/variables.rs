//! `print` and `set`.

use std::io::Write;

use anyhow::{Context, Result, bail, ensure};

use super::request::number;
use crate::common::output::Stdout;
use crate::scp::port::{Error, Remote};
use crate::scp::program::{Program, Variable};

/// A longer array is cut short, since every element crosses a slow line.
const MOST_SHOWN: u16 = 32;

pub(super) fn print(monitor: &mut Remote<'_>, program: &Program, name: &str) -> Result<()> {
    let variable = find(program, name)?;
    let shown = variable.count.unwrap_or(1).min(MOST_SHOWN);
    let mut bytes = vec![0; usize::from(shown * variable.size)];
    monitor.read(variable.address, &mut bytes).map_err(unreachable(name))?;
    let values =
        bytes.chunks(variable.size.into()).map(|bytes| decode(variable, bytes).to_string());
    let values = values.collect::<Vec<_>>().join(", ");
    match variable.count {
        None => writeln!(Stdout, "{name} = {values}")?,
        Some(count) if count == shown => writeln!(Stdout, "{name} = [{values}]")?,
        Some(count) => writeln!(Stdout, "{name} = [{values}, and {} more]", count - shown)?,
    }
    Ok(())
}

pub(super) fn set(
    monitor: &mut Remote<'_>,
    program: &Program,
    name: &str,
    value: i64,
) -> Result<()> {
    let variable = find(program, name)?;
    ensure!(variable.count.is_none(), "`{name}` is an array; set one element, like {name}[0]");
    let bits = 8 * variable.size;
    let fits = (-(1 << (bits - 1))..1 << bits).contains(&value);
    ensure!(fits, "{value} does not fit the {bits} bits of `{name}`");
    let mut bytes = value.to_le_bytes()[..variable.size.into()].to_vec();
    if variable.is_big_endian {
        bytes.reverse();
    }
    monitor.write(variable.address, &bytes).map_err(unreachable(name))
}

/// A variable, or one element of an array.
fn find(program: &Program, text: &str) -> Result<Variable> {
    let element = text.strip_suffix(']').and_then(|text| text.split_once('['));
    let name = element.map_or(text, |(name, _)| name);
    let variable = program
        .variable(name)
        .with_context(|| format!("there is no variable `{name}`; `print` alone shows them all"))?;
    let Some((_, index)) = element else {
        return Ok(variable);
    };
    let (index, count): (u16, _) = (number(index)?, variable.count.unwrap_or(1));
    if index >= count {
        bail!("the last element of `{name}` is {}", count.saturating_sub(1));
    }
    let address = variable.address + u32::from(index) * u32::from(variable.size);
    Ok(Variable { address, count: None, ..variable })
}

fn decode(variable: Variable, bytes: &[u8]) -> i64 {
    let add = |sum: i64, byte: &u8| (sum << 8) | i64::from(*byte);
    let value =
        if variable.is_big_endian { bytes.iter().fold(0, add) } else { bytes.iter().rfold(0, add) };
    let spare_bits = 64 - 8 * variable.size;
    if variable.is_signed { (value << spare_bits) >> spare_bits } else { value }
}

/// A refusal is the user's to mend, and does not end the session as a failure of the line does.
fn unreachable(name: &str) -> impl FnOnce(Error) -> anyhow::Error {
    move |error| match error {
        Error::Refused => anyhow::anyhow!("the monitor cannot reach `{name}` now"),
        _ => error.into(),
    }
}
