//! Cursor on Target events and the TAK Protocol. Nothing here has a socket or a clock.
//!
//! ```
//! use picket_cot::{Event, Version, mesh};
//!
//! let event = Event::from_xml(
//!     r#"<event uid="KESTREL-1" type="a-f-G-U-C" how="m-g" time="2026-05-01T10:00:00Z"
//!               start="2026-05-01T10:00:00Z" stale="2026-05-01T10:01:15Z">
//!          <point lat="47.1" lon="8.2"/><detail><contact callsign="KESTREL"/></detail>
//!        </event>"#,
//! )?;
//! let frame = mesh::encode(&event, Version::Protobuf, None);
//! let heard = mesh::decode(&frame)?.event.unwrap();
//! assert_eq!(heard.callsign(), Some("KESTREL"));
//! # Ok::<(), picket_cot::Error>(())
//! ```

mod draft;
mod error;
mod event;
pub mod limits;
pub mod mesh;
mod point;
mod proto;
mod spelling;
pub mod stream;
pub mod text;
mod time;
pub mod varint;
pub mod view;
mod xml;

pub use draft::Draft;
pub use error::Error;
pub use event::Event;
pub use point::Point;
pub use time::{Now, Timestamp};
pub use xml::{Document, Element, Tag};

/// The TAK Protocol versions that Picket speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    /// Version 0, which every device reads.
    Xml = 0,
    /// Version 1.
    Protobuf = 1,
}

/// Opens the header of every TAK Protocol frame. No UTF-8 text begins with it.
const MAGIC: u8 = 0xBF;
