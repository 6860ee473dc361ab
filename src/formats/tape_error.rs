//! The reasons why an audio file cannot be loaded as a tape.

#[derive(Debug, thiserror::Error)]
pub(crate) enum TapeError {
    #[error("cannot be read as sound ({0}); k1 reads WAV, AIFF, Ogg Vorbis, MP3 and FLAC")]
    Unreadable(String),
    #[error("is {0}, which k1 does not read; convert it to an ordinary WAV file")]
    Unsupported(String),
    #[error("is no recording; k1 convert FILE FILE.wav makes one of a program")]
    NotAudio,
    #[error("is longer than the limit of an hour; cut the program out of it")]
    TooLong,
    #[error("has {0} samples a second, and a tape needs from 6,000 to 768,000")]
    Rate(u32),
    #[error("is sound, but no Apple 1 tape: it has no leader tone with data after it")]
    NoTape,
    #[error("was not read, because that was cancelled")]
    Cancelled,
    #[error(
        "is a tape of {contents}, and a tape does not say where they go; give it as FILE@ADDRESS, \
         such as {name}@280"
    )]
    NoAddress { name: String, contents: String },
}
