//! What k1 has to say, and for how long.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::formats::plain_text;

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

/// When information goes, if nothing has replaced it by then.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Until {
    Time(Instant),
    Replaced,
}

#[derive(Default)]
pub(super) struct Messages {
    verdict: Option<String>,
    info: Option<(String, Until)>,
    /// These stay until a key is pressed.
    alerts: Vec<(Severity, String, Instant)>,
}

fn one_line(text: impl Display) -> String {
    plain_text::excerpt(&text.to_string(), 600)
}

impl Messages {
    pub fn post(&mut self, message: Message) {
        match message {
            Message::Info(text) => self.say(text),
            Message::Caption(text) => self.caption(text),
            Message::Verdict(text) => {
                // What was said before an assembly is of less use than what comes of it.
                self.info.take_if(|_| text.is_some());
                self.verdict = text.map(one_line);
            }
            Message::Warning(text) => self.warn(text),
            Message::Error(text) => self.fail(text),
        }
    }

    pub fn say(&mut self, text: impl Display) {
        self.info = Some((one_line(text), Until::Time(Instant::now() + INFO_LASTS)));
    }

    /// Stays until something else is said.
    pub fn caption(&mut self, text: impl Display) {
        self.info = Some((one_line(text), Until::Replaced));
    }

    pub fn warn(&mut self, text: impl Display) {
        self.alert(Severity::Warning, text);
    }

    pub fn fail(&mut self, text: impl Display) {
        self.alert(Severity::Error, text);
    }

    fn alert(&mut self, severity: Severity, text: impl Display) {
        let text = one_line(text);
        if self.alerts.iter().all(|(_, shown, _)| *shown != text) {
            self.alerts.drain(..(self.alerts.len() + 1).saturating_sub(MOST_ALERTS));
            self.alerts.push((severity, text, Instant::now()));
        }
    }

    pub fn dismiss_alerts(&mut self) {
        self.alerts.retain(|(.., since)| since.elapsed() < WARNING_LASTS_AT_LEAST);
    }

    pub fn dismiss_caption(&mut self) {
        self.info.take_if(|(_, until)| *until == Until::Replaced);
    }

    pub fn dismiss_info(&mut self) {
        self.verdict = None;
        self.info = None;
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// Returns the verdict on the last assembly, and then anything else that there is to say.
    pub fn info(&self) -> impl Iterator<Item = &str> {
        let info = match &self.info {
            Some((_, Until::Time(end))) if Instant::now() >= *end => None,
            info => info.as_ref().map(|(text, _)| text.as_str()),
        };
        self.verdict.as_deref().into_iter().chain(info)
    }

    pub fn alerts(&self) -> impl Iterator<Item = (Severity, &str)> {
        self.alerts.iter().map(|(severity, text, _)| (*severity, text.as_str()))
    }
}
