//! Help: a KRUSADER cheat sheet, its errors, and the keys as they are bound now.

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use strum::VariantArray;

use crate::config::command::Command;
use crate::config::keymap::{Binding, Keymap};
use crate::krusader::errors::ErrorCode;
use crate::ui::mouse::Target;
use crate::ui::panes::debugger::LETTERS;
use crate::ui::style::Styles;
use crate::ui::widgets::{Canvas, centred, wrap};

const WIDTH: u16 = 80;
const TERM_WIDTH: u16 = 13;

const FIRST_PROGRAM: &[(&str, &str)] = &[
    ("N", "Starts a program. Type these two lines, each after a space:"),
    (" LDA #'A'", "A space moves to the next field: label, mnemonic, argument"),
    (" JMP $FFEF", "The monitor's routine that prints A"),
    ("Esc", "Leaves the editor. Then A assembles, and R $300 runs"),
];
const SHELL: &[(&str, &str)] = &[
    ("N  I n  E n", "New program; insert before line n; replace line n"),
    ("L n  X n m", "List from line n; delete lines n to m"),
    ("A  R where", "Assemble; run from a $address or a label"),
    ("V label  M", "Show a value; show where the source lies"),
    ("D where  $", "Disassemble; go to the monitor"),
    ("P", "Bring the source back after N or a crash"),
];
const SYNTAX: &[(&str, &str)] = &[
    ("LABEL .LOCAL", "Up to 6 characters; a local lasts until the next .M"),
    ("$1F  'A'  *", "Hex, a character, this instruction (for branches)"),
    ("X+1  <X  >X", "A hex offset; the low byte; the high byte"),
    (".=  .M", "Define a constant; start a module, perhaps at an address"),
    (".B  .W  .S", "A byte; a word; a 'STRING' without spaces"),
    ("; TEXT", "A comment line. After an argument, a comment needs no ;"),
];
const MONITOR: &[(&str, &str)] = &[
    ("300.30F", "Show memory"),
    ("300: A9 41", "Change memory"),
    ("300R", "Run. F01CR, or 711CR in the RAM layout, returns to KRUSADER"),
];

#[derive(Default)]
pub(in crate::ui) struct Help {
    top: usize,
    height: usize,
}

impl Help {
    pub(super) fn key(&mut self, key: KeyCode) -> bool {
        self.top = match key {
            KeyCode::Up => self.top.saturating_sub(1),
            KeyCode::Down => self.top.saturating_add(1),
            KeyCode::PageUp => self.top.saturating_sub(self.height),
            KeyCode::PageDown => self.top.saturating_add(self.height),
            KeyCode::Home => 0,
            KeyCode::End => usize::MAX,
            _ => return false,
        };
        true
    }

    pub(super) fn draw(&mut self, canvas: &mut Canvas, area: Rect, keymap: &Keymap) {
        let lines = page(keymap, &canvas.styles, WIDTH.min(area.width) - 2);
        let area = centred(area, WIDTH, lines.len() as u16 + 2);
        canvas.targets.push((area, Target::Overlay));
        let inside = canvas.frame(area, "HELP", true);
        self.height = inside.height.into();
        let last_top = lines.len().saturating_sub(self.height);
        self.top = self.top.min(last_top);
        canvas.footer(
            area,
            if self.top < last_top { "↓ PageDown for more  Esc closes" } else { "Esc closes" },
        );
        canvas.lines(inside, lines.into_iter().skip(self.top));
    }
}

fn page(keymap: &Keymap, styles: &Styles, width: u16) -> Vec<Line<'static>> {
    let fixed = |rows: &[(&str, &str)]| {
        rows.iter().map(|&(term, text)| (term.to_owned(), text.to_owned())).collect()
    };
    let keys = keymap.bindings().map(|(key, binding)| match binding {
        Binding::Command(command) => (key.to_string(), command.description().to_owned()),
        Binding::Macro(name) => (key.to_string(), format!("Play the macro {name}")),
    });
    let letters = LETTERS.map(|(letter, command)| {
        (KeyCode::Char(letter).to_string(), command.description().to_owned())
    });
    let other_keys = [("Enter", "Run to the selected line"), ("Tab", "Source or disassembly")];
    let sections: [(&str, Vec<(String, String)>); 7] = [
        ("A first program", fixed(FIRST_PROGRAM)),
        ("KRUSADER's commands", fixed(SHELL)),
        (
            "Errors",
            ErrorCode::VARIANTS
                .iter()
                .map(|code| (code.to_string(), code.meaning().to_owned()))
                .collect(),
        ),
        ("Keys", keys.collect()),
        ("Source", fixed(SYNTAX)),
        ("The monitor", fixed(MONITOR)),
        ("In the debugger", letters.into_iter().chain::<Vec<_>>(fixed(&other_keys)).collect()),
    ];
    let main_keys = [
        (Command::Palette, "commands"),
        (Command::Tour, "tour"),
        (Command::Reset, "RESET"),
        (Command::Quit, "quit"),
    ];
    let main_keys = main_keys.map(|(command, what)| format!("{} {what}", keymap.hint(command)));
    let mut lines = wrap(&main_keys.join("  ·  "), width, styles.accent);
    for (heading, rows) in sections {
        lines.push(Line::styled(heading, styles.warning));
        for (term, text) in rows {
            let terms = [term].into_iter().chain(std::iter::repeat(String::new()));
            for (term, mut line) in terms.zip(wrap(&text, width - TERM_WIDTH, styles.text)) {
                line.spans.insert(
                    0,
                    Span::styled(format!("{term:0$}", TERM_WIDTH.into()), styles.accent),
                );
                lines.push(line);
            }
        }
    }
    lines
}
