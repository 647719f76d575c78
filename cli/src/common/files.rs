//! Reading and writing files, with errors that name them.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The largest source, image or device file that is read whole.
const LARGEST_FILE: u64 = 16 << 20;

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(LARGEST_FILE + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(bytes.len() as u64 <= LARGEST_FILE, "{} is larger than 16 MiB", path.display());
    Ok(bytes)
}

/// Reads text in any encoding and with any line end.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    decode(path, &read(path)?)
}

/// Decodes the bytes that were read from `path`.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<String> {
    hal_adapters::text::decode(bytes).with_context(|| format!("cannot read {}", path.display()))
}

/// Whether the name ends in `.extension`, in any case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// Refuses to let an output take the place of the input.
pub(crate) fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    let is_same = fs::canonicalize(input).is_ok_and(|it| fs::canonicalize(output).ok() == Some(it));
    ensure!(!is_same, "{} is the input; name another file for the output", output.display());
    Ok(())
}

/// Writes a file whole or not at all, even if the process is killed.
pub(crate) fn replace(path: &Path, contents: &[u8]) -> Result<()> {
    replace_atomically(path, contents).with_context(|| format!("cannot write {}", path.display()))
}

fn replace_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        // A device or a pipe is written to, not replaced.
        return fs::write(path, contents);
    }
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
    }
    // Through a symbolic link, the file it leads to is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    draft.as_file_mut().write_all(contents)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target)?;
    Ok(())
}

/// A buffered file that grows during a run. Flush it at the end, to hear of a full disk.
#[derive(Debug)]
pub(crate) struct LogFile {
    path: PathBuf,
    file: BufWriter<File>,
}

impl LogFile {
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        let file = File::create(path).map_err(|error| explain(path, &error))?;
        Ok(LogFile { path: path.to_owned(), file: BufWriter::new(file) })
    }
}

impl Write for LogFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(|error| explain(&self.path, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(|error| explain(&self.path, &error))
    }
}

fn explain(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
