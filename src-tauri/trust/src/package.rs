//! Connection packages, and the loose files that people have instead of one.

use crate::{
    Address, Certificate, Error, Identity, Keystore, Protocol,
    archive::{self, File, Limits, base_name},
    preferences::{Preferences, Stream},
};

/// A connection package is a few kilobytes, but may bring map sources and icons along.
pub const LIMITS: Limits = Limits { megabytes: 32, files: 1000 };

/// What is known about how to reach one server.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Kit {
    /// What its makers call it.
    pub name: Option<String>,
    /// The server's address. Loose files do not give one.
    pub address: Option<Address>,
    /// The certificates that vouch for the server.
    pub trust: Vec<Certificate>,
    /// The client's certificate and key.
    pub identity: Option<Identity>,
    /// The client is to get its certificate by enrolling.
    pub enrols: bool,
    /// The server wants a password on the stream.
    pub logs_in: bool,
}

/// Reads packages, or the loose files for one server. `password` is tried on any key file.
pub fn read(files: &[File], password: Option<&str>) -> Result<Vec<Kit>, Error> {
    let (zips, loose): (Vec<_>, Vec<_>) = files.iter().cloned().partition(File::is_zip);
    let mut kits = Vec::new();
    // Read each zip separately, because most packages use the same file names.
    for zip in zips {
        let files = archive::unpack(&zip.bytes, LIMITS)
            .map_err(|cause| Error::Archive { name: zip.base_name().into(), cause })?;
        let described = described(&files, password)?;
        if described.is_empty() {
            let keystores: Vec<_> = files.into_iter().filter(is_named_as_keystore).collect();
            keystores.first().ok_or(Error::NoServer)?;
            kits.push(undescribed(&keystores, password)?);
        }
        kits.extend(described);
    }
    match described(&loose, password)? {
        none if none.is_empty() && !loose.is_empty() => kits.push(undescribed(&loose, password)?),
        described => kits.extend(described),
    }
    Ok(kits)
}

/// The servers that any `.pref` among `files` describes.
fn described(files: &[File], password: Option<&str>) -> Result<Vec<Kit>, Error> {
    let mut kits = Vec::new();
    for file in files {
        for stream in Preferences::read(file)?.iter().flat_map(Preferences::streams) {
            let kit = kit(&stream, file, files, password)?;
            kits.extend((!kits.contains(&kit)).then_some(kit));
        }
    }
    Ok(kits)
}

fn kit(
    stream: &Stream<'_>,
    pref: &File,
    files: &[File],
    given: Option<&str>,
) -> Result<Kit, Error> {
    let address: Address = (stream.get("connectString").unwrap_or_default().parse())
        .map_err(|cause| Error::damaged(pref.base_name(), cause))?;
    let mut kit = Kit { name: stream.get("description").map(str::to_owned), ..Kit::default() };
    let open = |location, password| {
        let Some(name) = stream.get(location).map(base_name) else { return Ok(None) };
        let file = nearest(files, name, pref).ok_or_else(|| Error::MissingFile(name.into()))?;
        let passwords: Vec<_> = stream.get(password).into_iter().chain(given).collect();
        Keystore::read(name, &file.bytes, &passwords).map(|store| Some((name, store)))
    };
    if address.protocol != Protocol::Tcp {
        let asks_to_enrol = stream.flag("enrollForCertificateWithTrust");
        kit.trust = open("caLocation", "caPassword")?
            .map(|(_, store)| store.certificates)
            .unwrap_or_default();
        match open("certificateLocation", "clientPassword") {
            Ok(Some((name, store))) => {
                kit.identity = Some(store.identity()?.ok_or_else(|| Error::NoKey(name.into()))?);
            }
            Err(Error::MissingFile(_)) if asks_to_enrol => {}
            other => drop(other?),
        }
        kit.enrols = kit.identity.is_none() && (asks_to_enrol || !stream.flag("useAuth"));
        kit.logs_in = stream.flag("useAuth") && !asks_to_enrol;
    }
    Ok(Kit { address: Some(address), ..kit })
}

/// Finds a file by name, because the paths in a `.pref` are paths on a phone. If several files have
/// that name, it picks the one closest to the `.pref`.
fn nearest<'a>(files: &'a [File], name: &str, pref: &File) -> Option<&'a File> {
    let shared = |file: &&File| {
        file.name.split('/').zip(pref.name.split('/')).take_while(|(a, b)| a == b).count()
    };
    files.iter().filter(|file| file.base_name().eq_ignore_ascii_case(name)).max_by_key(shared)
}

fn undescribed(files: &[File], password: Option<&str>) -> Result<Kit, Error> {
    let mut all = Keystore::default();
    // Some truststores hold the server's own key, which must not be taken for the client's.
    let is_truststore = |file: &&File| {
        ["trust", "server"].iter().any(|word| file.base_name().to_lowercase().contains(word))
    };
    let (truststores, others): (Vec<_>, Vec<_>) = files.iter().partition(is_truststore);
    for file in others.into_iter().chain(truststores) {
        all.merge(Keystore::read(file.base_name(), &file.bytes, password.as_slice())?);
    }
    let identity = all.identity()?;
    let mut trust = all.certificates;
    trust.retain(|found| identity.as_ref().is_none_or(|own| own.certificate() != found));
    Ok(Kit { enrols: identity.is_none(), trust, identity, ..Kit::default() })
}

fn is_named_as_keystore(file: &File) -> bool {
    let extension = file.name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    ["p12", "pfx", "pem", "crt", "cer", "key"].contains(&&*extension)
}
