//! The panes. Each has a file or a folder with its state, its key handling and its drawing.

mod banner;
pub(super) mod debugger;
mod hex;
pub(super) mod listing;
mod map;
pub(super) mod notes;
mod pane;
pub(super) mod screen;
mod source;
mod status;
mod symbols;

use super::intent::PaneId;
use super::view::View;

pub(super) use pane::Pane;

/// Declares each pane once, with its field and its `PaneId`.
macro_rules! panes {
    ($($id:ident => $field:ident: $kind:ty,)+) => {
        #[derive(Default)]
        pub(super) struct Panes {
            $(pub $field: $kind,)+
            /// It is drawn on top of the others, and takes no keys.
            pub banner: banner::Banner,
        }

        impl Panes {
            pub fn get(&self, pane: PaneId) -> &dyn Pane {
                match pane {
                    $(PaneId::$id => &self.$field,)+
                }
            }

            pub fn get_mut(&mut self, pane: PaneId) -> &mut dyn Pane {
                match pane {
                    $(PaneId::$id => &mut self.$field,)+
                }
            }

            pub fn update(&mut self, view: &View) {
                $(self.$field.update(view);)+
            }
        }
    };
}

panes! {
    Machine => screen: screen::ScreenPane,
    Source => source: source::SourcePane,
    Debugger => debugger: debugger::DebuggerPane,
    File => file: source::FilePane,
    Data => data: debugger::DataPane,
    Hex => hex: hex::HexPane,
    Map => map: map::MapPane,
    Symbols => symbols: symbols::SymbolsPane,
    Notes => notes: notes::NotesPane,
    Status => status: status::StatusPane,
}
