//! A TAK datagram. What is not a frame is tried as the `xmlDetail` of one, since few changes to
//! protobuf leave all of its lengths right.

#![no_main]

use picket_cot::{
    Version,
    mesh::{self, Negotiation},
    varint,
};
use picket_fuzz::{check_refusal, event, start};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(Some((value, length))) = varint::decode(input) {
        let mut shortest = Vec::new();
        varint::encode(value, &mut shortest);
        assert!(value <= varint::MAX && shortest.len() <= length && length <= 10);
        assert_eq!(varint::decode(&shortest), Ok(Some((value, shortest.len()))));
    }
    if mesh::is_frame(input) { frame(input) } else { xml_detail(input) }
});

fn frame(bytes: &[u8]) {
    let Ok(message) = mesh::decode_datagram(bytes).inspect_err(check_refusal) else { return };
    assert_eq!(message.version, Version::Protobuf);
    let again = match &message.event {
        Some(event) => {
            event::check(event);
            mesh::encode(event, Version::Protobuf, message.control.as_ref())
        }
        None => mesh::encode_control(message.control.as_ref().unwrap()),
    };
    assert_eq!(mesh::decode(&again).unwrap().control, message.control);

    let mut negotiation = Negotiation::new(start().instant);
    negotiation.handle_message(start().instant, &message);
    assert!(negotiation.peer_count() <= 2);
}

/// No detail reaches out of `<detail>` into the event around it.
fn xml_detail(detail: &[u8]) {
    let fields = [field(1, b"a-f-G"), field(5, b"one"), field(15, &field(1, detail))].concat();
    let frame = [&[0xBF, 1, 0xBF][..], &field(2, &fields)].concat();
    let Ok(message) = mesh::decode(&frame).inspect_err(check_refusal) else { return };
    let event = message.event.unwrap();
    assert_eq!((event.uid(), event.point().is_nowhere()), ("one", true));
    let children: Vec<_> = event.root().children().map(|child| child.name()).collect();
    assert_eq!(children, ["point", "detail"]);
    event::check(&event);
}

/// A protobuf field that is given with its length.
fn field(number: u8, content: &[u8]) -> Vec<u8> {
    let mut bytes = vec![number << 3 | 2];
    varint::encode(content.len() as u64, &mut bytes);
    [&bytes, content].concat()
}
