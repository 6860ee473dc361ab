//! Audio files, read as a stream of samples.

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read};
use std::path::Path;

use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP3, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};
use symphonia::core::meta::MetadataOptions;

use crate::formats::tape_error::TapeError;

/// An hour, and a second for an encoder's padding.
const MAX_SECONDS: f64 = 3601.0;
const RATES: std::ops::RangeInclusive<u32> = 6_000..=768_000;
/// Decoding fails after this many damaged packets in a row.
const MAX_BAD_PACKETS: usize = 1000;
/// This many bytes identify any format. They reach the third frame of an MP3 at any bit rate.
const SIGNATURE_SIZE: usize = 3000;

/// Is told how many seconds of the recording are done, and fails if the user has cancelled.
pub(super) type Report<'a> = &'a dyn Fn(f64) -> Result<(), TapeError>;

/// An audio file, which can be read more than once.
#[derive(Clone, Copy)]
pub(crate) enum Audio<'a> {
    Bytes(&'a [u8]),
    File(&'a Path),
}

/// The samples of one packet, for each channel. Stereo gets the mix of the two as a third, in which
/// their hiss partly cancels.
#[derive(Default)]
pub(super) struct Packet {
    pub rate: u32,
    pub channels: Vec<Vec<f32>>,
}

/// One pass through an audio file.
pub(super) struct Stream<'a> {
    format: Box<dyn FormatReader + 'a>,
    track_id: u32,
    decoder: Box<dyn AudioDecoder>,
    packet: Packet,
    /// A file that was written to a pipe has no true length in its header, so time is counted.
    seconds: f64,
    report: Report<'a>,
    /// The time at which the next report is due. One is made for each second of the recording.
    next_report: f64,
    bad_packets: usize,
    /// Whether the file has ended without the proper end of its format.
    pub may_be_truncated: bool,
}

/// Returns whether a file that begins with the bytes `start` is audio.
pub(crate) fn is_audio(start: &[u8], path: &Path) -> bool {
    match start {
        [b'R', b'I', b'F', b'F' | b'X', _, _, _, _, rest @ ..]
        | [b'R', b'F', b'6', b'4', _, _, _, _, rest @ ..] => rest.starts_with(b"WAVE"),
        [b'F', b'O', b'R', b'M', _, _, _, _, rest @ ..] => rest.starts_with(b"AIF"),
        [b'O', b'g', b'g', b'S', 0, ..] | [b'f', b'L', b'a', b'C', 0x00 | 0x80, ..] => true,
        [b'I', b'D', b'3', 2..=4, ..] => true,
        [0xFF, 0xE2..=0xFB, 0x10..=0xEF, ..] if start[1] & 0x06 == 0x02 && has_frames(start) => {
            let extension = path.extension().unwrap_or_default();
            !["bin", "rom", "prg"].iter().any(|raw| extension.eq_ignore_ascii_case(raw))
        }
        _ => path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mp3")),
    }
}

/// An MP3 frame header is short enough to occur in 6502 code by chance, so three are required.
fn has_frames(start: &[u8]) -> bool {
    let pairs = start.windows(2).take(SIGNATURE_SIZE);
    pairs.filter(|pair| start.starts_with(pair)).count() >= 3
}

impl<'a> Audio<'a> {
    /// Returns `None` unless `path` is a regular file that holds audio.
    pub fn in_file(path: &'a Path) -> Option<Self> {
        // Bytes read from a pipe here would be missing for the next reader.
        if !path.is_file() {
            return None;
        }
        let mut start = Vec::new();
        File::open(path).ok()?.take(SIGNATURE_SIZE as u64).read_to_end(&mut start).ok()?;
        is_audio(&start, path).then_some(Self::File(path))
    }

    /// Returns the peak amplitude of each channel, and the length of the recording.
    pub(super) fn peaks_and_seconds(self, report: Report) -> Result<(Vec<f32>, f64), TapeError> {
        let (mut peaks, mut stream) = (Vec::new(), self.stream(report)?);
        while let Some(Packet { channels, .. }) = stream.next_packet()? {
            peaks.resize(channels.len().max(peaks.len()), f32::EPSILON);
            for (peak, samples) in peaks.iter_mut().zip(channels) {
                *peak = samples.iter().fold(*peak, |peak, sample| peak.max(sample.abs()));
            }
        }
        Ok((peaks, stream.seconds))
    }

    pub(super) fn stream(self, report: Report<'a>) -> Result<Stream<'a>, TapeError> {
        let mut source: Box<dyn MediaSource> = match self {
            Self::Bytes(bytes) => Box::new(Cursor::new(bytes)),
            Self::File(path) => Box::new(File::open(path).map_err(unreadable)?),
        };
        let mut header = Vec::new();
        source.by_ref().take(24).read_to_end(&mut header).map_err(unreadable)?;
        check_wav_header(&header)?;
        source.rewind().map_err(unreadable)?;

        let source = MediaSourceStream::new(source, Default::default());
        let format = symphonia::default::get_probe()
            .probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default())
            .map_err(unreadable)?;
        let (track_id, decoder) = open_track(&*format)?;
        let packet = Packet::default();
        Ok(Stream {
            format,
            track_id,
            decoder,
            packet,
            seconds: 0.0,
            report,
            next_report: 0.0,
            bad_packets: 0,
            may_be_truncated: false,
        })
    }
}

