//! The upstreams in the settings: finding their credentials, and changing the list.

use picket_formats::archive::File;
use picket_links::{
    gateway_client::{Pass, Remote},
    tak_server::Target,
};
use picket_trust::{
    Login,
    package::{self, Kit},
};
use toml_edit::{Table, value};
use zeroize::Zeroizing;

use super::{Access, credentials::Credentials, record};
use crate::{
    api::{Failure, GatewayLogin},
    settings::{self, Edit, MAX_UPSTREAMS, Place, UpstreamSettings},
};

/// An upstream in the settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Listed {
    /// What the settings say.
    pub settings: UpstreamSettings,
    /// The same with its credentials, or why they cannot be had.
    pub destination: Result<Destination, String>,
}

/// An upstream with its credentials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    /// A TAK server.
    Server(Target),
    /// A remote gateway.
    Gateway(Remote),
}

/// An entry for the settings, which is yet to be given the id of its credentials.
struct NewEntry {
    keys: Vec<(&'static str, String)>,
    credentials: Credentials,
}

impl Listed {
    /// What to call it.
    pub fn name(&self) -> String {
        match &self.destination {
            Ok(
                Destination::Server(Target { name, .. })
                | Destination::Gateway(Remote { name, .. }),
            ) => name.clone(),
            Err(_) => self.settings.name.clone().unwrap_or_else(|| self.address()),
        }
    }

    /// Its connect string or URL, or failing that its package.
    pub fn address(&self) -> String {
        self.target().map_or_else(|| self.settings.address(), |target| target.address.to_string())
    }

    /// If it is a TAK server whose credentials are at hand, those.
    pub fn target(&self) -> Option<&Target> {
        if let Ok(Destination::Server(target)) = &self.destination { Some(target) } else { None }
    }
}

impl Access {
    /// Every server and remote gateway in the settings.
    pub fn upstreams(&self) -> Result<Vec<Listed>, Failure> {
        Ok(self.upstream_settings()?.into_iter().map(|settings| self.listed(settings)).collect())
    }

    /// Connects or disconnects the upstream `key`.
    pub fn set_upstream(&self, key: &str, enabled: bool) -> Result<(), Failure> {
        let (_lock, found) = (self.lock()?, self.find_upstream(key)?);
        let edit = Edit::SetIn {
            list: found.list(),
            index: found.index,
            key: "enabled",
            value: enabled.into(),
        };
        self.save(vec![edit])
    }

    /// Forgets the upstream `key`, and erases its credentials.
    pub fn remove_upstream(&self, key: &str) -> Result<(), Failure> {
        let (_lock, found) = (self.lock()?, self.find_upstream(key)?);
        self.save(vec![Edit::RemoveFrom { list: found.list(), index: found.index }])?;
        found.credentials.map_or(Ok(()), |id| self.erase(&id))
    }

    /// Stores a remote gateway, in place of any at the same URL.
    pub fn add_gateway(&self, url: &str, login: GatewayLogin) -> Result<(), Failure> {
        let url = settings::url(url).map_err(Failure::invalid)?.to_string();
        let mut keys = vec![("url", url.clone())];
        let (username, password) = match login {
            GatewayLogin::Token { token } => (String::new(), token.trim().to_owned()),
            GatewayLogin::Firebase { api_key, email, password } => {
                keys.push(("firebase_api_key", api_key.trim().into()));
                (email.trim().into(), password)
            }
        };
        if password.is_empty() {
            return Err(Failure::invalid("a gateway needs a token, or an account"));
        }
        let login = Some(Login { username, password: password.into() });
        let entry = NewEntry { keys, credentials: Credentials { login, ..Credentials::default() } };
        self.add("remote_gateway", vec![entry], |old| old.address() == url)
    }

    /// Stores servers, each in place of any entry for the same account there.
    pub(super) fn add_servers(&self, targets: &[Target]) -> Result<(), Failure> {
        let entries =
            targets.iter().cloned().map(|Target { name, address, trust, identity, login }| {
                NewEntry {
                    keys: vec![("name", name), ("connect", address.to_string())],
                    credentials: Credentials { trust, identity, login },
                }
            });
        self.add("server", entries.collect(), |old| {
            targets.iter().any(|target| self.is_renewal(old, target))
        })
    }

    pub(super) fn listed(&self, settings: UpstreamSettings) -> Listed {
        Listed {
            destination: self.destination(&settings).map_err(|failure| failure.message),
            settings,
        }
    }

