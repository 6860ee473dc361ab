//! A question with a line of text for an answer.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::overlay::{Overlay, closes};
use crate::config::command::Command;
use crate::formats::plain_text;
use crate::ui::guide::Hint;
use crate::ui::intent::{Export, Intent, Question, Reply};
use crate::ui::layout::BORDERS;
use crate::ui::view::View;
use crate::ui::widgets::areas::{centred, padded, take_top};
use crate::ui::widgets::{Canvas, Field, wrap};

const WIDTH: u16 = 66;

pub(in crate::ui) struct Prompt {
    question: Question,
    field: Field,
    /// The answer if the user presses Enter without typing.
    suggestion: String,
    /// Why the last answer was rejected.
    error: String,
    area: Rect,
}

impl Prompt {
    pub fn new(question: Question, suggestion: String) -> Self {
        Self {
            question,
            field: Field::default(),
            suggestion,
            error: String::new(),
            area: Rect::default(),
        }
    }

    fn answer(&self) -> String {
        let typed = self.field.text().trim();
        if typed.is_empty() { self.suggestion.clone() } else { typed.to_owned() }
    }

    /// Returns the lines shown above the field.
    fn advice(&self, width: u16, view: &View) -> Vec<Line<'static>> {
        let (_, advice) = wording(&self.question, view);
        wrap(advice, width, view.styles.dim)
    }

    /// Returns the lines shown below the field.
    fn error(&self, width: u16, view: &View) -> Vec<Line<'static>> {
        wrap(&self.error, width, view.styles.error)
    }

    fn offers_suggestion(&self) -> bool {
        self.field.text().is_empty() && !self.suggestion.is_empty()
    }
}

impl Overlay for Prompt {
    fn arrange(&mut self, room: Rect, view: &View) {
        let width = padded(centred(room, WIDTH, 3)).width;
        let rows = self.advice(width, view).len() + 1 + self.error(width, view).len();
        self.area = centred(room, WIDTH, rows as u16 + BORDERS);
    }

    fn area(&self) -> Rect {
        self.area
    }

    fn draw(&self, canvas: &mut Canvas, view: &View) {
        let (title, _) = wording(&self.question, view);
        canvas.frame(self.area, title, true);
        let mut hints = vec![Hint::new("Enter", "accept"), Hint::new("Esc", "close")];
        if self.offers_suggestion() {
            hints.insert(0, Hint::new("Tab", "edit"));
        }
        canvas.footer(self.area, &hints);
        let mut rest = padded(self.area);
        let width = rest.width;
        canvas.put(&mut rest, self.advice(width, view));
        self.field.draw(canvas, take_top(&mut rest, 1), &self.suggestion);
        canvas.put(&mut rest, self.error(width, view));
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        match key.code {
            _ if closes(key, Command::Cancel, view) => return Reply::Do(Intent::CloseOverlay),
            KeyCode::Enter => {
                return Reply::Do(Intent::Answer(self.question.clone(), self.answer()));
            }
            KeyCode::Tab | KeyCode::Left | KeyCode::Right | KeyCode::End
                if self.offers_suggestion() =>
            {
                self.field.set(&self.suggestion);
            }
            _ if self.field.key(key) => self.error.clear(),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn paste(&mut self, text: &str) {
        self.field.paste(text);
        self.error.clear();
    }

    fn show_error(&mut self, why: String) {
        self.error = plain_text::excerpt(&why, 400);
    }
}

/// Returns the question's title and its line of advice.
fn wording(question: &Question, view: &View) -> (&'static str, &'static str) {
    const FOR_MEMORY: &str = ".hex, .mon or .woz is a dump, and NAME.mon@300 ends with 300R. Also .bin, .prg, .ihx, .s19, .wav.";
    const PLACE: &str = "A label, or an address in hex.";
    match question {
        Question::Save(Export::Source) => {
            ("Save the source as", view.language().file_name_advice())
        }
        Question::Save(Export::Code) => ("Save the code as", FOR_MEMORY),
        Question::Save(Export::Memory(_)) => ("Save the memory as", FOR_MEMORY),
        Question::Save(Export::Text) => ("Save the text as", "The scrollback and the screen."),
        Question::Save(Export::Screenshot) => {
            ("Save the screenshot as", "A PNG of the picture. k1 --scale sets its size.")
        }
        Question::Save(Export::Animation | Export::MacroAnimation(_)) => {
            ("Save the animation as", "A GIF of the picture. k1 --scale sets its size.")
        }
        Question::Save(Export::Tape) => {
            ("Save the tape as", "A WAV file of all that was recorded.")
        }
        Question::Tape => ("Insert a tape", "The name of a WAV, AIFF, Ogg, MP3 or FLAC file."),
        Question::Range => ("Save memory", "FIRST-LAST in hex, such as 300-3FF."),
        Question::RawAddress(_) => {
            ("Load at", "A raw image or a tape does not say where it goes. An address in hex:")
        }
        Question::SnapshotName => ("Name the snapshot", "It keeps the whole machine."),
        Question::MacroName(_) => ("Name the macro", "It will be in the palette under this name."),
        Question::MacroKey(_) => (
            "Bind it to",
            "A key's name, such as f11, ctrl+f1 or alt+m. It goes into the config file.",
        ),
        Question::GoTo => ("Show memory at", PLACE),
        Question::Search => ("Find", "Bytes in hex, or \"TEXT\" in quotes. n finds the next."),
        Question::LastWrite => ("Go back to the last write of", PLACE),
        Question::Breakpoint => (
            "Break at",
            "LOOP, $300, game.s:12, line 00A, read COUNT or write $30-$3F; then perhaps: if X == 3 and \
                 [COUNT] > $10",
        ),
        Question::Watch => (
            "Watch",
            "count, word score, string text, table[8], or (ptr) for what it points to. In BASIC, a variable.",
        ),
        Question::GoToLine => ("Go to line", "Its number, as the source pane shows it."),
        Question::Rename(_) => ("Rename to", "Every use in this text changes."),
        Question::Renumber => ("Renumber", "The first line's number, and the step."),
        Question::Register => ("Set", "A=41, PC=MAIN, C=1. Several may follow each other."),
    }
}
