//! A program built from source for any engine, with what a debugger needs to know of it.

use std::path::Path;

use ae_vm::compiler as ae;
use anyhow::{Result, bail, ensure};
use hal_adapters::monitor::{EngineKind, signature};
use pe0003_vm::compiler as pe0003;
use vfd_macro::compiler as vfd;

use crate::ae::source::Search;
use crate::common::diagnostic::Source;
use crate::common::{ERASED, files};
use crate::vfd::slot::LARGEST_MACRO;
use crate::vfd::source::Macro;

const SOURCE_EXTENSIONS: [(&str, EngineKind); 5] = [
    ("pes", EngineKind::Pe0003),
    ("bas", EngineKind::Ae),
    ("asm", EngineKind::Ae),
    ("vfd", EngineKind::Vfd),
    ("hex", EngineKind::Vfd),
];

fn engine_by_extension(path: &Path) -> Option<EngineKind> {
    let found =
        SOURCE_EXTENSIONS.iter().find(|(extension, _)| files::has_extension(path, extension));
    found.map(|&(_, engine)| engine)
}

pub(super) fn is_source(path: &Path, bytes: &[u8]) -> bool {
    engine_by_extension(path).is_some() && engine_by_content(bytes).is_none()
}

fn engine_by_content(bytes: &[u8]) -> Option<EngineKind> {
    let image = pe0003_vm::Program::is_image(bytes).then_some(EngineKind::Pe0003);
    signature::split(bytes).map(|(engine, _)| engine).or(image)
}

/// The file's bytes, or what they build to if they are source.
pub(super) fn built(
    path: &Path,
    bytes: Vec<u8>,
    engine: EngineKind,
    search: &Search,
) -> Result<Vec<u8>> {
    Ok(match engine {
        _ if !is_source(path, &bytes) => bytes,
        EngineKind::Vfd => Macro::load(path)?.bytes().to_vec(),
        _ => Program::build(path, engine, search)?.bytes,
    })
}

/// Refuses what no monitor would run.
pub(super) fn check(engine: EngineKind, program: &[u8]) -> Result<()> {
    ensure!(program.iter().any(|&byte| byte != ERASED), "the program is blank [no-program]");
    let most = match engine {
        EngineKind::Ae => ae_vm::hal::FLASH_SIZE,
        EngineKind::Vfd => LARGEST_MACRO,
        _ => match pe0003_vm::Program::load(program) {
            Ok(_) => usize::MAX,
            Err(error) => bail!("it is no sound PE0003 image: {error} [invalid-image]"),
        },
    };
    let len = program.len();
    ensure!(len <= most, "it has {len} bytes, and {engine} takes {most} [program-too-large]");
    Ok(())
}

/// The engine that is asked for, else the one that the file shows, else the only one offered.
pub(super) fn choose_engine(
    path: &Path,
    bytes: &[u8],
    asked: Option<EngineKind>,
    offered: &[EngineKind],
) -> Result<EngineKind> {
    // A built AE program is whole pages, which a macro is only by chance.
    let is_whole_pages = bytes.len().is_multiple_of(ae_vm::hal::PAGE_SIZE);
    let engine = match (asked.or(engine_by_content(bytes)).or(engine_by_extension(path)), offered) {
        (Some(engine), _) | (None, &[engine]) => engine,
        _ if files::has_extension(path, "bin") && !is_whole_pages => EngineKind::Vfd,
        _ if is_whole_pages && bytes.ends_with(&[0xFF; 4]) => EngineKind::Ae,
        _ => bail!("cannot tell which engine {} is for; name it with --vm", path.display()),
    };
    let names: Vec<_> = offered.iter().map(EngineKind::to_string).collect();
    ensure!(
        offered.contains(&engine),
        "{} is for {engine}, and the monitor has only {}",
        path.display(),
        names.join(" and ")
    );
    Ok(engine)
}

pub(super) struct Program {
    language: Language,
    bytes: Vec<u8>,
    file: String,
}

enum Language {
    Pe0003(pe0003::Compiled, Source),
    Ae(ae::Compiled),
    Vfd(vfd::Compiled, Source),
}

/// A line of source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place<'a> {
    pub(super) file: &'a str,
    pub(super) line: u32,
    pub(super) text: &'a str,
}

/// Where a variable lies in the monitor's window, and how its bytes make numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub(super) address: u32,
    /// The bytes of one element.
    pub(super) size: u16,
    /// How many elements, if it is an array.
    pub(super) count: Option<u16>,
    pub(super) is_signed: bool,
    pub(super) is_big_endian: bool,
}

