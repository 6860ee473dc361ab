//! Screenshots: the picture as a PNG, a pixel a dot.

use std::io::{self, Cursor};
use std::path::Path;

use image::{ImageFormat, Rgb, RgbImage};

use super::{Cause, FileError, files};
use crate::machine::picture::{HEIGHT, Picture, WIDTH};

/// The colours of a screenshot, as red, green and blue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ink {
    pub lit: [u8; 3],
    pub dark: [u8; 3],
}

impl Default for Ink {
    fn default() -> Self {
        Self { lit: [0xFF; 3], dark: [0; 3] }
    }
}

pub(crate) fn save(path: &Path, picture: &Picture, ink: Ink) -> Result<(), FileError> {
    let image = RgbImage::from_fn(WIDTH as u32, HEIGHT as u32, |x, y| {
        Rgb(if picture.is_lit(x as usize, y as usize) { ink.lit } else { ink.dark })
    });
    let mut png = Cursor::new(Vec::new());
    image
        .write_to(&mut png, ImageFormat::Png)
        .map_err(|error| Cause::Write(io::Error::other(error)).in_file(path))?;
    files::write(path, png.get_ref())
}
