//! The servers in the settings: finding their credentials, and changing the list.

use picket_links::tak_server::Target;
use picket_trust::{Address, Login, archive::File, package};
use toml_edit::{Table, value};

use super::{Access, credentials::Credentials, invalid, record};
use crate::{
    api::Failure,
    settings::{self, Edit, MAX_UPSTREAMS, ServerSettings},
};

/// A server in the settings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedServer {
    /// What the settings say.
    pub settings: ServerSettings,
    /// The same with its credentials, or why they cannot be had.
    pub target: Result<Target, String>,
}

impl ListedServer {
    /// What to call it.
    pub fn name(&self) -> String {
        let written = || self.settings.name.clone().unwrap_or_else(|| self.address());
        self.target.as_ref().map_or_else(|_| written(), |target| target.name.clone())
    }

    /// Its connect string, or failing that its package.
    pub fn address(&self) -> String {
        let address = self
            .target
            .as_ref()
            .ok()
            .map(|target| &target.address)
            .or(self.settings.connect.as_ref());
        address.map_or_else(|| self.settings.key(), Address::to_string)
    }
}

impl Access {
    /// Every server in the settings.
    pub fn servers(&self) -> Result<Vec<ListedServer>, Failure> {
        Ok(self.settings()?.servers.into_iter().map(|settings| self.listed(settings)).collect())
    }

    /// Connects or disconnects the upstream `key`.
    pub fn set_upstream(&self, key: &str, enabled: bool) -> Result<(), Failure> {
        let _lock = self.lock()?;
        let (list, index, _) = self.find_upstream(key)?;
        Ok(settings::save(
            &self.paths.config,
            vec![Edit::SetIn { list, index, key: "enabled", value: enabled.into() }],
        )?)
    }

    /// Forgets the upstream `key`, and erases its credentials.
    pub fn remove_upstream(&self, key: &str) -> Result<(), Failure> {
        let _lock = self.lock()?;
        let (list, index, credentials) = self.find_upstream(key)?;
        settings::save(&self.paths.config, vec![Edit::RemoveFrom { list, index }])?;
        credentials.map_or(Ok(()), |id| self.erase(&id))
    }

    /// Stores all of `targets` or none. One takes the place of an entry for the same account there.
    pub(super) fn add_servers(&self, targets: &[Target]) -> Result<(), Failure> {
        let _lock = self.lock()?;
        let listed = self.settings()?.servers;
        let is_replaced =
            |old: &ServerSettings| targets.iter().any(|target| self.is_renewal(old, target));
        let replaced: Vec<_> =
            listed.iter().enumerate().filter(|(_, old)| is_replaced(old)).collect();
        if listed.len() - replaced.len() + targets.len() > MAX_UPSTREAMS {
            return Err(invalid(format!(
                "at most {MAX_UPSTREAMS} servers can be listed; remove one first"
            )));
        }
        let mut edits: Vec<_> = replaced
            .iter()
            .rev()
            .map(|(index, _)| Edit::RemoveFrom { list: "server", index: *index })
            .collect();
        let mut ids = Vec::new();
        let stored =
            targets.iter().try_for_each(|Target { name, address, trust, identity, login }| {
                let id = self.store(&Credentials {
                    trust: trust.clone(),
                    identity: identity.clone(),
                    login: login.clone(),
                })?;
                let entry =
                    [("name", name), ("connect", &address.to_string()), ("credentials", &id)];
                edits.push(Edit::Add {
                    list: "server",
                    entry: Table::from_iter(entry.map(|(key, text)| (key, value(text)))),
                });
                ids.push(id);
                Ok(())
            });
        let outcome =
            stored.and_then(|()| settings::save(&self.paths.config, edits).map_err(Failure::from));
        if outcome.is_ok() {
            ids = replaced.iter().filter_map(|(_, old)| old.credentials.clone()).collect();
        }
        // Credentials that stay behind are named by nothing, and so never used.
        ids.iter().for_each(|id| drop(self.erase(id)));
        outcome
    }

    pub(super) fn listed(&self, settings: ServerSettings) -> ListedServer {
        ListedServer { target: self.target(&settings).map_err(|failure| failure.message), settings }
    }

    fn is_renewal(&self, old: &ServerSettings, new: &Target) -> bool {
        let holder =
            || Some(self.public(old.credentials.as_ref()?).ok()?.chain.first()?.name().to_owned());
        let is_new_holder =
            |name| new.identity.as_ref().is_some_and(|own| own.certificate().name() == name);
        old.connect.as_ref() == Some(&new.address)
            && old.files.is_empty()
            && holder().is_none_or(is_new_holder)
    }

    /// Its list in the settings, its place there, and the id of its credentials.
    fn find_upstream(&self, key: &str) -> Result<(&'static str, usize, Option<String>), Failure> {
        let servers = self.settings()?.servers.into_iter().enumerate();
        let mut all =
            servers.map(|(index, server)| (server.key(), ("server", index, server.credentials)));
        all.find(|(found, _)| found == key)
            .map(|(_, place)| place)
            .ok_or_else(|| invalid("the settings no longer list it"))
    }

    fn target(&self, settings: &ServerSettings) -> Result<Target, Failure> {
        let stored =
            settings.credentials.as_ref().map(|id| self.load(id)).transpose()?.unwrap_or_default();
        let password = settings.password_file.as_deref().map(record::read_secret).transpose()?;
        let files = settings
            .files
            .iter()
            .map(|path| Ok(File { name: path.display().to_string(), bytes: record::read(path)? }));
        let files: Vec<_> = files.collect::<Result<_, Failure>>()?;
        let kit = package::read(&files, password.as_ref().map(|password| password.as_str()))?
            .into_iter()
            .next()
            .unwrap_or_default();
        if kit.enrols && kit.address.is_some() && settings.username.is_none() {
            return Err(invalid(
                "its package holds no certificate, and asks to enrol; import it instead",
            ));
        }
        let address = settings
            .connect
            .clone()
            .or(kit.address)
            .ok_or_else(|| invalid("its package names no server; add connect"))?;
        let login = settings
            .username
            .clone()
            .zip(password)
            .map(|(username, password)| Login { username, password });
        Ok(Target {
            name: settings
                .name
                .clone()
                .unwrap_or_else(|| display_name(kit.name.as_deref(), &address)),
            address,
            trust: [stored.trust, kit.trust].concat(),
            identity: kit.identity.or(stored.identity),
            login: login.or(stored.login),
        })
    }
}

/// What its makers call it, if that is fit for a label, or else its host.
pub(super) fn display_name(given: Option<&str>, address: &Address) -> String {
    let host = || address.host.chars().take(64).collect();
    given.and_then(|name| settings::name(name, "name").ok()).unwrap_or_else(host)
}
