//! The session that the workstation starts with.

use crate::config::Boot;
use crate::config::theme::Theme;
use crate::session::store::{Begin, Store, Whereabouts};
use crate::session::{Action, ActionError, Language, Launch, Look, Session};

/// Resumes the folder's last session, and gives it what the command line asks for.
pub(super) fn open_session(launch: &mut Launch) -> Result<(Session, Store), ActionError> {
    let mut session = Session::power_on(launch.config.settings.clone())?;
    let begin = if launch.fresh {
        Begin::Fresh
    } else if launch.flags.variant.is_some() {
        Begin::AsSet
    } else {
        Begin::AsLeft
    };
    let data_folder = launch.folders.data.as_deref();
    let whereabouts = Whereabouts { data_folder, working_folder: &launch.working_folder };
    let configured = Look { theme: launch.config.theme.name.clone(), speed: launch.config.speed };
    let store = Store::open(&whereabouts, configured, &mut session, begin);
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
    for action in launch.take_actions() {
        if !keeps_unsaved_text(&session, &action) {
            session.perform(action)?;
        }
    }
    if launch.watch && launch.programs.iter().any(|program| program.source.is_some()) {
        session.type_text("A\n");
    }
    Ok((session, store))
}

/// Whether `action` would open the file of which the resumed session has a newer text.
fn keeps_unsaved_text(session: &Session, action: &Action) -> bool {
    let path = match action {
        Action::Load(program, _) => Some(&program.path),
        Action::OpenText(contents, _) => contents.file().map(|file| &file.path),
        _ => None,
    };
    let documents = [Language::Krusader, Language::Basic].map(|it| session.document_in(it));
    path.is_some_and(|path| documents.iter().any(|it| it.contents().is_newer_than(path)))
}
