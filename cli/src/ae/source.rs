//! Loading a program: a flash image, or source and the files that it includes.

use std::collections::HashMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use ae_vm::compiler::{self, Compiled, Diagnostics, Includes, Options, SourceFile, Symbol};
use ae_vm::hal::FLASH_SIZE;
use anyhow::{Result, bail, ensure};

use crate::common::diagnostic::{Source, note_omitted_warnings};
use crate::common::exit::UsageError;
use crate::common::{ERASED, files};

#[derive(clap::Args, Debug, Default)]
pub(crate) struct Search {
    /// Look here for #include files, after the including file's own folder. Repeatable
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

pub(crate) struct Program {
    /// All of the flash, from address 0.
    pub(crate) flash: Vec<u8>,
    /// Unless it came from an image.
    pub(crate) compiled: Option<Compiled>,
}

pub(super) fn has_source_name(path: &Path) -> bool {
    ["bas", "asm", "inc"].iter().any(|extension| files::has_extension(path, extension))
}

/// Reads a `.bin` image or builds source. `start` names code that must be kept.
pub(crate) fn load(path: &Path, search: &Search, start: Option<&str>) -> Result<Program> {
    let mut flash = Vec::new();
    let mut compiled = None;
    if files::has_extension(path, "bin") {
        flash = files::read(path)?;
        ensure!(
            flash.iter().skip(FLASH_SIZE).all(|byte| *byte == ERASED),
            "{} has {} bytes, and the flash holds {FLASH_SIZE}",
            path.display(),
            flash.len()
        );
    } else {
        let compiled = compiled.insert(build(path, search, start)?);
        flash.resize(compiled.origin().into(), ERASED);
        flash.extend(compiled.bytes());
    }
    flash.resize(FLASH_SIZE, ERASED);
    Ok(Program { flash, compiled })
}

/// Builds source and prints its diagnostics.
pub(crate) fn build(path: &Path, search: &Search, start: Option<&str>) -> Result<Compiled> {
    ensure!(
        !files::has_extension(path, "bin"),
        "{} is already built; `quartet ae dis` lists it as source",
        path.display()
    );
    let mut finder = Finder { search, files: HashMap::new(), paths: HashMap::new() };
    let main = finder.read(path).map_err(anyhow::Error::msg)?;
    let options = start.into_iter().fold(Options::new(), Options::with_start);
    let built = compiler::compile_with(&main, options.with_includes(&mut finder));
    let diagnostics = built.as_ref().map_or_else(|errors| errors, Compiled::warnings);
    report(diagnostics);
    let omitted = diagnostics.omitted();
    let compiled = built.map_err(|_| Source::new(path, String::new()).build_failed(omitted))?;
    note_omitted_warnings(omitted);
    Ok(compiled)
}

fn report(diagnostics: &Diagnostics) {
    let mut sources = HashMap::new();
    for diagnostic in diagnostics {
        let file = diagnostic.file();
        let source = sources
            .entry(file.name())
            .or_insert_with(|| Source::new(Path::new(file.name()), file.text().to_owned()));
        let severity = diagnostic.severity().into();
        source.report(severity, diagnostic.span(), diagnostic.message(), diagnostic.help());
    }
}

impl Program {
    /// One of the program's names, or else one of the chip's.
    pub(crate) fn symbol(&self, name: &str) -> Result<Symbol> {
        let chip = compiler::compile("#include \"bae0910.inc\"")?;
        if let Some(symbol) = self.compiled.iter().chain([&chip]).find_map(|it| it.symbol(name)) {
            return Ok(symbol.clone());
        }
        let help = match self.compiled {
            Some(_) => "`quartet ae check --symbols` lists the names",
            None => "an image has no names of its own, so give an address or use the source",
        };
        bail!(UsageError(format!("the program has nothing called `{name}`; {help}")))
    }
}

struct Finder<'a> {
    search: &'a Search,
    /// By canonical path, so that a file has one name however it is reached. One that cannot be
    /// read is kept too, so that it is tried only once.
    files: HashMap<PathBuf, Result<SourceFile, String>>,
    /// By that name.
    paths: HashMap<String, PathBuf>,
}

impl Finder<'_> {
    fn read(&mut self, path: &Path) -> Result<SourceFile, String> {
        let entry = self.files.entry(fs::canonicalize(path).unwrap_or_else(|_| path.into()));
        let file = entry.or_insert_with(|| {
            let text = files::read_text(path).map_err(|error| format!("{error:#}"))?;
            let name = path.display().to_string();
            let file = SourceFile::new(&name, &text);
            self.paths.insert(name, path.into());
            Ok(file)
        });
        file.clone()
    }
}

impl Includes for Finder<'_> {
    fn open(&mut self, name: &str, from: &str) -> Result<Option<SourceFile>, String> {
        let name = PathBuf::from(name.replace('\\', "/"));
        let beside = self.paths.get(from).and_then(|path| path.parent());
        let mut folders =
            beside.into_iter().chain(self.search.folders.iter().map(PathBuf::as_path));
        let found = folders.find_map(|folder| find(folder, &name));
        found.map(|path| self.read(&path)).transpose()
    }
}

/// The file `name` under `folder`, whatever the case of its letters.
fn find(folder: &Path, name: &Path) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    for part in name.components() {
        let exact = path.join(part);
        path = match part {
            Component::Normal(wanted) if !exact.exists() => {
                let entries = fs::read_dir(Path::new(".").join(&path)).ok()?.flatten();
                let names = entries.map(|entry| entry.file_name());
                path.join(names.filter(|name| name.eq_ignore_ascii_case(wanted)).min()?)
            }
            _ => exact,
        };
    }
    path.is_file().then_some(path)
}
