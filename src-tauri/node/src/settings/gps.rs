//! The `[gps]` section.

use picket_links::gps::Receiver;

use super::{
    Edit,
    reader::{ParseError, Section},
    values::{address, peer},
};

const GPSD: &str = "127.0.0.1:2947";
const USUAL_BAUD: u32 = 4800;
const BAUD: std::ops::RangeInclusive<u32> = 300..=921_600;

/// With nothing in it, the section means gpsd on this computer.
pub(super) fn read(section: &Section<'_>) -> Result<Option<Receiver>, ParseError> {
    let baud = section.integer("baud", BAUD)?.unwrap_or(USUAL_BAUD);
    let named = [
        section
            .text("gpsd", |address| checked_receiver(Receiver::Gpsd { address: address.into() }))?,
        section.text("serial", |device| {
            checked_receiver(Receiver::Serial { device: device.into(), baud })
        })?,
        section
            .text("udp", |address| checked_receiver(Receiver::Udp { address: address.into() }))?,
    ];
    let mut named = named.into_iter().flatten();
    match (named.next(), named.next()) {
        (_, Some(_)) => Err(section.error("give only one of gpsd, serial and udp")),
        (named, None) => {
            let enabled = section.flag("enabled")?.unwrap_or(section.is_present());
            Ok(enabled.then(|| named.unwrap_or(Receiver::Gpsd { address: GPSD.into() })))
        }
    }
}

pub(crate) fn checked_receiver(receiver: Receiver) -> Result<Receiver, String> {
    Ok(match receiver {
        Receiver::Gpsd { address } => Receiver::Gpsd { address: peer(&address)? },
        Receiver::Udp { address: text } => {
            Receiver::Udp { address: address(text.trim())?.to_string() }
        }
        Receiver::Serial { device, .. } if device.trim().is_empty() => {
            return Err("name a serial port, such as /dev/ttyUSB0 or COM3".into());
        }
        Receiver::Serial { baud, .. } if !BAUD.contains(&baud) => {
            return Err("a baud rate is a number such as 4800 or 9600".into());
        }
        Receiver::Serial { device, baud } => {
            Receiver::Serial { device: device.trim().into(), baud }
        }
    })
}

pub(crate) fn gps_edits(receiver: Option<&Receiver>) -> Vec<Edit> {
    let (gpsd, serial, udp) = match receiver {
        None => return vec![Edit::set("gps.enabled", false)],
        Some(Receiver::Gpsd { address }) => (Some(address), None, None),
        Some(Receiver::Serial { device, baud }) => (None, Some((device, i64::from(*baud))), None),
        Some(Receiver::Udp { address }) => (None, None, Some(address)),
    };
    vec![
        Edit::set("gps.enabled", true),
        Edit::set_or_remove("gps.gpsd", gpsd),
        Edit::set_or_remove("gps.serial", serial.map(|(device, _)| device)),
        Edit::set_or_remove("gps.baud", serial.map(|(_, baud)| baud)),
        Edit::set_or_remove("gps.udp", udp),
    ]
}
