//! One frame: lays the panes out, and finds a place for the status and the messages.

use ratatui::Frame;
use ratatui::layout::{Constraint, Rect};

use super::app::{App, Focus};
use super::layout::{Layout, Look, NARROWEST_TOOLS, TEXT};
use super::mouse::Target;
use super::panes::{debugger, hex, map, notes, screen, status, symbols};
use super::style::Styles;
use super::widgets::{Canvas, centred, wrap};
use crate::config::Render;

/// The debugger and the hex view stand side by side from this width on.
const TOOLS_IN_TWO_COLUMNS: u16 = 88;

pub(super) fn draw(frame: &mut Frame, app: &mut App) {
    let area = frame.area();
    let mut targets = Vec::new();
    let styles = Styles::new(&app.config.theme, app.depth);
    let mut canvas = Canvas { buffer: frame.buffer_mut(), styles, targets: &mut targets };
    canvas.buffer.set_style(area, styles.text);
    if area.width < TEXT.width || area.height < TEXT.height {
        let text = format!(
            "k1 needs {} x {}; this terminal is {} x {}.",
            TEXT.width, TEXT.height, area.width, area.height
        );
        let lines = wrap(&text, area.width, styles.warning);
        canvas.lines(
            centred(area, area.width, lines.len() as u16),
            lines.into_iter().map(|it| it.centered()),
        );
    } else {
        workstation(&mut canvas, area, app);
    }
    app.targets = targets;
}

fn workstation(canvas: &mut Canvas, area: Rect, app: &mut App) {
    let is_first_frame = std::mem::replace(&mut app.size, area.as_size()).width == 0;
    let look = Look::choose(app.config.render, app.capabilities, app.size).unwrap_or_else(|why| {
        if is_first_frame && app.config.render != Render::Auto {
            app.messages.say(format!("{why}; showing text"));
        }
        Look::Text
    });
    let with_tools = app.debugger.is_open || app.hex.is_some();
    let mut layout = Layout::new(area, look.size(), with_tools);
    // A pane that has been folded away comes out over the picture while it has the focus.
    let drawer = Rect { x: area.right() - NARROWEST_TOOLS, width: NARROWEST_TOOLS, ..area };
    let focused = match app.focus {
        Focus::Machine => &mut layout.pane,
        Focus::Map => &mut layout.map,
        Focus::Symbols => &mut layout.symbols,
        Focus::Debugger | Focus::Hex => &mut layout.tools,
    };
    let has_drawer = focused.is_empty();
    if has_drawer {
        *focused = drawer;
    }

    // A message goes under the pane if it fits, else into a sidebar, and else over the picture.
    let in_notes = notes::holds_messages(app, layout.notes);
    let info_in_sidebar = !(in_notes || layout.symbols.is_empty() && layout.tools.is_empty());
    app.messages.info_is_in_the_way = !in_notes && !info_in_sidebar;
    let banner = if in_notes {
        Vec::new()
    } else {
        notes::messages(app, &canvas.styles, area.width - 2, !info_in_sidebar)
    };
    let is_covered = has_drawer || app.overlay.is_some() || !banner.is_empty();
    screen::draw(canvas, &layout, app, look, is_covered);
    notes::draw(canvas, layout.notes, app, in_notes);
    status::draw_line(canvas, layout.status, app);

    let lacks_status = layout.status.is_empty();
    let mut order = [Focus::Map, Focus::Symbols, Focus::Debugger];
    order.sort_by_key(|&pane| {
        pane == app.focus || pane == Focus::Debugger && app.focus == Focus::Hex
    });
    for pane in order {
        match pane {
            Focus::Map if !layout.map.is_empty() => {
                map::draw(canvas, layout.map, app, lacks_status)
            }
            Focus::Symbols if !layout.symbols.is_empty() => {
                let extras = symbols::Extras {
                    status: lacks_status && layout.map.is_empty(),
                    hints: lacks_status,
                    info: info_in_sidebar,
                    guide: layout.notes.is_empty(),
                };
                symbols::draw(canvas, layout.symbols, app, extras);
            }
            Focus::Debugger if !layout.tools.is_empty() => {
                let area =
                    notes::draw_strip(canvas, layout.tools, app, info_in_sidebar, lacks_status);
                tools(canvas, area, app);
            }
            _ => {}
        }
    }
    notes::draw_banner(canvas, area, app, banner);
    if let Some(overlay) = &mut app.overlay {
        overlay.draw(canvas, area, &app.config.keymap);
    }
}

fn tools(canvas: &mut Canvas, area: Rect, app: &mut App) {
    use ratatui::layout::Layout as Split;
    let [for_debugger, for_hex] = match (app.debugger.is_open, app.hex.is_some()) {
        (true, true) if area.width >= TOOLS_IN_TWO_COLUMNS => area.layout(&Split::horizontal([
            Constraint::Fill(1),
            Constraint::Length(NARROWEST_TOOLS + 2),
        ])),
        (true, true) => area.layout(&Split::vertical([
            Constraint::Fill(1),
            Constraint::Length(area.height * 2 / 7),
        ])),
        (true, false) => [area, Rect::default()],
        (false, _) => [Rect::default(), area],
    };
    canvas.targets.extend([
        (for_debugger, Target::Pane(Focus::Debugger)),
        (for_hex, Target::Pane(Focus::Hex)),
    ]);
    if !for_debugger.is_empty() {
        debugger::draw(canvas, for_debugger, app);
    }
    hex::draw(canvas, for_hex, app);
}
