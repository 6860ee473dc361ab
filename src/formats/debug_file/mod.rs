//! The debug file that ld65 writes for `--dbgfile`, and the source files that it names.

mod records;
mod sources;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::path::Path;

use super::plain_text;
use crate::diagnostic::{Diagnostic, excerpt};
use crate::machine::{Address, Span};
use records::{Record, Records, parse_number};
use sources::Recorded;

pub(crate) use sources::FoundSource;

/// This bounds a damaged file's scopes that are each other's parents.
const MAX_SCOPE_DEPTH: usize = 64;
const MAX_NAMED_FILES: usize = 3;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct DebugFile {
    /// The source files that were found. Those of libraries are not looked for.
    pub sources: Vec<FoundSource>,
    pub lines: Vec<Line>,
    pub segments: Vec<Segment>,
    pub symbols: Vec<Symbol>,
}

/// Bytes that a line of a source has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Line {
    /// An index into [`DebugFile::sources`].
    pub file: usize,
    /// It counts from 0.
    pub line: usize,
    pub kind: LineKind,
    pub span: Span,
    /// Whether the assembler has marked the bytes as data, which it does for `.byte` and `.word`.
    pub is_typed_data: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineKind {
    Assembly,
    C,
    /// A line in the body of a macro, within this many calls.
    Macro(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Segment {
    pub name: String,
    pub span: Span,
    /// Whether its bytes are in an output file.
    pub is_loaded: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Symbol {
    /// The outermost scope or label that it belongs to, if there is one.
    pub owner: Option<String>,
    pub name: String,
    /// The name with its scopes, such as `print::done` or `main@loop`.
    pub full_name: String,
    pub value: Address,
    pub is_label: bool,
    /// Whether it comes from C, where it is written without its leading underscore.
    pub is_from_c: bool,
}

/// Whether a file is named as a debug file, or starts as one.
pub(super) fn is_debug_file(bytes: &[u8], path: &Path) -> bool {
    let is_named_so = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("dbg"));
    is_named_so
        || plain_text::decode(&bytes[..bytes.len().min(64)]).is_some_and(|it| starts_as_one(&it))
}

fn starts_as_one(text: &str) -> bool {
    text.trim_start()
        .strip_prefix("version")
        .is_some_and(|it| it.trim_start().starts_with("major="))
}

pub(super) fn read(
    bytes: &[u8],
    path: &Path,
    warnings: &mut Vec<Diagnostic>,
) -> Result<DebugFile, Diagnostic> {
    let text = plain_text::decode(bytes).filter(|text| starts_as_one(text)).ok_or_else(|| {
        Diagnostic::error("is not a debug file from ld65, which starts with a version line; ld65 --dbgfile writes one")
    })?;
    let records = Records::parse(&text)?;
    let c_modules = c_modules(&records)?;
    let mut file = DebugFile {
        segments: segments(&records)?,
        symbols: symbols(&records, &c_modules)?,
        ..DebugFile::default()
    };
    let (indices, missing) = file.find_sources(&records, &c_modules, path)?;
    file.lines = lines(&records, &indices)?;
    warnings.extend(file.warnings(&missing).into_iter().map(Diagnostic::warning));
    Ok(file)
}

impl DebugFile {
    /// Returns the index in `sources` for the id of each file that is found, and the names of the
    /// others.
    fn find_sources<'a>(
        &mut self,
        records: &Records<'a>,
        c_modules: &HashSet<usize>,
        path: &Path,
    ) -> Result<(HashMap<usize, usize>, Vec<&'a str>), Diagnostic> {
        let (mut recorded, mut details) = (Vec::new(), Vec::new());
        for file in records.all("file") {
            let modules = records.linked(file, "mod", "mod")?;
            let Some(module) = modules.iter().find(|it| it.field("lib").is_none()) else {
                continue;
            };
            let name = file.name()?;
            let [size, modified] =
                [file.number("size")?, file.number("mtime")?].map(|it| it as u64);
            recorded.push(Recorded { name, size, modified });
            // The compiler's assembly is usually deleted, and its includes are not the user's.
            let is_generated = c_modules.contains(&module.number("id")?) && !name.ends_with(".c");
            details.push((file.number("id")?, name, is_generated));
        }
        let (mut indices, mut missing) = (HashMap::new(), Vec::new());
        for (found, (id, name, is_generated)) in
            sources::find_all(&recorded, path).into_iter().zip(details)
        {
            match found {
                Some(source) => {
                    let known = self.sources.iter().position(|it| it.path == source.path);
                    indices.insert(id, known.unwrap_or(self.sources.len()));
                    self.sources.extend(known.is_none().then_some(source));
                }
                None if is_generated => {}
                None => missing.push(name),
            }
        }
        Ok((indices, missing))
    }

    fn warnings(&self, missing: &[&str]) -> Vec<String> {
        let list = |names: Vec<String>| {
            let more = if names.len() > MAX_NAMED_FILES { " and others" } else { "" };
            names[..names.len().min(MAX_NAMED_FILES)].join(", ") + more
        };
        let mut warnings = Vec::new();
        let changed = self.sources.iter().filter(|source| source.has_changed);
        let changed = Vec::from_iter(
            changed.filter_map(|it| Some(plain_text::name(it.path.file_name()?.as_ref()))),
        );
        if !changed.is_empty() {
            warnings.push(format!(
                "{} changed since the build, so lines may not match the code",
                list(changed)
            ));
        }
        if !missing.is_empty() {
            let names = list(missing.iter().map(|name| excerpt(name, 80)).collect());
            warnings
                .push(format!("{names} cannot be found near this file or in the current folder"));
        } else if self.lines.is_empty() {
            warnings.push("has no lines of source; give -g to ca65, cc65 or cl65".to_owned());
        }
        warnings
    }
}

fn line_kind(line: &Record) -> Result<Option<LineKind>, Diagnostic> {
    Ok(match line.optional_number("type")? {
        None | Some(0) => Some(LineKind::Assembly),
        Some(1) => Some(LineKind::C),
        Some(2) => Some(LineKind::Macro(line.optional_number("count")?.unwrap_or(1))),
        // The rest mark where a macro's argument came from.
        Some(_) => None,
    })
}

/// Returns the ids of the modules that were compiled from C.
fn c_modules(records: &Records) -> Result<HashSet<usize>, Diagnostic> {
    let mut modules = HashSet::new();
    for line in records.all("line") {
        if line_kind(line)? == Some(LineKind::C) {
            for module in records.linked(records.linked_one(line, "file", "file")?, "mod", "mod")? {
                modules.insert(module.number("id")?);
            }
        }
    }
    Ok(modules)
}

/// Returns `None` for bytes that are not all within the 64 KB, such as those of another bank.
fn span_at(start: usize, size: usize) -> Option<Span> {
    Span::sized(Address(start.try_into().ok()?), size)
}

fn segments(records: &Records) -> Result<Vec<Segment>, Diagnostic> {
    let mut segments = Vec::new();
    for segment in records.all("seg") {
        let (name, is_loaded) = (excerpt(segment.name()?, 80), segment.field("oname").is_some());
        let span = span_at(segment.number("start")?, segment.number("size")?);
        segments.extend(span.map(|span| Segment { name, span, is_loaded }));
    }
    segments.sort_by_key(|segment| segment.span.first);
    Ok(segments)
}

fn lines(records: &Records, files: &HashMap<usize, usize>) -> Result<Vec<Line>, Diagnostic> {
    let mut lines = Vec::new();
    for record in records.all("line") {
        let file = files.get(&records.linked_one(record, "file", "file")?.number("id")?);
        let (kind, line) = (line_kind(record)?, record.number("line")?.checked_sub(1));
        for span in records.linked(record, "span", "span")? {
            let start = records.linked_one(span, "seg", "seg")?.number("start")?;
            let is_typed_data = span.field("type").is_some();
            let span = span_at(start + span.number("start")?, span.number("size")?);
            if let (Some(&file), Some(line), Some(kind), Some(span)) = (file, line, kind, span) {
                lines.push(Line { file, line, kind, span, is_typed_data });
            }
        }
    }
    Ok(lines)
}

fn symbols(records: &Records, c_modules: &HashSet<usize>) -> Result<Vec<Symbol>, Diagnostic> {
    let c_names = names_of_static_locals(records)?;
    let (mut symbols, mut seen) = (Vec::new(), HashSet::new());
    for record in records.all("sym") {
        let value = record.field("val").and_then(parse_number).and_then(|it| it.try_into().ok());
        let parent = records.linked(record, "parent", "sym")?.pop();
        let scope = records.linked_one(parent.unwrap_or(record), "scope", "scope")?;
        let is_from_c = c_modules.contains(&scope.number("mod")?);
        let name = c_names.get(&record.number("id")?).map_or(record.name()?, String::as_str);
        // The compiler's own labels have no underscore, and a macro's locals are not names at all.
        let is_users = name.chars().all(|it| it.is_ascii_alphanumeric() || "_@?$.".contains(it))
            && (!is_from_c || name.starts_with('_'));
        let Some(value) = value.map(Address).filter(|_| is_users) else { continue };

        let mut owners = scope_names(records, scope)?;
        let full_name = match parent {
            Some(parent) => {
                owners.push(parent.name()?);
                owners.join("::") + name
            }
            None => [&owners[..], &[name]].concat().join("::"),
        };
        // Each module that includes a constant lists it.
        if seen.insert((full_name.clone(), value)) {
            let owner = owners.first().map(|&owner| owner.to_owned());
            let is_label = record.field("type") == Some("lab");
            symbols.push(Symbol {
                owner,
                name: name.to_owned(),
                full_name,
                value,
                is_label,
                is_from_c,
            });
        }
    }
    Ok(symbols)
}

/// The compiler gives these variables numbered labels. Returns their names by the id of that label.
fn names_of_static_locals(records: &Records) -> Result<HashMap<usize, String>, Diagnostic> {
    let mut names = HashMap::new();
    for variable in records.all("csym").iter().filter(|it| it.field("sc") == Some("static")) {
        if let Some(id) = variable.optional_number("sym")? {
            names.insert(id, format!("_{}", variable.name()?));
        }
    }
    Ok(names)
}

/// Returns the names of `scope` and of those around it, outermost first.
fn scope_names<'a>(records: &Records<'a>, scope: &Record<'a>) -> Result<Vec<&'a str>, Diagnostic> {
    let (mut names, mut next) = (Vec::new(), Some(scope));
    while let Some(scope) = next.filter(|_| names.len() < MAX_SCOPE_DEPTH) {
        names.insert(0, scope.name()?);
        next = records.linked(scope, "parent", "scope")?.pop();
    }
    names.retain(|name| !name.is_empty() && name.bytes().all(|it| it.is_ascii_graphic()));
    Ok(names)
}
