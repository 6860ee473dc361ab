//! Reading a macro file. Every line is checked before anything runs.

use std::path::{Component, Path, PathBuf};

use super::header::built_in_variant;
use super::player::DEFAULT_TIMEOUT;
use super::words::{SyntaxError, Word, Words};
use super::{
    Assignment, Comparison, Entry, Header, Macro, NAMED_KEYS, Place, Step, SyntaxErrors, Timing,
    VERSION,
};
use crate::config::{Speed, UnknownChoice};
use crate::formats::plain_text;
use crate::machine::ascii::{ESCAPE, RETURN};
use crate::machine::{Address, Cycles, Registers, Span, packed};

const MAX_REPEATS: usize = 1000;
/// Parsing stops after this many errors, since the file is probably not a macro.
const MAX_ERRORS: usize = 100;
/// Repeats and recorded data make a macro many times larger than its file.
const UNPACKED_LIMIT_MB: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(ascii_case_insensitive)]
enum Verb {
    Version,
    Machine,
    Type,
    Line,
    Press,
    Sleep,
    Wait,
    Expect,
    Set,
    Call,
    Load,
    Tape,
    Rewind,
    Eject,
    Start,
    Poke,
    Registers,
    Display,
    Variant,
    State,
    Edit,
    Document,
    Saved,
    Speed,
    Screenshot,
    Say,
    End,
}

impl Macro {
    pub fn parse(text: &str, path: &Path) -> Result<Self, SyntaxErrors> {
        Self::parse_within(text, path, UNPACKED_LIMIT_MB)
    }

    pub(super) fn parse_within(
        text: &str,
        path: &Path,
        limit_mb: usize,
    ) -> Result<Self, SyntaxErrors> {
        let mut script =
            Self { path: path.to_owned(), version: 1, header: None, entries: Vec::new() };
        let (mut errors, mut size) = (Vec::new(), 0);
        for (number, line) in (1..).zip(text.lines()) {
            if let Err(error) = script.read_line(number, line) {
                errors.push((number, line.to_owned(), error));
                if script.is_at_top() && starts_with_version(line) {
                    // The rest of the file is in a newer format, so it cannot be checked.
                    break;
                }
            }
            size += script.entries.last().filter(|it| it.line == number).map_or(0, Entry::size);
            let message = if size > limit_mb << 20 {
                format!("unpacked, the macro is larger than the limit of {limit_mb} MB")
            } else if errors.len() == MAX_ERRORS {
                format!("that makes {MAX_ERRORS} mistakes, so no later line was checked")
            } else {
                continue;
            };
            errors.push((number, line.to_owned(), SyntaxError { columns: 0..1, message }));
            break;
        }
        if errors.is_empty() {
            Ok(script)
        } else {
            Err(SyntaxErrors { path: path.to_owned(), errors })
        }
    }

    fn is_at_top(&self) -> bool {
        self.entries.is_empty() && self.header.is_none()
    }

    fn has_call(&self) -> bool {
        self.entries.iter().rev().any(|entry| matches!(entry.step, Step::Call { .. }))
    }

    fn read_line(&mut self, number: usize, line: &str) -> Result<(), SyntaxError> {
        let mut words = Words::of(line)?;
        let Some(first) = words.next() else { return Ok(()) };
        match first.choose()? {
            Verb::Version if self.is_at_top() => self.version = version(&mut words)?,
            Verb::Machine if self.is_at_top() => self.header = Some(Header::parse(&mut words)?),
            verb => {
                let timings =
                    words.split_off_timings().iter().map(timing).collect::<Result<_, _>>()?;
                let step = step(verb, &first, &mut words)?;
                if counts_cycles(&step) && !self.has_call() {
                    return Err(first.error("Cycles counts those of a Call, and none comes before"));
                }
                let without_timings = line.split(" @ ").next().unwrap_or(line);
                let excerpt = plain_text::excerpt(without_timings.trim(), 100);
                self.entries.push(Entry { line: number, excerpt, step, timings });
            }
        }
        words.finish()
    }
}

impl Entry {
    /// Returns the entry's size in memory, not counting text that is no longer than in the file.
    fn size(&self) -> usize {
        let unpacked = match &self.step {
            Step::Keys(bytes)
            | Step::State(bytes)
            | Step::Document(bytes)
            | Step::Load { copy: Some(bytes), .. } => bytes.len(),
            _ => 0,
        };
        size_of::<Self>() + unpacked
    }
}

fn counts_cycles(step: &Step) -> bool {
    let Step::ExpectValues(comparisons) = step else { return false };
    comparisons.iter().any(|it| matches!(it, Comparison::Cycles(..)))
}

fn starts_with_version(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| word.parse() == Ok(Verb::Version))
}

