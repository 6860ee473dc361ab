//! What the session reports, turned into messages.

use super::app::App;
use crate::formats::plain_text;
use crate::session::{Notice, Reason};

impl App {
    pub fn after_running(&mut self, stop: Option<Reason>) {
        for notice in self.session.take_notices() {
            match notice {
                Notice::Info(text) => self.messages.say(text),
                Notice::Caption(text) => self.messages.caption(self.with_keys(&text)),
                Notice::Warning(text) => self.messages.warn(text),
                Notice::Error(code) => self.messages.say(format!("{code}: {}", code.meaning())),
                Notice::Assembled => self.report_assembly(),
            }
        }
        if let Some(reason) = stop {
            self.show_stop(&reason);
            self.clock.is_dirty = true;
        }
    }

    /// A macro's `{palette}` stands for whatever key that command has.
    fn with_keys(&self, text: &str) -> String {
        let piece =
            |piece: &str| match piece.split_once('}').map(|(name, rest)| (name.parse(), rest)) {
                Some((Ok(command), rest)) => self.config.keymap.hint(command) + rest,
                _ => format!("{{{piece}"),
            };
        let mut pieces = text.split('{');
        pieces.next().map(str::to_owned).into_iter().chain(pieces.map(piece)).collect()
    }

    fn report_assembly(&mut self) {
        self.debugger.show_source();
        self.messages.withdraw_verdict();
        let Some(assembly) = self.session.assembly() else { return };
        let file =
            self.source_file.as_ref().filter(|file| file.source.as_ref() == Some(&assembly.source));
        let Some(failure) = assembly.failure() else {
            if let Some(line) = assembly.first_overwritten_line() {
                self.messages
                    .warn(format!("A later module overwrites the code of line {line:03X}"));
            } else if !self.watched_files.is_empty() {
                let size: usize = assembly.code().iter().map(|span| span.size()).sum();
                self.messages.verdict(format!("Assembled {}", plain_text::counted(size, "byte")));
            }
            return;
        };
        let place = match (failure.line, file) {
            (Some(line), Some(file)) => {
                format!("{}:{}: ", plain_text::name(&file.path), file.line_in_file(line))
            }
            (Some(line), None) => format!("Line {line:03X}: "),
            (None, _) => String::new(),
        };
        self.messages.verdict(format!("{place}{}: {}", failure.code, failure.cause));
    }
}
