//! What k1 has to say, and for how long.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::formats::{FileError, plain_text};

const INFO_LASTS: Duration = Duration::from_secs(8);
/// A key that was already on its way does not dismiss a warning.
const WARNING_LASTS_AT_LEAST: Duration = Duration::from_millis(1500);
const MOST_ALERTS: usize = 4;

pub(super) enum Message {
    Info(String),
    Caption(String),
    /// What there is to say of the last assembly. It stays until the next.
    Verdict(Option<String>),
    Warning(String),
    Error(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Severity {
    Warning,
    Error,
}

struct Info {
    text: String,
    /// When it goes, if nothing has replaced it by then. A caption has no such time.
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
    verdict: Option<String>,
    info: Option<Info>,
    alerts: Vec<Alert>,
}

fn one_line(text: impl Display) -> String {
    plain_text::excerpt(&text.to_string(), 600)
}

impl Messages {
    pub fn post(&mut self, message: Message) {
        match message {
            Message::Info(text) => self.say(text),
            Message::Caption(text) => self.caption(text),
            Message::Verdict(None) => self.verdict = None,
            Message::Verdict(Some(text)) => {
                // What was said before an assembly is of less use than what comes of it.
                self.info = None;
                self.verdict = Some(one_line(text));
            }
            Message::Warning(text) => self.warn(text),
            Message::Error(text) => self.fail(text),
        }
    }

    pub fn say(&mut self, text: impl Display) {
        self.info = Some(Info { text: one_line(text), expires: Some(Instant::now() + INFO_LASTS) });
    }

    /// Stops saying `text`, which is no longer true.
    pub fn take_back(&mut self, text: &str) {
        self.info.take_if(|info| info.text == text);
    }

    /// Says `text` until something else is said.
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
        if self.alerts.len() == MOST_ALERTS {
            self.alerts.remove(0);
        }
        self.alerts.push(Alert { severity, text, since: Instant::now() });
    }

    pub fn dismiss_alerts(&mut self) {
        self.alerts.retain(|alert| alert.since.elapsed() < WARNING_LASTS_AT_LEAST);
    }

    pub fn dismiss_caption(&mut self) {
        self.info.take_if(|info| info.expires.is_none());
    }

    pub fn dismiss_info(&mut self) {
        self.verdict = None;
        self.info = None;
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Returns the verdict on the last assembly, and then anything else that there is to say.
    pub fn info(&self) -> Vec<&str> {
        let mut texts = Vec::from_iter(self.verdict.as_deref());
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