fn version(words: &mut Words) -> Result<u32, SyntaxError> {
    let word = words.expect("the format's version, such as 1")?;
    match word.text.parse() {
        Ok(version @ 1..=VERSION) => Ok(version),
        _ => Err(word.error(format!(
            "this k1 reads macros up to version {VERSION}; a later one needs a newer k1"
        ))),
    }
}

fn step(verb: Verb, first: &Word, words: &mut Words) -> Result<Step, SyntaxError> {
    Ok(match verb {
        Verb::Version | Verb::Machine => {
            return Err(first.error("Version and then Machine come once, before all other lines"));
        }
        Verb::Type => Step::Keys(screen_text(&words.quoted("the text")?)?.into_bytes()),
        Verb::Line if words.peek().is_none() => Step::Keys(vec![RETURN]),
        Verb::Line => Step::Keys((screen_text(&words.quoted("the text")?)? + "\r").into_bytes()),
        Verb::Press => press(words)?,
        Verb::Sleep => Step::Sleep(time(&words.expect("a time, such as 500ms")?)?),
        Verb::Wait => {
            Step::Wait { text: search_text(&words.quoted("the text")?)?, limit: limit(words)? }
        }
        Verb::Expect if words.peek().is_none_or(|word| word.quoted) => {
            Step::Expect(search_text(&words.quoted("the text")?)?)
        }
        Verb::Expect if Comparison::is_next(words) => {
            Step::ExpectValues(Comparison::parse_all(words)?)
        }
        Verb::Set => Step::Set(Assignment::parse_all(words)?),
        Verb::Call => Step::Call {
            routine: words.expect("a routine's name or address")?.parse()?,
            limit: limit(words)?,
        },
        Verb::Expect => memory(words).map(|(address, bytes)| Step::ExpectMemory(address, bytes))?,
        Verb::Poke => memory(words).map(|(address, bytes)| Step::Poke(address, bytes))?,
        Verb::Load => Step::Load {
            name: words.file_name()?,
            copy: words.next().map(|word| data(&word)).transpose()?,
        },
        Verb::Tape => Step::InsertTape(words.file_name()?),
        Verb::Rewind => Step::RewindTape,
        Verb::Eject => Step::EjectTape,
        Verb::Start => match words.expect("an address, a name, KRUSADER or BASIC")? {
            word if word.text.eq_ignore_ascii_case("KRUSADER") => Step::StartKrusader,
            word if word.text.eq_ignore_ascii_case("BASIC") => Step::StartBasic,
            word => Step::Start(word.parse()?),
        },
        Verb::Registers => registers(words)?,
        Verb::Display => Step::Display(words.expect("a display timing")?.choose()?),
        Verb::Variant => {
            let word = words.expect("rom, ram or bare")?;
            Step::Variant(built_in_variant(&word.text).map_err(|error| word.error(error))?)
        }
        Verb::State => Step::State(data(&words.expect("a saved machine")?)?),
        Verb::Edit => edit(words)?,
        Verb::Document => Step::Document(data(&words.expect("a saved document")?)?),
        Verb::Saved => {
            let word = words.expect("a checksum")?;
            Step::Saved(u32::from_str_radix(&word.text, 16).map_err(|error| word.error(error))?)
        }
        Verb::Speed => Step::Speed(speed(words)?),
        Verb::Screenshot => Step::Screenshot(screenshot_path(&words.quoted("the file's name")?)?),
        Verb::Say => Step::Say(plain_text::excerpt(&words.quoted("the text")?.text, 400)),
        Verb::End => Step::End,
    })
}

fn edit(words: &mut Words) -> Result<Step, SyntaxError> {
    const PLACE: &str = "LINE:COLUMN, each from 1";
    let word = words.expect(PLACE)?;
    let number = |digits: &str| digits.parse().ok().filter(|&number| number > 0);
    let place =
        word.text.split_once(':').and_then(|(line, column)| number(line).zip(number(column)));
    let (line, column) = place.ok_or_else(|| word.error(format!("expected {PLACE}")))?;
    let removed = words.quoted("the text that goes")?.unescaped()?;
    let inserted = words.quoted("the text that comes")?.unescaped()?;
    Ok(Step::Edit { line, column, removed, inserted })
}

fn registers(words: &mut Words) -> Result<Step, SyntaxError> {
    const ALL: &str = "PC, A, X, Y, S and P in hex";
    let pc = words.expect(ALL)?.parse()?;
    let mut next = || byte(&words.expect(ALL)?);
    let (a, x, y, s, p) = (next()?, next()?, next()?, next()?, next()?);
    Ok(Step::Registers(pc, Registers { a, x, y, s, p, ..Registers::default() }))
}

fn speed(words: &mut Words) -> Result<Speed, SyntaxError> {
    let speed = words.expect("MHz or max")?.parse()?;
    if words.peek().is_some_and(|unit| unit.text.eq_ignore_ascii_case("MHz")) {
        words.next();
    }
    Ok(speed)
}

