//! Help: a short page for each topic, with the keys as they are bound now.

mod topics;

use crossterm::event::{KeyCode, KeyEvent, MouseEvent};
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use strum::VariantArray;

use super::overlay::{Overlay, closes};
use crate::config::command::Command;
use crate::ui::guide::Hint;
use crate::ui::intent::{Intent, Reply};
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::{centred, padded, take_left, take_top};
use topics::{Topic, page};

const WIDTH: u16 = 80;
const HEIGHT: u16 = 24;
/// The header is the row of topics and the rule under it.
const HEADER_ROWS: u16 = 2;

pub(in crate::ui) struct Help {
    /// An index into the topics.
    topic: usize,
    /// The page's first line in view.
    top: usize,
    page: Vec<Line<'static>>,
    area: Rect,
}

impl Help {
    /// Opens the help at the topic that suits what the user is doing.
    pub fn new(view: &View) -> Self {
        Self {
            topic: Topic::for_context(view) as usize,
            top: 0,
            page: Vec::new(),
            area: Rect::default(),
        }
    }

    fn open_topic(&mut self, topic: usize) {
        self.topic = topic % Topic::VARIANTS.len();
        self.top = 0;
    }

    fn rows_in_view(&self) -> usize {
        padded(self.area).height.saturating_sub(HEADER_ROWS).into()
    }

    /// Returns the area of each topic's tab. If they do not all fit, the open topic comes first.
    fn tabs(&self) -> Vec<(usize, Rect)> {
        let mut row = take_top(&mut padded(self.area), 1);
        let width = |topic: &Topic| topic.to_string().len() as u16 + 2;
        let all_fit = Topic::VARIANTS.iter().map(width).sum::<u16>() <= row.width;
        let topics = Topic::VARIANTS.iter().enumerate().skip(if all_fit { 0 } else { self.topic });
        topics.map(|(index, topic)| (index, take_left(&mut row, width(topic)))).collect()
    }
}

impl Overlay for Help {
    fn min_width(&self) -> u16 {
        WIDTH - 2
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
            KeyCode::Right | KeyCode::Tab => self.open_topic(self.topic + 1),
            KeyCode::Left | KeyCode::BackTab => {
                self.open_topic(self.topic + Topic::VARIANTS.len() - 1)
            }
            KeyCode::Up => self.scroll(-1),
            KeyCode::Down => self.scroll(1),
            KeyCode::PageUp => self.scroll(-page),
            KeyCode::PageDown if self.top + self.rows_in_view() >= self.page.len() => {
                self.open_topic(self.topic + 1);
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
            self.open_topic(topic);
        }
        Reply::Done
    }

    fn scroll(&mut self, rows: isize) {
        self.top = self.top.saturating_add_signed(rows);
    }
}
