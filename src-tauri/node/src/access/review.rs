//! All the credentials at once: to check their dates, or to erase them.

use std::fs;

use picket_trust::{Certificate, Identity};

use super::{Access, gateway_files, upstreams::read_kit};
use crate::{
    api::Failure,
    settings::{SettingsFile, UpstreamSettings},
};

impl Access {
    /// Each thing that goes by certificates, with those or with why they cannot be had.
    pub(crate) fn certificates(
        &self,
        settings: &SettingsFile,
    ) -> Vec<(String, Result<Vec<Certificate>, Failure>)> {
        let chain = |identity: Option<&Identity>| -> Vec<_> {
            identity.into_iter().flat_map(Identity::chain).cloned().collect()
        };
        let upstreams = settings
            .read(UpstreamSettings::read_all)
            .into_iter()
            .flatten()
            .filter(|upstream| upstream.enabled)
            .map(|upstream| {
                let listed = self.listed(upstream);
                // Of several authorities any one will do, so only a lone one must hold.
                let held = listed.target().map(|target| {
                    let authority = target.trust.first().filter(|_| target.trust.len() == 1);
                    chain(target.identity.as_ref()).into_iter().chain(authority.cloned()).collect()
                });
                (
                    listed.name(),
                    listed.destination.map(|_| held.unwrap_or_default()).map_err(Failure::invalid),
                )
            });
        let gateway = read_kit(&settings.read(gateway_files).unwrap_or_default(), None)
            .map(|kit| chain(kit.identity.as_ref()));
        let listener = self.devices().and_then(|devices| self.authority(&devices));
        let listener = listener.map(|found| chain(found.as_ref().map(|authority| &authority.0)));
        let own = [("This gateway", gateway), ("This TAK listener", listener)]
            .map(|(name, held)| (name.into(), held));
        upstreams.chain(own).filter(|(_, held)| !held.as_ref().is_ok_and(Vec::is_empty)).collect()
    }

    /// Erases the credentials of every upstream, listed or not, and the listener's authority.
    pub(crate) fn erase_all(&self) -> Result<(), Failure> {
        let files = fs::read_dir(self.credentials_folder()).into_iter().flatten().flatten();
        let ids = files
            .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".json")?.to_owned()));
        ids.collect::<Vec<_>>().iter().try_for_each(|id| self.erase(id))
    }
}
