//! BASIC's keywords, and the parts of a line that the editor tells apart.

use std::ops::Range;

use crate::text::Text;

/// Each word of BASIC, and its usage: how it is written, two spaces, and what it does. A word that
/// is only part of a statement has none.
pub(crate) const BASIC_WORDS: &[(&str, &str)] = &[
    ("PRINT", "PRINT a;b,c  ; joins, and holds the row at the end. , goes to the next zone"),
    ("INPUT", "INPUT \"text\",v,v$  asks for numbers, or for a whole line as a string"),
    ("IF", "IF x THEN line or statement  False skips one statement, not the line"),
    ("THEN", ""),
    ("FOR", "FOR v=x TO y STEP z  runs at least once, up to 8 deep"),
    ("TO", ""),
    ("STEP", ""),
    ("NEXT", "NEXT v  adds the step, and repeats unless v has passed its limit"),
    ("GOTO", "GOTO x  goes to the line that x gives"),
    ("GOSUB", "GOSUB x  calls the line that x gives, up to 8 deep"),
    ("RETURN", "RETURN  goes on after the GOSUB"),
    ("DIM", "DIM A(n),A$(n)  n elements from 1, or a string of up to n characters"),
    ("TAB", "TAB x  prints blanks up to column x, counted from 1"),
    ("POKE", "POKE address,byte  An address above 32767 is written less 65536"),
    ("CALL", "CALL address  runs machine code up to its RTS"),
    ("END", "END  stops, without the END ERR of running past the last line"),
    ("REM", "REM  takes the rest of the line"),
    ("LET", "LET v=x  The word may be left out"),
    ("HIMEM", "HIMEM=address  is where the program ends, at first 4096"),
    ("LOMEM", "LOMEM=address  is where the variables start, at first 2048"),
    ("PEEK", "PEEK(address)  gives the byte there"),
    ("RND", "RND(x)  gives 0 to x-1"),
    ("LEN", "LEN(s)  gives the length of a string"),
    ("ABS", "ABS(x)  gives x without its sign"),
    ("SGN", "SGN(x)  gives -1, 0 or 1"),
    ("MOD", "x MOD y  gives the remainder"),
    ("AND", "x AND y  gives 1 or 0"),
    ("OR", "x OR y  gives 1 or 0"),
    ("NOT", "NOT x  gives 1 or 0, and binds tighter than any operator"),
];

#[derive(Clone, Copy)]
pub(super) enum Part {
    LineNumber,
    /// One of BASIC's words, with its usage.
    Word(&'static str),
    Constant,
    Remark,
}

/// Returns the parts of a line that are highlighted. It does not check the line's syntax.
pub(super) fn parts(line: &str) -> Vec<(Range<usize>, Part)> {
    let upper = line.to_ascii_uppercase();
    let mut parts = Vec::new();
    let mut at = 0;
    while let Some(first) = upper[at..].chars().next() {
        let (before, rest) = upper.split_at(at);
        let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
        let after_rem = parts.last().is_some_and(|(_, part)| matches!(part, Part::Word(_)))
            && before.ends_with("REM");
        let (length, part) = if after_rem || rest.starts_with("//") {
            (rest.len(), Some(Part::Remark))
        } else if first == '"' {
            (rest[1..].find('"').map_or(rest.len(), |close| close + 2), Some(Part::Constant))
        } else if digits > 0 {
            let is_first = before.trim().is_empty();
            (digits, Some(if is_first { Part::LineNumber } else { Part::Constant }))
        } else if let Some((word, usage)) =
            BASIC_WORDS.iter().find(|(word, _)| rest.starts_with(word))
        {
            (word.len(), Some(Part::Word(usage)))
        } else if first.is_ascii_alphabetic()
            && rest[1..].starts_with(|it: char| it.is_ascii_digit())
        {
            (2, None)
        } else {
            (first.len_utf8(), None)
        };
        if let Some(part) = part {
            parts.push((at..at + length, part));
        }
        at += length;
    }
    parts
}

/// Returns the place of each variable in the numbered lines of `text`.
pub(super) fn variables_in(text: &Text) -> Vec<Range<usize>> {
    let mut variables = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let (parts, start) = (parts(line), text.line_start(index));
        if !matches!(parts.first(), Some((_, Part::LineNumber))) {
            continue;
        }
        for (at, _) in line.match_indices(|it: char| it.is_ascii_alphabetic()) {
            let has_suffix =
                line[at + 1..].starts_with(|it: char| it.is_ascii_digit() || it == '$');
            if parts.iter().all(|(range, _)| !range.contains(&at)) {
                variables.push(start + at..start + at + 1 + usize::from(has_suffix));
            }
        }
    }
    variables
}

/// Returns a numbered line with one space after its number, and in capitals outside its strings and
/// remarks. Any other line may be the rest of a string, and stays as it is.
pub(super) fn formatted(line: &str) -> String {
    let parts = parts(line);
    let Some((number, Part::LineNumber)) = parts.first() else { return line.to_owned() };
    let mut formatted = line.to_ascii_uppercase();
    for (range, _) in parts.iter().filter(|(_, part)| matches!(part, Part::Constant | Part::Remark))
    {
        formatted.replace_range(range.clone(), &line[range.clone()]);
    }
    format!("{} {}", &line[number.clone()], formatted[number.end..].trim()).trim_end().to_owned()
}
