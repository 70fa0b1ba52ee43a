//! Output from a program that has no console.

use std::ptr::null_mut;

use windows_sys::Win32::{
    Foundation::INVALID_HANDLE_VALUE,
    System::Console::{
        ATTACH_PARENT_PROCESS, AttachConsole, GetStdHandle, STD_ERROR_HANDLE, STD_OUTPUT_HANDLE,
    },
    UI::WindowsAndMessaging::{MB_ICONERROR, MB_ICONINFORMATION, MessageBoxW},
};

use super::wide;

/// Whether standard error, or else output, now leads anywhere. From then on, closing the console
/// that started the program ends it.
pub(crate) fn attach(is_error: bool) -> bool {
    // SAFETY: neither function takes a pointer.
    unsafe {
        let stream = GetStdHandle(if is_error { STD_ERROR_HANDLE } else { STD_OUTPUT_HANDLE });
        ![null_mut(), INVALID_HANDLE_VALUE].contains(&stream)
            || AttachConsole(ATTACH_PARENT_PROCESS) != 0
    }
}

pub(crate) fn message_box(text: &str, is_error: bool) {
    let (text, title) = (wide(text), wide("Picket"));
    let icon = if is_error { MB_ICONERROR } else { MB_ICONINFORMATION };
    // SAFETY: both texts end in a zero, and outlast the call.
    unsafe { MessageBoxW(null_mut(), text.as_ptr(), title.as_ptr(), icon) };
}
