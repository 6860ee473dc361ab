//! Writes frames to the terminal.

use std::io::{self, IsTerminal, Write};

/// Collects a frame and sends it in one write, so that it is never seen half drawn.
pub(super) struct Output {
    frame: Vec<u8>,
    has_sixteen_colours: bool,
}

impl Output {
    pub fn new(has_sixteen_colours: bool) -> Self {
        Self { frame: Vec::new(), has_sixteen_colours }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut frame = std::mem::take(&mut self.frame);
        if self.has_sixteen_colours {
            frame = with_short_colours(&String::from_utf8_lossy(&frame)).into_bytes();
        }
        let mut stdout = io::stdout().lock();
        match stdout.write_all(&frame).and_then(|()| stdout.flush()) {
            // ratatui panics if it cannot report a failure while it is dropped.
            Err(_) if is_gone() => Ok(()),
            outcome => outcome,
        }
    }
}

pub(super) fn is_gone() -> bool {
    !io::stdin().is_terminal()
}

/// crossterm sends even the first sixteen colours as `38;5;N`, which only a terminal with 256
/// understands. This rewrites them as the basic colour codes.
fn with_short_colours(frame: &str) -> String {
    const INTRODUCER: &str = "\x1B[";
    let shorten = |sequence: &str| match sequence.split_once('m') {
        Some((codes, text)) if codes.bytes().all(|it| it.is_ascii_digit() || it == b';') => {
            format!("{}m{text}", short_codes(codes))
        }
        _ => sequence.to_owned(),
    };
    frame.split(INTRODUCER).map(shorten).collect::<Vec<_>>().join(INTRODUCER)
}

fn short_codes(codes: &str) -> String {
    let codes: Vec<u8> = codes.split(';').flat_map(str::parse::<u8>).collect();
    let (mut rest, mut short) = (&codes[..], Vec::new());
    loop {
        // The foreground codes are 38, 30 to 37 and 90 to 97. The background's are ten higher.
        let (code, length) = match *rest {
            [] => return short.join(";"),
            [layer @ (38 | 48), 5, dark @ 0..8, ..] => (layer - 8 + dark, 3),
            [layer @ (38 | 48), 5, bright @ 8..16, ..] => (layer + 52 + bright - 8, 3),
            [code, ..] => (code, 1),
        };
        short.push(code.to_string());
        rest = &rest[length..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_sixteen_colours_get_their_own_codes_and_nothing_else_changes() {
        assert_eq!(
            with_short_colours("\x1B[38;5;10;48;5;0mdim 38;5;1m\x1B[2;3Hm\x1B[39;48;5;15m\x1B[0m"),
            "\x1B[92;40mdim 38;5;1m\x1B[2;3Hm\x1B[39;107m\x1B[0m"
        );
    }
}
