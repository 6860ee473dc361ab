//! Transfers with arbitrary replies, arbitrary memory and a damaged cache.

use std::collections::VecDeque;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::config::SerialSettings;
use crate::config::folders::Folders;
use crate::krusader::text;
use crate::serial::{receive_basic, receive_range, receive_source};

/// A link that answers each key with the next of its replies, in an endless cycle.
struct ScriptedLink {
    /// `None` echoes the key.
    replies: VecDeque<Option<&'static str>>,
    said: VecDeque<u8>,
    now: Duration,
}

impl Link for ScriptedLink {
    fn now(&self) -> Duration {
        self.now
    }

    fn write(&mut self, key: u8) -> std::io::Result<()> {
        assert!(self.now < Duration::from_secs(300), "the transfer does not give up");
        self.replies.rotate_left(1);
        match self.replies[0] {
            Some(reply) => self.said.extend(reply.bytes()),
            None => self.said.push_back(key),
        }
        Ok(())
    }

    fn read(&mut self, until: Duration) -> std::io::Result<Option<u8>> {
        if self.said.is_empty() {
            self.now = self.now.max(until);
        }
        Ok(self.said.pop_front())
    }
}

const REPLIES: [&str; 10] = [
    "",
    "\\\r",
    "\r\\\r",
    "*\r",
    "\r? ",
    "\r>",
    "0300: A9\\\r",
    "01234567\r",
    "\x1B[2J\x07",
    "\u{9B}é\x7F",
];

/// The answers that identify a monitor, so that the transfer begins.
const AS_A_MONITOR: [Option<&str>; 4] = [Some(""), Some("\\\r"), None, Some("\r\\\r")];

proptest! {
    #[test]
    fn replies_that_no_board_gives_end_in_one_printable_line_within_minutes(
        starts_as_a_monitor: bool,
        replies in vec(prop::option::of(select(&REPLIES[..])), 1..12),
    ) {
        let start = if starts_as_a_monitor { &AS_A_MONITOR[..] } else { &[] };
        let replies = [start, &replies].concat().into();
        let link = &mut ScriptedLink { replies, said: VecDeque::new(), now: Duration::ZERO };
        let (settings, stop) = (&SerialSettings::default(), &AtomicBool::new(false));
        let channel = Channel { link, settings, stop, report: &mut |_| {} };
        let error = message(receive_range(channel, Span::new(0x300, 0x3FF)));
        prop_assert!(!error.contains(char::is_control), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn a_program_that_is_received_is_the_one_that_memory_holds(
        last_line in vec(select(&[0, 1, 5, 5, 0x51, 0xFF][..]), 0..7),
        start in select(&[0x07FF, 0x0FF6, 0x0FF6, 0x0FF6, 0x0FFB, 0x1000_u16][..]),
    ) {
        let mut rig = Rig::new(Plus);
        rig.poke(0x4A, &[0x00, 0x08, 0x00, 0x10]);
        rig.poke(0xCA, &[start.to_le_bytes(), [0x00, 0x08]].concat());
        rig.poke(0x0FF6, &[5, 1, 0, 0x51, 1, 5, 2, 0, 0x51, 1]);
        rig.poke(0x1000 - last_line.len() as u16, &last_line);
        let held = crate::basic::program::BasicProgram::in_machine(&rig.board.machine);
        let received = rig.transfer(|channel, _, _| receive_basic(channel));
        prop_assert_eq!(received.ok().map(|it| it.content), held.filter(|it| !it.lines().is_empty()));
    }

    #[test]
    fn a_damaged_cache_never_stands_in_for_the_boards_source(
        place: Index,
        damage in prop_oneof![Just(0), Just(b'X'), any::<u8>()],
        is_cut_there: bool,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::within(&Folders { config: None, data: Some(folder.path().into()) });
        let mut rig = Rig { cache, ..Rig::new(Plus) };
        let written = "       LDA #$41\n".repeat(20);
        rig.send(file("a.asm", &written)).unwrap();

        let path = folder.path().join("boards/last-sent.src.bin");
        let mut cached = std::fs::read(&path).unwrap();
        let place = place.index(cached.len());
        cached[place] = damage;
        if is_cut_there {
            cached.truncate(place + 1);
        }
        std::fs::write(path, cached).unwrap();
        let received = rig.transfer(|channel, cache, _| receive_source(channel, cache));
        prop_assert_eq!(text::write(&received.unwrap().content), written);
    }
}
