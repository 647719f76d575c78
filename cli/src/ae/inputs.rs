//! The values of `--input`.

use ae_vm::registers::{self, ACMPO, ADC, PIO};
use hal_adapters::ae::sim::Input;

use crate::common::flags;

/// `TIME:NAME=VALUE`, as a time in microseconds and what happens then.
pub(super) fn parse(text: &str) -> Result<(u64, Input), String> {
    let (time, (target, value)) = text
        .split_once(':')
        .and_then(|(time, rest)| Some((time, rest.split_once('=')?)))
        .ok_or("write it like 20ms:pio[3]=1, 0s:adc[0]=512 or 1s:acmpo=1")?;
    let (name, index) = split_index(target)?;
    let element = |count: u16| match index {
        Some(index) if index < count => Ok(index as u8),
        _ => Err(format!("name one of {name}[0] to {name}[{}]", count - 1)),
    };
    let level = || match flags::number::<i64>(value)? {
        level @ (0 | 1) => Ok(level == 1),
        _ => Err(format!("{target} is 0 or 1")),
    };
    let input = match registers::named(name) {
        Some(&PIO) => Input::Pin { pin: element(PIO.count)?, level: level()? },
        Some(&ADC) => {
            Input::Analog { channel: element(ADC.count)?, reading: flags::number(value)? }
        }
        Some(&ACMPO) if index.is_none() => Input::Comparator(level()?),
        _ => return Err(format!("`{target}` is not an input; those are pio[N], adc[N] and acmpo")),
    };
    Ok((flags::duration_us(time)?, input))
}

/// `name` or `name[index]`.
pub(super) fn split_index(text: &str) -> Result<(&str, Option<u16>), String> {
    match text.strip_suffix(']').and_then(|text| text.split_once('[')) {
        Some((name, index)) => Ok((name, Some(flags::number(index)?))),
        None => Ok((text, None)),
    }
}
