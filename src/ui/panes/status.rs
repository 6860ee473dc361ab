//! The machine's status: a line of its own, or else a box in a sidebar or a row under the source.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::pane::Pane;
use crate::config::Speed;
use crate::config::command::Command;
use crate::machine::DisplayTiming;
use crate::machine::ascii::RETURN;
use crate::ui::guide::{Hint, abbreviated};
use crate::ui::intent::PaneId;
use crate::ui::tape;
use crate::ui::view::View;
use crate::ui::widgets::Canvas;
use crate::ui::widgets::areas::{padded, take_left, take_right, take_top};

const MAX_KEYS_SHOWN: usize = 9;
/// On a narrower line the activity comes before the machine's details, as the end may not fit.
const WIDE: u16 = 100;
const SEPARATOR: &str = " · ";

#[derive(Default)]
pub(in crate::ui) struct StatusPane {
    /// Whether only the machine's details show, because the notes have the activity and the keys.
    pub is_minimal: bool,
}

pub(super) struct StatusItem {
    pub text: String,
    pub style: Style,
    /// The command that a click runs.
    command: Command,
}

impl StatusItem {
    fn new(text: impl Into<String>, style: Style, command: Command) -> Self {
        Self { text: text.into(), style, command }
    }

    fn width(&self) -> u16 {
        Span::raw(&self.text).width() as u16
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect) {
        canvas.lines(area, [Line::styled(&self.text, self.style)]);
        canvas.button(area, self.command);
    }
}

/// Returns the hints that are always shown.
pub(super) fn main_keys(view: &View) -> Vec<Hint> {
    if view.tour.is_some() {
        return vec![Hint::new("Enter", "go on"), Hint::new("Esc", "leave")];
    }
    vec![
        view.hint(Command::Help, "help"),
        view.hint(Command::Palette, "commands"),
        view.hint(Command::Quit, "quit"),
    ]
}

pub(super) fn board_name(view: &View) -> &'static str {
    if view.session.settings().display == DisplayTiming::Apple1 { "APPLE 1" } else { "REPLICA 1" }
}

/// Returns the layout, the processor and the speed.
fn machine_items(view: &View) -> [StatusItem; 3] {
    let (session, settings) = (view.session, view.session.settings());
    let mut layout = settings.variant.to_string().to_uppercase();
    if let Some(build) = session.tracked().build {
        layout += &format!(" ${}", build.firmware().origin);
    }
    let rate = match (session.pacer().speed(), session.pacer().measured_mhz()) {
        (Speed::Max, _) if session.is_idle() => "max".to_owned(),
        (Speed::Max, Some(mhz)) => format!("max {mhz:.0} MHz"),
        (_, Some(mhz @ ..100.0)) if !session.pacer().is_paused() => format!("{mhz:.2} MHz"),
        (_, Some(mhz)) if !session.pacer().is_paused() => format!("{mhz:.0} MHz"),
        (speed, _) => speed.to_string(),
    };
    [
        StatusItem::new(layout, view.styles.text, Command::Variant),
        StatusItem::new(
            settings.cpu.to_string().to_uppercase(),
            view.styles.text,
            Command::Processor,
        ),
        StatusItem::new(rate, view.styles.text, Command::Speed),
    ]
}

/// Returns the current activity: a recording, a pause, a macro, a tape, or queued keys.
pub(super) fn activity(view: &View) -> Vec<StatusItem> {
    let (session, styles) = (view.session, &view.styles);
    let cancel = abbreviated(&view.key(Command::Cancel));
    let progress = |what: &str, done: f64| {
        let text = format!("{what} {:.0}% {cancel} stops", (100.0 * done).min(99.0));
        StatusItem::new(text, styles.accent, Command::Cancel)
    };
    let mut activity = Vec::new();
    if session.recording().path().is_some() {
        activity.push(StatusItem::new("● REC", styles.error, Command::Record));
    }
    if session.machine().cpu().is_halted() {
        activity.push(StatusItem::new("HALTED", styles.warning, Command::Pause));
    } else if session.pacer().is_paused() && !view.open_panes.is_open(PaneId::Debugger) {
        activity.push(StatusItem::new("PAUSED", styles.warning, Command::Pause));
    }
    if let Some(player) = session.playback().player()
        && view.tour.is_none()
    {
        activity.push(progress("PLAY", player.progress()));
    }
    if let Some(text) = tape::status(session.machine()) {
        activity.push(StatusItem::new(text, styles.accent, Command::TapeSpeed));
    }
    let waiting = session.key_queue().stalled_keys(session.board(), view.is_paused());
    if waiting.len() > 0 {
        let more = if waiting.len() > MAX_KEYS_SHOWN { "…" } else { "" };
        let keys: String = waiting.take(MAX_KEYS_SHOWN).map(key_cap).collect();
        let text = format!("QUEUED {keys}{more}  {cancel} drops");
        activity.push(StatusItem::new(text, styles.warning, Command::Cancel));
    } else if let Some((done, all)) = session.key_queue().progress() {
        activity.push(progress("PASTE", done as f64 / all as f64));
    }
    activity
}

fn key_cap(code: u8) -> String {
    match code {
        RETURN => "↵".to_owned(),
        b' ' => "·".to_owned(),
        ..b' ' | 0x7F => format!("^{}", char::from(code ^ 0x40)),
        _ => char::from(code).into(),
    }
}

impl Pane for StatusPane {
    fn draw(&self, canvas: &mut Canvas, area: Rect, view: &View) {
        if area.height > 1 {
            return draw_box(canvas, area, view);
        }
        let mut items = Vec::from(machine_items(view));
        if self.is_minimal {
            return draw_line(canvas, area, &items, &[]);
        }
        if area.width >= WIDE {
            items.extend(activity(view));
        } else {
            items.splice(..0, activity(view));
        }
        draw_line(canvas, area, &items, &main_keys(view));
    }
}

fn draw_line(canvas: &mut Canvas, mut rest: Rect, items: &[StatusItem], keys: &[Hint]) {
    for (index, item) in items.iter().enumerate() {
        let gap = Line::styled(if index == 0 { " " } else { SEPARATOR }, canvas.styles.dim);
        canvas.lines(take_left(&mut rest, gap.width() as u16), [gap]);
        item.draw(canvas, take_left(&mut rest, item.width()));
    }
    take_left(&mut rest, 1);
    canvas.hints_at_the_right(rest, keys);
}

fn draw_box(canvas: &mut Canvas, area: Rect, view: &View) {
    canvas.frame(area, board_name(view), false);
    let [layout, cpu, rate] = machine_items(view);
    let mut rest = padded(area);
    let mut first_row = take_top(&mut rest, 1);
    cpu.draw(canvas, take_right(&mut first_row, cpu.width()));
    layout.draw(canvas, first_row);
    rate.draw(canvas, rest);
}
