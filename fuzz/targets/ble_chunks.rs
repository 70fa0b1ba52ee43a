//! Two ends of a Bluetooth link, with the input in charge of the air between them.
//!
//! After `K` the input is a message from a holder of the key, which is sealed as it is. Otherwise
//! its first byte gives the MTU, and then come steps, each with a byte for its argument.

#![no_main]

use std::{
    collections::VecDeque,
    sync::LazyLock,
    time::{Duration, Instant},
};

use aes_gcm::{
    Aes256Gcm, KeyInit,
    aead::{Aead, Payload},
};
use flate2::{Decompress, FlushDecompress, Status};
use picket_fuzz::{MISSION_KEY, member, start};
use picket_mesh::{
    Credentials, Lane, MAX_FRAME_BYTES, Role,
    ble::{Channel, ChannelEvent, Ending, LinkName, MAX_CHUNK_BYTES},
};

const DICTIONARY: &[u8] = include_bytes!("../../src-tauri/mesh/src/ble/dictionary.txt");
const LINK: [u8; 2] = *b"LK";
/// Every byte of every nonce.
const NOT_RANDOM: u8 = 4;
/// In a chunk's kind.
const LAST: u8 = 4;

static MEMBERS: LazyLock<[Credentials; 2]> = LazyLock::new(|| [1, 2].map(member));

libfuzzer_sys::fuzz_target!(|input: &[u8]| match input {
    [b'K', packed @ ..] => insider(packed),
    [mtu, steps @ ..] => outsider(2 * u16::from(*mtu), steps),
    [] => {}
});

/// Frames arrive whole, once and in order. Unless a chunk is forged or the link times out, all do.
fn outsider(mtu: u16, mut steps: &[u8]) {
    let (mut pair, mut forged, mut waited) = (Pair::new(mtu), false, Duration::ZERO);
    while let Some(&[step, argument]) = steps.split_off(..2) {
        let (from, size) = (usize::from(step & 1), usize::from(argument));
        let air = &mut pair.ends[from].air;
        let at = size % air.len().max(1);
        match step >> 1 & 7 {
            0 => pair.exchange(size),
            1 => drop(air.remove(at)),
            2 => air.extend(air.get(at).cloned()),
            3 => air.rotate_left(at),
            4 => {
                let wait = Duration::from_millis(20 * u64::from(argument));
                (pair.now, waited) = (pair.now + wait, waited + wait);
            }
            5 => pair.send(from, Lane::ALL[size % 3], size * usize::from(step >> 4)),
            6 => {
                let chunk = steps.split_off(..(2 * size).min(steps.len())).unwrap_or_default();
                air.push_front([&LINK, chunk].concat());
                forged = true;
            }
            _ => {
                if let Some(byte) = air.front_mut().and_then(|chunk| chunk.get_mut(size)) {
                    *byte ^= 1 << (step >> 5);
                    forged = true;
                }
            }
        }
        pair.tend();
    }
    if !forged && waited < Duration::from_secs(10) {
        // Long enough for whatever was lost to be sent again.
        for _ in 0..2 {
            pair.now += Duration::from_secs(3);
            pair.exchange(usize::MAX);
        }
        for end in &pair.ends {
            assert!(end.linked && end.ended.is_none(), "{:?}", end.ended);
            assert!(end.awaited.iter().all(VecDeque::is_empty), "a frame was lost");
        }
    }
}

/// A sealed message gives what it inflates to, if that fits a frame, and otherwise ends the link.
fn insider(packed: &[u8]) {
    let mut pair = Pair::new(512);
    pair.exchange(usize::MAX);
    let (label, challenges) = (b"picket-mesh/1 ble message", [NOT_RANDOM; 64]);
    // The first message from the central, on the first lane.
    let aad = [&label[..], &challenges, &[0, 0], &0u64.to_be_bytes()].concat();
    let (cipher, nonce) = (Aes256Gcm::new(&MISSION_KEY.into()), [0; 12]);
    let sealed = cipher.encrypt(&nonce.into(), Payload { msg: packed, aad: &aad }).unwrap();
    let sealed = [&nonce[..], &sealed].concat();

    let [central, peripheral] = &mut pair.ends;
    let parts = sealed.chunks(MAX_CHUNK_BYTES - 5);
    let last = parts.len() - 1;
    for (index, part) in parts.enumerate() {
        let (number, kind) = (central.parts + index as u16, if index == last { LAST } else { 0 });
        let chunk = [&LINK[..], &number.to_be_bytes(), &[kind], part].concat();
        peripheral.channel.handle_chunk(pair.now, &chunk);
    }
    let heard = match peripheral.channel.poll(pair.now) {
        Ok(Some(ChannelEvent::Frame(_, frame))) => Some(frame),
        Ok(other) => panic!("{other:?}"),
        Err(_) => None,
    };
    let (mut inflater, mut frame) = (Decompress::new(false), vec![0; MAX_FRAME_BYTES + 1]);
    inflater.set_dictionary(DICTIONARY).unwrap();
    let status = inflater.decompress(packed, &mut frame, FlushDecompress::Finish);
    frame.truncate(inflater.total_out() as usize);
    let fits = matches!(status, Ok(Status::StreamEnd)) && frame.len() <= MAX_FRAME_BYTES;
    assert_eq!(heard, fits.then_some(frame));
}

