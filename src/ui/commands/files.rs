//! Opening and saving: files, examples, the source history and snapshots.

use std::path::{Path, PathBuf};

use super::questions::Answered;
use super::{Choice, Question};
use crate::config::command::Command;
use crate::formats::plain_text::counted;
use crate::formats::png::{self, Ink};
use crate::formats::{Block, Cause, FileSpec, OutputFormat, Program, files, plain_text};
use crate::krusader::firmware::Build;
use crate::machine::Span;
use crate::machine::picture::Picture;
use crate::macros;
use crate::macros::player::Pace;
use crate::session::store::Version;
use crate::session::{Action, Then, catalog};
use crate::ui::app::App;
use crate::ui::overlays::Overlay;
use crate::ui::overlays::picker::{Item, Picker};

const NO_HOME: &str = "there is no home folder to keep snapshots in";

#[derive(Clone, Copy)]
pub(in crate::ui) enum Export {
    Source,
    Code,
    Memory(Span),
    Text,
    Screenshot,
}

/// `name` as a path that starts in `folder`, or at home after `~/`.
fn starting_point<'a>(folder: &Path, name: &'a str) -> (PathBuf, &'a str) {
    let in_home = std::env::home_dir().zip(name.strip_prefix("~/"));
    in_home.unwrap_or((folder.to_owned(), name))
}

impl App {
    /// An empty `folder` is the current one.
    pub(super) fn browse(&mut self, folder: PathBuf) {
        let whole = Path::new(".").join(&folder);
        let listing = whole.canonicalize().and_then(|whole| Ok((whole.read_dir()?, whole)));
        let Some((entries, whole)) =
            self.report(listing.map_err(|error| Cause::Read(error).in_file(&folder)))
        else {
            return;
        };
        let named = |entry: std::fs::DirEntry| {
            Some((!entry.path().is_dir(), entry.file_name().into_string().ok()?))
        };
        let mut names: Vec<_> = entries
            .flatten()
            .filter_map(named)
            .filter(|(_, name)| !name.starts_with('.'))
            .collect();
        names.sort_by_key(|(is_file, name)| (*is_file, name.to_lowercase()));
        let items = [(false, "..".to_owned())].into_iter().chain(names).map(|(is_file, name)| {
            Item::new(
                &name,
                if is_file { "" } else { "folder" },
                Choice::Path(folder.clone(), name.clone()),
            )
        });
        let picker = Picker::new(&format!("Open {}", plain_text::name(&whole)), items);
        self.overlay = Some(Overlay::Picker(picker.in_folder(folder.clone())));
        self.folder = folder;
    }

    pub(super) fn open_path(&mut self, folder: &Path, name: &str) {
        let (folder, name) = starting_point(folder, name);
        let Some(spec) = self.report(FileSpec::parse(name, &folder)) else { return };
        if spec.path.is_dir() {
            self.browse(spec.path.canonicalize().unwrap_or(spec.path));
        } else if spec.path.exists() && !spec.path.is_file() {
            self.messages.fail(Cause::NotAFile.in_file(&spec.path));
        } else if macros::is_macro_file(&spec.path) {
            self.play(&spec.path.to_string_lossy(), Pace::Recorded);
        } else {
            self.open_file(&spec);
        }
    }

    pub(super) fn open_file(&mut self, spec: &FileSpec) {
        match Program::open(spec) {
            Err(error) if matches!(error.fault.cause, Cause::NoAddress(_)) => {
                self.ask(Question::RawAddress(spec.path.clone()))
            }
            Err(error) => self.messages.fail(error),
            Ok(program) => {
                let size: usize = program.blocks.iter().map(|block| block.bytes.len()).sum();
                let news = match (&program.source, program.blocks.first()) {
                    (Some(source), _) => format!(
                        "Loaded {}. L lists and A assembles",
                        counted(source.line_count(), "line")
                    ),
                    (None, Some(first)) => {
                        format!("Loaded {} at ${}", counted(size, "byte"), first.address)
                    }
                    (None, None) => format!("Loaded {}", counted(program.labels.len(), "label")),
                };
                if self.load(program, Then::Run) {
                    self.messages.say(news);
                }
            }
        }
    }

    pub(super) fn run_example(&mut self, name: &str) {
        let Some(program) = self.report(catalog::example(name)) else { return };
        let had_source = !self.session.source().is_empty();
        if self.perform(Action::StartKrusader) && self.load(program, Then::Stay) {
            self.perform(Action::Type(catalog::RUN_EXAMPLE.to_owned()));
            let [shell, history] =
                [Command::StartKrusader, Command::History].map(|it| self.config.keymap.hint(it));
            let earlier = if had_source {
                format!(" Your source is in the history: {history}")
            } else {
                String::new()
            };
            self.messages.caption(format!("{shell} stops the example, and L lists it.{earlier}"));
        }
    }

