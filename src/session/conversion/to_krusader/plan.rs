//! Fitting a program's names into KRUSADER's tables of globals, locals and forward references.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::modules::{self, Locals, Module};
use super::names::shorten_all;
use super::order::positions;
use super::program::{Order, Program};
use crate::krusader::symbols::{MAX_FORWARDS, MAX_GLOBALS};

/// How each symbol is written. Each list has an item for every symbol.
#[derive(Debug)]
pub(super) struct Plan {
    /// It is `None` if the tables have no room for the symbol.
    pub names: Vec<Option<String>>,
    /// The name of a constant with a label's address, for the lines that cannot refer forward to it.
    pub early_names: Vec<Option<String>>,
    /// Whether the table of forward references has room for those to the symbol.
    pub may_refer_forward: Vec<bool>,
    /// The index of the first piece to which the symbol is known.
    pub positions: Vec<Option<usize>>,
    /// The indices of the pieces at which modules start.
    pub module_starts: HashSet<usize>,
    /// How many symbols were left out for lack of room.
    pub dropped_names: usize,
}

/// Why a name deserves a place among the globals, from the best reason to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    EntryPoint,
    Module,
    UsedLabel,
    UsedConstant,
    EarlyName,
    UnusedLabel,
    UnusedConstant,
}

/// The program needs this many modules, and each has a global name.
#[derive(Debug)]
pub(super) struct TooManyModules(pub usize);

impl Plan {
    /// `width` is the length of the longest name.
    pub fn of(program: &Program, width: usize) -> Result<Self, TooManyModules> {
        let positions = positions(program);
        let may_refer_forward = limit_forward_references(program, &positions);
        let mut users = vec![Vec::new(); program.symbols.len()];
        let mut needs_early_name = vec![false; program.symbols.len()];
        for (index, piece) in program.pieces.iter().enumerate() {
            if let Some((symbol, order)) = piece.reference() {
                users[symbol].push(index);
                needs_early_name[symbol] |= program.symbols[symbol].is_label
                    && positions[symbol] > Some(index)
                    && (order == Order::Earlier || !may_refer_forward[symbol]);
            }
        }

        let (mut modules, mut globals) = (Vec::new(), Vec::new());
        for locals in [Locals::AsWritten, Locals::AllButRoutines, Locals::AllThatAreUsed] {
            modules = modules::divide(program, &users, locals);
            globals = claims(program, &modules, &positions, &users, &needs_early_name);
            if globals.len() <= MAX_GLOBALS {
                break;
            }
        }
        if globals.get(MAX_GLOBALS).is_some_and(|&(claim, _)| claim == Claim::Module) {
            return Err(TooManyModules(modules.len()));
        }
        let dropped_names = globals.len().saturating_sub(MAX_GLOBALS);
        globals.truncate(MAX_GLOBALS);
        globals.sort_by_key(|&(claim, symbol)| {
            let is_local = program.symbols[symbol].is_local;
            (claim != Claim::EntryPoint, claim == Claim::EarlyName, is_local, symbol)
        });

        let mut plan = Self {
            names: vec![None; program.symbols.len()],
            early_names: vec![None; program.symbols.len()],
            module_starts: modules.iter().map(|module| module.start).collect(),
            may_refer_forward,
            positions,
            dropped_names,
        };
        plan.give_names(program, &globals, &modules, &users, width);
        Ok(plan)
    }

    fn give_names(
        &mut self,
        program: &Program,
        globals: &[(Claim, usize)],
        modules: &[Module],
        users: &[Vec<usize>],
        width: usize,
    ) {
        let long_name = |symbol: usize| match program.symbols[symbol].name.as_str() {
            name if !name.starts_with([':', '+', '-']) => name,
            _ if users[symbol].last().copied() >= self.positions[symbol] => "LOOP",
            _ => "SKIP",
        };
        let long_names: Vec<&str> = globals.iter().map(|&(_, symbol)| long_name(symbol)).collect();
        for (&(claim, symbol), name) in globals.iter().zip(shorten_all(&long_names, width, false)) {
            match claim {
                Claim::EarlyName => self.early_names[symbol] = Some(name),
                Claim::EntryPoint => self.names[symbol] = Some(long_name(symbol).to_uppercase()),
                _ => self.names[symbol] = Some(name),
            }
        }
        for Module { locals, .. } in modules {
            let long_names: Vec<&str> = locals.iter().map(|&symbol| long_name(symbol)).collect();
            for (&symbol, name) in locals.iter().zip(shorten_all(&long_names, width - 1, true)) {
                self.names[symbol] = Some(format!(".{name}"));
            }
        }
    }
}

/// Returns the symbols that would be global, the most deserving first.
fn claims(
    program: &Program,
    modules: &[Module],
    positions: &[Option<usize>],
    users: &[Vec<usize>],
    needs_early_name: &[bool],
) -> Vec<(Claim, usize)> {
    let locals: HashSet<usize> = modules.iter().flat_map(|it| &it.locals).copied().collect();
    let heads: HashSet<usize> =
        modules.iter().map(|it| program.pieces[it.start].labels[0]).collect();
    let mut claims = Vec::new();
    for (index, symbol) in program.symbols.iter().enumerate() {
        if needs_early_name[index] {
            claims.push((Claim::EarlyName, index));
        }
        let claim = match (symbol.is_label, !users[index].is_empty()) {
            _ if positions[index].is_none() || locals.contains(&index) => continue,
            _ if program.entry_label == Some(index) => Claim::EntryPoint,
            _ if heads.contains(&index) => Claim::Module,
            (true, true) => Claim::UsedLabel,
            (false, true) => Claim::UsedConstant,
            (true, false) => Claim::UnusedLabel,
            (false, false) => Claim::UnusedConstant,
        };
        claims.push((claim, index));
    }
    claims.sort_by_key(|&(claim, symbol)| (claim, Reverse(users[symbol].len())));
    claims
}

/// Returns for each symbol whether lines may refer forward to it. Whenever the table would
/// overflow, the symbol that would occupy it most gives up that right.
fn limit_forward_references(program: &Program, positions: &[Option<usize>]) -> Vec<bool> {
    let mut is_allowed = vec![true; program.symbols.len()];
    // The number of open references to each symbol, keyed by its position and its index.
    let mut open = BTreeMap::<(usize, usize), usize>::new();
    for (index, piece) in program.pieces.iter().enumerate() {
        let Some((symbol, order)) = piece.reference() else { continue };
        let Some(position) = positions[symbol].filter(|&position| position > index) else {
            continue;
        };
        if order == Order::Earlier || !is_allowed[symbol] {
            continue;
        }
        open.retain(|&(position, _), _| position > index);
        *open.entry((position, symbol)).or_default() += 1;
        if open.values().sum::<usize>() > MAX_FORWARDS
            && let Some((&key, _)) = open.iter().max_by_key(|&(key, count)| (key.0 - index) * count)
        {
            open.remove(&key);
            is_allowed[key.1] = false;
        }
    }
    is_allowed
}
