//! Help: a short page for each topic, with the keys as they are bound now.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use strum::VariantArray;

use super::overlay::{Overlay, closes};
use crate::config::command::Command;
use crate::config::keymap::Binding;
use crate::krusader::edition::Edition;
use crate::krusader::errors::ErrorCode;
use crate::ui::guide::Hint;
use crate::ui::intent::{Intent, Reply};
use crate::ui::panes::debugger::LETTERS;
use crate::ui::reference::{self, Entries};
use crate::ui::view::View;
use crate::ui::widgets::areas::{centred, padded, take_left, take_top};
use crate::ui::widgets::{Canvas, glossary, wrap};

const WIDTH: u16 = 80;
const HEIGHT: u16 = 24;
/// The row of topics and the rule under it.
const HEAD: u16 = 2;

const FIRST_PROGRAM: Entries = &[
    ("N", "Starts a program. Type these two lines, each after a space:"),
    (" LDA #'A'", "A space moves to the next field"),
    (" JMP $FFEF", "The monitor's routine that prints A"),
    ("Esc", "Leaves the editor"),
    ("A", "Assembles"),
    ("R $300", "Runs"),
];

#[derive(Clone, Copy, PartialEq, Eq, strum::Display, VariantArray)]
enum Topic {
    Start,
    Keys,
    #[strum(to_string = "KRUSADER")]
    Krusader,
    Source,
    Errors,
    Debugger,
    Monitor,
}

#[derive(Default)]
pub(in crate::ui) struct Help {
    /// An index into the topics.
    topic: usize,
    /// The page's first line in view.
    top: usize,
    page: Vec<Line<'static>>,
    area: Rect,
}

impl Help {
    fn turn_to(&mut self, topic: usize) {
        self.topic = topic % Topic::VARIANTS.len();
        self.top = 0;
    }

    fn rows_in_view(&self) -> usize {
        padded(self.area).height.saturating_sub(HEAD).into()
    }

    /// The place of each topic's name. A narrow box starts at the topic that is open.
    fn tabs(&self) -> Vec<(usize, Rect)> {
        let mut row = take_top(&mut padded(self.area), 1);
        let width = |topic: &Topic| topic.to_string().len() as u16 + 2;
        let all_fit = Topic::VARIANTS.iter().map(width).sum::<u16>() <= row.width;
        let topics = Topic::VARIANTS.iter().enumerate().skip(if all_fit { 0 } else { self.topic });
        topics.map(|(index, topic)| (index, take_left(&mut row, width(topic)))).collect()
    }
}

impl Overlay for Help {
    fn least_width(&self) -> u16 {
        WIDTH - 12
    }

    fn arrange(&mut self, room: Rect, view: &View) {
        self.area = centred(room, WIDTH, HEIGHT.max(room.height * 2 / 3));
        self.page = page(Topic::VARIANTS[self.topic], padded(self.area).width, view);
        self.top = self.top.min(self.page.len().saturating_sub(self.rows_in_view()));
    }

    fn area(&self) -> Rect {
        self.area
    }

    fn draw(&self, canvas: &mut Canvas, view: &View) {
        canvas.frame(self.area, "HELP", true);
        let mut hints = vec![Hint::new("←→", "topic"), Hint::new("Esc", "close")];
        if self.top + self.rows_in_view() < self.page.len() {
            hints.insert(0, Hint::new("↓", "more"));
        }
        canvas.footer(self.area, &hints);
        for (index, place) in self.tabs() {
            let style = if index == self.topic { view.styles.selected } else { view.styles.dim };
            canvas.lines(place, [Line::styled(format!(" {} ", Topic::VARIANTS[index]), style)]);
        }
        let mut rest = padded(self.area);
        take_top(&mut rest, 1);
        canvas.section(rest, "", self.page[self.top..].to_vec());
    }

    fn key(&mut self, key: KeyEvent, view: &View) -> Reply {
        let page = self.rows_in_view() as isize;
        match key.code {
            _ if closes(key, Command::Help, view) => return Reply::Do(Intent::CloseOverlay),
            KeyCode::Enter | KeyCode::Char('q') if key.modifiers.is_empty() => {
                return Reply::Do(Intent::CloseOverlay);
            }
            KeyCode::Right | KeyCode::Tab => self.turn_to(self.topic + 1),
            KeyCode::Left | KeyCode::BackTab => {
                self.turn_to(self.topic + Topic::VARIANTS.len() - 1)
            }
            KeyCode::Up => self.scroll(-1),
            KeyCode::Down => self.scroll(1),
            KeyCode::PageUp => self.scroll(-page),
            KeyCode::PageDown if self.top + self.rows_in_view() >= self.page.len() => {
                self.turn_to(self.topic + 1);
            }
            KeyCode::PageDown => self.scroll(page),
            KeyCode::Home => self.top = 0,
            KeyCode::End => self.top = self.page.len(),
            _ => return Reply::Ignored,
        }
        Reply::Done
    }

