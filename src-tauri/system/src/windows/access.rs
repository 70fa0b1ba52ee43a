//! Access control lists.

use std::{ffi::c_void, io, path::Path, ptr::null_mut};

use windows_sys::{
    Win32::{
        Foundation::{ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, LocalFree},
        Security::{
            Authorization::{
                ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW,
                GetNamedSecurityInfoW, SDDL_REVISION_1, SE_FILE_OBJECT,
            },
            DACL_SECURITY_INFORMATION, GetTokenInformation, SetFileSecurityW, TOKEN_USER,
            TokenUser,
        },
    },
    core::BOOL,
};

use super::wide;

/// What `GetCurrentProcessToken` gives, which Windows has only as an inline function.
const OWN_TOKEN: isize = -4;

/// Memory that Windows has given us.
struct Local(*mut c_void);

impl Drop for Local {
    fn drop(&mut self) {
        // SAFETY: it is null, or from a function that says to free it so.
        unsafe { LocalFree(self.0) };
    }
}

/// Lets only this user and the system at `path`, and at what is later made in it.
pub(crate) fn restrict_to_owner(path: &Path) -> io::Result<()> {
    // `P` keeps out what the folder above allows. The owner of a file is not named, since for an
    // administrator's program that is a group.
    let inherited = if path.is_dir() { "OICI" } else { "" };
    let text = wide(format!("D:P(A;{inherited};FA;;;{})(A;{inherited};FA;;;SY)", own_user()?));
    let mut descriptor = Local(null_mut());
    // SAFETY: the text ends in a zero, and the size need not be asked for.
    check(unsafe {
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            text.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor.0,
            null_mut(),
        )
    })?;
    where_supported(apply(path, &descriptor))
}

/// Gives `to` the list of `from`.
pub(crate) fn copy_access(from: &Path, to: &Path) -> io::Result<()> {
    let (from, mut descriptor) = (wide(from), Local(null_mut()));
    // SAFETY: the name ends in a zero, and the parts of the descriptor need not be asked for.
    let code = unsafe {
        GetNamedSecurityInfoW(
            from.as_ptr(),
            SE_FILE_OBJECT,
            DACL_SECURITY_INFORMATION,
            null_mut(),
            null_mut(),
            null_mut(),
            null_mut(),
            &mut descriptor.0,
        )
    };
    // A list that cannot be read is replaced by the safest.
    if code == 0 { where_supported(apply(to, &descriptor)) } else { restrict_to_owner(to) }
}

fn apply(path: &Path, descriptor: &Local) -> io::Result<()> {
    // SAFETY: the name ends in a zero, and Windows made the descriptor.
    check(unsafe { SetFileSecurityW(wide(path).as_ptr(), DACL_SECURITY_INFORMATION, descriptor.0) })
}

/// This user's security identifier, as text.
fn own_user() -> io::Result<String> {
    // It has room for the largest identifier, and is aligned for the pointer before that.
    let (mut buffer, mut length, mut text) = ([0usize; 32], 0, null_mut());
    let (start, size) = (buffer.as_mut_ptr(), size_of_val(&buffer) as u32);
    // SAFETY: after success the buffer holds a `TOKEN_USER`, and the text ends in a zero.
    unsafe {
        check(GetTokenInformation(OWN_TOKEN as _, TokenUser, start.cast(), size, &mut length))?;
        check(ConvertSidToStringSidW((*start.cast::<TOKEN_USER>()).User.Sid, &mut text))?;
        let _owner = Local(text.cast());
        let units: Vec<_> = (0..).map(|at| *text.add(at)).take_while(|unit| *unit != 0).collect();
        Ok(String::from_utf16_lossy(&units))
    }
}

fn check(succeeded: BOOL) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// FAT, as on most USB sticks, has no such lists.
fn where_supported(outcome: io::Result<()>) -> io::Result<()> {
    let code = outcome.as_ref().err().and_then(io::Error::raw_os_error).map(i32::cast_unsigned);
    if matches!(code, Some(ERROR_INVALID_FUNCTION | ERROR_NOT_SUPPORTED)) {
        Ok(())
    } else {
        outcome
    }
}
