//! The workstation's state apart from its panes. `App` changes it, and others read it as a `View`.

use std::path::PathBuf;

use super::tour::Tour;
use crate::config::Config;
use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::formats::Program;
use crate::session::store::Store;
use crate::session::{LiveBuild, Preferences, Session};
use crate::ui::changes::Changes;
use crate::ui::guide::Guide;
use crate::ui::intent::PaneId;
use crate::ui::messages::Messages;
use crate::ui::open_panes::OpenPanes;
use crate::ui::style::Styles;
use crate::ui::surface::Surface;
use crate::ui::view::View;
use crate::ui::watcher::ConfigWatcher;

pub(super) struct State {
    pub session: Session,
    pub live: LiveBuild,
    pub store: Store,
    pub config: Config,
    pub config_file: ConfigWatcher,
    pub folders: Folders,
    /// The folder that file names are relative to. It is empty for the current folder.
    pub folder: PathBuf,

    pub surface: Surface,
    pub picture_scale: usize,
    /// The theme that is selected in a menu.
    pub preview_theme: Option<Theme>,
    /// The styles of the theme that the last frame was drawn in.
    pub styles: Styles,
    pub open_panes: OpenPanes,
    pub messages: Messages,
    pub guide: Guide,
    pub changes: Changes,
    pub tour: Option<Tour>,
    pub has_taken_tour: bool,
    pub is_burst: bool,
}

impl State {
    /// Passes the theme and the speed to the store, so that the next start resumes them.
    pub fn remember_preferences(&mut self) {
        let theme = self.config.theme.name.clone();
        self.store.set_preferences(Preferences { theme, speed: self.session.pacer().speed() });
    }

    /// Whether loading `program` would put another text under the user's cursor.
    pub fn would_interrupt_typing(&self, program: &Program) -> bool {
        let contents = self.session.document().contents();
        let is_other_text = !contents.text.is_blank() && contents.file_at(&program.path).is_none();
        self.open_panes.focus() == PaneId::Source && program.text().is_some() && is_other_text
    }

    pub fn view(&self) -> View<'_> {
        let theme = self.preview_theme.as_ref().unwrap_or(&self.config.theme);
        View {
            session: &self.session,
            archive: self.store.archive(),
            config: &self.config,
            config_file: self.config_file.path(),
            folders: &self.folders,
            is_new_user: self.store.is_first_start() && !self.has_taken_tour,
            folder: &self.folder,
            build: self.live.build(),
            surface: self.surface,
            picture_scale: self.picture_scale,
            theme,
            styles: self.styles,
            open_panes: self.open_panes,
            messages: &self.messages,
            guide: &self.guide,
            changes: &self.changes,
            tour: self.tour.as_ref().map(Tour::progress),
            is_burst: self.is_burst,
        }
    }
}
