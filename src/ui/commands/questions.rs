//! The questions that commands ask, and what their answers do.

use std::error::Error;
use std::path::PathBuf;

use super::files::Export;
use crate::debug::condition::{self, Register};
use crate::formats::FileSpec;
use crate::session::{Action, Rewind};
use crate::ui::app::App;
use crate::ui::overlays::Overlay;
use crate::ui::overlays::prompt::Prompt;

pub(super) type Answered = Result<(), Box<dyn Error>>;

#[derive(Clone)]
pub(in crate::ui) enum Question {
    Save(Export),
    Range,
    RawAddress(PathBuf),
    SnapshotName,
    MacroName(PathBuf),
    GoTo,
    Search,
    LastWrite,
    Breakpoint,
    Watch,
    Register,
}

impl Question {
    /// A title, and a line of advice.
    pub fn wording(&self) -> (&'static str, &'static str) {
        const FOR_MEMORY: &str =
            ".bin is raw, .ihx is Intel HEX, and .hex, .mon or .woz is a monitor dump.";
        const PLACE: &str = "A label, or an address in hex.";
        match self {
            Self::Save(Export::Source) => {
                ("Save the source as", ".asm is text; .src.bin and .src.hex are tokens.")
            }
            Self::Save(Export::Code) => ("Save the code as", FOR_MEMORY),
            Self::Save(Export::Memory(_)) => ("Save the memory as", FOR_MEMORY),
            Self::Save(Export::Text) => ("Save the text as", "The scrollback and the screen."),
            Self::Save(Export::Screenshot) => {
                ("Save the screenshot as", "A PNG of 280 x 192, a pixel a dot.")
            }
            Self::Range => ("Save memory", "FIRST-LAST in hex, such as 300-3FF."),
            Self::RawAddress(_) => (
                "Load at",
                "This is a raw image, which does not say where it goes. An address in hex:",
            ),
            Self::SnapshotName => ("Name the snapshot", "It keeps the whole machine."),
            Self::MacroName(_) => ("Name the macro", "It will be in the palette under this name."),
            Self::GoTo => ("Show memory at", PLACE),
            Self::Search => ("Find", "Bytes in hex, or \"TEXT\" in quotes. n finds the next."),
            Self::LastWrite => ("Go back to the last write of", PLACE),
            Self::Breakpoint => (
                "Break at",
                "LOOP, $300, line 00A, read COUNT or write $30-$3F; then perhaps: if X == 3 and \
                 [COUNT] > $10",
            ),
            Self::Watch => ("Watch", PLACE),
            Self::Register => ("Set", "A=41, PC=MAIN, C=1. Several may follow each other."),
        }
    }
}

impl App {
    pub(in crate::ui) fn ask(&mut self, question: Question) {
        let suggestion = match &question {
            Question::Save(export) => match self.suggest_name(*export) {
                Ok(name) => name,
                Err(why) => return self.messages.say(why),
            },
            Question::MacroName(path) => {
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
            }
            Question::GoTo | Question::RawAddress(_) => "0300".to_owned(),
            _ => String::new(),
        };
        self.overlay = Some(Overlay::Prompt(Prompt {
            question,
            text: String::new(),
            suggestion,
            complaint: None,
        }));
    }

    /// If the answer will not do, says why.
    pub(in crate::ui) fn answer(&mut self, question: Question, text: &str) -> Result<(), String> {
        self.try_answer(question, text).map_err(|error| error.to_string())
    }

    fn try_answer(&mut self, question: Question, text: &str) -> Answered {
        match question {
            Question::Save(export) => self.save_as(export, text)?,
            Question::Range => self.ask(Question::Save(Export::Memory(text.parse()?))),
            Question::RawAddress(path) => {
                self.open_file(&FileSpec { path, address: Some(text.parse()?) })
            }
            Question::SnapshotName => self.save_snapshot(text)?,
            Question::MacroName(path) => self.name_macro(&path, text)?,
            Question::GoTo => self.show_memory(self.session.names().address(text)?),
            Question::Search => self.search_memory(text)?,
            Question::LastWrite => {
                self.rewind(Rewind::ToWrite(self.session.names().address(text)?))
            }
            Question::Breakpoint => {
                self.session.add_breakpoint(text.parse()?);
                self.debugger.is_open = true;
            }
            Question::Watch => {
                self.session.names().address(text)?;
                self.debugger.watched.push(text.to_ascii_uppercase());
                self.debugger.is_open = true;
            }
            Question::Register => self.set_registers(text)?,
        }
        Ok(())
    }

    fn set_registers(&mut self, text: &str) -> Answered {
        let mut registers = self.session.machine().cpu().registers();
        let words: Vec<&str> = text.split(['=', ' ']).filter(|word| !word.is_empty()).collect();
        let (pairs @ [_, ..], []) = words.as_chunks() else {
            return Err("write it as REGISTER=VALUE".into());
        };
        for [name, value] in pairs {
            let register: Register = name.parse()?;
            let value = if register == Register::Pc {
                self.session.names().address(value)?.0
            } else {
                condition::value(value)?
            };
            registers = register.set(registers, value)?;
        }
        self.perform(Action::Registers(registers));
        Ok(())
    }
}
