//! Image operations on raster tiles.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, ImageReader, Limits, RgbaImage, imageops::FilterType};

use crate::Tile;

const MAX_SIDE: u32 = 2048;

/// The width of the image in `bytes`, if it can be read.
pub(crate) fn side(bytes: &[u8]) -> Option<u32> {
    reader(bytes)?.into_dimensions().ok().map(|(width, _)| width)
}

/// Enlarges the part of an ancestor's image that covers `tile`, which is `levels` deeper.
pub(crate) fn enlarge(ancestor: &[u8], tile: Tile, levels: u8) -> Option<Vec<u8>> {
    let image = reader(ancestor)?.decode().ok()?;
    let (side, within) = (image.width(), |index: u32| index % (1 << levels));
    let part = (side >> levels).max(1);
    encode(&image.crop_imm(within(tile.x) * part, within(tile.y) * part, part, part).resize_exact(
        side,
        side,
        FilterType::Triangle,
    ))
}

/// Reprojects an image whose rows are evenly spaced in latitude to Web Mercator.
pub(crate) fn to_mercator(bytes: &[u8], tile: Tile) -> Option<Vec<u8>> {
    let (image, bounds) = (reader(bytes)?.decode().ok()?.into_rgba8(), tile.degrees());
    let height = f64::from(image.height());
    let row = |y: u32| {
        (bounds.north - tile.latitude((f64::from(y) + 0.5) / height))
            / (bounds.north - bounds.south)
            * height
    };
    let rows: Vec<_> =
        (0..image.height()).map(|y| (row(y) as u32).min(image.height() - 1)).collect();
    encode(
        &RgbaImage::from_fn(image.width(), image.height(), |x, y| image[(x, rows[y as usize])])
            .into(),
    )
}

fn reader(bytes: &[u8]) -> Option<ImageReader<Cursor<&[u8]>>> {
    let (mut reader, mut limits) =
        (ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?, Limits::default());
    (limits.max_image_width, limits.max_image_height) = (Some(MAX_SIDE), Some(MAX_SIDE));
    reader.limits(limits);
    Some(reader)
}

fn encode(image: &DynamicImage) -> Option<Vec<u8>> {
    let mut png = Cursor::new(Vec::new());
    image.write_to(&mut png, ImageFormat::Png).ok().map(|()| png.into_inner())
}
