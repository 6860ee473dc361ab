//! The session that the workstation starts with.

use std::path::{Path, PathBuf};

use crate::config::Boot;
use crate::config::theme::Theme;
use crate::session::store::{StartMode, Store, StorePaths};
use crate::session::{
    Action, ActionError, Contents, Document, HistoryReason, Launch, Preferences, Session,
};

pub(super) struct Start {
    pub session: Session,
    pub store: Store,
    /// A file that was not opened, as the session has changes to it that are not saved.
    pub skipped_file: Option<PathBuf>,
}

/// Resumes the folder's last session, and gives it what the command line asks for.
pub(super) fn open_session(launch: &mut Launch) -> Result<Start, ActionError> {
    let mut session = Session::power_on(launch.config.settings.clone())?;
    session.perform(Action::SourceOptions(launch.source_options.clone()))?;
    let mode = if launch.fresh {
        StartMode::Fresh
    } else if launch.flags.variant.is_some() {
        StartMode::MatchSettings
    } else {
        StartMode::Resume
    };
    let data_folder = launch.folders.data.as_deref();
    let paths = StorePaths { data_folder, working_folder: &launch.working_folder };
    let configured =
        Preferences { theme: launch.config.theme.name.clone(), speed: launch.config.speed };
    let store = Store::open(&paths, configured, &mut session, mode);
    session.open_workstation();

    // If the saved theme's file is gone, the configured theme is used.
    if let Some(theme) = launch.theme.take() {
        launch.config.theme = theme;
    } else if let Ok(resumed) = Theme::named(&store.preferences().theme, &launch.folders) {
        launch.config.theme = resumed;
    }
    session.perform(Action::Speed(launch.speed.unwrap_or(store.preferences().speed)))?;
    if launch.flags.boot == Some(Boot::Basic) {
        // The session that was resumed may have been left in KRUSADER.
        session.perform(Action::StartBasic)?;
    }
    let mut skipped_file = None;
    for action in launch.take_actions() {
        if let Some(path) = file_opened_by(&action)
            && let Some(document) = document_newer_than(path, &session)
        {
            skipped_file = Some(path.to_owned());
            // The changes may be those of the file that includes the one which was open last.
            let open = document.contents();
            let main =
                open.main_file.as_deref().filter(|it| it.is_newer_than(path) && open.is_saved());
            let contents = main.unwrap_or(open).clone();
            if contents != *session.document().contents() {
                session.perform(Action::OpenText(contents.into(), HistoryReason::Load))?;
            }
        } else {
            session.perform(action)?;
        }
    }
    if !launch.watched.is_empty()
        && !launch.run
        && launch.programs.iter().any(|program| program.source().is_some())
    {
        session.type_text("A\n");
    }
    Ok(Start { session, store, skipped_file })
}

fn file_opened_by(action: &Action) -> Option<&Path> {
    match action {
        Action::Load(program, _) => Some(&program.path),
        Action::OpenText(contents, _) => Some(&contents.file()?.path),
        _ => None,
    }
}

/// Returns the document that has unsaved changes to the file at `path`, if one has.
fn document_newer_than<'a>(path: &Path, session: &'a Session) -> Option<&'a Document> {
    let has_changes = |it: &Contents| it.is_newer_than(path);
    let mut documents = session.documents().all().into_iter();
    documents.find(|it| {
        has_changes(it.contents()) || it.contents().main_file.as_deref().is_some_and(has_changes)
    })
}
