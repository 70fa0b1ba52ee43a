//! What TAK calls a mesh: one message in each datagram or direct TCP connection.

mod frame;
mod negotiation;

pub use frame::{Control, Message, decode, decode_datagram, encode, encode_control, is_frame};
pub use negotiation::Negotiation;
