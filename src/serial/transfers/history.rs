//! Saving a board's backup in the source history.

use super::backup::Backup;
use crate::config::folders::Folders;
use crate::session::store::Archive;
use crate::session::{Contents, HistoryReason, LanguageId, Version};

/// Writes `backup` to the history at once. Returns a note for the user, or why it could not.
pub(crate) fn keep_in_history(backup: Backup, folders: &Folders) -> Result<String, String> {
    let data = folders.data.as_deref().ok_or("there is no home folder")?;
    let (language, text, tokens) = match backup {
        Backup::Source(source) => {
            (LanguageId::Krusader, crate::krusader::text::write(&source), Some(source))
        }
        Backup::Basic(program) => (LanguageId::Basic, crate::basic::text::write(&program), None),
    };
    let contents = Contents::from_board(&text, language);
    let name = contents.name_or_default();
    let version = Version { contents, tokens, reason: HistoryReason::Send };
    Archive::new(data).history.add(version).map_err(|error| error.to_string())?;
    Ok(format!("what the board held is in the source history, as {name}"))
}
