//! A question with a line of text for an answer.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::formats::plain_text;
use crate::ui::commands::Question;
use crate::ui::mouse::Target;
use crate::ui::style::Styles;
use crate::ui::widgets::{Canvas, centred, wrap};

const WIDTH: u16 = 66;

pub(in crate::ui) struct Prompt {
    pub question: Question,
    pub text: String,
    /// What Enter gives while nothing is typed.
    pub suggestion: String,
    /// Why the last answer would not do.
    pub complaint: Option<String>,
}

/// A line of input that keeps its end in view.
pub(super) fn field(text: &str, width: u16, styles: &Styles) -> Line<'static> {
    let hidden = text.chars().count().saturating_sub(width.saturating_sub(3).into());
    let shown = plain_text::printable(&text.chars().skip(hidden).collect::<String>());
    Line::from(vec![
        Span::styled("> ", styles.accent),
        Span::raw(shown),
        Span::styled("▏", styles.accent),
    ])
}

impl Prompt {
    pub(super) fn edit(&mut self, change: impl FnOnce(&mut String)) {
        change(&mut self.text);
        self.complaint = None;
    }

    pub(super) fn answer(&self) -> &str {
        if self.text.trim().is_empty() { &self.suggestion } else { self.text.trim() }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let (styles, width) = (canvas.styles, WIDTH.min(area.width) - 2);
        let (title, advice) = self.question.wording();
        let mut lines = wrap(advice, width, styles.dim);
        let mut input = field(&self.text, width, &styles);
        if self.text.is_empty() {
            input.push_span(Span::styled(
                plain_text::excerpt(&self.suggestion, usize::from(width) - 3),
                styles.dim,
            ));
        }
        lines.push(input);
        lines.extend(
            self.complaint
                .iter()
                .flat_map(|it| wrap(&plain_text::excerpt(it, 400), width, styles.error)),
        );
        let area = centred(area, WIDTH, lines.len() as u16 + 2);
        canvas.targets.push((area, Target::Overlay));
        let inside = canvas.frame(area, title, true);
        canvas.footer(area, "Enter  Esc");
        canvas.lines(inside, lines);
    }
}
