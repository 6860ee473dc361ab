//! Where the cycles went: by address, and from that by label and by source line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::info::DebugInfo;
use super::names::Names;
use crate::machine::memory::SIZE;
use crate::machine::{Address, Cycles, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Profile {
    /// The cycles, indexed by the address of the instruction.
    cycles: Box<[u64; SIZE]>,
}

impl Default for Profile {
    fn default() -> Self {
        Self { cycles: Box::new([0; SIZE]) }
    }
}

impl Profile {
    #[inline(always)]
    pub fn add(&mut self, address: Address, cycles: Cycles) {
        self.cycles[address.index()] += cycles.0;
    }

    pub fn subtract(&mut self, part: &Self) {
        for (cycles, part) in self.cycles.iter_mut().zip(part.cycles.iter()) {
            *cycles = cycles.saturating_sub(*part);
        }
    }

    pub fn total(&self) -> Cycles {
        Cycles(self.cycles.iter().sum())
    }

    pub fn within(&self, span: Span) -> Cycles {
        Cycles(self.cycles[span.indices()].iter().sum())
    }

    /// Returns each label's cycles, without those of the routines that it calls, highest first.
    /// Code that has no label is grouped by page.
    pub fn by_label(&self, names: &Names) -> Vec<(String, Cycles)> {
        let mut totals = BTreeMap::<String, Cycles>::new();
        for (address, &cycles) in (0..=u16::MAX).map(Address).zip(self.cycles.iter()) {
            if cycles == 0 {
                continue;
            }
            let by_page = || format!("${:02X}xx", address.page());
            let name = names.routine(address).map_or_else(by_page, |(name, _)| name.to_owned());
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
        for (name, cycles) in self.by_label(&info.names) {
            report += &row(cycles, &name);
        }
        let mut by_line = String::new();
        for (number, line) in info.lines.all().iter().enumerate() {
            let cycles = line.code.map_or(Cycles(0), |code| self.within(code));
            if cycles > Cycles(0) {
                by_line += &row(cycles, &format!("{number:03X} {}", line.listing));
            }
        }
        if !by_line.is_empty() {
            report += &format!("\nBy line\n{by_line}");
        }
        report
    }
}
