//! Dividing a program into modules, so that as many labels as possible can be local.

use std::ops::Range;

use super::program::Program;
use crate::krusader::symbols::MAX_LOCALS;

/// A module has at most this many labelled lines, which keeps the search linear.
const MAX_MODULE_LABELS: usize = 128;
/// What a division gains by each local label, and by a module that starts at a routine or elsewhere.
const LOCAL_SCORE: i32 = 10;
const ROUTINE_SCORE: i32 = 1;
const OTHER_START_SCORE: i32 = -3;

/// Which labels may become local. Each choice needs fewer globals than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Locals {
    AsWritten,
    AllButRoutines,
    AllThatAreUsed,
}

#[derive(Debug)]
pub(super) struct Module {
    /// The index of its first piece, whose first label names it.
    pub start: usize,
    pub locals: Vec<usize>,
}

/// A labelled piece, at which a module could start.
struct Site {
    piece: usize,
    is_routine: bool,
    /// The labels that are local only to a module that starts here or earlier.
    candidates: Vec<Candidate>,
}

#[derive(Clone, Copy)]
struct Candidate {
    label: usize,
    /// The last piece that defines or uses it.
    last_piece: usize,
    is_used: bool,
}

/// `users` has for each symbol the indices of the pieces that use it, in order.
pub(super) fn divide(program: &Program, users: &[Vec<usize>], locals: Locals) -> Vec<Module> {
    let sites = sites(program, users, locals);
    let piece_of = |site: usize| sites.get(site).map_or(program.pieces.len(), |it| it.piece);
    let contained = |range: Range<usize>, end: usize| {
        let candidates = sites[range].iter().flat_map(|site| &site.candidates);
        candidates.filter(move |it| it.last_piece < end)
    };

    // For each site: the best score of the modules before it, and where the last of them starts.
    let mut best = vec![(0, 0)];
    for end in 1..=sites.len() {
        let (mut count, mut choice) = (0, (i32::MIN, 0));
        for start in (end.saturating_sub(MAX_MODULE_LABELS)..end).rev() {
            count += contained(start..start + 1, piece_of(end)).count();
            let start_score = match sites[start].is_routine {
                true if locals == Locals::AllThatAreUsed => -ROUTINE_SCORE,
                true => ROUTINE_SCORE,
                false => OTHER_START_SCORE,
            };
            let score = best[start].0 + start_score + LOCAL_SCORE * count.min(MAX_LOCALS) as i32;
            choice = choice.max((score, start));
            if program.pieces[piece_of(start)].starts_block {
                break;
            }
        }
        best.push(choice);
    }

    let (mut modules, mut end) = (Vec::new(), sites.len());
    while end > 0 {
        let start = best[end].1;
        let mut chosen: Vec<&Candidate> = contained(start..end, piece_of(end)).collect();
        chosen.sort_by_key(|it| (!it.is_used, it.label));
        let locals = chosen.iter().take(MAX_LOCALS).map(|it| it.label).collect();
        modules.push(Module { start: piece_of(start), locals });
        end = start;
    }
    modules.reverse();
    modules
}

fn sites(program: &Program, users: &[Vec<usize>], locals: Locals) -> Vec<Site> {
    let Program { pieces, symbols, .. } = program;
    let is_one_of = |piece: usize, mnemonics: &[&str]| {
        pieces[piece].opcode().is_some_and(|it| mnemonics.contains(&it.operation.name()))
    };
    let is_branch =
        |&user: &usize| pieces[user].opcode().is_some_and(|it| it.operation.is_branch());
    let mut sites: Vec<Site> = Vec::new();
    for (index, piece) in pieces.iter().enumerate().filter(|(_, piece)| !piece.is_end()) {
        let (Some(&first), Some(&last)) = (piece.labels.first(), piece.labels.last()) else {
            continue;
        };
        let follows_code = index > 0 && pieces[index - 1].is_code;
        let follows_exit = index > 0 && is_one_of(index - 1, &["RTS", "RTI", "JMP"]);
        let is_routine = !symbols[first].is_local
            && (first != last
                || users[first].iter().any(|&user| is_one_of(user, &["JSR"]))
                || follows_exit && !users[first].iter().any(is_branch)
                || follows_code != piece.is_code
                || locals == Locals::AsWritten && is_owner(program, index));
        sites.push(Site { piece: index, is_routine, candidates: Vec::new() });

        let is_used = !users[last].is_empty();
        let may_be_local = match locals {
            Locals::AsWritten => symbols[last].is_local,
            Locals::AllButRoutines => first != last || !is_routine,
            Locals::AllThatAreUsed => is_used,
        };
        // A module's own name is global, so a lone label needs a module that starts earlier.
        let latest_start = if first == last { index.checked_sub(1) } else { Some(index) };
        if let Some(latest) =
            latest_start.filter(|_| may_be_local && program.entry_label != Some(last))
        {
            let latest = users[last].first().map_or(latest, |&user| user.min(latest));
            let last_piece = users[last].last().map_or(index, |&user| user.max(index));
            let site = sites.partition_point(|site| site.piece <= latest) - 1;
            sites[site].candidates.push(Candidate { label: last, last_piece, is_used });
        }
    }
    sites
}

/// Whether the next label after a piece is a local one.
fn is_owner(program: &Program, piece: usize) -> bool {
    let next = program.pieces[piece + 1..].iter().find_map(|it| it.labels.first());
    next.is_some_and(|&label| program.symbols[label].is_local)
}
