//! Where the cycles went: by address, and from that by label and by source line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::info::DebugInfo;
use super::lines::Numbering;
use super::sources::Code;
use crate::firmware::basic;
use crate::machine::memory::SIZE;
use crate::machine::{Address, Cycles, Machine, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    /// The cycles, indexed by the address of the instruction.
    cycles: Box<[u64; SIZE]>,
    /// The cycles of each line of a BASIC program, by the address at which it is stored.
    basic_lines: BTreeMap<Address, u64>,
    /// The line whose statement BASIC has last begun.
    running_line: Option<Address>,
}

impl Default for Profile {
    fn default() -> Self {
        Self { cycles: Box::new([0; SIZE]), basic_lines: BTreeMap::new(), running_line: None }
    }
}

impl Profile {
    /// A stretch of running must end at each of these for [`add_to_basic_line`](Self::add_to_basic_line).
    pub const BASIC_POINTS: [Address; 3] =
        [basic::LINE_START, basic::STATEMENT_START, basic::PROMPT];

    #[inline(always)]
    pub fn add(&mut self, address: Address, cycles: Cycles) {
        self.cycles[address.index()] += cycles.0;
    }

    /// Counts the `cycles` of a stretch that has brought `machine` to its present state.
    pub fn add_to_basic_line(&mut self, machine: &Machine, cycles: Cycles) {
        if let Some(line) = self.running_line {
            *self.basic_lines.entry(line).or_default() += cycles.0;
        }
        if Self::BASIC_POINTS.contains(&machine.pc()) {
            self.continue_from(machine);
        }
    }

    /// Makes the next cycles count for the line of BASIC that `machine` is in.
    pub fn continue_from(&mut self, machine: &Machine) {
        self.running_line = basic::running_line(machine).filter(|_| machine.pc() != basic::PROMPT);
    }

    pub fn subtract(&mut self, part: &Self) {
        for (line, cycles) in &mut self.basic_lines {
            *cycles = cycles.saturating_sub(part.basic_lines.get(line).copied().unwrap_or(0));
        }
        for (cycles, part) in self.cycles.iter_mut().zip(part.cycles.iter()) {
            *cycles = cycles.saturating_sub(*part);
        }
    }

    pub fn total(&self) -> Cycles {
        Cycles(self.cycles.iter().sum())
    }

    pub fn within(&self, span: Span) -> Cycles {
        let in_basic = self.basic_lines.range(span.first..=span.last).map(|(_, cycles)| cycles);
        Cycles(self.cycles[span.indices()].iter().chain(in_basic).sum())
    }

    /// Returns the cycles of a line, which has `code`.
    pub fn of_line(&self, code: &[&Code]) -> Cycles {
        Cycles(code.iter().map(|code| self.within(code.span).0).sum())
    }

    /// Returns the lines of a BASIC program, or else the labels, with their cycles, highest first.
    pub fn busiest(&self, info: &DebugInfo) -> Vec<(String, Cycles)> {
        if info.basic_lines.is_none() {
            return self.by_label(info);
        }
        let line = |(&line, &cycles): (&Address, &u64)| (info.describe(line), Cycles(cycles));
        let mut lines: Vec<_> = self.basic_lines.iter().map(line).collect();
        lines.sort_by_key(|&(_, cycles)| Reverse(cycles));
        lines
    }

    /// Returns each label's cycles, without those of the routines that it calls, highest first.
    /// Code that has no label is grouped by page.
    fn by_label(&self, info: &DebugInfo) -> Vec<(String, Cycles)> {
        let mut totals = BTreeMap::<String, Cycles>::new();
        for (address, &cycles) in (0..=u16::MAX).map(Address).zip(self.cycles.iter()) {
            if cycles == 0 {
                continue;
            }
            let by_page = || format!("${:02X}xx", address.page());
            let name = info.routine(address).map_or_else(by_page, str::to_owned);
            *totals.entry(name).or_default() += Cycles(cycles);
        }
        let mut totals: Vec<_> = totals.into_iter().collect();
        totals.sort_by_key(|&(_, cycles)| Reverse(cycles));
        totals
    }

    /// Returns the whole profile as a text table.
    pub fn report(&self, info: &DebugInfo, last_run: Option<Cycles>) -> String {
        let total = self.total().0;
        let row = |Cycles(cycles): Cycles, what: &str| {
            format!("{cycles:>12} {:>5.1}%  {what}\n", 100.0 * cycles as f64 / total.max(1) as f64)
        };
        let mut report = match last_run {
            Some(Cycles(cycles)) => format!("Last R: {cycles} cycles\n"),
            None => format!("Whole run: {total} cycles\n"),
        };
        report += "\nBy label\n";
        for (name, cycles) in self.by_label(info) {
            report += &row(cycles, &name);
        }
        let mut by_line = String::new();
        for (cycles, line) in self.by_line(info).into_iter().filter(|(cycles, _)| cycles.0 > 0) {
            by_line += &row(cycles, &line);
        }
        if !by_line.is_empty() {
            report += &format!("\nBy line\n{by_line}");
        }
        report
    }

    /// Returns each line's cycles, and the line as its language lists it.
    fn by_line(&self, info: &DebugInfo) -> Vec<(Cycles, String)> {
        let table = info.basic_lines.as_ref().unwrap_or(&info.lines);
        let mut lines = Vec::new();
        if table.numbering == Numbering::File {
            for (position, code) in info.sources.by_line() {
                let (place, text) =
                    (info.sources.describe(position), info.sources.text_of(position));
                lines.push((self.of_line(&code), format!("{place}  {}", text.trim())));
            }
            return lines;
        }
        for (number, line) in table.all().iter().enumerate() {
            let listed = match table.numbering {
                Numbering::Krusader => format!("{number:03X} {}", line.listing),
                _ => line.listing.clone(),
            };
            lines.extend(line.code.map(|code| (self.within(code), listed)));
        }
        lines
    }
}
