//! Saving source, code, memory and the screen to files.

use std::path::Path;
use std::time::Duration;

use super::document;
use super::paths::{resolve, save_then};
use super::{macros, tape};
use crate::formats::gif::{Animation, FRAME_CYCLES};
use crate::formats::{Block, MemoryFile, files, plain_text, png};
use crate::machine::Span;
use crate::machine::picture::Picture;
use crate::session::{DeckError, animation_of};
use crate::ui::intent::{Choice, Export, Intent, Menu, Plan, Question};
use crate::ui::task::Task;
use crate::ui::view::View;

const ANIMATION_LENGTH: Duration = Duration::from_secs(30);

pub(super) fn ask_for_name(export: Export, view: &View) -> Intent {
    let name = view.session.document().contents().name();
    let name = name.as_deref().unwrap_or("program");
    let stem = name.split('.').next().unwrap_or(name);
    let cassette = view.session.machine().cassette();
    let has_recording = cassette.is_some_and(|it| !it.recording().is_empty());
    let suggestion = match export {
        Export::Source => return document::ask_for_name(view),
        Export::Code if view.session.debugger().info().entry_point().is_none() => {
            return Intent::say(match view.language().makes_code() {
                true => "There is no code to save; assemble first",
                false => "BASIC makes no code. Save the source as .mon or .wav for a board",
            });
        }
        Export::Code => format!("{stem}.hex"),
        Export::Memory(span) => format!("{span}.bin"),
        Export::Tape if has_recording => "tape.wav".to_owned(),
        Export::Tape => return Intent::say(DeckError::NothingRecorded.to_string()),
        Export::Text => "screen.txt".to_owned(),
        Export::Screenshot => "screen.png".to_owned(),
        Export::Animation | Export::MacroAnimation(_) => "screen.gif".to_owned(),
    };
    Intent::Ask(Question::Save(export), suggestion)
}

/// Saves under the name that was typed, but asks first if there is such a file already.
pub(super) fn save_as(export: Export, name: &str, view: &View) -> Plan {
    let path = resolve(view.folder, name);
    let mut file = path.clone();
    match export {
        Export::Source if document::is_own_file(&path, view) => return document::save(view),
        Export::Source => document::check_name(&path, view)?,
        Export::Code | Export::Memory(_) => file = MemoryFile::named(&path)?.path,
        Export::Text
        | Export::Screenshot
        | Export::Tape
        | Export::Animation
        | Export::MacroAnimation(_) => {}
    }
    if !file.is_file() {
        return write(export, &path, view);
    }
    let question = format!("{} is already there.", plain_text::name(&file));
    Ok(Intent::Menu(Menu::confirm(question, Choice::Overwrite(export, path))))
}

pub(super) fn write(export: Export, path: &Path, view: &View) -> Plan {
    let (session, machine) = (view.session, view.session.machine());
    let message = Intent::Say(format!("Saved {}", plain_text::name(path)));
    let (file, style) = (path.to_owned(), view.picture_style());
    let save_memory = |spans: &[Span]| -> Plan {
        let blocks = Vec::from_iter(spans.iter().map(|&span| Block::from_machine(machine, span)));
        let file = MemoryFile::named(path)?;
        let message = if file.is_tape() {
            Intent::Say(tape::saved_message(&plain_text::name(path), &blocks))
        } else {
            message.clone()
        };
        Ok(save_then(move || file.write(&blocks), message))
    };
    match export {
        Export::Source => document::write(path, view),
        Export::Code => save_memory(&session.debugger().info().code),
        Export::Memory(span) => save_memory(&[span]),
        Export::Tape => tape::save(file, view),
        Export::Text => {
            let text = session.board().scrollback().text(machine.display());
            Ok(save_then(move || files::write(&file, text.as_bytes()), message))
        }
        Export::Screenshot => {
            let picture = Picture::of(machine.display(), true);
            Ok(save_then(move || png::save(&file, &picture, style), message))
        }
        Export::Animation => {
            let search = session.debugger().search(session.board())?;
            Ok(Intent::Task(Task::new("Replaying", move |progress| {
                let mut animation = Animation::default();
                search
                    .show_last(ANIMATION_LENGTH, FRAME_CYCLES, progress, |it| animation.add(it))?;
                animation.save(&file, style)?;
                Ok(message.clone())
            })))
        }
        Export::MacroAnimation(name) => {
            let (script, settings, start) =
                (macros::open(&name, view)?, session.settings().clone(), session.snapshot());
            Ok(Intent::Task(Task::new("Playing", move |progress| {
                animation_of(script.clone(), settings.clone(), start.clone(), progress)?
                    .save(&file, style)?;
                Ok(message.clone())
            })))
        }
    }
}
