//! Private files, and changes to files that another program may have open.

use std::{
    fs::{self, DirBuilder, OpenOptions},
    io::{self, Write},
    path::Path,
    thread::sleep,
    time::{Duration, Instant},
};

#[cfg(windows)]
use crate::windows::access::{copy_access, restrict_to_owner};

/// Virus scanners and indexers open each new file for a moment. Windows then refuses to replace,
/// rename or remove it, so that is tried for this long.
const BUSY_LIMIT: Duration = Duration::from_secs(5);
const BUSY_PAUSE: Duration = Duration::from_millis(20);

/// After this, a file that cannot be replaced is written over, if its reader allows that.
const OVERWRITE_AFTER: Duration = Duration::from_secs(1);

/// Makes `folder` and any missing above it, for their owner alone.
pub fn create_private_folder(folder: &Path) -> io::Result<()> {
    let missing: Vec<_> = folder.ancestors().take_while(|folder| !folder.is_dir()).collect();
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    for folder in missing.into_iter().rev() {
        builder.recursive(true).create(folder)?;
        #[cfg(windows)]
        restrict_to_owner(folder)?;
    }
    Ok(())
}

/// Writes a file so that a crash leaves either the old one or the new. It keeps its permissions,
/// and a new file is its owner's alone.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write(path, bytes, path.exists())
}

/// The same, but the file is its owner's alone, whatever it was before.
pub fn replace_secret(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write(path, bytes, false)
}

/// Renames a file, and waits a little if it is in use.
pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    retry_while_busy(|_| fs::rename(from, to))
}

/// Removes a file, or a folder with all that is in it, and waits a little if it is in use.
pub fn remove(path: &Path) -> io::Result<()> {
    retry_while_busy(
        |_| if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) },
    )
}

/// Goes through any symbolic link.
fn write(path: &Path, bytes: &[u8], keeps_access: bool) -> io::Result<()> {
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    if keeps_access { copy_access(&path, draft.path()) } else { restrict_to_owner(draft.path()) }?;
    draft.write_all(bytes)?;
    draft.as_file().sync_all()?;
    let mut draft = Some(draft.into_temp_path());
    retry_while_busy(|waited| {
        let Some(Err(refused)) = draft.take().map(|draft| draft.persist(&path)) else {
            return Ok(());
        };
        draft = Some(refused.path);
        if waited < OVERWRITE_AFTER {
            Err(refused.error)
        } else {
            overwrite(&path, bytes, keeps_access)
        }
    })
}

/// A crash during this can damage the file, but otherwise a revoked token would stay valid.
fn overwrite(path: &Path, bytes: &[u8], keeps_access: bool) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    if !keeps_access {
        restrict_to_owner(path)?;
    }
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// `attempt` is told how long it has been tried.
fn retry_while_busy(mut attempt: impl FnMut(Duration) -> io::Result<()>) -> io::Result<()> {
    let began = Instant::now();
    loop {
        match attempt(began.elapsed()) {
            Err(cause) if is_busy(&cause) && began.elapsed() < BUSY_LIMIT => sleep(BUSY_PAUSE),
            Err(cause) if is_busy(&cause) => {
                let why = "another program has it open, or it is read-only; \
                    close that program, and try again";
                return Err(io::Error::new(io::ErrorKind::ResourceBusy, why));
            }
            outcome => return outcome,
        }
    }
}

fn is_busy(cause: &io::Error) -> bool {
    /// Access denied, sharing violation, lock violation, and a mapped file.
    const CODES: [i32; 4] = [5, 32, 33, 1224];
    cfg!(windows) && cause.raw_os_error().is_some_and(|code| CODES.contains(&code))
}

#[cfg(unix)]
fn copy_access(from: &Path, to: &Path) -> io::Result<()> {
    fs::set_permissions(to, fs::metadata(from)?.permissions())
}

/// A new temporary file already is its owner's alone, and no file is ever written over.
#[cfg(unix)]
fn restrict_to_owner(_: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(test)]
#[cfg(windows)]
mod tests {
    use std::{fs::File, os::windows::fs::OpenOptionsExt, path::PathBuf};

    use super::*;

    const SHARE_READ: u32 = 1;
    const SHARE_WRITE: u32 = 2;

    fn held_file(sharing: u32) -> (tempfile::TempDir, PathBuf, File) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tokens.json");
        replace(&path, b"the old text").unwrap();
        let holder = OpenOptions::new().read(true).share_mode(sharing).open(&path).unwrap();
        (folder, path, holder)
    }

    fn release_soon(holder: File) {
        std::thread::spawn(move || {
            sleep(Duration::from_millis(300));
            drop(holder)
        });
    }

    #[test]
    fn a_file_that_a_scanner_holds_for_a_moment_is_replaced_renamed_and_removed() {
        let (_folder, path, holder) = held_file(SHARE_READ);
        let hold = |path| OpenOptions::new().read(true).share_mode(SHARE_READ).open(path).unwrap();
        release_soon(holder);
        replace(&path, b"new").unwrap();

        let other = path.with_extension("old");
        release_soon(hold(&path));
        rename(&path, &other).unwrap();
        assert_eq!(fs::read(&other).unwrap(), b"new");
        release_soon(hold(&other));
        remove(&other).unwrap();
        assert!(!other.exists());
    }

    #[test]
    fn a_file_that_stays_open_is_written_over_if_its_reader_allows_that() {
        let (folder, path, _holder) = held_file(SHARE_READ | SHARE_WRITE);
        replace(&path, b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_file_that_stays_locked_is_kept_and_the_error_says_why() {
        let (_folder, path, _holder) = held_file(SHARE_READ);
        let error = replace(&path, b"new").unwrap_err();
        assert!(error.to_string().starts_with("another program has it open"));
        assert_eq!(fs::read(&path).unwrap(), b"the old text");
    }
}
