use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::EngineKind;

const MAGIC: [u8; 4] = *b"QSCP";
const VERSION: u8 = 1;
/// Without a table, since it runs once for each reset.
const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// Twelve bytes near the end of the EEPROM, which say what program lies at its start.
///
/// A host writes the label first. Its checksum then fails until the last byte of the program is
/// there, so half an upload never runs.
///
/// ```
/// use hal_adapters::monitor::{EngineKind, Label};
///
/// let label = Label::new(EngineKind::Vfd, b"program").unwrap();
/// assert_eq!(Label::from_bytes(label.to_bytes()), Some(label));
/// assert!(label.matches(b"program") && !label.matches(b"progra\xFF"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(Layout);

#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Layout {
    description: Description,
    /// Of the description, then the program.
    checksum: U32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Description {
    magic: [u8; 4],
    version: u8,
    engine: u8,
    program_len: U16,
}

impl Description {
    fn checksum(self, program: &[u8]) -> u32 {
        let crc = CRC;
        let mut digest = crc.digest();
        digest.update(self.as_bytes());
        digest.update(program);
        digest.finalize()
    }
}

impl Label {
    /// Where it lies: in the last 16 bytes of a 24LC256, and so of any smaller part.
    pub const ADDRESS: u16 = 0x7FF0;
    /// Its size in bytes.
    pub const LEN: usize = size_of::<Layout>();

    /// The label of a program, unless that would reach the label's own place.
    pub fn new(engine: EngineKind, program: &[u8]) -> Option<Self> {
        let program_len = u16::try_from(program.len()).ok().filter(|&len| len <= Self::ADDRESS)?;
        let (engine, program_len) = (engine as u8, program_len.into());
        let description = Description { magic: MAGIC, version: VERSION, engine, program_len };
        Some(Label(Layout { description, checksum: description.checksum(program).into() }))
    }

    /// The label in these bytes, if they begin as one does.
    pub fn from_bytes(bytes: [u8; Self::LEN]) -> Option<Self> {
        let layout: Layout = zerocopy::transmute!(bytes);
        (layout.description.magic == MAGIC).then_some(Label(layout))
    }

    /// As it is stored.
    pub fn to_bytes(self) -> [u8; Self::LEN] {
        zerocopy::transmute!(self.0)
    }

    /// The engine that the program is for. `None` if this version knows no such label or engine.
    pub fn engine(self) -> Option<EngineKind> {
        let Description { version, engine, .. } = self.0.description;
        EngineKind::from_number(engine).filter(|_| version == VERSION)
    }

    /// The length of the program.
    pub fn program_len(self) -> usize {
        self.0.description.program_len.into()
    }

    /// Whether this is the program that it was made for.
    pub fn matches(self, program: &[u8]) -> bool {
        self.0.description.checksum(program) == self.0.checksum.get()
    }
}
