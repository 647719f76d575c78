use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use zerocopy::little_endian::{U16, U32};
use zerocopy::{FromBytes, Immutable, IntoBytes};

use super::EngineKind;

const MAGIC: [u8; 4] = *b"QSCP";
/// Takes the place of [`MAGIC`] in the record of a spare copy.
const SPARE_MAGIC: [u8; 4] = *b"QBAK";
const VERSION: u8 = 1;
/// Without a table, since it runs once for each reset.
const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// Twelve bytes near the end of the EEPROM, which say what program lies at its start.
///
/// It is written first. Its checksum then fails until the last byte of the program is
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

/// The label of a spare copy. It lies where a long program might, so it has a checksum of its own.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct Record {
    label: Layout,
    checksum: U32,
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

    pub(super) const RECORD_LEN: usize = size_of::<Record>();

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

    /// Whether these bytes were a label, and one byte of its magic has gone wrong. An `FF` over the
    /// first byte is how a host takes a label away.
    pub(super) fn is_damaged(bytes: [u8; Self::LEN]) -> bool {
        let mut wrong = bytes.iter().zip(MAGIC).filter(|&(&found, right)| found != right);
        bytes[0] != 0xFF && wrong.next().is_some() && wrong.next().is_none()
    }

    pub(super) fn to_record(self) -> [u8; Self::RECORD_LEN] {
        let mut label = self.0;
        label.description.magic = SPARE_MAGIC;
        let checksum = label.description.checksum(label.checksum.as_bytes()).into();
        zerocopy::transmute!(Record { label, checksum })
    }

    pub(super) fn from_record(bytes: [u8; Self::RECORD_LEN]) -> Option<Self> {
        let Record { mut label, .. } = zerocopy::transmute!(bytes);
        label.description.magic = MAGIC;
        Some(Label(label)).filter(|label| label.to_record() == bytes)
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
