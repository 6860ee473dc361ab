//! The config file: opening it, writing a macro's key into it, and applying its changes.

use super::machine;
use super::paths::write_text_then;
use crate::config::keymap::{Binding, Key};
use crate::config::{Config, EXAMPLE, Settings};
use crate::formats::files;
use crate::session::Action;
use crate::ui::intent::{Intent, Plan, Request};
use crate::ui::view::View;
use crate::ui::watcher::ConfigChange;

const NO_HOME: &str = "there is no home folder; start k1 with --config FILE";
const MACRO_KEYS: &str = "[macro_keys]";

/// Opens the config file in the user's editor. A new one starts as the example, which explains it.
pub(super) fn edit(view: &View) -> Plan {
    let path = view.config_file.ok_or(NO_HOME)?;
    let edit = Intent::EditFile(path.to_owned(), Intent::ReadConfig.into());
    Ok(if path.exists() { edit } else { write_text_then(path, EXAMPLE, edit) })
}

/// Gives a macro a key in the config file, which is written only if it is still valid then.
pub(super) fn bind_macro(name: &str, key_name: &str, view: &View) -> Plan {
    let key: Key = key_name.parse()?;
    let path = view.config_file.ok_or(NO_HOME)?;
    let old = if path.exists() { files::read_text(path)? } else { EXAMPLE.to_owned() };
    let text = with_macro_key(&old, name, &key.to_string().to_lowercase());
    Config::parse(text.as_bytes(), path, view.folders)?;

    let mut message = format!("{key} plays {name}");
    let before = view.config.keymap.bindings().find(|(bound, _)| *bound == key);
    if let Some((_, Binding::Command(command))) = before {
        message += &format!(", and {command} is in the palette");
    }
    Ok(write_text_then(path, &text, Intent::ReadConfig.then(Intent::Say(message))))
}

/// Returns `config` with `name = key` under `[macro_keys]`, and every other line as it was.
fn with_macro_key(config: &str, name: &str, key: &str) -> String {
    let entry = toml::Table::from_iter([(name.to_owned(), key.into())]).to_string();
    let mut lines: Vec<&str> = config.lines().collect();
    let Some(header) = lines.iter().position(|line| line.trim_start().starts_with(MACRO_KEYS))
    else {
        return format!("{}\n\n{MACRO_KEYS}\n{entry}", config.trim_end());
    };
    let binds_it = |line: &&str| line.parse::<toml::Table>().is_ok_and(|it| it.contains_key(name));
    let is_in_section = |line: &&&str| !line.trim_start().starts_with('[');
    match lines[header + 1..].iter().take_while(is_in_section).position(binds_it) {
        Some(offset) => lines[header + 1 + offset] = entry.trim_end(),
        None => lines.insert(header + 1, entry.trim_end()),
    }
    lines.join("\n") + "\n"
}

/// Applies only the values that changed in the file, so that other flags and menu choices stay.
pub(in crate::ui) fn apply_change(change: ConfigChange, view: &View) -> Intent {
    let ConfigChange { old, new } = change;
    let mut steps = Vec::new();
    let config = Config {
        theme: newer(&old.theme, &new.theme, &view.config.theme),
        render: newer(&old.render, &new.render, &view.config.render),
        ..new.clone()
    };
    steps.push(Intent::SetConfig(config.into()));
    if new.mouse != old.mouse {
        steps.push(Intent::Request(Request::Mouse(new.mouse)));
    }
    if new.speed != old.speed {
        steps.push(machine::set_speed(new.speed));
    }
    if new.settings.display != old.settings.display {
        steps.push(machine::set_display(new.settings.display));
    }

    let mut message = "Took the config file's changes".to_owned();
    let (old, new, now) = (&old.settings, &new.settings, view.session.settings());
    let settings = Settings {
        variant: newer(&old.variant, &new.variant, &now.variant),
        cpu: newer(&old.cpu, &new.cpu, &now.cpu),
        krusader: newer(&old.krusader, &new.krusader, &now.krusader),
        roms: newer(&old.roms, &new.roms, &now.roms),
        ..now.clone()
    };
    if settings != *now {
        let settings =
            Settings { display: newer(&old.display, &new.display, &now.display), ..settings };
        steps.push(Action::Settings(settings.into()).into());
        message += ". The machine is a new one, with the same source";
    }
    steps.push(Intent::Say(message));
    Intent::Steps(steps)
}

/// Returns the file's new value if it has changed, and else the value in use.
fn newer<T: Clone + PartialEq>(old: &T, new: &T, in_use: &T) -> T {
    if old == new { in_use.clone() } else { new.clone() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_key_is_added_or_replaced_and_the_rest_of_the_file_stays() {
        let bound = with_macro_key("speed = 2 # fast\n", "my sum", "f12");
        assert_eq!(bound, "speed = 2 # fast\n\n[macro_keys]\n\"my sum\" = \"f12\"\n");
        let rebound = with_macro_key(&(bound + "[keys]\nquit = 'f10'\n"), "my sum", "f11");
        assert_eq!(
            with_macro_key(&rebound, "quit", "f9"),
            "speed = 2 # fast\n\n[macro_keys]\nquit = \"f9\"\n\"my sum\" = \"f11\"\n[keys]\nquit = 'f10'\n"
        );
    }
}