fn screen_text(word: &Word) -> Result<String, SyntaxError> {
    match word.text.chars().find(|&c| !(' '..='~').contains(&c) && c != '\t') {
        Some(character) => Err(word.error(format!("the machine has no character {character:?}"))),
        None => Ok(word.text.to_ascii_uppercase()),
    }
}

fn search_text(word: &Word) -> Result<String, SyntaxError> {
    if word.text.trim().is_empty() {
        Err(word.error("there is no text to look for"))
    } else {
        screen_text(word)
    }
}

fn press(words: &mut Words) -> Result<Step, SyntaxError> {
    let word = words.expect("the name of a key")?;
    let name = word.text.to_ascii_uppercase();
    let named = NAMED_KEYS.iter().find(|(known, _)| known.eq_ignore_ascii_case(&name));
    let code = match (name.as_bytes(), named) {
        (_, Some(&(_, code))) => code,
        (b"ENTER", _) => RETURN,
        (b"ESCAPE", _) => ESCAPE,
        ([b'C', b'T', b'R', b'L', b'+', key @ b'@'..=b'_'], _) => key - b'@',
        (b"RESET", _) => return Ok(Step::Reset),
        (b"CLEAR", _) => return Ok(Step::Clear),
        (b"POWER", _) => return Ok(Step::Power),
        _ => {
            let names = NAMED_KEYS.map(|it| it.0).into_iter().chain([
                "Ctrl+@ to Ctrl+_",
                "Reset",
                "Clear",
                "Power",
            ]);
            return Err(word.error(UnknownChoice::new(&word.text, names)));
        }
    };
    let count = |word: Word| {
        let count = word.text.parse().ok().filter(|count| (1..=MAX_REPEATS).contains(count));
        count.ok_or_else(|| word.error(format!("expected a count from 1 to {MAX_REPEATS}")))
    };
    Ok(Step::Keys(vec![code; words.next().map_or(Ok(1), count)?]))
}

fn limit(words: &mut Words) -> Result<Cycles, SyntaxError> {
    words.next().map_or(Ok(DEFAULT_TIMEOUT), |word| time(&word))
}

/// Parses a machine time. A second is a million cycles at any speed.
fn time(word: &Word) -> Result<Cycles, SyntaxError> {
    let text = word.text.to_ascii_lowercase();
    let in_units =
        |(unit, cycles): (&str, f64)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * cycles);
    [("cycles", 1.0), ("ms", 1e3), ("s", 1e6)]
        .into_iter()
        .find_map(in_units)
        .filter(|cycles| (0.0..=1e15).contains(cycles))
        .map(|cycles| Cycles(cycles.round() as u64))
        .ok_or_else(|| word.error("expected a time, such as 500ms, 1.5s or 1000cycles"))
}

fn timing(word: &Word) -> Result<Timing, SyntaxError> {
    let digits = word.text.strip_prefix('~');
    let cycles =
        digits.unwrap_or(&word.text).parse::<u64>().ok().filter(|&cycles| cycles < 1 << 50);
    let after = Cycles(cycles.ok_or_else(|| word.error("expected a count of cycles"))?);
    Ok(Timing { after, early: digits.is_some() })
}

fn byte(word: &Word) -> Result<u8, SyntaxError> {
    let value = word.text.parse().ok().and_then(|Address(value)| u8::try_from(value).ok());
    value.ok_or_else(|| word.error("expected a byte in hex"))
}

fn memory(words: &mut Words) -> Result<(Place, Vec<u8>), SyntaxError> {
    let word = words.expect("an address")?;
    let place: Place =
        word.text.trim_end_matches(':').parse().map_err(|_| {
            word.error("expected an address in hex, a name, or text in double quotes")
        })?;
    let first = match place.name() {
        Some(_) => words.expect("bytes in hex after the name; text needs double quotes")?,
        None => words.expect("bytes in hex")?,
    };
    let bytes: Vec<u8> =
        [first].into_iter().chain(words).map(|word| byte(&word)).collect::<Result<_, _>>()?;
    let address = place.literal().unwrap_or_default();
    Span::sized(address, bytes.len()).ok_or_else(|| word.error("the bytes run past $FFFF"))?;
    Ok((place, bytes))
}

fn data(word: &Word) -> Result<Vec<u8>, SyntaxError> {
    const MAX_SIZE: usize = 16 << 20;
    packed::unpack_up_to(MAX_SIZE, &word.text)
        .ok_or_else(|| word.error("the recorded data is damaged"))
}

fn screenshot_path(word: &Word) -> Result<PathBuf, SyntaxError> {
    let path = PathBuf::from(&word.text);
    let stays_below =
        path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    if stays_below && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("png")) {
        Ok(path)
    } else {
        Err(word.error("a macro writes only .png files, and only below the current folder"))
    }
}
