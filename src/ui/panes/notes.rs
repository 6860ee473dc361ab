//! Messages, and the few lines that get a newcomer going.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::status;
use crate::config::command::Command;
use crate::machine::display::ROWS;
use crate::ui::app::App;
use crate::ui::messages::Severity;
use crate::ui::mouse::Target;
use crate::ui::style::{Depth, Styles};
use crate::ui::widgets::{Canvas, wrap};

const GUIDE: [(Command, &str); 4] = [
    (Command::Tour, "tour"),
    (Command::Examples, "examples"),
    (Command::Open, "open"),
    (Command::Debug, "debugger"),
];
const SHELL_GUIDE: [(&str, &str); 4] =
    [("N", "new source"), ("Esc", "done"), ("A", "assemble"), ("R $300", "run")];
const GUIDE_WIDTH: u16 = 20;

/// The alerts, and the information too if `with_info`.
pub(in crate::ui) fn messages(
    app: &App,
    styles: &Styles,
    width: u16,
    with_info: bool,
) -> Vec<Line<'static>> {
    let style = |severity| if severity == Severity::Error { styles.error } else { styles.warning };
    let alerts = app.messages.alerts().map(|(severity, text)| (text, style(severity)));
    let info = app.messages.info().filter(|_| with_info).map(|text| (text, styles.accent));
    alerts.chain(info).flat_map(|(text, style)| wrap(text, width, style)).collect()
}

pub(in crate::ui) fn holds_messages(app: &App, area: Rect) -> bool {
    let styles = Styles::new(&app.config.theme, Depth::None);
    !area.is_empty() && messages(app, &styles, area.width - 2, true).len() + 2 <= area.height.into()
}

pub(in crate::ui) fn draw(canvas: &mut Canvas, area: Rect, app: &App, with_messages: bool) {
    if area.is_empty() {
        return;
    }
    let inside = canvas.frame(area, "NOTES", false);
    match messages(app, &canvas.styles, inside.width, true) {
        lines if with_messages && !lines.is_empty() => canvas.lines(inside, lines),
        _ => draw_guide(canvas, inside, app),
    }
}

/// Fills columns from the left, as far as there is room.
pub(in crate::ui) fn draw_guide(canvas: &mut Canvas, area: Rect, app: &App) {
    let Styles { accent, dim, text, .. } = canvas.styles;
    let row = |key: &str, style, what| {
        Line::from(vec![Span::styled(format!("{key:6} "), style), Span::styled(what, dim)])
    };
    let commands = GUIDE.map(|(command, what)| {
        (row(&app.config.keymap.hint(command), accent, what), Some(command))
    });
    let shell = SHELL_GUIDE.map(|(keys, what)| (row(keys, text, what), None));
    let has_shell = app.session.watched().build.is_some();
    let entries = commands.into_iter().chain(shell.into_iter().filter(|_| has_shell));

    let (columns, width) = ((area.width / GUIDE_WIDTH).max(1), area.width.min(GUIDE_WIDTH));
    let height = if columns > 1 { area.height.min(GUIDE.len() as u16) } else { area.height };
    let places = (0..columns)
        .flat_map(|column| Rect { x: area.x + column * width, width, height, ..area }.rows());
    for (place, (line, command)) in places.zip(entries) {
        canvas.lines(place, [line]);
        canvas.targets.extend(command.map(|it| (place, Target::Command(it))));
    }
}

/// Under the debugger or the hex view, which have taken the sidebars' place. Returns what is left
/// above.
pub(in crate::ui) fn draw_strip(
    canvas: &mut Canvas,
    area: Rect,
    app: &App,
    with_info: bool,
    with_events: bool,
) -> Rect {
    let info = app.messages.info().filter(|_| with_info);
    let mut lines =
        info.map(|text| wrap(text, area.width, canvas.styles.accent)).unwrap_or_default();
    lines.truncate((area.height / 4).into());
    lines.extend(status::events_line(app, &canvas.styles).filter(|_| with_events));
    let height = lines.len() as u16;
    let strip = Rect { y: area.bottom() - height, height, ..area };
    canvas.blank(strip);
    canvas.lines(strip, lines);
    Rect { height: area.height - height, ..area }
}

/// Over the half of the screen that the cursor is not in.
pub(in crate::ui) fn draw_banner(canvas: &mut Canvas, area: Rect, app: &App, lines: Vec<Line>) {
    if lines.is_empty() {
        return;
    }
    let height = area.height.min(lines.len() as u16 + 2);
    let cursor_is_high = app.session.machine().display().cursor().1 < ROWS / 2;
    let y = if cursor_is_high { area.bottom() - height } else { area.y };
    let inside = canvas.frame(Rect { y, height, ..area }, "k1", true);
    canvas.lines(inside, lines);
}
