//! Loads the settings file, and changes it without disturbing what a person wrote there.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use toml_edit::{Document, DocumentMut, Item, TableLike, Value};

use super::{
    Settings, VERSION,
    reader::{Mistake, Section},
};

use crate::replace::replace;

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
    #[error("{}:{line}: {message}", path.display())]
    Mistake { path: PathBuf, line: usize, message: String },
}

impl Settings {
    /// Reads the file at `path`. If there is none, everything is off.
    pub fn load(path: &Path) -> Result<Self, SettingsError> {
        let (mut settings, _) = parse(path, &read(path)?)?;
        settings.mesh.psk_file =
            settings.mesh.psk_file.map(|file| path.parent().unwrap_or(path).join(file));
        Ok(settings)
    }
}

/// A change to one key.
pub(crate) struct Edit {
    /// `None` is the top of the file.
    section: Option<&'static str>,
    key: &'static str,
    /// `None` removes the key.
    value: Option<Value>,
}

impl Edit {
    /// Sets the key at `path`, such as `mode` or `lan.enabled`.
    pub(crate) fn set(path: &'static str, value: impl Into<Value>) -> Self {
        Self { value: Some(value.into()), ..Self::remove(path) }
    }

    pub(crate) fn remove(path: &'static str) -> Self {
        let (section, key) =
            path.split_once('.').map_or((None, path), |(section, key)| (Some(section), key));
        Self { section, key, value: None }
    }

    fn apply(self, document: &mut DocumentMut) {
        let root: &mut dyn TableLike = document.as_table_mut();
        let table = match self.section {
            Some(name) => root
                .entry(&spelling(root, name))
                .or_insert_with(toml_edit::table)
                .as_table_like_mut(),
            None => Some(root),
        };
        // The file has been checked, so each section is a table.
        let Some(table) = table else { return };
        let key = spelling(table, self.key);
        match (self.value, table.get_mut(&key)) {
            (None, _) => drop(table.remove(&key)),
            (Some(mut value), Some(Item::Value(old))) => {
                // A comment after the value stays.
                *value.decor_mut() = old.decor().clone();
                *old = value;
            }
            (Some(value), _) => drop(table.insert(&key, Item::Value(value))),
        }
    }
}

/// Makes `edits` to the file as it now is on disk. A file with a mistake is left alone.
pub(crate) fn save(path: &Path, edits: Vec<Edit>) -> Result<(), SettingsError> {
    let text = read(path)?;
    let (_, mut document) = parse(path, &text)?;
    for edit in [Edit::set("version", VERSION)].into_iter().chain(edits) {
        edit.apply(&mut document);
    }
    replace(path, document.to_string().as_bytes())
        .map_err(|cause| SettingsError::Write { path: path.into(), cause })
}

/// `name` in the letter case that the file uses for it.
fn spelling(table: &dyn TableLike, name: &str) -> String {
    table
        .iter()
        .map(|(key, _)| key)
        .find(|key| key.eq_ignore_ascii_case(name))
        .unwrap_or(name)
        .into()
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
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn parse(path: &Path, text: &str) -> Result<(Settings, DocumentMut), SettingsError> {
    let placed = |Mistake { span, message }| {
        let before = text.bytes().take(span.map_or(0, |span| span.start));
        let line = 1 + before.filter(|byte| *byte == b'\n').count();
        SettingsError::Mistake { path: path.into(), line, message }
    };
    let document = Document::parse(text.to_owned()).map_err(|cause| {
        placed(Mistake { span: cause.span(), message: cause.message().trim().replace('\n', "; ") })
    })?;
    let settings = Section::root(document.as_table()).and_then(Settings::read).map_err(placed)?;
    Ok((settings, document.into_mut()))
}
