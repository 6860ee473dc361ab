//! The top edge of the pane: the file's name and the build status.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::formats::plain_text::{self, counted};
use crate::ui::view::View;
use crate::ui::widgets::Canvas;

/// Returns the name of the file, with a dot while it has changes that are not saved.
pub(super) fn name(view: &View) -> String {
    let contents = view.session.document().contents();
    let name = plain_text::excerpt(&contents.name().unwrap_or("untitled".to_owned()), 32);
    if contents.is_saved() { name } else { format!("{name} ●") }
}

/// Draws the language, and the code size or the number of errors into the top edge of the box at `area`.
pub(super) fn draw_build_status(canvas: &mut Canvas, area: Rect, view: &View) {
    let (build, styles) = (view.build, &view.styles);
    let size: usize = match build.debug_info.document {
        Some(_) => build.blocks.iter().map(|block| block.bytes.len()).sum(),
        None => build.debug_info.lines.all().iter().filter_map(|it| Some(it.code?.size())).sum(),
    };
    let language = Span::styled(format!(" {} ", view.language().name()), styles.dim);
    let status = match build.errors().count() {
        0 if size == 0 => Span::default(),
        0 => Span::styled(format!(" {} ", counted(size, "byte")), styles.dim),
        count => Span::styled(format!(" {} ", counted(count, "error")), styles.error),
    };
    let separator = if status.content.is_empty() { "" } else { "·" };
    let whole = Line::from(vec![language, Span::styled(separator, styles.dim), status.clone()]);
    let room = usize::from(area.width).saturating_sub(name(view).chars().count() + 6);
    if let Some(line) = [whole, status.into()].into_iter().find(|line| line.width() <= room) {
        let width = line.width() as u16;
        canvas.lines(Rect { x: area.right() - width - 1, y: area.y, width, height: 1 }, [line]);
    }
}
