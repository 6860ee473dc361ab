//! Choosing how the picture is shown.

use crate::config::Render;
use crate::ui::intent::{Intent, Plan};
use crate::ui::surface::Rendering;
use crate::ui::view::View;

pub(super) fn set_render(render: Render, view: &View) -> Plan {
    view.surface.rendering(render)?;
    Ok(Intent::SetRender(render))
}

/// Switches to the next rendering that works here, and says why any were skipped.
pub(super) fn next_render(view: &View) -> Intent {
    let candidates = match view.rendering() {
        Rendering::Text => &[Render::Graphics, Render::Dots][..],
        Rendering::Pixels { .. } => &[Render::Dots],
        Rendering::Braille | Rendering::HalfBlocks => &[],
    };
    let mut reasons = String::new();
    let mut next = Render::Text;
    for &render in candidates {
        match view.surface.rendering(render) {
            Ok(_) => {
                next = render;
                break;
            }
            Err(why) => reasons += &format!("{why}. "),
        }
    }
    Intent::SetRender(next).then(Intent::Say(format!("{reasons}Showing {next}")))
}
