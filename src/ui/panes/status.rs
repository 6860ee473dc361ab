//! The machine's status and the main keys: a line of their own, or rows in the sidebars.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use crate::config::Speed;
use crate::config::command::Command;
use crate::ui::app::App;
use crate::ui::mouse::Target;
use crate::ui::style::Styles;
use crate::ui::widgets::{Canvas, spread};

const HINTS: [(Command, &str); 3] =
    [(Command::Help, "help"), (Command::Palette, "commands"), (Command::Quit, "quit")];
const SEPARATOR: &str = " · ";

/// A piece of the status, and the command that a click on it gives.
type Item = (String, Style, Command);

/// The lasting facts, and then whatever is going on.
fn items(app: &App, styles: &Styles) -> [Vec<Item>; 2] {
    let (session, settings) = (&app.session, app.session.settings());
    let origin = session.watched().build.map(|build| format!(" ${}", build.firmware().origin));
    let layout =
        format!("{}{}", settings.variant.to_string().to_uppercase(), origin.unwrap_or_default());
    let rate = match (session.speed(), session.measured_mhz()) {
        (Speed::Max, _) if session.is_quiet() => "max".to_owned(),
        (Speed::Max, Some(mhz)) => format!("max {mhz:.0} MHz"),
        (_, Some(mhz)) if !session.is_paused() => {
            format!("{mhz:.*} MHz", if mhz < 100.0 { 2 } else { 0 })
        }
        (speed, _) => speed.to_string(),
    };
    let facts = vec![
        (layout, styles.text, Command::Variant),
        (settings.cpu.to_string().to_uppercase(), styles.text, Command::Debug),
        (rate, styles.text, Command::Speed),
    ];

    let cancel = app.config.keymap.hint(Command::Cancel).replace("Ctrl+", "^");
    let progress = |what: &str, done: f64| {
        (
            format!("{what} {:.0}% {cancel} stops", (100.0 * done).min(99.0)),
            styles.accent,
            Command::Cancel,
        )
    };
    let paused = if session.machine().cpu().is_halted() { "HALTED" } else { "PAUSED" };
    let back = app.screen.scrolled_back;
    let events = [
        session.recording().map(|_| ("● REC".to_owned(), styles.error, Command::Record)),
        (session.is_paused() || session.machine().cpu().is_halted())
            .then(|| (paused.to_owned(), styles.warning, Command::Pause)),
        session.player().map(|player| progress("PLAY", player.progress())),
        session.paste_progress().map(|(done, all)| progress("PASTE", done as f64 / all as f64)),
        (back > 0).then(|| (format!("↑ {back} rows back"), styles.warning, Command::ScrollDown)),
    ];
    [facts, events.into_iter().flatten().collect()]
}

/// What is going on, if anything is, apart from a pause.
pub(super) fn events_line(app: &App, styles: &Styles) -> Option<Line<'static>> {
    let [_, events] = items(app, styles);
    let shown = events.into_iter().filter(|item| item.2 != Command::Pause);
    Some(shown.map(|(text, style, _)| Span::styled(format!(" {text} "), style)).collect())
        .filter(|line: &Line| line.width() > 0)
}

fn hints(app: &App) -> [(String, &'static str, Command); 3] {
    HINTS.map(|(command, name)| {
        (app.config.keymap.hint(command).replace("Ctrl+", "^"), name, command)
    })
}

pub(in crate::ui) fn draw_line(canvas: &mut Canvas, area: Rect, app: &App) {
    if area.is_empty() {
        return;
    }
    let Styles { dim, accent, .. } = canvas.styles;
    let [facts, events] = items(app, &canvas.styles);
    // On a narrow line, what is going on matters most.
    let items = if area.width < 80 { [events, facts] } else { [facts, events] }.concat();
    let mut line = Line::from(" ");
    let mut push = |line: &mut Line, spans: Vec<Span<'static>>, command| {
        let width = spans.iter().map(Span::width).sum();
        canvas.clickable(
            Position::new(area.x + line.width() as u16, area.y),
            width,
            Target::Command(command),
        );
        line.extend(spans);
    };
    for (index, (text, style, command)) in items.into_iter().enumerate() {
        line.extend((index > 0).then(|| Span::styled(SEPARATOR, dim)));
        push(&mut line, vec![Span::styled(text, style)], command);
    }
    let mut hints = hints(app).to_vec();
    let width_of = |hints: &[(String, &str, Command)]| {
        hints.iter().map(|it| it.0.len() + it.1.len() + 3).sum::<usize>()
    };
    while !hints.is_empty() && line.width() + 2 + width_of(&hints) > area.width.into() {
        hints.pop();
    }
    line.push_span(
        " ".repeat(usize::from(area.width + 1).saturating_sub(line.width() + width_of(&hints))),
    );
    for (key, name, command) in hints {
        push(
            &mut line,
            vec![Span::styled(key, accent), Span::styled(format!(" {name}  "), dim)],
            command,
        );
    }
    canvas.lines(area, [line]);
}

/// Draws the status in the bottom of a sidebar, and returns what is left above.
pub(in crate::ui) fn draw_rows(canvas: &mut Canvas, area: Rect, app: &App) -> Rect {
    let rows = items(app, &canvas.styles).concat();
    let span = |(text, style, _): &Item| Span::styled(text.clone(), *style);
    let first = (spread(vec![span(&rows[0])], span(&rows[1]), area.width), rows[0].2);
    let others = rows[2..].iter().map(|item| (Line::from(span(item)), item.2));
    clickable_rows(canvas, area, [first].into_iter().chain(others).collect())
}

pub(in crate::ui) fn draw_hints(canvas: &mut Canvas, area: Rect, app: &App) -> Rect {
    let Styles { dim, accent, .. } = canvas.styles;
    let row = |(key, name, command)| {
        (
            Line::from(vec![Span::styled(key, accent), Span::styled(format!(" {name}"), dim)]),
            command,
        )
    };
    clickable_rows(canvas, area, hints(app).map(row).into())
}

fn clickable_rows(canvas: &mut Canvas, area: Rect, rows: Vec<(Line, Command)>) -> Rect {
    let (lines, commands): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    canvas.targets.extend(area.rows().rev().zip(commands.into_iter().rev().map(Target::Command)));
    canvas.below(area, lines)
}
