//! Shortening names to what KRUSADER keeps, without collisions.

use std::collections::{HashMap, HashSet};

use crate::krusader::tokens::Operation;

const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

/// Returns a different name of at most `width` letters and digits for each of `names`. Those that
/// fit as they are keep their spelling, and otherwise the earlier ones have the first choice.
pub(super) fn shorten_all(names: &[&str], width: usize, are_local: bool) -> Vec<String> {
    let mut order: Vec<usize> = (0..names.len()).collect();
    order.sort_by_key(|&index| names[index].len() > width || names[index].contains('_'));
    let (mut taken, mut counts) = (HashSet::new(), HashMap::<String, usize>::new());
    let mut short_names = vec![String::new(); names.len()];
    for index in order {
        let stem = shorten(names[index], width, are_local);
        let count = counts.entry(stem.clone()).or_insert(1);
        let mut name = stem.clone();
        while (!are_local && is_confusing(&name)) || !taken.insert(name.clone()) {
            *count += 1;
            name = numbered(&stem, *count, width);
        }
        short_names[index] = name;
    }
    short_names
}

/// A global with the name of a mnemonic or a register would be misread.
fn is_confusing(name: &str) -> bool {
    Operation::named(name).is_some() || ["A", "X", "Y"].contains(&name)
}

/// Ends `stem` with a number. That has letters for digits only if it would not fit otherwise.
fn numbered(stem: &str, number: usize, width: usize) -> String {
    let mut suffix = number.to_string();
    if suffix.len() >= width {
        let digit = |place: u32| DIGITS[number / DIGITS.len().pow(place) % DIGITS.len()];
        suffix = (0..width as u32 - 1).rev().map(|place| char::from(digit(place))).collect();
    }
    format!("{}{suffix}", &stem[..stem.len().min(width - suffix.len())])
}

/// Takes letters from the longest word until the name fits: first its vowels, then its end.
fn shorten(name: &str, width: usize, is_local: bool) -> String {
    let mut words = words(name);
    let starts_with_digit = |word: &Vec<u8>| word[0].is_ascii_digit();
    if words.first().is_none_or(|word| !is_local && starts_with_digit(word)) {
        words.insert(0, b"L".to_vec());
    }
    words.truncate(width);
    let excess = words.iter().map(Vec::len).sum::<usize>().saturating_sub(width);
    for _ in 0..excess {
        // A number is what tells similar names apart, so it is cut last.
        let rank = |word: &&mut Vec<u8>| (word.len() > 1, !starts_with_digit(word), word.len());
        if let Some(word) = words.iter_mut().max_by_key(rank) {
            let vowel = word.iter().rposition(|letter| b"AEIOU".contains(letter));
            word.remove(vowel.filter(|&at| at > 0).unwrap_or(word.len() - 1));
        }
    }
    words.concat().into_iter().map(char::from).collect()
}

/// Splits `print_hexByte2` into `PRINT`, `HEX`, `BYTE` and `2`.
fn words(name: &str) -> Vec<Vec<u8>> {
    let is_same_word = |one: &u8, next: &u8| {
        one.is_ascii_digit() == next.is_ascii_digit()
            && !(one.is_ascii_lowercase() && next.is_ascii_uppercase())
    };
    let parts = name.as_bytes().split(|byte| !byte.is_ascii_alphanumeric());
    parts.flat_map(|part| part.chunk_by(is_same_word)).map(<[u8]>::to_ascii_uppercase).collect()
}
