//! Everything that watches the screen: the live view and the `--screen` files.

use std::path::PathBuf;

use anyhow::Result;
use vfd_macro::module::Screen;

use super::animation::Animation;
use super::picture::Picture;
use super::view::View;
use crate::common::files::{self, OutputFile};

/// A GIF loops, so a run that came to an end shows its result for this long.
const HOLD_US: u64 = 1_000_000;

/// The value of `--screen`.
#[derive(Clone, Debug)]
pub(super) struct ScreenFile {
    path: PathBuf,
    format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    Pbm,
    Png,
    Gif,
}

impl ScreenFile {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let path = PathBuf::from(text);
        let formats = [("pbm", Format::Pbm), ("png", Format::Png), ("gif", Format::Gif)];
        let found =
            formats.into_iter().find(|(extension, _)| files::has_extension(&path, extension));
        let (_, format) = found.ok_or("the name must end in .pbm, .png or .gif")?;
        Ok(ScreenFile { path, format })
    }
}

pub(super) struct Watchers {
    files: Vec<(OutputFile, Format)>,
    animation: Option<Animation>,
    view: Option<View>,
}

impl Watchers {
    pub(super) fn new(
        files: &[ScreenFile],
        view: Option<View>,
        first: &Screen<'_>,
    ) -> Result<Self> {
        let is_animated = files.iter().any(|file| file.format == Format::Gif);
        let animation = is_animated.then(|| Animation::new(Picture::of(first))).transpose()?;
        let reserve = |file: &ScreenFile| Ok((OutputFile::reserve(&file.path)?, file.format));
        let files = files.iter().map(reserve).collect::<Result<_>>()?;
        Ok(Watchers { files, animation, view })
    }

    /// Whether every frame counts.
    pub(super) fn is_recording(&self) -> bool {
        self.animation.is_some()
    }

    pub(super) fn look(&mut self, now_us: u64, screen: &Screen<'_>) -> Result<()> {
        if let Some(view) = self.view.as_mut().filter(|view| view.is_due()) {
            view.show(Picture::of(screen));
        }
        self.animation.as_mut().map_or(Ok(()), |it| it.record(now_us, Picture::of(screen)))
    }

    /// Clears the terminal for other output.
    pub(super) fn make_way(&mut self) {
        self.view.iter_mut().for_each(View::hide);
    }

    /// Writes every file that can be written.
    pub(super) fn finish(
        &mut self,
        now_us: u64,
        screen: &Screen<'_>,
        has_ended: bool,
    ) -> Result<()> {
        let picture = Picture::of(screen);
        self.view.take().into_iter().for_each(|view| view.close(&picture));
        let hold_us = if has_ended { HOLD_US } else { 1 };
        let gif = self.animation.take().map(|it| it.finish(now_us, hold_us)).transpose()?;
        let write = |(file, format): &(OutputFile, Format)| match format {
            Format::Pbm => file.replace(&picture.to_pbm()),
            Format::Png => file.replace(&picture.to_png()?),
            Format::Gif => file.replace(gif.as_deref().unwrap_or_default()),
        };
        self.files.iter().map(write).fold(Ok(()), Result::and)
    }
}
