//! The session that the workstation starts with.

use std::path::{Path, PathBuf};

use crate::config::Boot;
use crate::config::theme::Theme;
use crate::session::store::{StartMode, Store, StorePaths};
use crate::session::{Action, ActionError, Language, Launch, Look, Session};

pub(super) struct Start {
    pub session: Session,
    pub store: Store,
    /// A file that was not opened, as the session has changes to it that are not saved.
    pub passed_over: Option<PathBuf>,
}

/// Resumes the folder's last session, and gives it what the command line asks for.
pub(super) fn open_session(launch: &mut Launch) -> Result<Start, ActionError> {
    let mut session = Session::power_on(launch.config.settings.clone())?;
    let mode = if launch.fresh {
        StartMode::Fresh
    } else if launch.flags.variant.is_some() {
        StartMode::MatchSettings
    } else {
        StartMode::Resume
    };
    let data_folder = launch.folders.data.as_deref();
    let paths = StorePaths { data_folder, working_folder: &launch.working_folder };
    let configured = Look { theme: launch.config.theme.name.clone(), speed: launch.config.speed };
    let store = Store::open(&paths, configured, &mut session, mode);
    session.open_workstation();

    // A theme whose file has gone gives way to the configured one.
    if let Some(theme) = launch.theme.take() {
        launch.config.theme = theme;
    } else if let Ok(resumed) = Theme::named(&store.look().theme, &launch.folders) {
        launch.config.theme = resumed;
    }
    session.perform(Action::Speed(launch.speed.unwrap_or(store.look().speed)))?;
    if launch.flags.boot == Some(Boot::Basic) {
        // The session that was resumed may have been left in KRUSADER.
        session.perform(Action::StartBasic)?;
    }
    let mut passed_over = None;
    for action in launch.take_actions() {
        if let Some(path) = file_opened_by(&action)
            && let Some(language) = language_of_newer_text(&session, path)
        {
            passed_over = Some(path.to_owned());
            go_to(language, &mut session)?;
        } else {
            session.perform(action)?;
        }
    }
    if launch.watch && launch.programs.iter().any(|program| program.source().is_some()) {
        session.type_text("A\n");
    }
    Ok(Start { session, store, passed_over })
}

fn file_opened_by(action: &Action) -> Option<&Path> {
    match action {
        Action::Load(program, _) => Some(&program.path),
        Action::OpenText(contents, _) => Some(&contents.file()?.path),
        _ => None,
    }
}

/// Returns the language of the document that has a newer text than the file at `path`, if any has.
fn language_of_newer_text(session: &Session, path: &Path) -> Option<Language> {
    let is_newer =
        |&language: &Language| session.document_in(language).contents().is_newer_than(path);
    [Language::Krusader, Language::Basic].into_iter().find(is_newer)
}

/// Has the source pane show the document of `language`.
fn go_to(language: Language, session: &mut Session) -> Result<(), ActionError> {
    if session.document().language() != language {
        session.perform(match language {
            Language::Krusader => Action::StartKrusader,
            Language::Basic => Action::StartBasic,
        })?;
    }
    Ok(())
}
