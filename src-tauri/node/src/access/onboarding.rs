//! Adding a server, from whatever the operator has. Nothing is stored until all of it works.

use picket_formats::archive::File;
use picket_links::Clock;
use picket_links::{
    ConnectError,
    tak_server::{ENROLMENT_PORT, Target, enrol, probe},
};
use picket_trust::{
    Error, Invitation, Login, Protocol,
    package::{self, Kit},
};

use super::{Access, upstreams::display_name};
use crate::{
    api::{Entry, Failure, FailureCode, Onboarding, ServerRequest},
    secrets::qr,
};

/// Longer than any link.
pub(crate) const MAX_LINK_BYTES: usize = 8 * 1024;

/// Why a request has not got to the end.
enum Halt {
    Question(Onboarding),
    Failed(Failure),
}

impl<T: Into<Failure>> From<T> for Halt {
    fn from(cause: T) -> Self {
        Self::Failed(cause.into())
    }
}

impl Access {
    /// Adds the servers of a request, or says what else it needs.
    pub async fn add_server(&self, request: ServerRequest) -> Result<Onboarding, Failure> {
        match self.onboard(request).await {
            Ok(names) => Ok(Onboarding::Added { names }),
            Err(Halt::Question(question)) => Ok(question),
            Err(Halt::Failed(failure)) => Err(failure),
        }
    }

    async fn onboard(&self, mut request: ServerRequest) -> Result<Vec<String>, Halt> {
        let (read, uid, request) = (self
            .run(move |access| Ok((read(&mut request), access.vault()?.uid(), request))))
        .await?;
        let (kits, login) = read?;
        let mut targets = Vec::new();
        for kit in kits {
            targets.push(prepare(kit, login.as_ref(), &request, &uid).await?);
        }
        let names = targets.iter().map(|target| target.name.clone()).collect();
        self.run(move |access| access.add_servers(&targets)).await?;
        Ok(names)
    }
}

/// The servers that a request describes, and the account that it gives.
fn read(request: &mut ServerRequest) -> Result<(Vec<Kit>, Option<Login>), Halt> {
    let uploads = std::mem::take(&mut request.files).into_iter();
    let mut files: Vec<_> =
        uploads.map(|upload| File { name: upload.name, bytes: upload.content }).collect();
    let limit = package::LIMITS.megabytes;
    if files.iter().map(|file| file.bytes.len() as u64).sum::<u64>() > limit * 1024 * 1024 {
        return Err(Failure::invalid(format!("the files are over the limit of {limit} MB")).into());
    }
    let typed = request.text.as_deref().filter(|text| !text.trim().is_empty());
    let mut invitation: Option<Invitation> =
        typed.map(str::parse).transpose().map_err(Failure::invalid)?;
    if let [only] = &files[..]
        && let Some(found) = invitation_in(only)?
    {
        (invitation, files) = (Some(found), Vec::new());
    }

    let mut kits =
        package::read(&files, request.key_password.as_deref()).map_err(|cause| match cause {
            Error::WrongPassword(file) if request.key_password.is_none() => {
                Halt::Question(Onboarding::NeedsKeyPassword { file })
            }
            other => other.into(),
        })?;
    if kits.is_empty() {
        kits.push(Kit { enrols: true, ..Kit::default() });
    }
    if let Some((invitation, kit)) = invitation.clone().zip(kits.first_mut()) {
        (kit.address, kit.name) = (Some(invitation.address), invitation.name.or(kit.name.take()));
    }
    let typed = request
        .username
        .as_deref()
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .zip(request.password.clone());
    let typed = typed
        .map(|(username, password)| Login { username: username.into(), password: password.into() });
    Ok((kits, typed.or(invitation.and_then(|invitation| invitation.login))))
}

