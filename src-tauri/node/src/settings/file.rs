//! Loads the settings file, and changes it without disturbing what a person wrote there.

use std::{
    cell::RefCell,
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use picket_system::files::replace;
use toml_edit::{Document, DocumentMut, TableLike};

use super::{
    Edit, environment,
    keys::{Keys, Kind},
    reader::{BACKSLASHES, ParseError, Section},
};
use crate::{
    api::{Failure, FailureCode},
    names,
};

/// The newest layout of the file that this program reads. A file without `version` has the first.
const VERSION: i64 = 1;

/// Hundreds of times any real file.
const MAX_BYTES: u64 = 1024 * 1024;

/// Why the settings file cannot be used.
#[derive(Debug, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum SettingsError {
    #[error("cannot read {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{} is damaged; restore it from a copy, or rename it to start with new settings", path.display())]
    Damaged { path: PathBuf },
    #[error("{}:{line}: {message}", path.display())]
    Mistake { path: PathBuf, line: usize, message: String },
    #[error("in the environment ({names}): {message}")]
    Environment { names: String, message: String },
}

impl From<SettingsError> for Failure {
    fn from(cause: SettingsError) -> Self {
        Self::new(FailureCode::Settings, cause)
    }
}

/// Reads some settings, only to check them.
pub(crate) type Check = fn(&Section<'_>) -> Result<(), ParseError>;

/// All that a settings file may hold.
#[derive(Clone, Debug)]
pub(crate) struct Schema(Arc<(Vec<Check>, Keys)>);

/// A valid settings file, with the environment's settings over it.
#[derive(Clone, Debug)]
pub(crate) struct SettingsFile {
    path: PathBuf,
    schema: Schema,
    document: DocumentMut,
}

impl Schema {
    pub(crate) fn new(checks: Vec<Check>) -> Self {
        let keys = RefCell::default();
        for check in [check_version as Check].iter().chain(&checks) {
            // An empty file is valid.
            let _ = check(&Section::learning(&keys));
        }
        Self(Arc::new((checks, keys.into_inner())))
    }

    /// Reads the file at `path`. If there is none, everything is off.
    pub(crate) fn load(&self, path: &Path) -> Result<SettingsFile, SettingsError> {
        let mut document = self.parse(path)?;
        let variables = environment::variables();
        for (name, value) in &variables {
            let misfit = || SettingsError::Environment {
                names: name.clone(),
                message: "it names no setting".into(),
            };
            environment::apply(&mut document, name, value).ok_or_else(misfit)?;
        }
        self.check(document.as_table(), path).map_err(|error| {
            let names: Vec<_> = variables.into_iter().map(|(name, _)| name).collect();
            SettingsError::Environment { names: names.join(", "), message: error.to_string() }
        })?;
        Ok(SettingsFile { path: path.into(), schema: self.clone(), document })
    }

    /// The settings that apply when there is no file.
    pub(crate) fn defaults(&self) -> SettingsFile {
        SettingsFile { path: PathBuf::new(), schema: self.clone(), document: DocumentMut::new() }
    }

    /// Makes `edits` to the file as it now is on disk. A file with an error is left alone.
    pub(crate) fn save(&self, path: &Path, edits: Vec<Edit>) -> Result<(), SettingsError> {
        let mut document = self.parse(path)?;
        let version =
            Edit::Set { section: None, key: "version".into(), value: Some(VERSION.into()) };
        for edit in [version].into_iter().chain(edits) {
            edit.apply(&mut document);
        }
        replace(path, document.to_string().as_bytes())
            .map_err(|cause| SettingsError::Write { path: path.into(), cause })
    }

    /// Renames a settings file that cannot be used, and gives its new name.
    pub(crate) fn set_aside(&self, path: &Path) -> Result<PathBuf, SettingsError> {
        let refused = |cause| SettingsError::Write { path: path.into(), cause };
        if self.parse(path).is_ok() {
            return Err(refused(io::Error::other("nothing is wrong with it, so it stays")));
        }
        let kept = names::for_damaged(path);
        picket_system::files::rename(path, &kept).map(|()| kept).map_err(refused)
    }

    fn parse(&self, path: &Path) -> Result<DocumentMut, SettingsError> {
        let text = read(path)?;
        let placed = |error: ParseError| {
            let before = text.bytes().take(error.span.as_ref().map_or(0, |span| span.start));
            let line = 1 + before.filter(|byte| *byte == b'\n').count();
            SettingsError::Mistake { path: path.into(), line, message: error.to_string() }
        };
        let document = Document::parse(text.clone()).map_err(|cause| {
            let is_escape = ["escape", "unicode", "hexadecimal"]
                .iter()
                .any(|word| cause.message().contains(word));
            let message = if is_escape {
                BACKSLASHES.into()
            } else {
                cause.message().trim().replace('\n', "; ")
            };
            placed(ParseError::at(cause.span(), message))
        })?;
        self.check(document.as_table(), path).map_err(placed)?;
        Ok(document.into_mut())
    }

    /// The version is checked first, since a newer file has other keys.
    fn check(&self, table: &dyn TableLike, path: &Path) -> Result<(), ParseError> {
        let ((checks, keys), root) = (&*self.0, Section::root(table, folder_of(path)));
        check_version(&root)?;
        if let Some((span, reason)) = keys.find_stray(table) {
            return Err(ParseError::at(span, reason));
        }
        checks.iter().try_for_each(|check| check(&root))
    }
}

impl SettingsFile {
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Runs one of the readers in its schema. The file is valid, so that gives no error.
    pub(crate) fn read<T>(
        &self,
        reader: impl FnOnce(&Section<'_>) -> Result<T, ParseError>,
    ) -> Result<T, SettingsError> {
        reader(&Section::root(self.document.as_table(), folder_of(&self.path))).map_err(|error| {
            SettingsError::Mistake { path: self.path.clone(), line: 1, message: error.to_string() }
        })
    }

    /// The edits that make `changes`, which is JSON in the layout of the file.
    pub(crate) fn edits_for(&self, changes: &serde_json::Value) -> Result<Vec<Edit>, ParseError> {
        Edit::all_for(changes, &self.schema.0.1)
    }

    /// Makes `edits` in memory, unless one is not valid.
    pub(crate) fn change(&mut self, edits: &[Edit]) -> Result<(), ParseError> {
        let mut document = self.document.clone();
        edits.iter().cloned().for_each(|edit| _ = edit.apply(&mut document));
        self.schema.check(document.as_table(), &self.path)?;
        self.document = document;
        Ok(())
    }

    pub(crate) fn save(&self, edits: Vec<Edit>) -> Result<(), SettingsError> {
        self.schema.save(&self.path, edits)
    }

    /// The files that it names: those with the mission key, and the others.
    pub(crate) fn named_files(&self) -> [Vec<PathBuf>; 2] {
        [Kind::SecretPath, Kind::Path].map(|kind| {
            let paths = self.schema.0.1.paths(self.document.as_table(), kind);
            paths.into_iter().map(|path| folder_of(&self.path).join(path)).collect()
        })
    }
}

fn check_version(root: &Section<'_>) -> Result<(), ParseError> {
    match root.integer("version", 1..=i64::MAX) {
        Ok(None | Some(..=VERSION)) => Ok(()),
        Ok(Some(_)) => {
            Err(root.error_in("version", "a newer Picket wrote this file; update Picket"))
        }
        Err(_) => Err(root.error_in("version", format!("expected {VERSION}"))),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn read(path: &Path) -> Result<String, SettingsError> {
    let unreadable = |cause| SettingsError::Read { path: path.into(), cause };
    let mut bytes = Vec::new();
    match File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(unreadable(cause)),
        Ok(length) if length as u64 > MAX_BYTES => {
            return Err(unreadable(io::Error::other("it is over 1 MB")));
        }
        _ => {}
    }
    let text =
        picket_cot::text::decode(&bytes).map_err(|cause| unreadable(io::Error::other(cause)))?;
    // A power cut can leave zeros where the text should be.
    if text.contains('\0') {
        return Err(SettingsError::Damaged { path: path.into() });
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}
