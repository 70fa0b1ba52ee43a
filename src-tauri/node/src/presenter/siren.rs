//! The alarm that sounds until each alert is acknowledged. It needs no page.

use std::{f32::consts::TAU, sync::LazyLock};

use picket_core::alerts::{AlertState, Alerts};
use picket_system::sound::Loop;

use crate::api::SirenState;

const SAMPLE_RATE: u32 = 22_050;

/// One round, as hertz and seconds: a quick two-tone siren, then a rest. The page's own is the same.
const TUNE: [(f32, f32); 7] = [HIGH, LOW, HIGH, LOW, HIGH, LOW, (0.0, 0.5)];
const HIGH: (f32, f32) = (988.0, 0.22);
const LOW: (f32, f32) = (740.0, 0.22);

/// Each note fades in and out over this time, or it would click.
const FADE_SECONDS: f32 = 0.01;
const VOLUME: f32 = 0.6;

static WAVE: LazyLock<Vec<u8>> = LazyLock::new(wave);

#[derive(Debug, Default)]
pub(crate) struct Siren {
    /// The program has asked for it, whatever the settings say.
    pub(crate) is_required: bool,
    is_enabled: bool,
    playing: Option<Loop>,
}

impl Siren {
    pub(crate) fn follow(&mut self, is_chosen: bool, alerts: &Alerts) {
        self.is_enabled = self.is_required || is_chosen;
        if self.is_enabled && alerts.live().any(|alert| alert.state == AlertState::Sounding) {
            self.playing.get_or_insert_with(|| Loop::start(&WAVE));
        } else {
            self.playing = None;
        }
    }

    pub(crate) fn state(&self) -> SirenState {
        match &self.playing {
            Some(sound) if sound.has_failed() => SirenState::Failed,
            Some(_) => SirenState::Sounding,
            None if self.is_enabled => SirenState::Quiet,
            None => SirenState::Off,
        }
    }
}

/// The tune as a WAVE file: one channel of 16-bit samples.
fn wave() -> Vec<u8> {
    let note = |(hertz, seconds): (f32, f32)| {
        (0..(seconds * SAMPLE_RATE as f32) as u32).flat_map(move |index| {
            let time = index as f32 / SAMPLE_RATE as f32;
            let (phase, fade) = (TAU * hertz * time, time.min(seconds - time) / FADE_SECONDS);
            // The third harmonic carries on a laptop's small speakers.
            let level = VOLUME * fade.min(1.0) * (phase.sin() + (3.0 * phase).sin() / 3.0);
            ((level * f32::from(i16::MAX)) as i16).to_le_bytes()
        })
    };
    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let ([pcm, channels, frame_bytes, bits], [rate, byte_rate]) =
        ([1, 1, 2, 16].map(u16::to_le_bytes), [SAMPLE_RATE, 2 * SAMPLE_RATE].map(u32::to_le_bytes));
    let format = [&pcm[..], &channels, &rate, &byte_rate, &frame_bytes, &bits].concat();
    let samples: Vec<_> = TUNE.into_iter().flat_map(note).collect();
    chunk(b"RIFF", &[b"WAVE".into(), chunk(b"fmt ", &format), chunk(b"data", &samples)].concat())
}
