//! The `[gps]` section.

use picket_links::gps::Receiver;
use serde_json::{Value, json};

use super::{
    reader::{ParseError, Section},
    values::{address, peer},
};

const GPSD: &str = "127.0.0.1:2947";
const USUAL_BAUD: u32 = 4800;
const BAUD: std::ops::RangeInclusive<u32> = 300..=921_600;

/// With nothing in it, the section means gpsd on this computer.
pub(super) fn read(section: &Section<'_>) -> Result<Option<Receiver>, ParseError> {
    let is_enabled = section.is_enabled()?;
    let gpsd = section.text("gpsd", peer)?.map(|address| Receiver::Gpsd { address });
    let device = section.text("serial", |device| match device {
        "" => Err("name a serial port, such as /dev/ttyUSB0 or COM3"),
        _ => Ok(device.to_owned()),
    })?;
    let baud = section.integer("baud", BAUD)?.unwrap_or(USUAL_BAUD);
    let serial = device.map(|device| Receiver::Serial { device, baud });
    let udp = section.text("udp", address)?.map(|at| Receiver::Udp { address: at.to_string() });
    let mut named = [gpsd, serial, udp].into_iter().flatten();
    match (named.next(), named.next()) {
        (_, Some(_)) => Err(section.error("give only one of gpsd, serial and udp")),
        (named, None) => {
            Ok(is_enabled.then(|| named.unwrap_or(Receiver::Gpsd { address: GPSD.into() })))
        }
    }
}

/// The changes to the section that choose `receiver`.
pub(crate) fn receiver_changes(receiver: Option<&Receiver>) -> Value {
    let mut changes =
        json!({ "enabled": true, "gpsd": null, "serial": null, "baud": null, "udp": null });
    match receiver {
        None => return json!({ "enabled": false }),
        Some(Receiver::Gpsd { address }) => changes["gpsd"] = json!(address),
        Some(Receiver::Serial { device, baud }) => {
            (changes["serial"], changes["baud"]) = (json!(device), json!(baud))
        }
        Some(Receiver::Udp { address }) => changes["udp"] = json!(address),
    }
    changes
}