struct End {
    channel: Channel,
    linked: bool,
    ended: Option<Ending>,
    /// The chunks that it has sent, which are still on their way.
    air: VecDeque<Vec<u8>>,
    /// How many of all its chunks were parts of messages.
    parts: u16,
    /// The frames that were sent to it on each lane, and have not come yet.
    awaited: [VecDeque<Vec<u8>>; 3],
}

struct Pair {
    now: Instant,
    mtu: u16,
    ends: [End; 2],
    random: fastrand::Rng,
    /// Each frame takes long to deflate, so there are only a few.
    frames: usize,
}

impl Pair {
    fn new(mtu: u16) -> Self {
        let (now, link) = (start().instant, LinkName(u16::from_be_bytes(LINK)));
        let ends = [(0, Role::Dialler), (1, Role::Listener)].map(|(index, role)| {
            let random = Box::new(|bytes: &mut [u8]| {
                bytes.fill(NOT_RANDOM);
                Some(())
            });
            let channel = Channel::new(now, MEMBERS[index].clone(), role, link, mtu, random);
            let (air, awaited) = Default::default();
            End { channel: channel.unwrap(), linked: false, ended: None, air, parts: 0, awaited }
        });
        let mut pair = Self { now, mtu, ends, random: fastrand::Rng::with_seed(1), frames: 0 };
        pair.tend();
        pair
    }

    fn send(&mut self, from: usize, lane: Lane, length: usize) {
        if self.ends[from].linked && self.frames < 8 {
            let mut frame = vec![0; length];
            self.random.fill(&mut frame);
            self.ends[from].channel.send(lane, &frame).unwrap();
            self.ends[1 - from].awaited[lane as usize].push_back(frame);
            self.frames += 1;
        }
    }

    /// Delivers a chunk each way, `rounds` times or until the air is empty.
    fn exchange(&mut self, rounds: usize) {
        self.tend();
        for _ in 0..rounds {
            let chunks = self.ends.each_mut().map(|end| end.air.pop_front());
            if chunks == [None, None] {
                return;
            }
            for (chunk, to) in chunks.iter().zip(self.ends.iter_mut().rev()) {
                chunk.iter().for_each(|chunk| to.channel.handle_chunk(self.now, chunk));
            }
            self.tend();
        }
    }

    fn tend(&mut self) {
        for (index, end) in self.ends.iter_mut().enumerate() {
            while end.ended.is_none() {
                match end.channel.poll(self.now) {
                    Ok(None) => break,
                    Ok(Some(ChannelEvent::Linked(neighbour))) => {
                        assert!(!end.linked && neighbour.uid() == MEMBERS[1 - index].device.uid());
                        end.linked = true;
                    }
                    Ok(Some(ChannelEvent::Frame(lane, frame))) => {
                        assert_eq!(Some(frame), end.awaited[lane as usize].pop_front());
                    }
                    Err(why) => {
                        end.air.push_back(end.channel.farewell(why));
                        end.ended = Some(why);
                    }
                }
            }
            if end.ended.is_some() {
                continue;
            }
            while let Some(chunk) = end.channel.poll_transmit(self.now) {
                assert!(chunk.len() <= MAX_CHUNK_BYTES.min(usize::from(self.mtu.max(23)) - 3));
                assert_eq!(LinkName::of(&chunk).map(|(name, _)| name.0.to_be_bytes()), Some(LINK));
                end.parts = end.parts.wrapping_add(u16::from(chunk[4] < 2 * LAST));
                end.air.push_back(chunk);
            }
            assert!(end.channel.poll_timeout() > self.now, "its owner would spin");
        }
    }
}
