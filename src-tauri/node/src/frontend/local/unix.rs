//! A socket in the data folder, for its owner and root alone.

use std::{
    fs::{self, Permissions},
    io,
    os::unix::fs::{MetadataExt, PermissionsExt},
    path::{Path, PathBuf},
};

use picket_system::files::replace_secret;
use tempfile::TempDir;
use tokio::net::UnixListener;
pub(super) use tokio::net::UnixStream as Stream;

use crate::names::{API_ADDRESS, API_SOCKET};

pub(super) struct Listener {
    socket: UnixListener,
    owner: u32,
    data_dir: PathBuf,
    _elsewhere: Option<TempDir>,
}

impl Listener {
    /// Only the node that holds the data folder may call this.
    pub(super) fn bind(data_dir: &Path) -> io::Result<Self> {
        remove_files(data_dir);
        let (mut path, mut elsewhere) = (data_dir.join(API_SOCKET), None);
        let socket = UnixListener::bind(&path).or_else(|_| {
            // A socket's path has only about 100 bytes, and some disks hold no sockets.
            let private = Permissions::from_mode(0o700);
            let folder =
                tempfile::Builder::new().prefix("picket-").permissions(private).tempdir()?;
            path = elsewhere.insert(folder).path().join(API_SOCKET);
            replace_secret(&data_dir.join(API_ADDRESS), path.to_string_lossy().as_bytes())?;
            UnixListener::bind(&path)
        })?;
        fs::set_permissions(&path, Permissions::from_mode(0o600))?;
        Ok(Self {
            socket,
            owner: path.metadata()?.uid(),
            data_dir: data_dir.into(),
            _elsewhere: elsewhere,
        })
    }

    /// The caller's user is checked too, since the socket exists a moment before its mode is set.
    pub(super) async fn accept(&mut self) -> io::Result<Stream> {
        loop {
            let (stream, _) = self.socket.accept().await?;
            if stream.peer_cred().is_ok_and(|caller| [self.owner, 0].contains(&caller.uid())) {
                return Ok(stream);
            }
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        remove_files(&self.data_dir);
    }
}

pub(super) async fn connect(data_dir: &Path) -> io::Result<Stream> {
    let elsewhere = fs::read_to_string(data_dir.join(API_ADDRESS)).map(PathBuf::from);
    let path = elsewhere.unwrap_or_else(|_| data_dir.join(API_SOCKET));
    let socket_owner = path.metadata()?.uid();
    // After a crash, another user could make a socket where the address points.
    if !path.starts_with(data_dir) && socket_owner != data_dir.join(API_ADDRESS).metadata()?.uid() {
        return Err(io::ErrorKind::NotFound.into());
    }
    Stream::connect(path).await
}

fn remove_files(data_dir: &Path) {
    // Usually they are not there.
    [API_SOCKET, API_ADDRESS].iter().for_each(|name| drop(fs::remove_file(data_dir.join(name))));
}
