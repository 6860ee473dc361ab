//! Overlays: the menus, prompts and help that open over the panes and take all keys.

mod diff;
mod file_picker;
mod help;
mod history;
mod list_box;
mod overlay;
mod picker;
mod prompt;
mod search;

pub(super) use file_picker::FilePicker;
pub(super) use help::Help;
pub(super) use overlay::Overlay;
pub(super) use picker::Picker;
pub(super) use prompt::Prompt;