    pub(super) fn bring_back(&mut self, version: &Version) {
        let Some(source) = self.report(version.read()) else { return };
        let lines = counted(source.line_count(), "line");
        if self.perform(Action::Load(
            Program::of_source(source, "history.src.bin".as_ref()).into(),
            Then::Stay,
        )) {
            self.messages.say(format!("Brought back {lines}"));
        }
    }

    pub(super) fn save_snapshot(&mut self, name: &str) -> Answered {
        if self
            .store
            .archive()
            .ok_or(NO_HOME)?
            .snapshot_names()
            .iter()
            .any(|it| it.eq_ignore_ascii_case(name))
        {
            self.confirm(
                format!("There is already a snapshot named {name}."),
                Choice::ReplaceSnapshot(name.to_owned()),
            );
            return Ok(());
        }
        self.write_snapshot(name)
    }

    pub(super) fn write_snapshot(&mut self, name: &str) -> Answered {
        self.store.archive().ok_or(NO_HOME)?.save_snapshot(name, &self.session.saved())?;
        self.messages.say(format!("Saved the snapshot {name}"));
        Ok(())
    }

    pub(super) fn restore_snapshot(&mut self, name: &str) {
        let saved = self.store.archive().map(|archive| archive.snapshot(name));
        if let Some(saved) = saved.and_then(|saved| self.report(saved)) {
            self.perform(Action::Cancel);
            self.session.restore(saved);
            self.resume();
            self.messages.say(format!("Restored the snapshot {name}"));
        }
    }

    /// Fails if there is nothing to save.
    pub(super) fn suggest_name(&self, export: Export) -> Result<String, &'static str> {
        let file = self.source_file.as_ref().map(|program| program.path.as_path());
        let stem = file
            .and_then(|path| path.file_name()?.to_str()?.split('.').next())
            .unwrap_or("program");
        Ok(match export {
            Export::Source if self.session.source().is_empty() => {
                return Err("There is no source to save");
            }
            Export::Code if self.session.assembled_code().is_empty() => {
                return Err("There is no code to save; assemble with A first");
            }
            Export::Source => self.own_source_file().unwrap_or(format!("{stem}.asm")),
            Export::Code => format!("{stem}.hex"),
            Export::Memory(span) => format!("{span}.bin"),
            Export::Text => "screen.txt".to_owned(),
            Export::Screenshot => "screen.png".to_owned(),
        })
    }

    /// The file that the source was loaded from, by a name that starts in the picker's folder.
    fn own_source_file(&self) -> Option<String> {
        let path = &self.source_file.as_ref()?.path;
        OutputFormat::for_source(path).ok().filter(|_| path.is_file())?;
        let name =
            path.strip_prefix(&self.folder).map(Path::to_owned).or(std::path::absolute(path));
        name.ok()?.to_str().map(str::to_owned)
    }

    pub(super) fn save_as(&mut self, export: Export, name: &str) -> Answered {
        let (folder, name) = starting_point(&self.folder, name);
        let path = folder.join(name);
        match export {
            Export::Source => drop(OutputFormat::for_source(&path)?),
            Export::Code | Export::Memory(_) => drop(OutputFormat::for_memory(&path)?),
            Export::Text | Export::Screenshot => {}
        }
        if !path.is_file() {
            return self.export(export, &path);
        }
        let question = match OutputFormat::check_keeps_comments(&path) {
            Ok(()) => format!("{} is already there.", plain_text::name(&path)),
            Err(loss) => format!("{loss}."),
        };
        self.confirm(question, Choice::Overwrite(export, path));
        Ok(())
    }

    pub(super) fn export(&mut self, export: Export, path: &Path) -> Answered {
        let (session, machine) = (&self.session, self.session.machine());
        let memory = |blocks: &[Block]| {
            files::write(path, &OutputFormat::for_memory(path)?.encode_memory(blocks))
        };
        match export {
            Export::Source => {
                let usual = || Build::Rom.firmware().source_home(&session.settings().krusader);
                let home = session.watched().workspace().map_or_else(usual, |it| it.source);
                session.save_source(session.source(), home, path)
            }
            Export::Code => memory(&session.assembled_code()),
            Export::Memory(span) => memory(&[Block::new(span.first, machine.peek_span(span))]),
            Export::Text => {
                files::write(path, session.scrollback().text(machine.display()).as_bytes())
            }
            Export::Screenshot => {
                let ink =
                    Ink { lit: self.config.theme.phosphor.0, dark: self.config.theme.screen.0 };
                png::save(path, &Picture::of(machine.display(), true), ink)
            }
        }?;
        self.messages.say(format!("Saved {}", plain_text::name(path)));
        Ok(())
    }
}
