//! The API for programs of the same user: a line of JSON for each request, and one for each answer.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::{io, time::Duration};

use serde_json::Value;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader},
    task::JoinSet,
    time::{sleep, timeout},
};

use super::{
    host::Host,
    message::{Answer, MAX_REQUEST_BYTES, Outcome, Request},
    session::Session,
};
use crate::{
    Paths,
    api::{Failure, FailureCode},
    store,
};

/// Connections that are served at once. Others wait their turn.
const MAX_CONNECTIONS: usize = 64;

/// How long a client waits for an answer.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(60);

/// Opens the socket, and gives the future that serves it.
pub(super) fn bind(host: Host) -> io::Result<impl Future<Output = ()>> {
    let mut listener = system::Listener::bind(&host.paths().data_dir)?;
    Ok(async move {
        let mut connections = JoinSet::new();
        loop {
            tokio::select! {
                Some(_) = connections.join_next() => {}
                stream = listener.accept(), if connections.len() < MAX_CONNECTIONS => match stream {
                    Ok(stream) => drop(connections.spawn(serve(stream, Session::new(host.clone())))),
                    // As when there are too many open files.
                    Err(_) => sleep(Duration::from_millis(100)).await,
                },
            }
        }
    })
}

async fn serve(stream: impl AsyncRead + AsyncWrite + Unpin, session: Session) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    loop {
        let mut line = Vec::new();
        let length =
            (&mut stream).take(MAX_REQUEST_BYTES as u64).read_until(b'\n', &mut line).await?;
        let answer = match Request::parse(&line) {
            _ if length == 0 => return Ok(()),
            _ if length == MAX_REQUEST_BYTES => {
                let failure = Failure::invalid(format!(
                    "a request has at most {} MB",
                    MAX_REQUEST_BYTES >> 20
                ));
                return write_line(&mut stream, Answer::json(0, Err(failure))).await;
            }
            Ok(Request { id, call, arguments, .. }) => {
                tokio::select! {
                    biased;
                    outcome = session.call(&call, arguments.into()) => Answer::json(id, outcome),
                    // A call may wait for ever, and its client may have gone.
                    () = abandoned(&mut stream) => return Ok(()),
                }
            }
            Err(failure) => Answer::json(0, Err(failure)),
        };
        write_line(&mut stream, answer).await?;
    }
}

/// Ends once the client has closed its side, and has had time to get an answer all the same.
async fn abandoned(stream: &mut BufReader<impl AsyncRead + Unpin>) {
    if stream.fill_buf().await.is_ok_and(|more| !more.is_empty()) {
        std::future::pending().await
    }
    sleep(ANSWER_TIMEOUT).await;
}

async fn write_line(stream: &mut (impl AsyncWrite + Unpin), line: String) -> io::Result<()> {
    stream.write_all((line + "\n").as_bytes()).await
}

/// A connection to the node that runs on a data folder, in `picketd` or in the app.
#[derive(Debug)]
pub struct Client(BufReader<system::Stream>);

impl Client {
    /// Connects.
    pub async fn connect(paths: &Paths) -> Result<Self, Failure> {
        let folder = paths.data_dir.display();
        let stream = system::connect(&paths.data_dir).await.map_err(|cause| match cause.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::ConnectionRefused if store::is_in_use(&paths.data_dir) => {
                format!("the Picket on {folder} takes no commands; it is starting, is an older version, or cannot write there")
            }
            io::ErrorKind::NotFound | io::ErrorKind::ConnectionRefused => {
                format!("no Picket is running on {folder}; start one, or give its --data-dir")
            }
            io::ErrorKind::PermissionDenied => {
                format!("{folder} is another user's; run this as that user")
            }
            _ => format!("cannot reach the Picket on {folder}: {cause}"),
        });
        Ok(Self(BufReader::new(stream.map_err(|why| Failure::new(FailureCode::Stopped, why))?)))
    }

    /// Makes the call `name`, as [`Session::call`] does.
    pub async fn call(&mut self, name: &str, arguments: Value) -> Result<Value, Failure> {
        let request = Request::new(name, arguments.as_object().cloned().unwrap_or_default());
        let exchange = async {
            write_line(&mut self.0, serde_json::to_string(&request)?).await?;
            let mut line = String::new();
            self.0.read_line(&mut line).await?;
            io::Result::Ok(serde_json::from_str::<Answer>(&line)?)
        };
        match timeout(ANSWER_TIMEOUT, exchange)
            .await
            .ok()
            .and_then(Result::ok)
            .map(|answer| answer.outcome)
        {
            Some(Outcome::Ok(json)) => Ok(json),
            Some(Outcome::Error(failure)) => Err(failure),
            None => Err(Failure::new(
                FailureCode::Stopped,
                "the running Picket did not answer; see its log",
            )),
        }
    }
}