/// The invitation in an image of a QR code, or in a text file.
fn invitation_in(file: &File) -> Result<Option<Invitation>, Failure> {
    if qr::is_image(&file.bytes) {
        let texts = qr::texts(&file.bytes)?;
        let found = texts
            .iter()
            .filter(|text| text.contains([':', ',']))
            .find_map(|text| text.parse().ok());
        return found
            .map(Some)
            .ok_or_else(|| Failure::invalid("this QR code holds something other than a server"));
    }
    let text =
        picket_cot::text::decode(&file.bytes).ok().filter(|_| file.bytes.len() <= MAX_LINK_BYTES);
    let Some(text) = text.filter(|text| text.contains([':', ','])) else { return Ok(None) };
    let is_meant =
        ["tak:", "{"].iter().any(|start| text.trim_start().to_ascii_lowercase().starts_with(start));
    text.parse()
        .map(Some)
        .or_else(|why| if is_meant { Err(Failure::invalid(why)) } else { Ok(None) })
}

/// Makes sure of the server, and enrols if that is called for.
async fn prepare(
    kit: Kit,
    login: Option<&Login>,
    request: &ServerRequest,
    uid: &str,
) -> Result<Target, Halt> {
    let Kit { name, address, trust, identity, enrols, logs_in } = kit;
    let address = address.ok_or(Halt::Question(Onboarding::NeedsAddress))?;
    identity.iter().try_for_each(|own| own.certificate().check_dates(Clock::utc()))?;
    let host = address.host.clone();
    let entry = match request.entry {
        Some(Entry::Password) if address.protocol == Protocol::Tcp => {
            return Err(Failure::invalid(
                "over plain TCP anybody on the way could read the password; use ssl or quic",
            )
            .into());
        }
        _ if address.protocol == Protocol::Tcp => Entry::Anonymous,
        Some(chosen) => chosen,
        None if enrols => Entry::Enrol,
        None if logs_in || login.is_some() => Entry::Password,
        None => Entry::Anonymous,
    };
    let login = match login.cloned() {
        _ if entry == Entry::Anonymous => None,
        None => return Err(Halt::Question(Onboarding::NeedsLogin { host })),
        given => given,
    };
    let mut target =
        Target { name: display_name(name.as_deref(), &host), address, trust, identity, login };

    let port = request.enrolment_port.unwrap_or(ENROLMENT_PORT);
    let mut outcome = visit(&mut target, entry, port, uid).await;
    if let Err(ConnectError::UnknownAuthority(shown)) = &outcome {
        match &request.fingerprint {
            None => {
                return Err(Halt::Question(Onboarding::NeedsTrust {
                    host,
                    certificate: (&**shown).into(),
                }));
            }
            Some(accepted) if shown.has_fingerprint(accepted) => target.trust.push(*shown.clone()),
            Some(_) => {
                let shown = shown.fingerprint();
                let why = format!(
                    "{host} shows another certificate than the one accepted (SHA-256 {shown}), \
                     so no password was sent"
                );
                return Err(Failure::invalid(why).into());
            }
        }
        outcome = visit(&mut target, entry, port, uid).await;
    }
    outcome.map(|()| target).map_err(|problem| {
        let code = if problem == ConnectError::WrongLogin {
            FailureCode::WrongLogin
        } else {
            FailureCode::Upstream
        };
        let place = if entry == Entry::Enrol {
            format!("cannot enrol at {host}, port {port}")
        } else {
            format!("cannot use {host}")
        };
        Failure::new(code, format!("{place}: {problem}")).into()
    })
}

async fn visit(
    target: &mut Target,
    entry: Entry,
    port: u16,
    uid: &str,
) -> Result<(), ConnectError> {
    if let Some(login) = target.login.as_ref().filter(|_| entry == Entry::Enrol) {
        let (identity, authorities) =
            enrol(&target.address, port, &target.trust, login, uid).await?;
        target.trust.retain(|known| !authorities.contains(known));
        target.trust.extend(authorities);
        (target.identity, target.login) = (Some(identity), None);
    } else if target.address.protocol != Protocol::Tcp && target.trust.is_empty() {
        // One that brings its authority is added unseen, since there may be no network just now.
        probe(target).await?;
    }
    Ok(())
}
