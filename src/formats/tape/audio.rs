//! Sound files, as a stream of samples.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read};
use std::path::Path;

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::meta::MetadataOptions;

use crate::formats::tape_error::TapeError;

const LONGEST_SECONDS: u64 = 3600;
const RATES: std::ops::RangeInclusive<u32> = 6_000..=768_000;
/// A file that is nothing but damage is given up after this many packets in a row.
const MOST_BAD_PACKETS: usize = 1000;
/// Enough to tell each format: the third frame of an MP3 starts within it, at any rate.
const SIGNATURE_SIZE: usize = 3000;

/// A sound file that has not been read yet.
pub(crate) struct Audio<'a>(Box<dyn MediaSource + 'a>);

/// Whether a file that starts with `start` is sound.
pub(crate) fn is_audio(start: &[u8], path: &Path) -> bool {
    match start {
        [b'R', b'I', b'F', b'F', _, _, _, _, rest @ ..] => rest.starts_with(b"WAVE"),
        [b'F', b'O', b'R', b'M', _, _, _, _, rest @ ..] => rest.starts_with(b"AIF"),
        [b'O', b'g', b'g', b'S', 0, ..] | [b'f', b'L', b'a', b'C', 0x00 | 0x80, ..] => true,
        [b'I', b'D', b'3', 2..=4, ..] => true,
        [0xFF, 0xE2..=0xFB, 0x10..=0xEF, ..] if start[1] & 0x06 == 0x02 && has_frames(start) => {
            let ending = path.extension().unwrap_or_default();
            !["bin", "rom", "prg"].iter().any(|raw| ending.eq_ignore_ascii_case(raw))
        }
        _ => path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mp3")),
    }
}

/// The header of an MP3 frame is short enough to turn up in code, but hardly three times.
fn has_frames(start: &[u8]) -> bool {
    let pairs = start.windows(2).take(SIGNATURE_SIZE);
    pairs.filter(|pair| start.starts_with(pair)).count() >= 3
}

/// The library that reads WAV multiplies by the count of channels before it checks it.
fn check_channels(source: &mut dyn MediaSource) -> Result<(), TapeError> {
    let mut header = [0; 24];
    let has_format = source.read_exact(&mut header).is_ok() && &header[8..16] == b"WAVEfmt ";
    let channels = u16::from_le_bytes([header[22], header[23]]);
    if has_format && channels > u8::MAX.into() {
        return Err(TapeError::Unreadable(format!("its header says {channels} channels")));
    }
    source.rewind().map_err(|error| TapeError::Unreadable(error.to_string()))
}

impl<'a> Audio<'a> {
    pub fn of_bytes(bytes: &'a [u8]) -> Self {
        Self(Box::new(Cursor::new(bytes)))
    }

    /// `None` unless `path` is a plain file of sound.
    pub fn in_file(path: &Path) -> Option<Self> {
        // What is read from a pipe would be missing for the next reader.
        if !path.is_file() {
            return None;
        }
        let mut start = Vec::new();
        File::open(path).ok()?.take(SIGNATURE_SIZE as u64).read_to_end(&mut start).ok()?;
        let file = File::open(path).ok()?;
        is_audio(&start, path).then(|| Self(Box::new(file)))
    }

    /// Hands `take` the rate and the next samples of every channel, a packet at a time.
    pub(super) fn stream(
        mut self,
        mut take: impl FnMut(u32, &[Vec<f32>]),
    ) -> Result<(), TapeError> {
        check_channels(&mut *self.0)?;
        let unreadable = |error: Error| TapeError::Unreadable(error.to_string());
        let stream = MediaSourceStream::new(self.0, Default::default());
        let mut format = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
            .map_err(unreadable)?;
        let no_sound = || TapeError::Unreadable("it has no track of sound".to_owned());
        let track = format.default_track(TrackType::Audio).ok_or_else(no_sound)?;
        let codec = track.codec_params.as_ref().and_then(|it| it.audio()).ok_or_else(no_sound)?;
        let mut decoder = symphonia::default::get_codecs()
            .make_audio_decoder(codec, &AudioDecoderOptions::default())
            .map_err(unreadable)?;
        let track_id = track.id;

        // A file that was written to a pipe gives no true length, so the samples are counted.
        let (mut frames, mut bad_packets) = (0, 0);
        let mut channels = Vec::new();
        while bad_packets < MOST_BAD_PACKETS {
            let packet = match format.next_packet() {
                Ok(Some(packet)) if packet.track_id == track_id => packet,
                Ok(Some(_)) => continue,
                Ok(None) | Err(Error::ResetRequired) => return Ok(()),
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Ok(());
                }
                Err(Error::DecodeError(_)) if frames > 0 => {
                    bad_packets += 1;
                    continue;
                }
                Err(error) => return Err(unreadable(error)),
            };
            let samples = match decoder.decode(&packet) {
                Ok(samples) => samples,
                Err(Error::DecodeError(_) | Error::IoError(_)) => {
                    bad_packets += 1;
                    continue;
                }
                Err(error) => return Err(unreadable(error)),
            };
            bad_packets = 0;
            let rate = samples.spec().rate();
            frames += samples.frames() as u64;
            if !RATES.contains(&rate) {
                return Err(TapeError::Rate(rate));
            } else if frames > (LONGEST_SECONDS + 1) * u64::from(rate) {
                return Err(TapeError::TooLong);
            }
            samples.copy_to_vecs_planar(&mut channels);
            take(rate, &channels);
        }
        Err(TapeError::Unreadable("its packets are damaged".to_owned()))
    }
}
