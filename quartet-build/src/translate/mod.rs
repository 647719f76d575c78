//! Programs as Rust source.
//!
//! Each language describes its instructions as [`Node`]s. `regions` groups those into runs that are
//! entered at the top, and `rust` writes a function for each run.

pub(crate) mod ae;
pub(crate) mod pe0003;
mod regions;
mod rust;
pub(crate) mod vfd;

use std::ops::Range;

use ae_vm::translated::Reach;

/// An instruction, and whatever else its meaning depends on: the depth of AE's stack, or the width
/// of a macro.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Position {
    address: u16,
    context: i8,
}

/// What an instruction does.
#[derive(Default)]
struct Node {
    /// Its disassembly.
    text: String,
    /// Where it lies, if the program can overwrite it.
    bytes: Range<usize>,
    /// What it needs of AE's stack.
    reach: Reach,
    /// Every line that can stop comes before the first that changes anything.
    lines: Vec<Line>,
    flow: Flow,
    /// Where the program arrives from outside because of it, such as a return address.
    entries: Vec<Position>,
}

/// A statement on the engine's machine `m`.
enum Line {
    Do(String),
    /// Binds a name to what is in an `Option`, or else stops before the instruction.
    Let(&'static str, String),
    /// Stops before the instruction unless this is true.
    Require(String),
}

#[derive(Default)]
enum Flow {
    /// The instruction is left to the interpreter.
    #[default]
    Interpreted,
    GoTo(Position),
    Branch {
        condition: String,
        target: Position,
        next: Position,
    },
    /// The lines have set the machine's position.
    Return,
}

impl Flow {
    fn successors(&self) -> Vec<Position> {
        match *self {
            Flow::Interpreted | Flow::Return => Vec::new(),
            Flow::GoTo(next) => vec![next],
            Flow::Branch { target, next, .. } => vec![target, next],
        }
    }
}

/// What differs between the languages.
trait Language {
    /// The name of the engine's crate.
    const ENGINE: &str;
    /// Each module of that crate that generated code may need names from, with those names.
    const IMPORTS: &[(&str, &str)];
    /// Whether a program can overwrite its own instructions.
    const IS_WRITABLE: bool;

    fn node(&self, position: Position) -> Node;

    /// A position as the machine gives it, and as `stop` takes it.
    fn pattern(position: Position) -> String;

    fn stop_at(position: Position) -> String {
        Self::pattern(position)
    }

    /// The type of a position, and that of the machine.
    fn types(&self) -> (&'static str, String);
}

/// The source of `TRANSLATION`, which refers to `IMAGE`.
///
/// It covers what can be reached from `starts`, and from any of `labels` that this leaves out.
fn translate(language: &impl Language, starts: &[Position], labels: &[Position]) -> String {
    rust::write(language, &regions::Graph::new(language, starts, labels))
}
