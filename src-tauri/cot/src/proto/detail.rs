//! The mapping between the children of `<detail>` and the fields of `Detail`.
//!
//! A child becomes a typed field only when nothing about it would be lost. Otherwise it stays
//! whole in `xmlDetail`.

use super::wire;
use crate::{Draft, Element, Error, Tag, xml::Tree};

/// Holds a binary extension while the event is XML, so that it survives conversion back to
/// protobuf.
const EXTENSION: &str = "__takproto_extension";

pub(super) fn encode(detail: Element<'_>) -> Option<wire::Detail> {
    let mut lifter = Lifter { detail, lifted: Vec::new() };
    let mut fields = wire::Detail {
        contact: lifter.lift("contact", contact),
        group: lifter.lift("__group", |element| {
            let [name, role] = exactly(element, ["name", "role"])?;
            Some(wire::Group { name, role })
        }),
        precision_location: lifter.lift("precisionlocation", |element| {
            let [geopointsrc, altsrc] = exactly(element, ["geopointsrc", "altsrc"])?;
            Some(wire::PrecisionLocation { geopointsrc, altsrc })
        }),
        status: lifter.lift("status", |element| {
            let [battery] = exactly(element, ["battery"])?;
            Some(wire::Status { battery: battery.parse().ok()? })
        }),
        takv: lifter.lift("takv", |element| {
            let names = ["device", "platform", "os", "version"];
            let [device, platform, os, version] = exactly(element, names)?;
            Some(wire::Takv { device, platform, os, version })
        }),
        track: lifter.lift("track", |element| {
            exactly(element, ["speed", "course"])?;
            Some(wire::Track { speed: element.number("speed")?, course: element.number("course")? })
        }),
        ..wire::Detail::default()
    };
    fields.xml_detail = detail.inner_xml_without(|child| match extension(child) {
        Some(extension) => {
            fields.extension_details.push(extension);
            true
        }
        None => lifter.lifted.contains(&child),
    });
    (fields != wire::Detail::default()).then_some(fields)
}

/// Picks out the children that fit typed fields, and remembers which they were.
struct Lifter<'a> {
    detail: Element<'a>,
    lifted: Vec<Element<'a>>,
}

impl Lifter<'_> {
    fn lift<T>(&mut self, name: &str, read: fn(Element<'_>) -> Option<T>) -> Option<T> {
        let mut named = self.detail.children().filter(|child| child.name() == name);
        let only = named.next().filter(|_| named.next().is_none())?;
        let field = read(only).filter(|_| only.inner_xml().is_empty())?;
        self.lifted.push(only);
        Some(field)
    }
}

/// The values of `names`, if the element has all of those attributes and no others.
fn exactly<const N: usize>(element: Element<'_>, names: [&str; N]) -> Option<[String; N]> {
    let values = names.map(|name| element.attribute(name));
    let fits = element.attributes().len() == N && values.iter().all(Option::is_some);
    fits.then(|| values.map(|value| value.unwrap_or_default().to_owned()))
}

fn contact(element: Element<'_>) -> Option<wire::Contact> {
    let callsign = element.attribute("callsign")?.into();
    let mut contact = wire::Contact { callsign, ..wire::Contact::default() };
    for (name, value) in element.attributes() {
        match name {
            "callsign" => {}
            // Protobuf cannot tell an empty optional attribute from an absent one.
            "endpoint" if !value.is_empty() => contact.endpoint = value.into(),
            "altendpoints" if !value.is_empty() => contact.altendpoints = value.into(),
            _ => return None,
        }
    }
    Some(contact)
}

fn extension(element: Element<'_>) -> Option<wire::ExtensionEncodedDetail> {
    if element.name() != EXTENSION || !element.inner_xml().is_empty() {
        return None;
    }
    let [id, data] = exactly(element, ["id", "hex"])?;
    Some(wire::ExtensionEncodedDetail {
        extension_id: id.parse().ok()?,
        data: hex::decode(data).ok()?,
    })
}

pub(super) fn decode(fields: wire::Detail, draft: Draft) -> Result<Draft, Error> {
    // Parsed alone, `xmlDetail` cannot close `<detail>` and add to the event around it.
    let rest = Tree::parse(&format!("<detail>{}</detail>", fields.xml_detail))
        .map_err(|cause| Error::BadXmlDetail(Box::new(cause)))?;
    // Where both hold an element of the same name, `xmlDetail` wins.
    let tag = |name| rest.root().child(name).is_none().then(|| Tag::new(name));
    let present = |value: String| Some(value).filter(|value| !value.is_empty());
    let typed = [
        fields.contact.zip(tag("contact")).map(|(contact, tag)| {
            tag.set("callsign", contact.callsign)
                .set_or_remove("endpoint", present(contact.endpoint))
                .set_or_remove("altendpoints", present(contact.altendpoints))
        }),
        (fields.group.zip(tag("__group")))
            .map(|(group, tag)| tag.set("name", group.name).set("role", group.role)),
        fields.precision_location.zip(tag("precisionlocation")).map(|(sources, tag)| {
            tag.set("geopointsrc", sources.geopointsrc).set("altsrc", sources.altsrc)
        }),
        fields.status.zip(tag("status")).map(|(status, tag)| tag.set("battery", status.battery)),
        fields.takv.zip(tag("takv")).map(|(takv, tag)| {
            let wire::Takv { device, platform, os, version } = takv;
            tag.set("device", device)
                .set("platform", platform)
                .set("os", os)
                .set("version", version)
        }),
        (fields.track.zip(tag("track")))
            .map(|(track, tag)| tag.set("speed", track.speed).set("course", track.course)),
    ];
    let extensions = fields.extension_details.into_iter().map(|extension| {
        Tag::new(EXTENSION)
            .set("id", extension.extension_id)
            .set("hex", hex::encode(extension.data))
    });
    Ok(draft
        .with_all(typed.into_iter().flatten())
        .with_xml(&fields.xml_detail)
        .with_all(extensions))
}
