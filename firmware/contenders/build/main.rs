//! Compiles the programs that the contenders run, and writes a table of them for each language.
//!
//! They are the five kernels, or the one program that `QUARTET_PROGRAM` names.

mod languages;
#[path = "../../../benches/src/native.rs"]
mod native;
#[cfg(feature = "peers")]
mod peers;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use languages::{LANGUAGES, Language};

const BENCHES: &str = "../../benches";
/// Enough rounds that setting up and filling a cache are under 1% of a run.
const ROUNDS: u16 = 40;

type Native = fn(u16) -> u16;

const KERNELS: [(&str, Native); 5] = [
    ("crc16", native::crc16),
    ("sieve", native::sieve),
    ("sort", native::sort),
    ("calls", native::calls),
    ("bit-errors", native::bit_errors),
];

/// A compiled program, and how to judge its run.
struct Entry {
    name: String,
    built: Built,
    /// How many rounds or accesses the count is divided by.
    units: u32,
    expected: Option<u16>,
}

/// What a compiler made of a source.
#[derive(Default)]
struct Built {
    source: String,
    image: Vec<u8>,
    /// Where the variable `result` is, in the language's own terms.
    result_at: u16,
    /// The memory that the engine must be given, in the language's own units.
    memory: usize,
}

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // This package's folder is searched first, so its `memory.x` hides that of the probes.
    fs::write(out.join("memory.x"), read("mps2.x")?)?;
    println!("cargo::rustc-link-search={}", out.display());
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rerun-if-env-changed=QUARTET_PROGRAM");

    let own = env::var_os("QUARTET_PROGRAM").map(PathBuf::from);
    for language in LANGUAGES {
        let entries = match &own {
            Some(path) => own_program(language, path)?,
            None => benchmarks(language)?,
        };
        fs::write(out.join(format!("{}.rs", language.engine)), table(&entries)?)?;
        let path = out.join(format!("{}-translated.rs", language.engine));
        fs::write(path, translations(language, &entries, &out)?)?;
    }
    let no_image = kernels(|_| Ok(Built::default()))?;
    fs::write(out.join("native.rs"), table(&no_image)?)?;
    #[cfg(feature = "peers")]
    peers::build(&out)?;
    Ok(())
}

fn read(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    println!("cargo::rerun-if-changed={}", path.display());
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

fn kernel_source(name: &str, extension: &str) -> Result<String> {
    read(format!("{BENCHES}/kernels/{name}/kernel.{extension}"))
}

/// An entry for each kernel, which `build` compiles from its name.
fn kernels(build: impl Fn(&str) -> Result<Built>) -> Result<Vec<Entry>> {
    let entry = |&(name, native): &(&str, Native)| {
        let built = build(name).with_context(|| format!("cannot build {name}"))?;
        Ok(Entry { name: name.into(), built, units: ROUNDS.into(), expected: Some(native(ROUNDS)) })
    };
    KERNELS.iter().map(entry).collect()
}

/// The kernels, the kernels again with something armed, and for PE0003 a run of C-BUS accesses.
fn benchmarks(language: &Language) -> Result<Vec<Entry>> {
    let source = |name: &str| -> Result<String> {
        let source = kernel_source(name, language.extension)?;
        let line = source.lines().find(|line| line.contains("ROUNDS")).context("no ROUNDS")?;
        ensure!(line.ends_with(" 200"), "ROUNDS is not defined as 200");
        Ok(source.replacen(line, &line.replace("200", &ROUNDS.to_string()), 1))
    };
    let mut entries = kernels(|name| (language.compile)(&source(name)?))?;
    let armed = kernels(|name| (language.compile)(&(language.arm)(&source(name)?)))?;
    entries.extend(armed.into_iter().map(|it| Entry { name: format!("armed-{}", it.name), ..it }));
    if language.extension == "pes" {
        let built = (language.compile)(&read("cbus.pes")?)?;
        entries.push(Entry { name: "cbus".into(), built, units: 10_000, expected: Some(1000) });
    }
    Ok(entries)
}

fn own_program(language: &Language, path: &Path) -> Result<Vec<Entry>> {
    if !path.extension().is_some_and(|it| it.eq_ignore_ascii_case(language.extension)) {
        return Ok(Vec::new());
    }
    let built = (language.compile)(read(path)?.trim_start_matches('\u{FEFF}'))
        .with_context(|| format!("cannot build {}", path.display()))?;
    Ok(vec![Entry { name: "program".into(), built, units: 1, expected: None }])
}

/// The Rust source of `ENTRIES`, and of `MEMORY`, which is the most that any of them needs.
fn table(entries: &[Entry]) -> Result<String> {
    let memory = entries.iter().map(|entry| entry.built.memory).max().unwrap_or(0);
    let mut code = format!("pub const MEMORY: usize = {memory};\n");
    code += "pub static ENTRIES: &[contenders::Entry] = &[\n";
    for Entry { name, built: Built { image, result_at, .. }, units, expected } in entries {
        writeln!(
            code,
            "contenders::Entry {{ name: c{name:?}, image: &{image:?}, result_at: {result_at}, \
             units: {units}, expected: {expected:?} }},"
        )?;
    }
    Ok(code + "];\n")
}

/// A module for each entry's translation, and `TRANSLATIONS`, which is an array of them all.
fn translations(language: &Language, entries: &[Entry], out: &Path) -> Result<String> {
    let (mut code, mut list) = (String::new(), String::new());
    for (index, entry) in entries.iter().enumerate() {
        let path = out.join(format!("{index}.{}", language.extension));
        // Cargo watches the file, and would run this script every time if it were always new.
        if fs::read_to_string(&path).ok().as_ref() != Some(&entry.built.source) {
            fs::write(&path, &entry.built.source)?;
        }
        quartet_build::Program::new(&path).translate().compile();
        let generated = format!("{}.rs", path.display());
        writeln!(code, "mod program_{index} {{ include!({generated:?}); }}")?;
        write!(list, "&program_{index}::TRANSLATION, ")?;
    }
    let count = entries.len();
    Ok(format!("{code}pub static TRANSLATIONS: [&Translation; {count}] = [{list}];\n"))
}
