//! Errors in reading and writing files.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::load_error::{FormatError, LoadError, PlacementError};
use super::tape_error::TapeError;
use crate::diagnostic::Diagnostic;
use crate::standard::Assembly;

/// An error with the file that it is about. It is displayed as `FILE:LINE: message`.
#[derive(Debug, thiserror::Error)]
pub(crate) struct FileError {
    pub path: PathBuf,
    pub kind: Box<FileErrorKind>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum FileErrorKind {
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Save(#[from] SaveError),
    /// An error from a module that reads a format of its own, such as a saved session.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

/// Why a file cannot be read or written, whatever its format.
#[derive(Debug, thiserror::Error)]
pub(crate) enum AccessError {
    #[error("cannot be read: {0}")]
    Read(io::Error),
    #[error("cannot be written: {0}")]
    Write(io::Error),
    #[error("is larger than the limit of {0} MB")]
    TooLarge(u64),
    #[error("is not a plain file")]
    NotAFile,
    #[error("is not text")]
    NotText,
    #[error("leads through a link, and a macro writes only below the current folder")]
    ThroughALink,
}

/// Why something cannot be saved under a given name.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SaveError {
    #[error(
        "the name does not tell the format; end it in .bin, .hex, .mon, .woz, .ihx, .s19, .prg, \
         .wav, .asm, .src.bin, .src.hex or .bas"
    )]
    UnknownFormat,
    #[error(
        "is a name for source; code and memory go to .bin, .hex, .mon, .woz, .ihx, .s19 or .prg"
    )]
    NotForMemory,
    #[error("cannot say where its program starts; .hex, .mon, .woz and .s19 can")]
    NoPlaceForStart,
    #[error("is a name for code or memory; source goes to .asm, .src.bin or .src.hex")]
    NotForSource,
    #[error("is a name for KRUSADER source; BASIC goes to .bas, or as a dump to .mon")]
    NotForBasic,
    #[error("is not a name for standard source, which goes to .s; save_code writes its code")]
    NotForStandard,
    #[error("is a name for a BASIC listing, and there is no BASIC program to put in it")]
    NoBasicProgram,
    #[error(
        "line {0:03X} of the source has an unknown mnemonic, so it cannot be written as text; mend \
         the line, or keep the source as .src.bin or .src.hex"
    )]
    UnknownToken(usize),
    #[error("{}", PlacementError::ForeignTokens)]
    ForeignTokens,
    #[error("has comments that the machine could not keep, which saving would lose")]
    WouldLoseComments,
}

impl FileError {
    pub fn new(path: &Path, kind: impl Into<FileErrorKind>) -> Self {
        Self { path: path.to_owned(), kind: Box::new(kind.into()) }
    }

    pub fn load(path: &Path, error: impl Into<LoadError>) -> Self {
        Self::new(path, error.into())
    }

    pub fn write(path: &Path, error: io::Error) -> Self {
        Self::new(path, AccessError::Write(error))
    }

    pub fn other(path: &Path, error: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self::new(path, FileErrorKind::Other(error.into()))
    }

    pub fn as_load_error(&self) -> Option<&LoadError> {
        if let FileErrorKind::Load(error) = &*self.kind { Some(error) } else { None }
    }

    /// Returns the assembly of a standard source that has errors.
    pub fn as_assembly(&self) -> Option<&Assembly> {
        if let LoadError::Standard(assembly) = self.as_load_error()? {
            Some(assembly)
        } else {
            None
        }
    }

    pub fn is_not_found(&self) -> bool {
        matches!(&*self.kind, FileErrorKind::Access(AccessError::Read(error))
            if error.kind() == io::ErrorKind::NotFound)
    }

    /// Whether `FILE@ADDRESS` would load the file.
    pub fn needs_address(&self) -> bool {
        use LoadError::{Format, Tape};
        matches!(
            self.as_load_error(),
            Some(Format(FormatError::NoAddress(_)) | Tape(TapeError::NoAddress { .. }))
        )
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let diagnostic = self.as_load_error().map(LoadError::diagnostic);
        let diagnostic = diagnostic.unwrap_or_else(|| Diagnostic::error(&self.kind));
        // An error in an included file names that one.
        if diagnostic.file.is_some() && self.as_assembly().is_some() {
            diagnostic
        } else {
            diagnostic.in_file(&self.path)
        }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.diagnostic().without_severity())
    }
}
