//! Keeping what a board held in the source history.

use super::backup::Work;
use crate::config::folders::Folders;
use crate::krusader::tokens::Source;
use crate::session::store::Archive;

/// Writes `work` to the history at once. Returns a note for the user, or why it could not.
pub(crate) fn keep_in_history(work: Work, folders: &Folders) -> Result<String, String> {
    let data = folders.data.as_deref().ok_or("there is no home folder")?;
    let (what, name, text, source) = match work {
        Work::Source(source) => {
            ("source", "board.asm", crate::krusader::text::write(&source), source)
        }
        Work::Basic(program) => {
            ("BASIC program", "board.bas", crate::basic::text::write(&program), Source::default())
        }
    };
    Archive::within(data).keep_from_board(name, &text, source).map_err(|it| it.to_string())?;
    Ok(format!("the board's {what} is in the source history, as {name}"))
}
