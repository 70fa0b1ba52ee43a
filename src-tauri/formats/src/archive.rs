//! Zips, unpacked into memory within bounds. No name in one is ever used as a path.

use std::io::{Cursor, Read, Write};

use picket_cot::Tag;
use zip::{ZipArchive, ZipWriter, result::ZipError, write::SimpleFileOptions};

/// Where a TAK package lists its files.
pub const MANIFEST: &str = "MANIFEST/manifest.xml";

const MEGABYTE: u64 = 1024 * 1024;

/// Maximum nesting of zips.
const MAX_DEPTH: usize = 3;

/// One file, by itself or from a zip.
#[derive(Clone, PartialEq, Eq)]
pub struct File {
    /// Its name. In a zip that includes its folders, and the name of any zip around it.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

/// How much a zip may hold, with all the zips inside it.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Unpacked size.
    pub megabytes: u64,
    /// Entries.
    pub files: usize,
}

/// Why a zip was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[expect(missing_docs, reason = "each message explains its variant")]
pub enum Error {
    #[error("the zip is damaged; download or copy it again")]
    Damaged,
    #[error(
        "the zip is packed in a way that Picket cannot read; unpack it, and import what is inside"
    )]
    Unsupported,
    #[error("the zip has a password; unpack it, and import what is inside")]
    Encrypted,
    #[error("the zip unpacks to more than the limit of {0} MB")]
    TooLarge(u64),
    #[error("the zip has more than the limit of {0} files")]
    TooManyFiles(usize),
    #[error("zips are nested more than {MAX_DEPTH} deep")]
    TooDeep,
}

impl File {
    /// Its name without folders.
    pub fn base_name(&self) -> &str {
        base_name(&self.name)
    }

    /// Whether it begins as a zip does.
    pub fn is_zip(&self) -> bool {
        self.bytes.starts_with(b"PK\x03\x04") || self.bytes.starts_with(b"PK\x05\x06")
    }
}

/// The last part of a path from any system.
pub fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path).trim()
}

/// Every file in the zip, and in the zips inside it.
pub fn unpack(zip: &[u8], limits: Limits) -> Result<Vec<File>, Error> {
    let mut unpacker = Unpacker { limits, entries: 0, bytes: 0, files: Vec::new() };
    unpacker.unpack(zip, "", 1).map(|()| unpacker.files)
}

/// A zip of `files`.
pub fn pack<'a>(files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Result<Vec<u8>, Error> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        zip.start_file(name, SimpleFileOptions::default())?;
        zip.write_all(bytes).map_err(ZipError::Io)?;
    }
    Ok(zip.finish()?.into_inner())
}

/// The list that makes a zip of `entries` a TAK package.
pub fn manifest<'a>(uid: &str, name: &str, entries: impl Iterator<Item = &'a str>) -> String {
    let parameter = |(name, value)| Tag::new("Parameter").set("name", name).set("value", value);
    let parameters = [("uid", uid), ("name", name), ("onReceiveImport", "true")].map(parameter);
    let content = |entry| Tag::new("Content").set("ignore", false).set("zipEntry", entry);
    Tag::new("MissionPackageManifest")
        .set("version", 2)
        .child(Tag::new("Configuration").children(parameters))
        .child(Tag::new("Contents").children(entries.map(content)))
        .to_string()
}

struct Unpacker {
    limits: Limits,
    entries: usize,
    bytes: u64,
    files: Vec<File>,
}

impl Unpacker {
    fn unpack(&mut self, zip: &[u8], prefix: &str, depth: usize) -> Result<(), Error> {
        let mut zip = ZipArchive::new(Cursor::new(zip))?;
        self.entries += zip.len();
        if self.entries > self.limits.files {
            return Err(Error::TooManyFiles(self.limits.files));
        } else if depth > MAX_DEPTH {
            return Err(Error::TooDeep);
        }
        for index in 0..zip.len() {
            let entry = zip.by_index(index)?;
            let name = String::from_utf8_lossy(entry.name_raw()).replace('\\', "/");
            // A Mac adds a hidden twin of every file.
            if entry.is_dir() || name.contains("__MACOSX/") || base_name(&name).starts_with('.') {
                continue;
            }
            // The declared size of an entry is not trusted.
            let room = self.limits.megabytes * MEGABYTE - self.bytes;
            let mut file = File { name: format!("{prefix}{name}"), bytes: Vec::new() };
            let length = entry.take(room + 1).read_to_end(&mut file.bytes).map_err(ZipError::Io)?;
            if length as u64 > room {
                return Err(Error::TooLarge(self.limits.megabytes));
            }
            self.bytes += length as u64;
            // Office documents are zips too. A damaged one must not fail the whole import.
            let is_named_so =
                [".zip", ".kmz", ".dpk"].iter().any(|end| name.to_ascii_lowercase().ends_with(end));
            if file.is_zip() && (is_named_so || ZipArchive::new(Cursor::new(&file.bytes)).is_ok()) {
                self.unpack(&file.bytes, &format!("{}/", file.name), depth + 1)?;
            } else {
                self.files.push(file);
            }
        }
        Ok(())
    }
}

impl From<ZipError> for Error {
    fn from(cause: ZipError) -> Self {
        match cause {
            ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => Self::Encrypted,
            ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
                Self::Unsupported
            }
            _ => Self::Damaged,
        }
    }
}
