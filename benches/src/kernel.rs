//! The five programs that every contender runs. Their sources are in `kernels/`.

use std::fs;
use std::hint::black_box;
use std::path::Path;

use anyhow::{Context, Result};

/// The rounds that the sources are written with. A run then takes about a millisecond.
pub const ROUNDS: u16 = 200;

/// One algorithm. It repeats for a number of rounds, and gives a 16-bit result.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    /// The name of its folder.
    pub name: &'static str,
    /// The algorithm in Rust, whose result is the right one.
    pub native: fn(u16) -> u16,
}

/// Every kernel. They are sized for the Automation Engine, which has the least memory.
pub const KERNELS: [Kernel; 5] = [
    Kernel { name: "crc16", native: crc16 },
    Kernel { name: "sieve", native: sieve },
    Kernel { name: "sort", native: sort },
    Kernel { name: "calls", native: calls },
    Kernel { name: "bit-errors", native: bit_errors },
];

impl Kernel {
    /// The source in the language with this file extension.
    pub fn source(self, extension: &str) -> Result<String> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("kernels").join(self.name);
        let path = folder.join("kernel").with_extension(extension);
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    }

    /// The same, for a language whose programs take no argument, with its `ROUNDS` replaced.
    pub fn source_for(self, extension: &str, rounds: u16) -> Result<String> {
        let source = self.source(extension)?;
        let definition = source
            .lines()
            .find(|line| line.contains("ROUNDS") && line.contains(&ROUNDS.to_string()))
            .with_context(|| format!("{}: ROUNDS is not defined as {ROUNDS}", self.name))?;
        let changed = definition.replace(&ROUNDS.to_string(), &rounds.to_string());
        Ok(source.replacen(definition, &changed, 1))
    }
}

fn crc16(rounds: u16) -> u16 {
    let message: [u8; 64] = std::array::from_fn(|i| 3 * i as u8 + 3);
    let mut crc = 0xFFFF;
    for _ in 0..rounds {
        for &byte in black_box(&message) {
            crc ^= u16::from(byte);
            for _ in 0..8 {
                crc = if crc & 1 == 1 { (crc >> 1) ^ 0xA001 } else { crc >> 1 };
            }
        }
    }
    crc
}

fn sieve(rounds: u16) -> u16 {
    const LIMIT: usize = 100;
    let mut result = 0_u16;
    for _ in 0..rounds {
        let mut struck = black_box([false; LIMIT]);
        for i in 2..LIMIT {
            if !struck[i] {
                result = result.wrapping_add(i as u16);
                let mut j = i + i;
                while j < LIMIT {
                    struck[j] = true;
                    j += i;
                }
            }
        }
    }
    result
}

fn sort(rounds: u16) -> u16 {
    let (mut seed, mut result) = (0_u8, 0_u16);
    let mut items = [0_u8; 32];
    for _ in 0..rounds {
        for item in &mut items {
            seed = seed.wrapping_mul(5).wrapping_add(17);
            *item = seed;
        }
        for i in 1..items.len() {
            let (key, mut j) = (items[i], i);
            while j > 0 && items[j - 1] > key {
                items[j] = items[j - 1];
                j -= 1;
            }
            items[j] = key;
        }
        let mut sum = 0;
        for item in items {
            sum += u16::from(item);
            result = result.wrapping_add(sum);
        }
    }
    result
}

fn calls(rounds: u16) -> u16 {
    #[inline(never)]
    fn inner(value: u16) -> u16 {
        value.wrapping_add(3)
    }
    #[inline(never)]
    fn middle(value: u16) -> u16 {
        inner(inner(value) ^ 0x55)
    }
    #[inline(never)]
    fn outer(value: u16) -> u16 {
        middle(middle(value) ^ 0x1234)
    }
    (0..rounds).fold(0, |result, _| (0..100).fold(result, |value, i| outer(value).wrapping_add(i)))
}

fn bit_errors(rounds: u16) -> u16 {
    let mut seed = 0_u16;
    let words: [(u16, u16); 24] = std::array::from_fn(|_| {
        let sent = seed;
        seed = seed.wrapping_mul(5).wrapping_add(12345);
        (sent, seed)
    });
    let mut result = 0_u16;
    for _ in 0..rounds {
        for (sent, heard) in black_box(&words) {
            let mut wrong = sent ^ heard;
            while wrong != 0 {
                wrong &= wrong - 1;
                result = result.wrapping_add(1);
            }
        }
    }
    result
}
