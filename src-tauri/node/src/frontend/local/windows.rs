//! A named pipe. Windows lets only its owner and administrators write to it.
//!
//! Its name is random and is kept in the data folder, so that no other user can make it first.

use std::{
    fs, io,
    path::{Path, PathBuf},
    time::Duration,
};

use picket_system::files::replace_secret;
pub(super) use tokio::net::windows::named_pipe::NamedPipeClient as Stream;
use tokio::net::windows::named_pipe::{ClientOptions, NamedPipeServer, ServerOptions};

use crate::names::API_ADDRESS;

const ERROR_PIPE_BUSY: i32 = 231;

/// A client that finds the pipe busy tries so many times, this far apart.
const TRIES: usize = 100;
const PAUSE: Duration = Duration::from_millis(50);

pub(super) struct Listener {
    name: String,
    /// The instance that the next client gets.
    next: NamedPipeServer,
    address_file: PathBuf,
}

impl Listener {
    /// Only the node that holds the data folder may call this.
    pub(super) fn bind(data_dir: &Path) -> io::Result<Self> {
        let name = format!(r"\\.\pipe\picket-{}", uuid::Uuid::new_v4());
        let next = ServerOptions::new()
            .first_pipe_instance(true)
            .reject_remote_clients(true)
            .create(&name)?;
        let address_file = data_dir.join(API_ADDRESS);
        replace_secret(&address_file, name.as_bytes())?;
        Ok(Self { name, next, address_file })
    }

    pub(super) async fn accept(&mut self) -> io::Result<NamedPipeServer> {
        let connected = self.next.connect().await;
        let next = ServerOptions::new().reject_remote_clients(true).create(&self.name)?;
        let pipe = std::mem::replace(&mut self.next, next);
        connected.map(|()| pipe)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // A file that stays names a pipe that is gone, which a client reports correctly.
        let _ = fs::remove_file(&self.address_file);
    }
}

pub(super) async fn connect(data_dir: &Path) -> io::Result<Stream> {
    let name = fs::read_to_string(data_dir.join(API_ADDRESS))?;
    for _ in 1..TRIES {
        match ClientOptions::new().open(&name) {
            Err(cause) if cause.raw_os_error() == Some(ERROR_PIPE_BUSY) => {
                tokio::time::sleep(PAUSE).await
            }
            outcome => return outcome,
        }
    }
    ClientOptions::new().open(&name)
}
