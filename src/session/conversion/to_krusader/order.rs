//! Putting definitions above the lines that cannot refer forward, and naming each block.

use std::collections::HashSet;

use super::program::{Entry, Order, Program, Symbol};
use crate::debug::info::ENTRY_LABEL;
use crate::machine::Address;

pub(super) fn arrange(program: &mut Program, entry_point: Option<Address>) {
    move_data_up(program);
    move_constants_up(program);
    label_entry_point(program, entry_point);
    for index in 0..program.pieces.len() {
        let piece = &program.pieces[index];
        if piece.starts_block && piece.labels.is_empty() {
            add_label(program, index, if piece.is_code { "CODE" } else { "DATA" });
        }
    }
}

/// Returns for each symbol the index of the first piece to which it is known. It is `None` for a
/// symbol that is not defined anywhere.
pub(super) fn positions(program: &Program) -> Vec<Option<usize>> {
    let mut positions = vec![None; program.symbols.len()];
    let lists = program.pieces.iter().map(|piece| &piece.before).enumerate();
    let ends = [(0, &program.preamble), (program.pieces.len(), &program.epilogue)];
    for (position, entries) in lists.chain(ends) {
        for entry in entries {
            if let Entry::Constant(symbol) = *entry {
                positions[symbol] = Some(position);
            }
        }
    }
    for (position, piece) in program.pieces.iter().enumerate() {
        for &label in &piece.labels {
            positions[label] = Some(position);
        }
    }
    positions
}

/// Moves the data at the end of a block to the top, if that lets `#<TEXT` keep its name. The whole
/// run then has one address to maintain, where otherwise each of its labels would have one.
fn move_data_up(program: &mut Program) {
    let positions = positions(program);
    let pieces = &mut program.pieces;
    let mut is_needed_earlier = vec![false; pieces.len()];
    let mut stays = vec![false; pieces.len()];
    for (index, piece) in pieces.iter().enumerate() {
        stays[index] = piece.is_code;
        if let Some((symbol, order)) = piece.reference()
            && let Some(target) = positions[symbol].filter(|_| program.symbols[symbol].is_label)
        {
            is_needed_earlier[target] |= piece.is_code && order == Order::Earlier && index < target;
            stays[index] |= pieces[target].is_code;
        }
    }
    let ends: Vec<usize> = (0..pieces.len()).filter(|&index| pieces[index].is_end()).collect();
    let (mut block_start, mut moved) = (0, 0);
    for end in ends {
        let data = (block_start..end).rfind(|&index| stays[index]).map_or(block_start, |it| it + 1);
        let first = (data..end).find(|&it| it == block_start || !pieces[it].labels.is_empty());
        if let Some(first) = first.filter(|&first| is_needed_earlier[first..=end].contains(&true)) {
            pieces[first].starts_block = true;
            pieces[moved..=end].rotate_right(end + 1 - first);
            moved += end + 1 - first;
        }
        block_start = end + 1;
    }
}

fn move_constants_up(program: &mut Program) {
    let positions = positions(program);
    let mut is_late = HashSet::new();
    for (index, piece) in program.pieces.iter().enumerate() {
        if let Some((symbol, order)) = piece.reference()
            && order != Order::Later
            && positions[symbol] > Some(index)
        {
            is_late.insert(symbol);
        }
    }
    let lists = program.pieces.iter_mut().map(|piece| &mut piece.before);
    for entries in lists.chain([&mut program.epilogue]) {
        let moves =
            |entry: &mut Entry| matches!(entry, Entry::Constant(it) if is_late.contains(it));
        program.preamble.extend(entries.extract_if(.., moves));
    }
}

fn label_entry_point(program: &mut Program, entry_point: Option<Address>) {
    let at_entry = |address| Some(Address(address)) == entry_point;
    let Some(index) = program.pieces.iter().position(|it| !it.is_end() && at_entry(it.address))
    else {
        return;
    };
    let labels = &program.pieces[index].labels;
    let is_main = |&label: &usize| program.symbols[label].name.eq_ignore_ascii_case(ENTRY_LABEL);
    program.entry_label = labels.iter().copied().find(is_main);
    let is_first_code = program.pieces.iter().position(|it| it.is_code) == Some(index);
    let is_found = is_first_code && !(0..program.symbols.len()).any(|it| is_main(&it));
    if program.entry_label.is_none() && (labels.is_empty() || !is_found) {
        program.entry_label = Some(add_label(program, index, ENTRY_LABEL));
    }
}

fn add_label(program: &mut Program, piece: usize, name: &str) -> usize {
    let (piece, label) = (&mut program.pieces[piece], program.symbols.len());
    let (name, value) = (name.to_owned(), piece.address);
    program.symbols.push(Symbol { name, value, is_label: true, ..Symbol::default() });
    piece.labels.insert(0, label);
    label
}
