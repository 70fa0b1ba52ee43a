//! The TAK listener's own certificate authority, and the packages that it issues.

use std::time::Duration;

use p12_keystore::{
    EncryptionAlgorithm, KeyStore, KeyStoreEntry, MacAlgorithm, PrivateKey, PrivateKeyChain,
};
use picket_cot::Timestamp;
use rcgen::{
    BasicConstraints, CertificateParams, DistinguishedName, DnType, ExtendedKeyUsagePurpose, IsCa,
    Issuer, KeyPair, KeyUsagePurpose,
};

use crate::{
    Address, Certificate, DEFAULT_PASSWORD, Error, Identity, archive, identity::new_key,
    preferences::Preferences,
};

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// Certificates begin this long ago, since clocks in the field are often wrong.
const BACKDATING: Duration = DAY.saturating_mul(365);

const AUTHORITY_LIFETIME: Duration = DAY.saturating_mul(20 * 365);
const DEVICE_LIFETIME: Duration = DAY.saturating_mul(2 * 365);

/// With the backdating, this is within the 825 days that iOS allows a server.
const SERVER_LIFETIME: Duration = DAY.saturating_mul(365);

/// A certificate authority.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Authority(pub Identity);

impl Authority {
    /// A new one, whose certificate has this common name.
    pub fn generate(name: &str, now: Timestamp) -> Result<Self, Error> {
        let key = new_key()?;
        let signed = authority_params(name, now).self_signed(&key).map_err(Error::making)?;
        let certificate = Certificate::from_der(signed.der()).map_err(Error::Making)?;
        Identity::new(key.serialized_der(), &[certificate]).map(Self)
    }

    /// An identity for a server that is dialled by any of `hosts`.
    pub fn server(&self, hosts: Vec<String>, now: Timestamp) -> Result<Identity, Error> {
        let mut params = params("Picket", now, SERVER_LIFETIME);
        params.subject_alt_names =
            CertificateParams::new(hosts).map_err(Error::making)?.subject_alt_names;
        self.sign(params, ExtendedKeyUsagePurpose::ServerAuth, now)
    }

    /// An identity for the device `name`.
    pub fn device(&self, name: &str, now: Timestamp) -> Result<Identity, Error> {
        self.sign(params(name, now, DEVICE_LIFETIME), ExtendedKeyUsagePurpose::ClientAuth, now)
    }

    /// A connection package by which `device` reaches the server `name` at `address`.
    ///
    /// The zip has no folders, which iTAK needs. It has a manifest, which ATAK needs.
    pub fn package(
        &self,
        device: &Identity,
        name: &str,
        address: &Address,
    ) -> Result<Vec<u8>, Error> {
        // ATAK keeps every package's files in one folder, so their names must differ.
        let id = device.certificate().fingerprint().replace(':', "")[..16].to_lowercase();
        let (truststore, client) = (format!("truststore-{id}.p12"), format!("client-{id}.p12"));
        let preferences =
            Preferences::write(name, address, [&truststore, &client], DEFAULT_PASSWORD);

        let stored =
            |certificate: &Certificate| p12_keystore::Certificate::from_der(certificate.der());
        let chain =
            device.chain().map(stored).collect::<Result<Vec<_>, _>>().map_err(Error::making)?;
        let key = PrivateKey::from_der(device.key()).map_err(Error::making)?;
        let root = stored(self.0.certificate()).map_err(Error::making)?;
        let files = [
            ("config.pref", preferences.into_bytes()),
            (&truststore, pkcs12(KeyStoreEntry::Certificate(root))?),
            (
                &client,
                pkcs12(KeyStoreEntry::PrivateKeyChain(PrivateKeyChain::new(
                    id.as_bytes(),
                    key,
                    chain,
                )))?,
            ),
        ];
        let manifest =
            archive::manifest(&format!("picket-{id}"), name, files.iter().map(|(name, _)| *name));
        let files = files.iter().map(|(name, bytes)| (*name, &**bytes));
        archive::pack(files.chain([(archive::MANIFEST, manifest.as_bytes())]))
            .map_err(Error::making)
    }

    fn sign(
        &self,
        mut params: CertificateParams,
        purpose: ExtendedKeyUsagePurpose,
        now: Timestamp,
    ) -> Result<Identity, Error> {
        params.is_ca = IsCa::ExplicitNoCa;
        params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
        params.extended_key_usages = vec![purpose];
        params.use_authority_key_identifier_extension = true;
        let own = self.0.certificate();
        let signing = KeyPair::try_from(self.0.key()).map_err(Error::making)?;
        let issuer = Issuer::new(authority_params(own.name(), now), signing);
        let key = new_key()?;
        let signed = params.signed_by(&key, &issuer).map_err(Error::making)?;
        let certificate = Certificate::from_der(signed.der()).map_err(Error::Making)?;
        Identity::new(key.serialized_der(), &[certificate, own.clone()])
    }
}

fn authority_params(name: &str, now: Timestamp) -> CertificateParams {
    let mut params = params(name, now, AUTHORITY_LIFETIME);
    params.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
    params.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
    params
}

fn params(name: &str, now: Timestamp, lifetime: Duration) -> CertificateParams {
    let time = |time: Timestamp| rcgen::date_time_ymd(1970, 1, 1) + time.since(Timestamp::MIN);
    let mut params = CertificateParams::default();
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, name);
    (params.not_before, params.not_after) = (time(now - BACKDATING), time(now + lifetime));
    params
}

/// Uses the old ciphers, because many phones read no others. The password is public anyway.
fn pkcs12(entry: KeyStoreEntry) -> Result<Vec<u8>, Error> {
    let mut store = KeyStore::new();
    store.add_entry("picket", entry);
    (store.writer(DEFAULT_PASSWORD))
        .encryption_algorithm(EncryptionAlgorithm::PbeWithShaAnd3KeyTripleDesCbc)
        .encryption_iterations(2048)
        .mac_algorithm(MacAlgorithm::HmacSha1)
        .mac_iterations(2048)
        .write()
        .map_err(Error::making)
}
