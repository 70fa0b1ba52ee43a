//! A device may not move, delete or speak as another mesh device, nor raise or cancel its alert.
//!
//! A device may forward a Picket's events from outside the mesh only while that Picket is not on
//! the mesh. If its alert is active, they must carry its signature.

use picket_cot::{
    Element, Event,
    view::{Delete, Kind},
};

use crate::device::leading_uid;

/// The mesh devices that `event` speaks for or acts on.
///
/// TAK clients differ in where they look for a sender, so every such place counts.
pub(crate) fn spoken_for(event: &Event) -> impl Iterator<Item = &str> {
    let links = || event.details_named("link").filter_map(|link| link.value("uid"));
    let mut names = Vec::new();
    match event.kind() {
        Kind::Entity => names.push(event.uid()),
        Kind::Delete => names.extend(Delete::read(event).into_iter().flat_map(|_| links())),
        Kind::Alert => names.extend(links().chain([event.uid()])),
        Kind::Chat => {
            let remarks = event.details_named("remarks");
            let sources = remarks
                .flat_map(|remarks| [remarks.value("sourceID"), remarks.value("source")])
                .flatten();
            names.extend(sources.flat_map(|source| source.split('.')));
            names.extend(
                event.details().flat_map(Element::children).filter_map(|group| group.value("uid0")),
            );
            names.extend(links().chain(event.uid().split('.').nth(1)));
        }
        Kind::LinkControl | Kind::Other => {}
    }
    names.into_iter().filter_map(leading_uid)
}