impl Program {
    /// Compiles, and prints the diagnostics.
    pub(super) fn build(path: &Path, engine: EngineKind, search: &Search) -> Result<Self> {
        let (bytes, language) = match engine {
            EngineKind::Pe0003 => {
                let source = Source::read(path)?;
                let compiled = crate::pe0003::script::compile(&source)?;
                (compiled.bytes_without_lines().to_vec(), Language::Pe0003(compiled, source))
            }
            EngineKind::Ae => {
                let compiled = crate::ae::source::build(path, search, None)?;
                let mut flash = vec![ERASED; compiled.origin().into()];
                flash.extend(compiled.bytes());
                // The monitor erases what is not sent.
                flash.truncate(
                    flash.iter().rposition(|&byte| byte != ERASED).map_or(0, |last| last + 1),
                );
                (flash, Language::Ae(compiled))
            }
            EngineKind::Vfd => {
                let source = Source::read(path)?;
                let compiled = crate::vfd::source::compile(&source)?;
                (compiled.bytes().to_vec(), Language::Vfd(compiled, source))
            }
            _ => bail!("cannot build for {engine}"),
        };
        Ok(Program { language, bytes, file: path.display().to_string() })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn place(&self, pc: u16) -> Option<Place<'_>> {
        let (source, line) = match &self.language {
            Language::Pe0003(compiled, source) => (source, compiled.line_of(pc)?),
            Language::Vfd(compiled, source) => (source, compiled.line_of(pc)?),
            Language::Ae(compiled) => {
                let (file, line) = (compiled.file_of(pc)?.name(), compiled.line_of(pc)?);
                return Some(Place { file, line, text: compiled.text_of(pc)? });
            }
        };
        Some(Place { file: &self.file, line, text: source.line(line).text() })
    }

    /// The first instruction of a line of the main file, or of the next line that has any.
    pub(super) fn address_of_line(&self, line: u32) -> Option<u16> {
        let places = (0..self.bytes.len() as u16).filter_map(|pc| Some((self.place(pc)?, pc)));
        let later = places.filter(|(place, _)| place.file == self.file && place.line >= line);
        later.min_by_key(|&(place, pc)| (place.line, pc)).map(|(_, pc)| pc)
    }

    /// The address of a label or a subroutine.
    pub(super) fn label(&self, name: &str) -> Option<u16> {
        match &self.language {
            Language::Pe0003(compiled, _) => match compiled.symbol(name)? {
                pe0003::Symbol::Label(pc) => Some(pc),
                _ => None,
            },
            Language::Ae(compiled) => compiled
                .symbol(name)
                .filter(|symbol| {
                    matches!(symbol.kind(), ae::SymbolKind::Sub | ae::SymbolKind::Label)
                })
                .map(ae::Symbol::address),
            Language::Vfd(compiled, _) => match compiled.symbol(name)? {
                vfd::Symbol::Label(address) => address.try_into().ok(),
                _ => None,
            },
        }
    }

    pub(super) fn variable(&self, name: &str) -> Option<Variable> {
        match &self.language {
            Language::Pe0003(compiled, _) => match compiled.symbol(name)? {
                pe0003::Symbol::Variable { address, words } => Some(Variable {
                    address: 2 * u32::from(address),
                    size: 2,
                    count: Some(words).filter(|&words| words > 1),
                    is_signed: false,
                    is_big_endian: false,
                }),
                _ => None,
            },
            Language::Ae(compiled) => {
                let symbol = compiled.symbol(name)?;
                let element = symbol.ty()?;
                Some(Variable {
                    address: symbol.address().into(),
                    size: element.size(),
                    count: symbol.count(),
                    is_signed: element.is_signed(),
                    is_big_endian: true,
                })
            }
            Language::Vfd(compiled, _) => match compiled.symbol(name)? {
                vfd::Symbol::Variable(index) => Some(Variable {
                    address: 4 * u32::from(index),
                    size: 4,
                    count: None,
                    is_signed: false,
                    is_big_endian: false,
                }),
                _ => None,
            },
        }
    }

    /// The variables that the source declares, and that always have a value.
    pub(super) fn variable_names(&self) -> Vec<&str> {
        let names: Vec<&str> = match &self.language {
            Language::Pe0003(compiled, _) => compiled.symbols().map(|(name, _)| name).collect(),
            Language::Vfd(compiled, _) => compiled.symbols().map(|(name, _)| name).collect(),
            Language::Ae(compiled) => {
                let is_global = |symbol: &&ae::Symbol| symbol.kind() == ae::SymbolKind::Global;
                compiled.symbols().filter(is_global).map(ae::Symbol::name).collect()
            }
        };
        names.into_iter().filter(|name| self.variable(name).is_some()).collect()
    }
}
