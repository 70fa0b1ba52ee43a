//! How much Picket will read. Anything larger is refused before memory is spent on it.

/// Bytes in a datagram. This is ATAK's limit, and just more than UDP can carry.
pub const DATAGRAM_BYTES: usize = 64 * 1024;

/// Bytes in one event on a stream or in a file: room for a route of many thousand points.
pub const EVENT_BYTES: usize = 2 * 1024 * 1024;

/// Levels of elements, counting `<event>`. Real traffic reaches about eight.
pub const DEPTH: usize = 64;

/// Elements in one event, which bounds its index at a few megabytes.
pub const ELEMENTS: usize = 100_000;

/// Attributes of one element. A CASEVAC, the widest in use, has about forty.
pub const ATTRIBUTES: usize = 256;

/// Bytes in a uid or a type, which are kept as keys. A chat uid runs to about 200.
pub const KEY_BYTES: usize = 1024;

/// Characters of a name that are shown, stored or repeated. The event itself keeps all of it.
pub const NAME_CHARACTERS: usize = 200;
