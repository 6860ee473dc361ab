//! Producing a frame: the panes are arranged first, and then drawn without changing any state.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Rect, Size};

use super::App;
use crate::ui::intent::PaneId;
use crate::ui::layout::{Layout, LayoutInput};
use crate::ui::panes::notes;
use crate::ui::panes::screen::Placement;
use crate::ui::style::Styles;
use crate::ui::surface::TEXT;
use crate::ui::terminal::Capabilities;
use crate::ui::widgets::areas::centred;
use crate::ui::widgets::{Canvas, Target, wrap};

impl App {
    pub(in crate::ui) fn show(&mut self, frame: &mut Frame, capabilities: Capabilities) {
        self.measure(frame.area().as_size(), capabilities);
        if self.state.surface.fits_picture() {
            self.arrange(frame.area());
        }
        self.targets = self.draw(frame.buffer_mut());
    }

    /// Forces a full redraw, for a terminal that has lost its contents.
    pub(in crate::ui) fn repaint(&mut self) {
        self.panes.screen.clear_pixel_cache();
        self.clock.request_frame();
    }

    fn measure(&mut self, size: Size, capabilities: Capabilities) {
        let is_first_frame = self.state.surface.size == Size::ZERO;
        let warning_before = self.rendering_warning();
        self.state.surface.size = size;
        self.state.surface.capabilities = capabilities;
        self.state.config.keymap.is_in_vs_code = capabilities.is_vs_code;
        match (warning_before, self.rendering_warning()) {
            (_, Some(warning)) if is_first_frame => self.state.messages.say(warning),
            // The terminal has answered late, or its window has grown.
            (Some(warning), None) => self.state.messages.retract(&warning),
            _ => {}
        }
    }

    /// Returns why the picture cannot be shown in the way that was asked for, if it cannot.
    fn rendering_warning(&self) -> Option<String> {
        let why = self.state.surface.rendering(self.state.config.render).err()?;
        Some(format!("{why}; showing text"))
    }

    /// Updates all the state that drawing reads.
    fn arrange(&mut self, area: Rect) {
        let view = self.state.view();
        self.panes.update(&view);
        let mut preview_theme = None;
        if let Some(overlay) = &mut self.overlay {
            overlay.update(&view);
            preview_theme = overlay.preview_theme().cloned();
        }
        self.state.guide = self.panes.get(view.open_panes.focus()).guide(&view);
        self.state.preview_theme = preview_theme;
        self.state.styles = Styles::new(self.state.view().theme, self.state.surface.depth);

        let view = self.state.view();
        let rendering = view.rendering();
        let input = LayoutInput {
            open_panes: view.open_panes,
            picture: rendering.size(),
            debugger: self.panes.debugger.height(&view),
            spares_debugger: view.has_focus(PaneId::Debugger) && !view.messages.alerts().is_empty(),
            notes: &|width, has_status_line| notes::height(&view, width, has_status_line),
        };
        self.layout = Layout::new(area, &input);
        let notes = self.layout.area_of(PaneId::Notes);
        self.panes.notes.has_status_line = self.layout.has_status_line;
        self.panes.status.is_minimal = !self.layout.has_status_line && notes.is_some();
        self.panes.debugger.has_data_view = self.layout.area_of(PaneId::Data).is_some();
        self.panes.source.is_driven_by_debugger = self.panes.debugger.selects_source_lines(&view);
        for (pane, place) in self.layout.places() {
            self.panes.get_mut(pane).arrange(place, &view);
        }
        let overflow = self.panes.notes.overflow(notes, &view);
        let machine = self.layout.area_of(PaneId::Machine).filter(|_| input.spares_debugger);
        self.panes.banner.arrange(machine.unwrap_or(area), overflow, &view);
        let mut covers = vec![self.layout.drawer, self.panes.banner.area()];
        if let Some(overlay) = &mut self.overlay {
            overlay.arrange(self.layout.room_for_overlay(area, overlay.min_width()), &view);
            covers.push(overlay.area());
        }
        let is_cursor_lit = self.clock.is_cursor_lit();
        let placement = Placement { rendering, area: self.layout.picture, is_cursor_lit };
        self.panes.screen.prepare(placement, &covers, &view);
    }

    /// Draws the panes and the overlay, and returns what can be clicked.
    fn draw(&self, buffer: &mut Buffer) -> Vec<(Rect, Target)> {
        let (view, area) = (self.state.view(), buffer.area);
        buffer.set_style(area, view.styles.text);
        let mut canvas =
            Canvas { buffer, styles: view.styles, targets: Vec::new(), hinted_keys: Vec::new() };
        if !view.surface.fits_picture() {
            draw_too_small(&mut canvas, area);
            return canvas.targets;
        }
        // A key has one hint. It goes to the focused pane if that wants it, and to the notes last.
        let mut places = Vec::from_iter(self.layout.places());
        let rank = |pane| (pane == PaneId::Notes, pane != view.open_panes.focus());
        places.sort_by_key(|&(pane, _)| (self.layout.is_in_drawer(pane), rank(pane)));
        for (pane, place) in places {
            canvas.targets.push((place, Target::Pane(pane)));
            self.panes.get(pane).draw(&mut canvas, place, &view);
        }
        self.panes.banner.draw(&mut canvas);
        if let Some(overlay) = &self.overlay {
            self.fade_panes(&mut canvas);
            canvas.hinted_keys.clear();
            overlay.draw(&mut canvas, &view);
        }
        canvas.targets
    }

    /// Dims everything but the picture behind an overlay, unless a theme is being previewed.
    fn fade_panes(&self, canvas: &mut Canvas) {
        for (pane, place) in self.layout.places() {
            if pane != PaneId::Machine && self.state.preview_theme.is_none() {
                canvas.buffer.set_style(place, canvas.styles.border);
            }
        }
    }
}

fn draw_too_small(canvas: &mut Canvas, area: Rect) {
    let text = format!(
        "k1 needs {} x {}; this terminal is {} x {}.",
        TEXT.width, TEXT.height, area.width, area.height
    );
    let lines = wrap(&text, area.width, canvas.styles.warning);
    let middle = centred(area, area.width, lines.len() as u16);
    canvas.lines(middle, lines.into_iter().map(|line| line.centered()));
}
