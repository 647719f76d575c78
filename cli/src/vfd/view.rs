//! The screen, drawn live on stderr in Braille characters.
//!
//! The picture hangs below the terminal's cursor, so other output carries on above it.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use super::picture::{Picture, glow};
use crate::common::output::Stdout;

const FRAME: Duration = Duration::from_millis(30);
const BRAILLE: u32 = 0x2800;
/// The dots of a Braille character, from its lowest bit up.
const BRAILLE_DOTS: [(u16, u16); 8] =
    [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];

const ERASE_BELOW: &str = "\x1B[J";
const ERASE_RIGHT: &str = "\x1B[K";
const SAVE_CURSOR: &str = "\x1B7";
const RESTORE_CURSOR: &str = "\x1B8";
/// Moves down in the same column, scrolling if need be.
const INDEX: &str = "\x1BD";

pub(super) struct View {
    shown: Option<Picture>,
    looked: Instant,
    has_colour: bool,
}

impl View {
    /// A view, if stderr is a terminal that can show one.
    pub(super) fn open() -> Option<Self> {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let has_colour =
            anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
        let view = View { shown: None, looked: Instant::now(), has_colour };
        (io::stderr().is_terminal() && !is_dumb).then_some(view)
    }

    pub(super) fn is_due(&self) -> bool {
        self.looked.elapsed() >= FRAME
    }

    pub(super) fn show(&mut self, picture: Picture) {
        self.looked = Instant::now();
        if self.shown.as_ref() != Some(&picture) {
            let lines = self.lines(&picture, terminal_size());
            let room = format!("{}\x1B[{}A", INDEX.repeat(lines.len()), lines.len());
            let body = lines.join(&format!("{ERASE_RIGHT}\r\n"));
            write(&format!("{room}{SAVE_CURSOR}\r\n{body}{ERASE_BELOW}{RESTORE_CURSOR}"));
            self.shown = Some(picture);
        }
    }

    /// Makes way for other output.
    pub(super) fn hide(&mut self) {
        if self.shown.take().is_some() {
            write(ERASE_BELOW);
        }
    }

    /// Leaves a last picture above the cursor.
    pub(super) fn close(mut self, picture: &Picture) {
        self.hide();
        let (columns, _) = terminal_size();
        write(&format!("\n{}\n", self.lines(picture, (columns, u16::MAX)).join("\n")));
    }

    /// As much of the picture as fits, in a frame.
    fn lines(&self, picture: &Picture, (columns, rows): (u16, u16)) -> Vec<String> {
        let (full_width, full_height) = (picture.width / 2, picture.height / 4);
        let width = full_width.min(columns.saturating_sub(3));
        let height = full_height.min(rows.saturating_sub(3));
        let [red, green, blue] = glow(picture.brightness_eighths);
        let colour = format!("\x1B[38;2;{red};{green};{blue};48;2;4;10;12m");
        let (colour, plain) = if self.has_colour { (colour.as_str(), "\x1B[0m") } else { ("", "") };
        let line = |row| {
            let cells: String = (0..width).map(|column| braille(picture, column, row)).collect();
            format!("│{colour}{cells}{plain}│")
        };
        let caption = if (width, height) == (full_width, full_height) {
            String::new()
        } else {
            format!(" cut off: the terminal needs {} by {} ", full_width + 3, full_height + 3)
        };
        let edge = |caption: &str| format!("{caption:─^0$.0$}", usize::from(width));
        let (top, bottom) = (format!("┌{}┐", edge("")), format!("└{}┘", edge(&caption)));
        [top].into_iter().chain((0..height).map(line)).chain([bottom]).collect()
    }
}

fn braille(picture: &Picture, column: u16, row: u16) -> char {
    let is_lit = |&(x, y): &(u16, u16)| picture.is_lit(column * 2 + x, row * 4 + y);
    let bits = BRAILLE_DOTS.iter().rev().fold(0, |bits, dot| bits << 1 | u32::from(is_lit(dot)));
    char::from_u32(BRAILLE + bits).unwrap_or(' ')
}

fn write(text: &str) {
    // A failed stdout is reported by the last flush, and a lost terminal stops nothing.
    let _ = Stdout.flush();
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Columns and rows.
fn terminal_size() -> (u16, u16) {
    #[cfg(unix)]
    if let Ok(size) = rustix::termios::tcgetwinsize(io::stderr())
        && size.ws_col > 0
    {
        return (size.ws_col, size.ws_row);
    }
    (80, 24)
}
