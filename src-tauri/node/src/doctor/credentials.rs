//! The keychain, and the certificates.

use std::time::Duration;

use picket_links::Clock;
use picket_trust::Certificate;

use crate::{
    Paths,
    access::Access,
    api::{Failure, Finding, Health, KeyPlace, Topic},
    secrets::{SecretBackend, Vault},
    settings::{SettingsFile, key_file},
};

/// A certificate that ends within this might do so in the field.
const NOTICE: Duration = Duration::from_hours(30 * 24);

pub(super) fn check(
    paths: &Paths,
    access: &Access,
    settings: Option<&SettingsFile>,
) -> Vec<Finding> {
    let keychain = keychain(paths, settings).unwrap_or_else(|failure| {
        Topic::Keychain.failure(Health::Bad, failure, "The mesh stays off until this is fixed.")
    });
    let held = settings.iter().flat_map(|settings| access.certificates(settings));
    let mut findings: Vec<_> = [keychain].into_iter().chain(held.map(certificates)).collect();
    if settings.is_some() && findings.len() == 1 {
        findings.push(Topic::Certificates.off("None is in use."));
    }
    findings
}

fn keychain(paths: &Paths, settings: Option<&SettingsFile>) -> Result<Finding, Failure> {
    let has_keychain = if Vault::exists(paths) {
        let psk_file = settings.and_then(|settings| settings.read(key_file).ok()?);
        let mut vault = Vault::open(paths, psk_file)?;
        vault.device()?;
        vault.mission()?;
        Vault::open(paths, None)?.place() == KeyPlace::Keychain
    } else {
        paths.keychain && SecretBackend::Keychain("trial".into()).get().is_ok()
    };
    let in_files =
        "Secrets are kept in owner-only files in the data folder, and not in a keychain.";
    Ok(match has_keychain {
        true => {
            Topic::Keychain.good("The system's keychain is unlocked, and keeps Picket's secrets.")
        }
        false if !paths.keychain => Topic::Keychain.off(in_files),
        false => Topic::Keychain.problem(
            Health::Warning,
            in_files,
            "That is usual for a service. On a laptop, encrypt the disk.",
        ),
    })
}

/// Judges the certificates of one `owner` by the one that ends first.
fn certificates((owner, held): (String, Result<Vec<Certificate>, Failure>)) -> Finding {
    let (topic, renew) = (Topic::Certificates, "Get a new one, and add it as you did this one.");
    let dated = held.and_then(|held| {
        held.iter().try_for_each(|one| one.check_dates(Clock::utc())).map_err(Failure::invalid)?;
        held.iter()
            .map(Certificate::expires)
            .min()
            .ok_or_else(|| Failure::invalid("there is no certificate"))
    });
    match dated {
        Err(why) => topic.failure(Health::Bad, format!("{owner}: {why}"), renew),
        Ok(end) if end.since(Clock::utc()) < NOTICE => topic.problem(
            Health::Warning,
            format!("{owner}: a certificate ends on {}.", end.date()),
            renew,
        ),
        Ok(end) => topic.good(format!("{owner}: valid until {}.", end.date())),
    }
}
