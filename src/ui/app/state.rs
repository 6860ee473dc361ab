//! What the workstation knows apart from its panes. Only `App` changes it, and lends it as a view.

use std::path::PathBuf;

use super::tour::Tour;
use crate::config::Config;
use crate::config::folders::Folders;
use crate::config::theme::Theme;
use crate::session::store::Store;
use crate::session::{LiveBuild, Look, Session};
use crate::ui::changes::Changes;
use crate::ui::guide::Guide;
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
    /// Where the names of files start. Empty for the current folder.
    pub folder: PathBuf,

    pub surface: Surface,
    /// The theme that a menu's selection is on.
    pub tried_theme: Option<Theme>,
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
    /// Tells the store the theme and the speed, for the next start to resume.
    pub fn remember_look(&mut self) {
        let theme = self.config.theme.name.clone();
        self.store.set_look(Look { theme, speed: self.session.pacer().speed() });
    }

    pub fn view(&self) -> View<'_> {
        let theme = self.tried_theme.as_ref().unwrap_or(&self.config.theme);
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
