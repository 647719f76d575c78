//! The files that an AE program includes.

use std::path::{Path, PathBuf};

use ae_vm::compiler::{Includes, SourceFile};

use crate::Report;

pub(crate) struct Folders<'a> {
    pub(crate) searched: &'a [PathBuf],
    pub(crate) report: &'a mut Report,
}

impl Includes for Folders<'_> {
    fn open(&mut self, name: &str, from: &str) -> Result<Option<SourceFile>, String> {
        let name = name.replace('\\', "/");
        let searched = self.searched.iter().map(PathBuf::as_path);
        let mut paths =
            Path::new(from).parent().into_iter().chain(searched).map(|it| it.join(&name));
        let Some(path) = paths.find(|path| path.is_file()) else { return Ok(None) };
        // A file is included once, so it needs the same name however it is reached.
        let path = path.canonicalize().unwrap_or(path);
        Ok(Some(SourceFile::new(&path.display().to_string(), &self.report.read(&path)?)))
    }
}
