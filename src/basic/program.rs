//! A stored program, with the LOMEM and HIMEM that bound its memory.

use super::lines::Lines;
use crate::firmware::basic::{HIMEM, LOMEM, PROGRAM};
use crate::machine::{Address, Machine, Span};

pub(crate) const DEFAULT_LOMEM: Address = Address(0x0800);
pub(crate) const DEFAULT_HIMEM: Address = Address(0x1000);
/// How far HIMEM may be raised for a real board: to the top of an Apple 1's 8 KB, where KRUSADER's
/// source begins, or else of a Replica 1's RAM.
pub(crate) const BOARD_CEILINGS: [Address; 2] = [Address(0x2000), Address(0x7FFF)];
/// Below this are zero page, the stack and the line being typed.
pub(crate) const MIN_LOMEM: Address = Address(0x0280);
/// The part of zero page that a dump of a program includes.
pub(crate) const ZERO_PAGE: Span = Span::new(0x4A, 0xFF);

/// The lines end at HIMEM, and start no lower than LOMEM.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BasicProgram {
    lines: Lines,
    lomem: Address,
    himem: Address,
}

impl Default for BasicProgram {
    fn default() -> Self {
        Self { lines: Lines::default(), lomem: DEFAULT_LOMEM, himem: DEFAULT_HIMEM }
    }
}

impl BasicProgram {
    /// Returns `None` if the lines do not fit.
    pub fn new(lines: Lines, lomem: Address, himem: Address) -> Option<Self> {
        let fits = lomem >= MIN_LOMEM && lomem.index() + lines.bytes().len() <= himem.index();
        fits.then_some(Self { lines, lomem, himem })
    }

    /// Returns the program that BASIC's pointers describe, if they are valid.
    pub fn in_machine(machine: &Machine) -> Option<Self> {
        Self::read(|address| Some(machine.memory().bytes()[address.index()]))
    }

    /// As [`in_machine`](Self::in_machine), for memory of which only a part is known.
    pub fn read(byte_at: impl Fn(Address) -> Option<u8>) -> Option<Self> {
        let word = |at| Some(Address(u16::from_le_bytes([byte_at(at)?, byte_at(at + 1)?])));
        let (lomem, himem, start) = (word(LOMEM)?, word(HIMEM)?, word(PROGRAM)?);
        if start > himem {
            return None;
        }
        let bytes: Option<Vec<u8>> = (start.0..himem.0).map(|at| byte_at(Address(at))).collect();
        Self::new(Lines::new(bytes?)?, lomem, himem)
    }

    /// Whether `machine` has these lines, and its pointers lead to them.
    pub fn is_in(&self, machine: &Machine) -> bool {
        let pointers = [LOMEM, HIMEM, PROGRAM].map(|pointer| machine.peek_word(pointer));
        pointers == [self.lomem, self.himem, self.start()]
            && machine.memory().bytes()[self.start().index()..].starts_with(self.lines.bytes())
    }

    pub fn lines(&self) -> &Lines {
        &self.lines
    }

    pub fn lomem(&self) -> Address {
        self.lomem
    }

    pub fn himem(&self) -> Address {
        self.himem
    }

    /// Returns the address of the first line.
    pub fn start(&self) -> Address {
        self.himem - self.lines.bytes().len() as u16
    }

    /// Returns each line's number, and the memory in which it is stored.
    pub fn spans(&self) -> impl Iterator<Item = (u16, Span)> {
        let mut next = self.start();
        self.lines.iter().map(move |line| {
            let first = next;
            next = first + line.size();
            (line.number(), Span { first, last: next - 1 })
        })
    }

    /// Returns the pointers and the lines, which load the program with no variables.
    pub fn memory(&self) -> [(Address, Vec<u8>); 3] {
        let words = |words: [Address; 2]| words.map(|word| word.0.to_le_bytes()).concat();
        [
            (LOMEM, words([self.lomem, self.himem])),
            (PROGRAM, words([self.start(), self.lomem])),
            (self.start(), self.lines.bytes().to_vec()),
        ]
    }

    /// As [`memory`](Self::memory), with zeros up to $FF. Apple's BASIC reads some of
    /// those bytes at its warm start, so a dump must set them.
    pub fn dump(&self) -> Vec<(Address, Vec<u8>)> {
        let mut blocks = vec![(ZERO_PAGE.first, vec![0; ZERO_PAGE.size()])];
        blocks.extend(self.memory());
        blocks
    }
}
