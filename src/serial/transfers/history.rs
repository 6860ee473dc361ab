//! Saving a board's backup in the source history.

use super::backup::Backup;
use crate::config::folders::Folders;
use crate::krusader::tokens::Source;
use crate::session::store::Archive;
use crate::session::{Contents, Language, Loss, Version};

/// Writes `backup` to the history at once. Returns a note for the user, or why it could not.
pub(crate) fn keep_in_history(backup: Backup, folders: &Folders) -> Result<String, String> {
    let data = folders.data.as_deref().ok_or("there is no home folder")?;
    let (language, text, source) = match backup {
        Backup::Source(source) => {
            (Language::Krusader, crate::krusader::text::write(&source), source)
        }
        Backup::Basic(program) => {
            (Language::Basic, crate::basic::text::write(&program), Source::default())
        }
    };
    let contents = Contents::from_board(&text, language);
    let name = contents.name_or_usual();
    let version = Version { contents, source, loss: Loss::Send };
    Archive::new(data).history.add(version).map_err(|error| error.to_string())?;
    Ok(format!("what the board held is in the source history, as {name}"))
}
