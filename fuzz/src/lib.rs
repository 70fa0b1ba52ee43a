//! What the fuzz targets share. A check that fails panics, and libFuzzer keeps the input.

pub mod event;
pub mod xml;

use std::{
    sync::{Arc, LazyLock},
    time::Instant,
};

use picket_cot::{Now, Timestamp};
use picket_mesh::{Credentials, DeviceKey, Instance, MissionKey};

/// The bytes of the mission key that every [`member`] holds.
pub const MISSION_KEY: [u8; 32] = [7; 32];

/// When each input begins: 2026-05-01T10:00:00Z, as in the seeds.
pub fn start() -> Now {
    static INSTANT: LazyLock<Instant> = LazyLock::new(Instant::now);
    Now { instant: *INSTANT, utc: Timestamp::from_millis(1_777_629_600_000) }
}

/// One of a team's devices. The first two are those of `docs/mesh-vectors.json`.
pub fn member(number: u8) -> Credentials {
    Credentials {
        device: Arc::new(DeviceKey::from_seed(&[number; 32])),
        mission: Some(MissionKey::from_bytes(MISSION_KEY)),
        instance: Instance([number; 8]),
        team: "Cyan".into(),
        team_filter: true,
    }
}

/// A refusal goes into the log, so what it quotes must be short and on one line.
pub fn check_refusal(error: &picket_cot::Error) {
    let message = error.to_string();
    assert!(message.len() < 2048 && !message.contains(char::is_control), "{message:?}");
}
