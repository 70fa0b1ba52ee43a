//! Calls to Windows.

#![expect(unsafe_code, reason = "the system's functions are all unsafe")]

pub(crate) mod access;
pub(crate) mod console;
pub mod sound;

use std::{ffi::OsStr, os::windows::ffi::OsStrExt};

/// UTF-16, with a zero at the end.
fn wide(text: impl AsRef<OsStr>) -> Vec<u16> {
    text.as_ref().encode_wide().chain([0]).collect()
}
