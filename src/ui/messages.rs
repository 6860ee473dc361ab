//! The messages shown to the user, and when they expire.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::diagnostic::Severity;
use crate::formats::{FileError, plain_text};
use crate::session::TextRevision;

const INFO_DURATION: Duration = Duration::from_secs(8);
/// An alert stays at least this long, so that a key already being typed does not dismiss it.
const MIN_ALERT_DURATION: Duration = Duration::from_millis(1500);
const MAX_ALERTS: usize = 4;

pub(super) enum Message {
    Info(String),
    Caption(String),
    /// The result of the last assembly, which stays until the next.
    AssemblyResult(Option<String>),
    Warning(String),
    Error(String),
    /// A message that is removed as soon as it is no longer true.
    Lasting(Box<Message>, Circumstance),
}

/// What a message is about, if that can end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Circumstance {
    /// The document has errors.
    Errors,
    /// The document has this text.
    Text(TextRevision),
    /// The machine's code is that of an older text.
    StaleCode,
    /// Keys are waiting for the machine.
    QueuedKeys,
    /// The machine is reading a tape, and has this one in its deck or none.
    Reading {
        has_tape: bool,
    },
    Recording,
    PictureOnly,
}

impl Message {
    pub fn lasting(self, circumstance: Circumstance) -> Self {
        Self::Lasting(self.into(), circumstance)
    }

    fn text(&self) -> &str {
        match self {
            Self::Info(text) | Self::Caption(text) | Self::Warning(text) | Self::Error(text) => {
                text
            }
            Self::AssemblyResult(text) => text.as_deref().unwrap_or_default(),
            Self::Lasting(message, _) => message.text(),
        }
    }
}

struct Info {
    text: String,
    /// When it expires. A caption never does.
    expires: Option<Instant>,
}

/// A warning or an error. It stays until a key is pressed.
pub(super) struct Alert {
    pub severity: Severity,
    pub text: String,
    since: Instant,
}

#[derive(Default)]
pub(super) struct Messages {
    assembly_result: Option<String>,
    info: Option<Info>,
    alerts: Vec<Alert>,
    /// The texts that are to be removed when their circumstances end.
    lasting: Vec<(String, Circumstance)>,
}

fn one_line(text: impl Display) -> String {
    plain_text::excerpt(&text.to_string(), 600)
}

impl Messages {
    pub fn post(&mut self, message: Message) {
        match message {
            Message::Info(text) => self.say(text),
            Message::Caption(text) => self.caption(text),
            Message::AssemblyResult(None) => self.assembly_result = None,
            Message::AssemblyResult(Some(text)) => {
                // The result of an assembly is more useful than an earlier message.
                self.info = None;
                self.assembly_result = Some(one_line(text));
            }
            Message::Warning(text) => self.warn(text),
            Message::Error(text) => self.fail(text),
            Message::Lasting(message, circumstance) => {
                let text = one_line(message.text());
                self.lasting.retain(|(known, _)| *known != text);
                self.lasting.push((text, circumstance));
                self.post(*message);
            }
        }
    }

    pub fn circumstances(&self) -> impl Iterator<Item = Circumstance> {
        self.lasting.iter().map(|&(_, circumstance)| circumstance)
    }

    /// Removes the messages about `circumstance`.
    pub fn end(&mut self, circumstance: Circumstance) {
        for (text, _) in self.lasting.extract_if(.., |it| it.1 == circumstance) {
            self.info.take_if(|info| info.text == text);
            self.assembly_result.take_if(|result| *result == text);
            self.alerts.retain(|alert| alert.text != text);
        }
    }

    pub fn say(&mut self, text: impl Display) {
        self.info =
            Some(Info { text: one_line(text), expires: Some(Instant::now() + INFO_DURATION) });
    }

    /// Removes the message `text`, which is no longer true.
    pub fn retract(&mut self, text: &str) {
        self.info.take_if(|info| info.text == text);
    }

    /// Shows `text` until another message replaces it.
    pub fn caption(&mut self, text: impl Display) {
        self.info = Some(Info { text: one_line(text), expires: None });
    }

    pub fn warn(&mut self, text: impl Display) {
        self.alert(Severity::Warning, text);
    }

    pub fn fail(&mut self, text: impl Display) {
        self.alert(Severity::Error, text);
    }

    pub fn fail_to_save(&mut self, error: FileError) {
        self.fail(format!("Not saved: {error}"));
    }

    fn alert(&mut self, severity: Severity, text: impl Display) {
        let text = one_line(text);
        if self.alerts.iter().any(|alert| alert.text == text) {
            return;
        }
        if self.alerts.len() == MAX_ALERTS {
            self.alerts.remove(0);
        }
        self.alerts.push(Alert { severity, text, since: Instant::now() });
    }

    pub fn dismiss_alerts(&mut self) {
        self.alerts.retain(|alert| alert.since.elapsed() < MIN_ALERT_DURATION);
    }

    pub fn dismiss_caption(&mut self) {
        self.info.take_if(|info| info.expires.is_none());
    }

    /// Removes a message that would expire by itself.
    pub fn dismiss_remark(&mut self) {
        self.info.take_if(|info| info.expires.is_some());
    }

    pub fn dismiss_info(&mut self) {
        self.assembly_result = None;
        self.info = None;
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Returns the result of the last assembly, and then the current message.
    pub fn info(&self) -> Vec<&str> {
        let mut texts = Vec::from_iter(self.assembly_result.as_deref());
        if let Some(info) = &self.info
            && info.expires.is_none_or(|end| Instant::now() < end)
        {
            texts.push(&info.text);
        }
        texts
    }

    pub fn alerts(&self) -> &[Alert] {
        &self.alerts
    }
}
