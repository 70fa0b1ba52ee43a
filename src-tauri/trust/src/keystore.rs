//! Files of certificates and keys: PKCS#12, PEM and DER.

use std::panic::catch_unwind;

use p12_keystore::{Pkcs12Archive, error::Error as Pkcs12Error};
use pkcs8::{EncryptedPrivateKeyInfoRef, pkcs5::pbes2::Kdf};
use zeroize::Zeroizing;

use crate::{Certificate, DEFAULT_PASSWORD, Error, Identity};

/// Room for a bundle of every public root.
const MAX_BYTES: usize = 1024 * 1024;

/// Private keys in one file.
const MAX_KEYS: usize = 8;

/// Maximum cost of trying one password: PBKDF2 rounds, or scrypt's N × r × p. Either takes about a
/// second, and scrypt then needs 256 MB.
const MAX_WORK: u64 = 1 << 21;

/// What a file of certificates and keys holds.
#[derive(Default)]
pub struct Keystore {
    /// Its certificates, in order.
    pub certificates: Vec<Certificate>,
    keys: Vec<Zeroizing<Vec<u8>>>,
}

impl Keystore {
    /// Reads the file `name`. After `passwords` it tries TAK's usual one, and none.
    pub fn read(name: &str, bytes: &[u8], passwords: &[&str]) -> Result<Self, Error> {
        if bytes.len() > MAX_BYTES {
            return Err(Error::damaged(name, "it is over 1 MB"));
        }
        let passwords = [passwords, &[DEFAULT_PASSWORD, ""]].concat();
        let text = picket_cot::text::decode(bytes).ok().filter(|text| text.contains("-----BEGIN"));
        match (text, Certificate::from_der(bytes)) {
            (Some(text), _) => Self::pem(name, &text, &passwords),
            (None, Ok(only)) => Ok(Self { certificates: vec![only], keys: Vec::new() }),
            // Every DER file opens with a sequence.
            (None, Err(_)) if matches!(bytes, [0x30, 0x80..=0xFF, ..]) => {
                Self::pkcs12(name, bytes, &passwords)
            }
            (None, Err(_)) => Err(Error::Unrecognised(name.into())),
        }
    }

    /// Adds what another file holds.
    pub fn merge(&mut self, other: Self) {
        self.certificates.extend(other.certificates);
        self.keys.extend(other.keys);
    }

    /// The first key that has its certificate here. `None` if there is no key at all.
    pub fn identity(&self) -> Result<Option<Identity>, Error> {
        let found = self.keys.iter().map(|key| Identity::new(key, &self.certificates));
        // A truststore may hold its authority's key by mistake.
        let rank = |identity: &Result<Identity, _>| {
            identity.as_ref().map_or(2, |found| u8::from(found.certificate().is_authority()))
        };
        found.min_by_key(rank).transpose()
    }

    fn pkcs12(name: &str, bytes: &[u8], passwords: &[&str]) -> Result<Self, Error> {
        // The library limits the cost, but panics on a scrypt cost of 0. We cannot check for that
        // first, because it may be inside an encrypted part.
        let mut attempts = passwords.iter().map(|password| {
            catch_unwind(|| Pkcs12Archive::from_pkcs12(bytes, password))
                .unwrap_or(Err(Pkcs12Error::InvalidParameters))
        });
        let is_locked =
            |cause: &_| matches!(cause, Pkcs12Error::MacError(_) | Pkcs12Error::UnpadError);
        let archive = attempts
            .find(|attempt| !attempt.as_ref().is_err_and(is_locked))
            .ok_or_else(|| Error::WrongPassword(name.into()))?
            .map_err(|cause| Error::damaged(name, cause))?;
        let certificates = archive.certs.iter().map(|bag| Certificate::from_der(bag.cert.as_der()));
        let keys = archive.keys.iter().take(MAX_KEYS).map(|bag| bag.key.as_der().to_vec().into());
        Ok(Self {
            certificates: (certificates.collect::<Result<_, _>>())
                .map_err(|cause| Error::damaged(name, cause))?,
            keys: keys.collect(),
        })
    }

    fn pem(name: &str, text: &str, passwords: &[&str]) -> Result<Self, Error> {
        if text.contains("Proc-Type:") {
            let remedy = "its key has OpenSSL's old encryption; convert it with `openssl pkey`";
            return Err(Error::damaged(name, remedy));
        }
        let lines: Vec<_> =
            text.split(['\r', '\n']).map(str::trim).filter(|l| !l.is_empty()).collect();
        let blocks = pem::parse_many(Zeroizing::new(lines.join("\n")).as_bytes());
        let mut store = Self::default();
        for block in blocks.map_err(|_| Error::damaged(name, "its PEM is damaged"))? {
            match block.tag() {
                "CERTIFICATE" | "TRUSTED CERTIFICATE" => store.certificates.push(
                    Certificate::from_der(block.contents())
                        .map_err(|cause| Error::damaged(name, cause))?,
                ),
                _ if store.keys.len() == MAX_KEYS => {}
                "ENCRYPTED PRIVATE KEY" => {
                    store.keys.push(decrypt(name, block.contents(), passwords)?)
                }
                tag if tag.ends_with("PRIVATE KEY") => {
                    store.keys.push(block.into_contents().into())
                }
                _ => {}
            }
        }
        if store.certificates.is_empty() && store.keys.is_empty() {
            return Err(Error::damaged(name, "it holds no whole certificate or key"));
        }
        Ok(store)
    }
}

fn decrypt(name: &str, der: &[u8], passwords: &[&str]) -> Result<Zeroizing<Vec<u8>>, Error> {
    let sealed =
        EncryptedPrivateKeyInfoRef::try_from(der).map_err(|cause| Error::damaged(name, cause))?;
    let work = sealed.encryption_algorithm.pbes2().map(|scheme| work(&scheme.kdf));
    if work.is_some_and(|work| !(1..=MAX_WORK).contains(&work)) {
        let remedy =
            "its key's encryption is too costly or damaged; convert it with `openssl pkey`";
        return Err(Error::damaged(name, remedy));
    }
    let key = passwords.iter().find_map(|password| sealed.decrypt(password).ok());
    Ok(key.ok_or_else(|| Error::WrongPassword(name.into()))?.as_bytes().to_vec().into())
}

fn work(kdf: &Kdf) -> u64 {
    let scrypt = kdf.scrypt().map(|scrypt| {
        let blocks = u64::from(scrypt.block_size) * u64::from(scrypt.parallelization);
        scrypt.cost_parameter.saturating_mul(blocks)
    });
    scrypt.or(kdf.pbkdf2().map(|pbkdf2| pbkdf2.iteration_count.into())).unwrap_or(0)
}
