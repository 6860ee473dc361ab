//! Errors and warnings, with the chain of includes and macro calls that leads to each.

use std::num::NonZeroU32;

use foldhash::HashSet;

use super::limits::MAX_DIAGNOSTICS;
use super::sources::{FileId, Location, Sources};
use crate::diagnostic::{Diagnostic, Severity};

/// The middle of a longer chain of calls is left out.
const MAX_CALLS_SHOWN: usize = 6;
const MAX_SUGGESTIONS: usize = 100;

pub(super) type Result<T = ()> = std::result::Result<T, Box<Message>>;

/// A diagnostic before its location has been turned into a file and a line of text.
#[derive(Clone, Debug)]
pub(super) struct Message {
    severity: Severity,
    pub at: Location,
    text: String,
    help: Option<String>,
    /// Another place that matters, and what is there.
    related: Option<(Location, &'static str)>,
    kind: MessageKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum MessageKind {
    Ordinary,
    UndefinedName,
    /// It is pointless to go on.
    Fatal,
}

pub(super) fn error(at: Location, text: impl ToString) -> Box<Message> {
    Message::new(Severity::Error, at, text)
}

pub(super) fn warning(at: Location, text: impl ToString) -> Box<Message> {
    Message::new(Severity::Warning, at, text)
}

pub(super) fn fatal(at: Location, text: impl ToString) -> Box<Message> {
    Box::new(Message { kind: MessageKind::Fatal, ..*error(at, text) })
}

pub(super) fn undefined_name(at: Location, text: impl ToString) -> Box<Message> {
    Box::new(Message { kind: MessageKind::UndefinedName, ..*error(at, text) })
}

impl Message {
    pub fn new(severity: Severity, at: Location, text: impl ToString) -> Box<Self> {
        let text = text.to_string();
        Box::new(Self {
            severity,
            at,
            text,
            help: None,
            related: None,
            kind: MessageKind::Ordinary,
        })
    }

    pub fn is_fatal(&self) -> bool {
        self.kind == MessageKind::Fatal
    }

    pub fn help(mut self: Box<Self>, help: impl Into<String>) -> Box<Self> {
        self.help = Some(help.into());
        self
    }

    pub fn suggest(self: Box<Self>, name: Option<&str>) -> Box<Self> {
        match name {
            Some(name) => self.help(format!("did you mean {name}?")),
            None => self,
        }
    }

    pub fn see(mut self: Box<Self>, at: Location, what: &'static str) -> Box<Self> {
        self.related = Some((at, what));
        self
    }
}

/// The include or the macro call that a line is in, if it is in one. Calls are numbered from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Caller(Option<NonZeroU32>);

struct Call {
    at: Location,
    description: &'static str,
    caller: Caller,
}

#[derive(Default)]
pub(super) struct Report {
    calls: Vec<Call>,
    messages: Vec<(Box<Message>, Caller)>,
    /// A line that is repeated or called many times is reported once.
    seen: HashSet<(Location, String)>,
    /// How many errors there have been, with the repeated ones.
    attempts: usize,
}

impl Report {
    /// Notes a call at `at`, which is itself inside `caller`.
    pub fn add_call(&mut self, at: Location, description: &'static str, caller: Caller) -> Caller {
        self.calls.push(Call { at, description, caller });
        Caller(NonZeroU32::new(self.calls.len() as u32))
    }

    pub fn add(&mut self, message: Box<Message>, caller: Caller) {
        self.attempts += usize::from(message.severity == Severity::Error);
        let has_room = match message.severity {
            // Warnings must not crowd out the errors.
            Severity::Error => self.messages.len() < MAX_DIAGNOSTICS || message.is_fatal(),
            _ => self.messages.len() < MAX_DIAGNOSTICS / 2,
        };
        // The laps of a repeat may give a warning with other values, which is still the same one.
        let is_warning = message.severity == Severity::Warning;
        let text = if is_warning { String::new() } else { message.text.clone() };
        if has_room && self.seen.insert((message.at, text)) {
            self.messages.push((message, caller));
        }
    }

    /// Counts a message that was made, and may never be added.
    pub fn count_attempt(&mut self) {
        self.attempts += 1;
    }

    /// Looking for a near name takes time in a large source, so later errors get no suggestion.
    pub fn is_past_suggestions(&self) -> bool {
        self.attempts >= MAX_SUGGESTIONS
    }

    pub fn undefined_name_count(&self) -> usize {
        self.messages.iter().filter(|(it, _)| it.kind == MessageKind::UndefinedName).count()
    }

    fn chain(&self, caller: Caller) -> impl Iterator<Item = &Call> {
        let call = |caller: Caller| caller.0.map(|number| &self.calls[number.get() as usize - 1]);
        std::iter::successors(call(caller), move |it| call(it.caller))
    }

    /// Returns the diagnostics in the order of the main file's lines.
    pub fn finish(&self, sources: &Sources) -> Vec<Diagnostic> {
        let mut messages: Vec<_> = self.messages.iter().collect();
        messages.sort_by_cached_key(|(message, caller)| {
            let mut lines: Vec<u32> = self.chain(*caller).map(|call| call.at.line).collect();
            lines.reverse();
            lines.push(message.at.line);
            lines
        });
        let mut diagnostics: Vec<Diagnostic> = messages
            .iter()
            .map(|(message, caller)| self.render(message, *caller, sources))
            .collect();
        if self.messages.len() >= MAX_DIAGNOSTICS {
            let more = Diagnostic::error(format!("there are more than {MAX_DIAGNOSTICS} errors"));
            diagnostics.push(more.in_file(&sources.file(FileId::ROOT).path));
        }
        diagnostics
    }

    fn render(&self, message: &Message, caller: Caller, sources: &Sources) -> Diagnostic {
        let located = |severity, text: &str, at: Location| {
            let file = sources.file(at.file);
            let diagnostic = Diagnostic::new(severity, text).in_file(&file.path);
            diagnostic
                .on_line(at.line as usize)
                .in_columns(at.columns())
                .quoting(file.line(at.line))
        };
        let mut diagnostic = located(message.severity, &message.text, message.at);
        if let Some(help) = &message.help {
            diagnostic = diagnostic.with_help(help);
        }
        if let Some((at, what)) = message.related {
            diagnostic = diagnostic.with_note(located(Severity::Note, what, at));
        }
        let mut chain: Vec<&Call> = self.chain(caller).collect();
        // An error in an argument is on the line of the call, which needs no note of its own.
        chain.retain(|call| (call.at.file, call.at.line) != (message.at.file, message.at.line));
        chain.dedup_by_key(|call| call.at);
        if chain.len() > MAX_CALLS_SHOWN {
            chain.drain(MAX_CALLS_SHOWN - 1..chain.len() - 1);
        }
        for call in chain {
            diagnostic = diagnostic.with_note(located(Severity::Note, call.description, call.at));
        }
        diagnostic
    }
}
