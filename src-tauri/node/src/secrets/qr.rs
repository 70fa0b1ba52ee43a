//! The mission key as a QR code.

use std::{io::Cursor, path::Path};

use image::{DynamicImage, GrayImage, ImageFormat, ImageReader, Limits, Luma};
use picket_mesh::MissionKey;
use picket_system::files::replace_secret;
use qrcode::{Color, EcLevel, QrCode};

use crate::api::{Failure, FailureCode};

/// The largest picture that is read: a photograph from any phone.
pub const MAX_PICTURE_BYTES: usize = 32 * 1024 * 1024;
const MAX_DECODED_BYTES: u64 = 256 * 1024 * 1024;

/// Pixels in each module of a saved code, which then prints well on a page.
const MODULE_PIXELS: u32 = 16;

/// The longer side, in pixels, at which an image is tried after its own. Less detail hides noise.
const SMALLER_SIDE: u32 = 640;
const LARGEST_SIDE: u32 = 2400;

/// The code's modules, row by row; true is dark.
pub fn modules(key: &MissionKey) -> Result<Vec<Vec<bool>>, Failure> {
    let code = code(key)?;
    let row = |row: &[Color]| row.iter().map(|color| *color == Color::Dark).collect();
    Ok(code.to_colors().chunks(code.width()).map(row).collect())
}

/// Draws the code into a PNG file that only its owner can read.
pub fn save(key: &MissionKey, path: &Path) -> Result<(), Failure> {
    let source =
        code(key)?.render::<Luma<u8>>().module_dimensions(MODULE_PIXELS, MODULE_PIXELS).build();
    let mut png = Cursor::new(Vec::new());
    source.write_to(&mut png, ImageFormat::Png).map_err(Failure::secrets)?;
    replace_secret(path, png.get_ref())
        .map_err(|cause| Failure::secrets(format_args!("cannot write {}: {cause}", path.display())))
}

pub(crate) fn is_image(bytes: &[u8]) -> bool {
    image::guess_format(bytes).is_ok() && str::from_utf8(bytes).is_err()
}

/// Finds the key in an image.
pub(super) fn read(bytes: &[u8]) -> Result<MissionKey, Failure> {
    let mut keys: Vec<MissionKey> =
        texts(bytes)?.iter().filter_map(|text| text.parse().ok()).collect();
    keys.dedup();
    match (keys.pop(), keys.is_empty()) {
        (Some(key), true) => Ok(key),
        (Some(_), false) => Err("the image holds more than one key; show just one"),
        (None, _) => Err("this QR code holds something other than a mission key"),
    }
    .map_err(Failure::invalid)
}

/// What each QR code in a PNG, JPEG or WebP picture says. There is at least one.
pub(crate) fn texts(bytes: &[u8]) -> Result<Vec<String>, Failure> {
    let shrink = |source: &DynamicImage, side: u32| {
        if source.width().max(source.height()) > side {
            source.thumbnail(side, side)
        } else {
            source.clone()
        }
    };
    let whole = shrink(&decode(bytes)?, LARGEST_SIDE);
    let small = shrink(&whole, SMALLER_SIDE);
    // Most of a camera's frames hold no code, so every attempt but the first is on few pixels.
    let attempts: [&dyn Fn() -> DynamicImage; 4] =
        [&|| whole.clone(), &|| small.clone(), &|| small.unsharpen(2.5, 0), &|| {
            let mut inverted = small.clone();
            inverted.invert();
            inverted
        }];
    let mut found = attempts.into_iter().map(|attempt| scan(attempt().into_luma8()));
    found.find(|texts| !texts.is_empty()).ok_or_else(|| {
        Failure::new(
            FailureCode::NoQrCode,
            "no QR code can be read in this image; get closer, and keep all four corners in view",
        )
    })
}

fn code(key: &MissionKey) -> Result<QrCode, Failure> {
    // A quarter of it may be lost to glare or a fold.
    QrCode::with_error_correction_level(key.link().as_bytes(), EcLevel::Q).map_err(Failure::secrets)
}

/// In grey, with anything transparent on white as it would be on a page.
fn decode(bytes: &[u8]) -> Result<DynamicImage, Failure> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Failure::invalid(format_args!("the image cannot be read: {cause}"))
    };
    if bytes.len() > MAX_PICTURE_BYTES {
        return Err(unreadable(&"it is over 32 MB"));
    }
    let mut reader = ImageReader::new(Cursor::new(bytes))
        .with_guessed_format()
        .map_err(|cause| unreadable(&cause))?;
    let mut limits = Limits::default();
    limits.max_alloc = Some(MAX_DECODED_BYTES);
    reader.limits(limits);
    let source = reader.decode().map_err(|cause| unreadable(&cause))?.into_luma_alpha8();
    Ok(GrayImage::from_fn(source.width(), source.height(), |x, y| {
        let [grey, alpha] = source[(x, y)].0.map(u16::from);
        Luma([((grey * alpha + 255 * (255 - alpha)) / 255) as u8])
    })
    .into())
}

fn scan(source: GrayImage) -> Vec<String> {
    let mut prepared = rqrr::PreparedImage::prepare(source);
    prepared.detect_grids().into_iter().filter_map(|grid| Some(grid.decode().ok()?.1)).collect()
}
