//! What Picket needs of Linux, Windows and macOS, behind one interface.
//!
//! Sockets differ too, but those are the links' own.

pub mod files;
pub mod firewall;
#[cfg(unix)]
pub mod sound;
#[cfg(windows)]
mod windows;

#[cfg(windows)]
pub use windows::sound;

/// Shows why a program with no console of its own is about to end, or the help that was asked for.
pub fn show_last_words(text: &str, is_error: bool) {
    use std::io::{Write, stderr, stdout};

    #[cfg(windows)]
    if !windows::console::attach(is_error) {
        return windows::console::message_box(text, is_error);
    }
    // Nobody need be reading.
    let _ = if is_error { writeln!(stderr(), "{text}") } else { writeln!(stdout(), "{text}") };
}

/// Whether an installer has registered the app's `identifier`. Windows drops notifications under one
/// that it does not know.
#[cfg(windows)]
pub fn is_registered(identifier: &str) -> bool {
    let key = format!(r"Software\Classes\AppUserModelId\{identifier}");
    windows_registry::CURRENT_USER.open(key).is_ok()
}