impl Stream<'_> {
    /// Returns `None` at the end of the file.
    pub fn next_packet(&mut self) -> Result<Option<&Packet>, TapeError> {
        if self.seconds >= self.next_report {
            (self.report)(self.seconds)?;
            self.next_report = self.seconds + 1.0;
        }
        let encoded = loop {
            match self.format.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track_id => break packet,
                Ok(Some(_)) => {}
                Ok(None) => {
                    // MP3 has no end marker, but its encoders pad a whole recording with silence.
                    self.may_be_truncated = self.decoder.codec_params().codec == CODEC_ID_MP3;
                    return Ok(None);
                }
                // A chained Ogg file continues with another stream, which has its own headers.
                Err(Error::ResetRequired) => {
                    (self.track_id, self.decoder) = open_track(&*self.format)?;
                }
                Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => {
                    self.may_be_truncated = true;
                    return Ok(None);
                }
                Err(Error::DecodeError(_)) if self.seconds > 0.0 => return self.silence(),
                Err(error) => return Err(unreadable(error)),
            }
        };
        let samples = match self.decoder.decode(&encoded) {
            Ok(samples) => samples,
            Err(Error::DecodeError(_) | Error::IoError(_)) => return self.silence(),
            Err(error) => return Err(unreadable(error)),
        };
        let rate = samples.spec().rate();
        if !RATES.contains(&rate) {
            return Err(TapeError::Rate(rate));
        }
        self.seconds += samples.frames() as f64 / f64::from(rate);
        if self.seconds > MAX_SECONDS {
            return Err(TapeError::TooLong);
        }
        self.bad_packets = 0;
        self.packet.rate = rate;
        samples.copy_to_vecs_planar(&mut self.packet.channels);
        // A file of floating-point samples may hold infinities and NaNs.
        for sample in self.packet.channels.iter_mut().flatten() {
            *sample = if sample.abs() < 1e6 { *sample } else { 0.0 };
        }
        if let [left, right] = &self.packet.channels[..] {
            let mix = left.iter().zip(right).map(|(left, right)| (left + right) / 2.0).collect();
            self.packet.channels.push(mix);
        }
        Ok(Some(&self.packet))
    }

    /// Replaces a damaged packet with silence. Skipping it could join two parts of a block unseen.
    fn silence(&mut self) -> Result<Option<&Packet>, TapeError> {
        self.bad_packets += 1;
        if self.bad_packets == MAX_BAD_PACKETS {
            return Err(unreadable("its packets are damaged"));
        }
        for channel in &mut self.packet.channels {
            channel.fill(0.0);
        }
        Ok(Some(&self.packet))
    }
}

/// Returns the id of the audio track, and a decoder for it.
fn open_track(format: &dyn FormatReader) -> Result<(u32, Box<dyn AudioDecoder>), TapeError> {
    let no_track = || unreadable("it has no audio track");
    let track = format.default_track(TrackType::Audio).ok_or_else(no_track)?;
    let codec = track.codec_params.as_ref().and_then(|it| it.audio()).ok_or_else(no_track)?;
    if codec.codec == CODEC_ID_OPUS {
        return Err(TapeError::Unsupported("Opus audio".to_owned()));
    }
    // Gapless decoding trims an MP3 to its stated length. Without a Xing header that length is an
    // estimate from the first frames, and is far too short if the bit rate varies.
    let options = AudioDecoderOptions::default().gapless(codec.codec != CODEC_ID_MP3);
    let decoder = symphonia::default::get_codecs().make_audio_decoder(codec, &options);
    Ok((track.id, decoder.map_err(unreadable)?))
}

/// Refuses by name the kinds of WAV that Symphonia cannot read. It also refuses an absurd channel
/// count, which would overflow a multiplication there.
fn check_wav_header(header: &[u8]) -> Result<(), TapeError> {
    if header.len() < 24 || &header[8..12] != b"WAVE" {
        return Ok(());
    }
    let word = |at: usize| u16::from_le_bytes([header[at], header[at + 1]]);
    let (encoding, channels) = (word(20), word(22));
    let kind = match (&header[..4], encoding) {
        (b"RIFX", _) => "a big-endian WAV file (RIFX)".to_owned(),
        (b"RF64", _) => "a 64-bit WAV file (RF64)".to_owned(),
        _ if &header[12..16] != b"fmt " => return Ok(()),
        _ if channels > u8::MAX.into() => {
            return Err(unreadable(format!("its header says {channels} channels")));
        }
        // PCM, Microsoft ADPCM, floating point, A-law, mu-law, IMA ADPCM, and "extensible".
        (_, 1..=3 | 6 | 7 | 0x11 | 0xFFFE) => return Ok(()),
        (_, 0x31) => "a WAV file with GSM compression".to_owned(),
        (_, 0x55) => "a WAV file with MP3 compression".to_owned(),
        _ => format!("a WAV file with compression of type 0x{encoding:04X}"),
    };
    Err(TapeError::Unsupported(kind))
}

fn unreadable(reason: impl ToString) -> TapeError {
    TapeError::Unreadable(reason.to_string())
}
