//! Plays a sound again and again.

use std::ptr::{null, null_mut};

use windows_sys::Win32::Media::Audio::{
    PlaySoundW, SND_ASYNC, SND_LOOP, SND_MEMORY, SND_NODEFAULT, waveOutGetNumDevs,
};

/// A sound that plays until this is dropped. A program can have one at a time.
#[derive(Debug)]
pub struct Loop {
    has_started: bool,
}

impl Loop {
    /// `wave` is a WAVE file of one to three seconds.
    pub fn start(wave: &'static [u8]) -> Self {
        let flags = SND_MEMORY | SND_ASYNC | SND_LOOP | SND_NODEFAULT;
        // SAFETY: the bytes outlast the sound, and the first of them give the file's length.
        let has_started =
            is_whole(wave) && unsafe { PlaySoundW(wave.as_ptr().cast(), null_mut(), flags) } != 0;
        Self { has_started }
    }

    /// Whether it cannot be played now.
    pub fn has_failed(&self) -> bool {
        // SAFETY: it takes no argument.
        !self.has_started || unsafe { waveOutGetNumDevs() } == 0
    }
}

impl Drop for Loop {
    fn drop(&mut self) {
        // SAFETY: a null sound stops the one that is playing.
        unsafe { PlaySoundW(null(), null_mut(), 0) };
    }
}

fn is_whole(wave: &[u8]) -> bool {
    let Some(([b'R', b'I', b'F', b'F', length @ ..], rest)) = wave.split_first_chunk::<8>() else {
        return false;
    };
    u32::from_le_bytes(*length) as usize == rest.len()
}