    fn click(&mut self, event: MouseEvent) -> Reply {
        let at = Position::new(event.column, event.row);
        if let Some((topic, _)) = self.tabs().into_iter().find(|(_, place)| place.contains(at)) {
            self.turn_to(topic);
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }
}

/// A sentence, and the entries that it introduces.
type Section = (&'static str, Vec<(String, String)>);

fn page(topic: Topic, width: u16, view: &View) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (introduction, entries) in sections(topic, view) {
        if !lines.is_empty() {
            lines.push(Line::default());
        }
        lines.extend(wrap(introduction, width, view.styles.label));
        lines.extend(glossary(&entries, width, &view.styles));
    }
    lines
}

fn sections(topic: Topic, view: &View) -> Vec<Section> {
    let fixed =
        |entries: Entries| entries.iter().map(|it| (it.0.to_owned(), it.1.to_owned())).collect();
    match topic {
        Topic::Start => vec![
            ("Every key goes to the machine, but for a few:", main_keys(view)),
            ("A first program, typed at KRUSADER's ? prompt:", fixed(FIRST_PROGRAM)),
        ],
        Topic::Keys => {
            vec![("The keys as they are bound now. The palette has every command.", all_keys(view))]
        }
        Topic::Krusader => vec![
            ("At the ? prompt. Line numbers are in hex.", fixed(reference::SHELL)),
            ("In the editor:", fixed(reference::EDITOR)),
        ],
        Topic::Source => {
            let line = "A line is a label, a mnemonic, an argument and a comment.";
            let mut sections = vec![(line, fixed(reference::SYNTAX))];
            if view.session.tracked().edition() == Edition::Cmos {
                sections.push(("The 65C02 edition adds:", fixed(reference::ADDED_FOR_THE_65C02)));
            }
            sections
        }
        Topic::Errors => {
            let entry = |code: &ErrorCode| (code.to_string(), code.meaning().to_owned());
            vec![(
                "KRUSADER prints the code, and the notes give the cause.",
                ErrorCode::VARIANTS.iter().map(entry).collect(),
            )]
        }
        Topic::Debugger => vec![("While the debugger has the focus:", debugger_keys())],
        Topic::Monitor => vec![
            ("The monitor's prompt is \\. Numbers are in hex.", fixed(reference::MONITOR)),
            ("For your programs:", entry_points()),
        ],
    }
}

fn main_keys(view: &View) -> Vec<(String, String)> {
    let commands = [
        (Command::Palette, "Search all the commands"),
        (Command::Tour, "Take the guided tour"),
        (Command::Examples, "Run an example"),
        (Command::StartKrusader, "Go back to KRUSADER's prompt from anywhere"),
        (Command::Reset, "RESET"),
        (Command::Quit, "Quit; the next start goes on from here"),
    ];
    commands.map(|(command, what)| (view.key(command), what.to_owned())).into()
}

fn all_keys(view: &View) -> Vec<(String, String)> {
    let entries = view.config.keymap.bindings().map(|(key, binding)| match binding {
        Binding::Command(command) => (key.to_string(), command.description().to_owned()),
        Binding::Macro(name) => (key.to_string(), format!("Play the macro {name}")),
    });
    entries.collect()
}

fn debugger_keys() -> Vec<(String, String)> {
    let letters =
        LETTERS.map(|(letter, command, _)| (KeyCode::Char(letter), command.description()));
    let others = [
        (KeyCode::Enter, "Run to the selected line"),
        (KeyCode::Tab, "Source or disassembly"),
        (KeyCode::Esc, "Give the keys to the machine"),
    ];
    letters
        .into_iter()
        .chain(others)
        .map(|(key, what)| (key.to_string(), what.to_owned()))
        .collect()
}

fn entry_points() -> Vec<(String, String)> {
    let entry = |(name, address, what)| (format!("${address:04X}"), format!("{name}: {what}"));
    reference::ENTRY_POINTS.map(entry).into()
}
