//! A sixel encoder for a known palette. The encoders in crates first search the image for a
//! palette, which takes several frames for a screen that has scrolled.

use std::fmt::Write;

use super::painter::{Bitmap, SHADES};

/// A sixel is a column of this many pixels.
pub(super) const ROWS: u16 = 6;
/// The character for a sixel with no pixel set.
const BLANK: u8 = b'?';
/// Run-length encoding does not pay for a shorter run.
const MIN_RUN: usize = 4;

pub(super) fn encode(bitmap: &Bitmap) -> String {
    let Bitmap { width, shades, palette } = bitmap;
    let mut data = format!("\x1BP9;1q\"1;1;{width};{}", bitmap.height());
    for (number, colour) in palette.iter().enumerate() {
        let [red, green, blue] = colour.0.map(|level| (u16::from(level) * 100 + 127) / 255);
        write!(data, "#{number};2;{red};{green};{blue}").ok();
    }
    let strips = shades.chunks(width * usize::from(ROWS)).map(|rows| strip(rows, *width));
    data + &strips.collect::<Vec<_>>().join("-") + "\x1B\\"
}

/// Encodes up to six rows of pixels, with one pass across them for each shade that they use.
fn strip(rows: &[u8], width: usize) -> String {
    let mut passes = vec![0; SHADES * width];
    for (bit, row) in rows.chunks(width).enumerate() {
        for (x, &shade) in row.iter().enumerate() {
            passes[usize::from(shade) * width + x] |= 1 << bit;
        }
    }
    let mut data = String::new();
    for (shade, pass) in passes.chunks(width).enumerate() {
        let Some(last) = pass.iter().rposition(|&bits| bits != 0) else { continue };
        write!(data, "#{shade}").ok();
        for run in pass[..=last].chunk_by(u8::eq) {
            let sixel = char::from(BLANK + run[0]);
            if run.len() < MIN_RUN {
                data.extend(std::iter::repeat_n(sixel, run.len()));
            } else {
                write!(data, "!{}{sixel}", run.len()).ok();
            }
        }
        data.push('$');
    }
    data
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::theme::Rgb;

    #[test]
    fn each_shade_gets_a_pass_over_each_strip_and_runs_are_counted() {
        let mut palette = [Rgb([0; 3]); SHADES];
        palette[2] = Rgb([255, 128, 0]);
        // Five by seven, dark but for two pixels.
        let mut shades = vec![0; 5 * 7];
        shades[5] = 2;
        shades[6 * 5 + 4] = 2;
        assert_eq!(
            encode(&Bitmap { width: 5, shades, palette }),
            "\x1BP9;1q\"1;1;5;7\
             #0;2;0;0;0#1;2;0;0;0#2;2;100;50;0#3;2;0;0;0#4;2;0;0;0#5;2;0;0;0\
             #0|!4~$#2A$-#0!4@$#2!4?@$\x1B\\"
        );
    }
}
