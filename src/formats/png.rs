//! Encoding PNG images, for screenshots and for terminals that show inline images.

use std::io;
use std::path::Path;

use png::{ColorType, Compression, Encoder, EncodingError};

use super::{FileError, files};
use crate::machine::picture::{HEIGHT, Picture, WIDTH};

/// How a screenshot or an animation looks. The colours are red, green and blue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PictureStyle {
    pub lit: [u8; 3],
    pub dark: [u8; 3],
    /// How many pixels wide and high a dot is.
    pub scale: usize,
}

impl Default for PictureStyle {
    fn default() -> Self {
        Self { lit: [0xFF; 3], dark: [0; 3], scale: 1 }
    }
}

/// The pixels of an image, in row-major order.
pub(crate) enum Pixels<'a> {
    Rgb(&'a [[u8; 3]]),
    Indexed { indices: &'a [u8], palette: &'a [[u8; 3]] },
}

pub(crate) fn encode(width: usize, pixels: Pixels) -> Result<Vec<u8>, EncodingError> {
    let (count, colour_type, data) = match pixels {
        Pixels::Rgb(colours) => (colours.len(), ColorType::Rgb, colours.as_flattened()),
        Pixels::Indexed { indices, .. } => (indices.len(), ColorType::Indexed, indices),
    };
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, width as u32, (count / width) as u32);
    encoder.set_color(colour_type);
    encoder.set_compression(Compression::Fast);
    if let Pixels::Indexed { palette, .. } = pixels {
        encoder.set_palette(palette.as_flattened());
    }
    let mut writer = encoder.write_header()?;
    writer.write_image_data(data)?;
    writer.finish()?;
    Ok(file)
}

pub(crate) fn save(path: &Path, picture: &Picture, style: PictureStyle) -> Result<(), FileError> {
    let mut colours = Vec::new();
    let PictureStyle { lit, dark, scale } = style;
    for y in 0..HEIGHT * scale {
        colours.extend(
            (0..WIDTH * scale)
                .map(|x| if picture.is_lit(x / scale, y / scale) { lit } else { dark }),
        );
    }
    let file = encode(WIDTH * scale, Pixels::Rgb(&colours))
        .map_err(|error| FileError::write(path, io::Error::other(error)))?;
    files::write(path, &file)
}
