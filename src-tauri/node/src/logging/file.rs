//! The log's two files. When the newer is full, it takes the place of the older.

use std::{
    fs::{self, File, OpenOptions},
    io::{self, Read, Write},
    path::{Path, PathBuf},
};

use crate::names::{EARLIER_LOG, LOG};

/// Of each file, and of one entry.
const MAX_BYTES: u64 = 1024 * 1024;
const MAX_ENTRY_CHARACTERS: usize = 2000;

pub(super) struct LogFile {
    folder: PathBuf,
}

impl LogFile {
    pub(super) fn new(folder: &Path) -> Self {
        // Without it nothing is kept, and the node says why.
        let _ = crate::create_private_folder(folder);
        Self { folder: folder.into() }
    }

    pub(super) fn is_in(&self, folder: &Path) -> bool {
        self.folder == folder
    }

    /// The file is opened for each entry. Entries are few, and another program may rotate it.
    pub(super) fn append(&self, entry: &[u8]) -> io::Result<()> {
        // An entry may quote the network, which must not be able to add a line.
        let text = String::from_utf8_lossy(entry);
        let characters = text.trim_end().chars().take(MAX_ENTRY_CHARACTERS);
        let line: String =
            characters.map(|it| if it.is_control() { ' ' } else { it }).chain(['\n']).collect();

        let path = self.folder.join(LOG);
        if fs::metadata(&path).is_ok_and(|file| file.len() + line.len() as u64 > MAX_BYTES) {
            fs::rename(&path, self.folder.join(EARLIER_LOG))?;
        }
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        options.create(true).append(true).open(path)?.write_all(line.as_bytes())
    }
}

/// All that is kept in `folder`, oldest first.
pub(crate) fn read(folder: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    for name in [EARLIER_LOG, LOG] {
        match File::open(folder.join(name)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {}
            file => _ = file?.take(MAX_BYTES).read_to_end(&mut bytes)?,
        }
    }
    Ok(String::from_utf8_lossy(&bytes).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_latest_entries_are_kept_whole_and_in_order_within_the_limit() {
        let folder = tempfile::tempdir().unwrap();
        let file = LogFile::new(folder.path());
        for number in 0..2000 {
            let entry = format!("{number} a\nforged line\x1b[2J {}\n", "x".repeat(3000));
            file.append(entry.as_bytes()).unwrap();
        }
        let text = read(folder.path()).unwrap();
        assert!((MAX_BYTES..=2 * MAX_BYTES).contains(&(text.len() as u64)));
        let numbers: Vec<u32> =
            text.lines().map(|line| line.split(' ').next().unwrap().parse().unwrap()).collect();
        assert_eq!(numbers, Vec::from_iter(numbers[0]..2000));
        assert!(!text.contains('\x1b'));
    }
}
