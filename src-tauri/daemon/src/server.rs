//! `picketd enroll` and `server`, and importing a server. A running node follows each change within a second.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use picket_node::{
    PathOptions, Paths,
    access::{self, Access},
    api::{Entry, Onboarding, ServerRequest, Upload},
};

use crate::{ask, print};

/// What importing a server may need to know.
#[derive(clap::Args)]
pub(crate) struct Answers {
    /// The server, for files that name none or the wrong one
    #[arg(long, value_name = "HOST:PORT:ssl")]
    connect: Option<String>,
    /// The password of the key files, if it is not TAK's usual one
    #[arg(long, env = "PICKET_KEY_PASSWORD", hide_env_values = true)]
    key_password: Option<String>,
    #[command(flatten)]
    account: Account,
}

#[derive(clap::Args)]
pub(crate) struct Enroll {
    /// A host, a connect string with the stream's port, a tak:// link or the text of an iTAK code
    host: String,
    #[command(flatten)]
    account: Account,
}

#[derive(clap::Args)]
struct Account {
    /// The account on the server
    #[arg(long, alias = "username")]
    user: Option<String>,
    /// Its password, which others on this computer can see here; without it Picket asks, or reads a line
    #[arg(long, env = "PICKET_PASSWORD", hide_env_values = true)]
    password: Option<String>,
    /// A file that holds its password
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// The SHA-256 fingerprint to accept, if nobody vouches for the server
    #[arg(long)]
    fingerprint: Option<String>,
    /// The port for enrolment [default: 8446]
    #[arg(long)]
    port: Option<u16>,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Print each server's and remote gateway's name, address, state and certificate
    List,
    /// Add a server without enrolling; with --user, its password is kept and sent on each connection
    Add(Enroll),
    /// Forget a server or a remote gateway, and erase its keys
    Remove {
        /// Its name or its address
        name: String,
    },
}

pub(crate) async fn import(paths: &Paths, files: Vec<Upload>, answers: &Answers) -> Result<()> {
    let (text, key_password) = (answers.connect.clone(), answers.key_password.clone());
    onboard(
        &Access::new(paths.clone()),
        ServerRequest { files, text, key_password, ..answers.account.request()? },
    )
    .await
}

pub(crate) fn enroll(options: PathOptions, Enroll { host, account }: Enroll) -> Result<()> {
    add(
        options,
        ServerRequest { text: Some(host), entry: Some(Entry::Enrol), ..account.request()? },
    )
}

pub(crate) fn server(options: PathOptions, command: Command) -> Result<()> {
    match command {
        Command::Add(Enroll { host, account }) => {
            let entry =
                Some(if account.user.is_some() { Entry::Password } else { Entry::Anonymous });
            add(options, ServerRequest { text: Some(host), entry, ..account.request()? })
        }
        Command::List => {
            Access::new(crate::resolve(options)?).upstreams()?.iter().try_for_each(|server| {
                let credentials = match (
                    &server.destination,
                    server.target().and_then(|target| target.identity.as_ref()),
                ) {
                    (Err(why), _) => why.clone(),
                    (_, Some(own)) => format!(
                        "{:?} until {}",
                        own.certificate().name(),
                        own.certificate().expires().date()
                    ),
                    (_, None) => "no certificate".into(),
                };
                let state = if server.settings.enabled { "on" } else { "off" };
                print(&format!("{}\t{}\t{state}\t{credentials}", server.name(), server.address()))
            })
        }
        Command::Remove { name } => {
            let access = Access::new(crate::resolve(options)?);
            let mut named = access.upstreams()?;
            named.retain(|server| {
                [server.name(), server.address(), server.settings.key()]
                    .iter()
                    .any(|found| found.eq_ignore_ascii_case(&name))
            });
            let keys: Vec<_> = named.iter().map(|server| server.settings.key()).collect();
            ensure!(
                keys.len() < 2,
                "several servers answer to {name:?}; give one of {}",
                keys.join(", ")
            );
            Ok(access.remove_upstream(
                keys.first().with_context(|| format!("no server is named {name:?}"))?,
            )?)
        }
    }
}

impl Account {
    fn request(&self) -> Result<ServerRequest> {
        let filed = self.password_file.as_deref().map(access::read_secret).transpose()?;
        Ok(ServerRequest {
            username: self.user.clone(),
            password: filed.map(|password| password.to_string()).or(self.password.clone()),
            fingerprint: self.fingerprint.clone(),
            enrolment_port: self.port,
            ..ServerRequest::default()
        })
    }
}

#[tokio::main(flavor = "current_thread")]
async fn add(options: PathOptions, request: ServerRequest) -> Result<()> {
    // The settings file is made if there is none.
    onboard(&Access::new(options.resolve()?), request).await
}

async fn onboard(access: &Access, mut request: ServerRequest) -> Result<()> {
    loop {
        match access.add_server(request.clone()).await? {
            Onboarding::Added { names } => {
                return names.iter().try_for_each(|name| print(&format!("Added {name}")));
            }
            Onboarding::NeedsKeyPassword { file } => {
                let otherwise = format!("{file:?} has a password of its own; give --key-password");
                request.key_password =
                    Some(ask::password(&format!("Password of {file:?}:"), &otherwise)?);
            }
            Onboarding::NeedsAddress => {
                let otherwise = "these files name no server; give --connect HOST:PORT:ssl";
                request.text = Some(ask::line("The server's address:", otherwise)?);
            }
            Onboarding::NeedsLogin { host }
                if request.username.as_ref().is_none_or(|name| name.trim().is_empty()) =>
            {
                request.username = Some(ask::line(
                    &format!("User at {host}:"),
                    &format!("{host} needs an account; give --user"),
                )?);
            }
            Onboarding::NeedsLogin { host } => {
                request.password = Some(ask::password(
                    "Password:",
                    &format!("{host} needs a password; give --password-file"),
                )?);
            }
            Onboarding::NeedsTrust { host, certificate } => {
                let (name, fingerprint) = (certificate.name, certificate.fingerprint);
                let facts = format!(
                    "nobody vouches for {host}, so no password has been sent. It shows {name:?}, SHA-256 {fingerprint}"
                );
                ask::consent(
                    &format!("picketd: {facts}.\nDoes its administrator confirm that fingerprint?"),
                    &format!(
                        "{facts}. If its administrator confirms that, give it as --fingerprint"
                    ),
                )?;
                request.fingerprint = Some(fingerprint);
            }
        }
    }
}
