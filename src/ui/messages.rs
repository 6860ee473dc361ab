//! What k1 has to say, and for how long.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::formats::plain_text;

const INFO_LASTS: Duration = Duration::from_secs(8);
/// A key that was already on its way does not dismiss a warning.
const WARNING_LASTS_AT_LEAST: Duration = Duration::from_millis(1500);
const MOST_ALERTS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Severity {
    Warning,
    Error,
}

#[derive(Default)]
pub(super) struct Messages {
    /// With the time at which it goes, unless it stays until replaced.
    info: Option<(String, Option<Instant>)>,
    /// Whether the information lies over the picture, in which case a key dismisses it too.
    pub info_is_in_the_way: bool,
    /// These stay until a key is pressed.
    alerts: Vec<(Severity, String, Instant)>,
}

fn one_line(text: impl Display) -> String {
    plain_text::excerpt(&text.to_string(), 600)
}

impl Messages {
    pub fn say(&mut self, text: impl Display) {
        self.info = Some((one_line(text), Some(Instant::now() + INFO_LASTS)));
    }

    /// Stays until something else is said.
    pub fn caption(&mut self, text: impl Display) {
        self.info = Some((one_line(text), None));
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
        self.info.take_if(|_| self.info_is_in_the_way);
        self.alerts.retain(|(.., since)| since.elapsed() < WARNING_LASTS_AT_LEAST);
    }

    pub fn hush(&mut self) {
        self.info = None;
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn info(&self) -> Option<&str> {
        let is_current =
            |(_, until): &&(String, Option<Instant>)| until.is_none_or(|it| Instant::now() < it);
        self.info.as_ref().filter(is_current).map(|(text, _)| text.as_str())
    }

    pub fn alerts(&self) -> impl Iterator<Item = (Severity, &str)> {
        self.alerts.iter().map(|(severity, text, _)| (*severity, text.as_str()))
    }
}
