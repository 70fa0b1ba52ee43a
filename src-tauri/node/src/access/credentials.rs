//! What an import or an enrolment stores: certificates in the data folder, secrets in the keychain.

use std::{io, path::PathBuf};

use base64::{Engine, engine::general_purpose::STANDARD};
use picket_trust::{Certificate, Identity, Login};
use serde::{Deserialize, Serialize};
use zeroize::Zeroizing;

use super::{Access, record};
use crate::{
    api::{Failure, FailureCode},
    secrets::{SecretBackend, random},
};

/// How to know a server, and how to get into it.
#[derive(Clone, Debug, Default)]
pub(super) struct Credentials {
    pub(super) trust: Vec<Certificate>,
    pub(super) identity: Option<Identity>,
    pub(super) login: Option<Login>,
}

/// The part that is no secret.
#[derive(Serialize, Deserialize)]
pub(super) struct Public {
    trust: Vec<Certificate>,
    pub(super) chain: Vec<Certificate>,
    username: Option<String>,
}

impl Access {
    /// Stores all of `credentials` or none, and gives their id.
    pub(super) fn store(
        &self,
        Credentials { trust, identity, login }: &Credentials,
    ) -> Result<String, Failure> {
        let id = hex::encode(&random()?[..8]);
        let public = Public {
            trust: trust.clone(),
            chain: identity.iter().flat_map(Identity::chain).cloned().collect(),
            username: login.as_ref().map(|login| login.username.clone()),
        };
        let secrets = [
            identity.as_ref().map(Identity::key),
            login.as_ref().map(|login| login.password.as_bytes()),
        ];
        let stored = record::save(&self.public_path(&id), &public).and_then(|()| {
            let mut shelved = self.shelves(&id)?.into_iter().zip(secrets);
            shelved.try_for_each(|(backend, secret)| {
                secret.map_or(Ok(()), |secret| backend.set(STANDARD.encode(secret).into()))
            })
        });
        stored.inspect_err(|_| drop(self.erase(&id))).map(|()| id)
    }

    pub(super) fn load(&self, id: &str) -> Result<Credentials, Failure> {
        let Public { trust, chain, username } = self.public(id)?;
        let [key, password] = self.shelves(id)?;
        let secret = |backend: SecretBackend| {
            let stored = backend.get()?.and_then(|text| STANDARD.decode(text.trim_ascii()).ok());
            stored.map(Zeroizing::new).ok_or_else(gone)
        };
        let identity = match chain.is_empty() {
            true => None,
            false => Some(Identity::new(&secret(key)?, &chain).map_err(|_| gone())?),
        };
        let login = match username {
            Some(username) => Some(Login {
                username,
                password: String::from_utf8_lossy(&secret(password)?).into_owned().into(),
            }),
            None => None,
        };
        Ok(Credentials { trust, identity, login })
    }

    pub(super) fn public(&self, id: &str) -> Result<Public, Failure> {
        record::load(&self.public_path(id))?.ok_or_else(gone)
    }

    pub(super) fn erase(&self, id: &str) -> Result<(), Failure> {
        let path = self.public_path(id);
        // The file goes last, since only its name leads to the secrets.
        self.shelves(id)?.iter().try_for_each(SecretBackend::clear)?;
        match picket_system::files::remove(&path) {
            Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                Err(record::failed("delete", &path, cause))
            }
            _ => Ok(()),
        }
    }

    fn shelves(&self, id: &str) -> Result<[SecretBackend; 2], Failure> {
        let vault = self.vault()?;
        Ok(["key", "password"].map(|kind| vault.backend(&format!("{id}-{kind}"))))
    }

    fn public_path(&self, id: &str) -> PathBuf {
        self.credentials_folder().join(format!("{id}.json"))
    }

    pub(super) fn credentials_folder(&self) -> PathBuf {
        self.paths.data_dir.join(crate::names::CREDENTIALS)
    }
}

fn gone() -> Failure {
    Failure::new(
        FailureCode::Secrets,
        "its stored credentials are missing or damaged; remove it, and add it again",
    )
}
