//! `k1 config`.

use super::args::{ConfigCommand, MachineArgs};
use super::outcome::{Outcome, bad_input, print};
use crate::config::EXAMPLE;
use crate::config::folders::Folders;
use crate::config::keymap::Binding;
use crate::config::theme::Theme;
use crate::formats::{files, plain_text};
use crate::session::{Launch, catalog, firmware_image};

pub(super) fn run(command: &ConfigCommand, machine: &MachineArgs) -> Outcome {
    let no_home = || bad_input("there is no home folder; name a config file with --config FILE");
    let path = machine.config.clone().or(Folders::of_user().config_file()).ok_or_else(no_home)?;
    let name = plain_text::name(&path);
    let answer = match command {
        ConfigCommand::Path => name,
        ConfigCommand::Init if path.exists() => {
            return Err(bad_input(format!("{name} is already there, and is left as it is")));
        }
        ConfigCommand::Init => {
            files::write_with_folder(&path, EXAMPLE.as_bytes())?;
            format!("wrote {name}")
        }
        ConfigCommand::Check => {
            check(&machine.launch(&[], None)?)?;
            if path.exists() {
                format!("{name} is in order")
            } else {
                format!("there is no {name}; the defaults apply")
            }
        }
    };
    print(format!("{answer}\n").as_bytes()).map(drop)
}

/// Checks what loading the file does not: the machine, every theme, and the macros bound to keys.
fn check(Launch { config, folders, .. }: &Launch) -> Outcome {
    firmware_image(&config.settings)?;
    for name in Theme::names(folders) {
        Theme::named(&name, folders)?;
    }
    for (_, binding) in config.keymap.bindings() {
        if let Binding::Macro(name) = binding {
            catalog::open_macro(name.as_ref(), folders)?;
        }
    }
    Ok(())
}
