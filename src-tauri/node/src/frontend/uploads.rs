//! Files on their way between a browser and the node. They pass through a folder in the data folder.

use std::{
    fs::{self, OpenOptions},
    io::Write,
    path::{Path, PathBuf},
};

use tempfile::TempDir;

use crate::{Paths, api::Failure, create_private_folder, names, record::failed};

/// Files in one import, and the bytes of each: more than the largest offline map.
const MAX_FILES: usize = 64;
const MAX_BYTES: u64 = 64 * 1024 * 1024 * 1024;

/// Dropping it deletes the files.
#[derive(Debug, Default)]
pub(super) struct Uploads(Vec<(TempDir, PathBuf)>);

impl Uploads {
    /// Adds `bytes` to the latest file. An `offset` of 0 begins the next file.
    pub(super) fn append(
        &mut self,
        paths: &Paths,
        name: &str,
        offset: u64,
        bytes: &[u8],
    ) -> Result<(), Failure> {
        if offset == 0 && self.0.len() == MAX_FILES {
            return Err(Failure::invalid(format!("import at most {MAX_FILES} files at a time")));
        } else if offset == 0 {
            self.0.push(scratch_file(paths, name)?);
        }
        let is_next =
            |path: &&PathBuf| offset == 0 || path.metadata().is_ok_and(|it| it.len() == offset);
        let path = self.0.last().map(|(_, path)| path).filter(is_next);
        let path =
            path.ok_or_else(|| Failure::invalid("a part of the file is missing; import it again"))?;
        if offset + bytes.len() as u64 > MAX_BYTES {
            return Err(Failure::invalid(format!("it is over {} GB", MAX_BYTES >> 30)));
        }
        let file = OpenOptions::new().create(true).append(true).open(path);
        file.and_then(|mut file| file.write_all(bytes))
            .map_err(|cause| failed("write", path, cause))
    }

    pub(super) fn paths(&self) -> Vec<PathBuf> {
        self.0.iter().map(|(_, path)| path.clone()).collect()
    }
}

/// A path for a file called `name`, in a folder of its own. A name from a page is never a path.
pub(super) fn scratch_file(paths: &Paths, name: &str) -> Result<(TempDir, PathBuf), Failure> {
    const NAME_CHARACTERS: usize = 60;
    let parent = paths.data_dir.join(names::UPLOADS);
    let folder = create_private_folder(&parent).and_then(|()| TempDir::new_in(&parent));
    let folder = folder.map_err(|cause| failed("write", &parent, cause))?;
    let name = name.replace(|c: char| !c.is_alphanumeric() && !" ._-()".contains(c), "_");
    // The end is kept, since it has the extension.
    let name: String =
        name.chars().skip(name.chars().count().saturating_sub(NAME_CHARACTERS)).collect();
    let path = folder.path().join(Path::new(&name).file_name().unwrap_or("file".as_ref()));
    Ok((folder, path))
}

/// Deletes what a program that was killed has left.
pub(super) fn clear(paths: &Paths) {
    // Usually there is no such folder.
    let _ = fs::remove_dir_all(paths.data_dir.join(names::UPLOADS));
}