    /// Stores all of `entries` or none.
    fn add(
        &self,
        list: &'static str,
        entries: Vec<NewEntry>,
        replaces: impl Fn(&UpstreamSettings) -> bool,
    ) -> Result<(), Failure> {
        let _lock = self.lock()?;
        let listed = self.upstream_settings()?.into_iter().filter(|old| old.list() == list);
        let (replaced, kept): (Vec<_>, Vec<_>) = listed.partition(replaces);
        if kept.len() + entries.len() > MAX_UPSTREAMS {
            return Err(Failure::invalid(format!(
                "there can be at most {MAX_UPSTREAMS} of these; remove one first"
            )));
        }
        let mut edits: Vec<_> =
            replaced.iter().rev().map(|old| Edit::RemoveFrom { list, index: old.index }).collect();
        let mut ids = Vec::new();
        let stored = entries.into_iter().try_for_each(|NewEntry { keys, credentials }| {
            let id = self.store(&credentials)?;
            let keys = keys.into_iter().chain([("credentials", id.clone())]);
            edits.push(Edit::Add {
                list,
                entry: Table::from_iter(keys.map(|(key, text)| (key, value(text)))),
            });
            ids.push(id);
            Ok(())
        });
        let outcome = stored.and_then(|()| self.save(edits));
        if outcome.is_ok() {
            ids = replaced.into_iter().filter_map(|old| old.credentials).collect();
        }
        // Credentials that stay behind are named by nothing, and so never used.
        ids.iter().for_each(|id| drop(self.erase(id)));
        outcome
    }

    fn is_renewal(&self, old: &UpstreamSettings, new: &Target) -> bool {
        let holder =
            || Some(self.public(old.credentials.as_ref()?).ok()?.chain.first()?.name().to_owned());
        let is_new_holder =
            |name| new.identity.as_ref().is_some_and(|own| own.certificate().name() == name);
        old.address() == new.address.to_string()
            && old.files.is_empty()
            && holder().is_none_or(is_new_holder)
    }

    fn find_upstream(&self, key: &str) -> Result<UpstreamSettings, Failure> {
        let found = self.upstream_settings()?.into_iter().find(|upstream| upstream.key() == key);
        found.ok_or_else(|| Failure::invalid("the settings no longer list it"))
    }

    fn destination(&self, settings: &UpstreamSettings) -> Result<Destination, Failure> {
        let stored =
            settings.credentials.as_ref().map(|id| self.load(id)).transpose()?.unwrap_or_default();
        let secret = settings.secret_file.as_deref().map(record::read_secret).transpose()?;
        let kit = read_kit(&settings.files, secret.as_ref())?;
        let trust = [stored.trust, kit.trust].concat();
        let name = |given: Option<&str>, host: &str| {
            settings.name.clone().unwrap_or_else(|| display_name(given, host))
        };
        match &settings.place {
            Place::Server(_)
                if kit.enrols && kit.address.is_some() && settings.username.is_none() =>
            {
                Err(Failure::invalid(
                    "its package holds no certificate, and asks to enrol; import it instead",
                ))
            }
            Place::Server(connect) => {
                let address = connect
                    .clone()
                    .or(kit.address)
                    .ok_or_else(|| Failure::invalid("its package names no server; add connect"))?;
                let login = settings
                    .username
                    .clone()
                    .zip(secret)
                    .map(|(username, password)| Login { username, password })
                    .or(stored.login);
                if login.is_some() && address.protocol == picket_trust::Protocol::Tcp {
                    return Err(Failure::invalid(crate::settings::PLAIN_PASSWORD));
                }
                let (name, identity) =
                    (name(kit.name.as_deref(), &address.host), kit.identity.or(stored.identity));
                Ok(Destination::Server(Target { name, address, trust, identity, login }))
            }
            Place::Gateway { url, firebase, requests_per_minute } => {
                let login = secret.map(|password| Login {
                    username: settings.username.clone().unwrap_or_default(),
                    password,
                });
                let login = login
                    .or(stored.login)
                    .ok_or_else(|| Failure::invalid("it has no token; add a token_file"))?;
                let pass = match firebase.clone() {
                    Some(firebase) => Pass::Firebase(firebase, login),
                    None => Pass::Fixed(login.password),
                };
                let name = name(None, url.host_str().unwrap_or_default());
                Ok(Destination::Gateway(Remote {
                    name,
                    url: url.clone(),
                    trust,
                    pass,
                    requests_per_minute: *requests_per_minute,
                }))
            }
        }
    }
}

/// What the package, or the certificates and keys, at `paths` hold.
pub(super) fn read_kit(
    paths: &[std::path::PathBuf],
    password: Option<&Zeroizing<String>>,
) -> Result<Kit, Failure> {
    let files = paths
        .iter()
        .map(|path| Ok(File { name: path.display().to_string(), bytes: record::read(path)? }));
    let files: Vec<_> = files.collect::<Result<_, Failure>>()?;
    Ok(package::read(&files, password.map(|password| password.as_str()))?
        .into_iter()
        .next()
        .unwrap_or_default())
}

/// What its makers call it, if that is fit for a label, or else its host.
pub(super) fn display_name(given: Option<&str>, host: &str) -> String {
    given
        .and_then(|name| settings::name(name, "name").ok())
        .unwrap_or_else(|| host.chars().take(64).collect())
}
