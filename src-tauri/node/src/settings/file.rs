//! Loads the settings file, and changes it without disturbing what a person wrote there.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
};

use toml_edit::{Document, DocumentMut};

use super::{
    Edit, Settings, VERSION, environment,
    reader::{ParseError, Section},
};

use crate::{names, replace::replace};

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

impl Settings {
    /// Reads the file at `path`. If there is none, everything is off. Then the environment
    /// has its say.
    pub fn load(path: &Path) -> Result<Self, SettingsError> {
        let (settings, mut document) = parse(path, &read(path)?)?;
        let variables = environment::variables();
        if variables.is_empty() {
            return Ok(settings);
        }
        for (name, value) in &variables {
            let misfit = || SettingsError::Environment {
                names: name.clone(),
                message: "it names no setting".into(),
            };
            environment::apply(&mut document, name, value).ok_or_else(misfit)?;
        }
        let root = Section::root(document.as_table(), path.parent().unwrap_or(path));
        root.and_then(Settings::read).map_err(|ParseError { message, .. }| {
            let names: Vec<_> = variables.into_iter().map(|(name, _)| name).collect();
            SettingsError::Environment { names: names.join(", "), message }
        })
    }
}

/// Renames a settings file that cannot be used, and gives its new name.
pub fn set_aside(path: &Path) -> Result<PathBuf, SettingsError> {
    let refused = |cause| SettingsError::Write { path: path.into(), cause };
    if read(path).and_then(|text| parse(path, &text)).is_ok() {
        return Err(refused(io::Error::other("nothing is wrong with it, so it stays")));
    }
    let kept = names::for_damaged(path);
    std::fs::rename(path, &kept).map(|()| kept).map_err(refused)
}

/// Makes `edits` to the file as it now is on disk. A file with a error is left alone.
pub(crate) fn save(path: &Path, edits: Vec<Edit>) -> Result<(), SettingsError> {
    let text = read(path)?;
    let (_, mut document) = parse(path, &text)?;
    for edit in [Edit::set("version", VERSION)].into_iter().chain(edits) {
        edit.apply(&mut document);
    }
    replace(path, document.to_string().as_bytes())
        .map_err(|cause| SettingsError::Write { path: path.into(), cause })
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

fn parse(path: &Path, text: &str) -> Result<(Settings, DocumentMut), SettingsError> {
    let placed = |ParseError { span, message }| {
        let before = text.bytes().take(span.map_or(0, |span| span.start));
        let line = 1 + before.filter(|byte| *byte == b'\n').count();
        SettingsError::Mistake { path: path.into(), line, message }
    };
    let document = Document::parse(text.to_owned()).map_err(|cause| {
        placed(ParseError {
            span: cause.span(),
            message: cause.message().trim().replace('\n', "; "),
        })
    })?;
    let settings = Section::root(document.as_table(), path.parent().unwrap_or(path))
        .and_then(Settings::read)
        .map_err(placed)?;
    Ok((settings, document.into_mut()))
}
