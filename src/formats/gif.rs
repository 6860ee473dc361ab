//! An animated GIF of the picture, in the machine's own time.

use std::borrow::Cow;
use std::io;
use std::path::Path;
use std::time::Duration;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};

use super::png::PictureStyle;
use super::{FileError, files};
use crate::machine::picture::{HEIGHT, Picture, WIDTH};
use crate::machine::{Cycles, Machine};

/// The picture is sampled this often. Browsers slow down a GIF with much shorter frames.
pub(crate) const FRAME_CYCLES: Cycles = Cycles(40_000);
/// While nothing is printed, only this much of the wait is shown.
const MAX_IDLE: Duration = Duration::from_secs(2);
/// The last picture stays this long before the animation starts again.
const FINAL_PAUSE: Duration = Duration::from_secs(3);
/// This bounds the memory that a program which prints for ever can take.
pub(crate) const MAX_LENGTH: Duration = Duration::from_secs(600);
/// The index in the palette of a pixel that stays as it is in the frame before.
const UNCHANGED: u8 = 2;

/// The pictures that a machine has shown, and when.
#[derive(Default)]
pub(crate) struct Animation {
    /// Each differs from the one before. The time is that from the start of the animation.
    frames: Vec<(Duration, Picture)>,
    length: Duration,
    last_cycles: Option<Cycles>,
    /// The picture with its cursor, and how long that has stayed the same.
    last_picture: Option<Picture>,
    idle: Duration,
}

impl Animation {
    /// Adds what `machine` shows now.
    pub fn add(&mut self, machine: &Machine) {
        let (display, now) = (machine.display(), machine.cycles());
        // The clock goes back when a macro powers another machine on.
        let cycles = now - self.last_cycles.replace(now).unwrap_or(now);
        let elapsed = Duration::from_secs_f64(cycles.0 as f64 / display.timing().clock_hz());
        let shown = elapsed.min(MAX_IDLE.saturating_sub(self.idle));
        if self.is_full() {
            return;
        }
        self.length += shown;
        let picture = Some(Picture::of(display, true));
        self.idle = if picture == self.last_picture { self.idle + shown } else { Duration::ZERO };
        self.last_picture = picture;

        let (on, off) = display.timing().blink();
        let is_cursor_lit = self.length.as_millis() % (on + off).as_millis() < on.as_millis();
        let frame = Picture::of(display, is_cursor_lit);
        if self.frames.last().is_none_or(|(_, last)| *last != frame) {
            // A frame that would be too short to show gives way to this one.
            let start = match self
                .frames
                .pop_if(|(start, _)| self.length - *start < Duration::from_millis(20))
            {
                Some((start, _)) => start,
                None => self.length,
            };
            self.frames.push((start, frame));
        }
    }

    /// Whether it has reached [`MAX_LENGTH`], so that nothing more is added.
    pub fn is_full(&self) -> bool {
        self.length >= MAX_LENGTH
    }

    pub fn save(&self, path: &Path, style: PictureStyle) -> Result<(), FileError> {
        let bytes =
            self.encode(style).map_err(|error| FileError::write(path, io::Error::other(error)))?;
        files::write(path, &bytes)
    }

    fn encode(&self, style: PictureStyle) -> Result<Vec<u8>, EncodingError> {
        let [width, height] = [WIDTH, HEIGHT].map(|dots| (dots * style.scale) as u16);
        let palette = [style.dark, style.lit, style.dark, style.dark];
        let mut encoder = Encoder::new(Vec::new(), width, height, palette.as_flattened())?;
        encoder.set_repeat(Repeat::Infinite)?;
        let hundredths = |time: Duration| (time.as_millis() + 5) / 10;
        let mut previous = None;
        for (index, (start, picture)) in self.frames.iter().enumerate() {
            let end = self.frames.get(index + 1).map_or(*start + FINAL_PAUSE, |(next, _)| *next);
            let delay = (hundredths(end) - hundredths(*start)) as u16;
            encoder.write_frame(&Frame {
                delay,
                ..changes(previous.replace(picture), picture, style.scale)
            })?;
        }
        encoder.into_inner()
    }
}

/// Returns the frame that turns `old` into `new`: the smallest rectangle around the changed
/// characters, in which the others are transparent.
fn changes(old: Option<&Picture>, new: &Picture, scale: usize) -> Frame<'static> {
    let (columns, rows) = old.and_then(|old| old.difference(new)).unwrap_or((0..WIDTH, 0..HEIGHT));
    let mut pixels = Vec::new();
    for y in rows.clone() {
        let mut row = Vec::new();
        for x in columns.clone() {
            let is_kept = old.is_some_and(|old| old.character_at(x, y) == new.character_at(x, y));
            row.extend(std::iter::repeat_n(
                if is_kept { UNCHANGED } else { new.is_lit(x, y).into() },
                scale,
            ));
        }
        pixels.extend(row.repeat(scale));
    }
    let [left, top, width, height] =
        [columns.start, rows.start, columns.len(), rows.len()].map(|dots| (dots * scale) as u16);
    let (transparent, buffer) = (Some(UNCHANGED), Cow::Owned(pixels));
    Frame {
        left,
        top,
        width,
        height,
        transparent,
        buffer,
        dispose: DisposalMethod::Keep,
        ..Frame::default()
    }
}
