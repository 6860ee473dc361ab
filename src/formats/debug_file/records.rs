//! The syntax of ld65's debug file. Each line is a keyword and a list of `key=value` fields.

use std::collections::HashMap;

use crate::diagnostic::{Diagnostic, excerpt};

const MAJOR_VERSION: usize = 2;

pub(super) struct Record<'a> {
    /// The index of its line.
    line: usize,
    kind: &'a str,
    fields: Vec<(&'a str, &'a str)>,
}

/// The records of a file, by their kind.
pub(super) struct Records<'a> {
    in_order: HashMap<&'a str, Vec<Record<'a>>>,
    by_id: HashMap<(&'a str, usize), usize>,
}

impl<'a> Records<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Diagnostic> {
        let mut records = Self { in_order: HashMap::new(), by_id: HashMap::new() };
        for (line, text) in text.lines().enumerate().filter(|(_, text)| !text.trim().is_empty()) {
            let record = Record::parse(line, text.trim())?;
            let others = records.in_order.entry(record.kind).or_default();
            if let Some(id) = record.optional_number("id")? {
                records.by_id.insert((record.kind, id), others.len());
            }
            others.push(record);
        }
        records.check_version()?;
        records.check_counts()?;
        Ok(records)
    }

    fn check_version(&self) -> Result<(), Diagnostic> {
        let Some(version) = self.all("version").first() else {
            return Err(Diagnostic::error(
                "has no version line, so it is not a debug file from ld65",
            ));
        };
        match version.number("major")? {
            MAJOR_VERSION => Ok(()),
            other => Err(Diagnostic::error(format!(
                "is version {other} of ld65's debug format, and k1 reads version {MAJOR_VERSION}"
            ))),
        }
    }

    /// The `info` line counts the records. ld65 counts some files and lines that it does not write.
    fn check_counts(&self) -> Result<(), Diagnostic> {
        let cut_short = |what: &str| {
            Diagnostic::error(format!("is cut short, as it lacks {what}; link the program again"))
        };
        let info = self.all("info").first().ok_or_else(|| cut_short("its info line"))?;
        for kind in ["mod", "seg", "scope", "sym"] {
            if info.optional_number(kind)?.is_some_and(|count| self.all(kind).len() < count) {
                return Err(cut_short(&format!("some of its {kind} lines")));
            }
        }
        Ok(())
    }

    pub fn all(&self, kind: &str) -> &[Record<'a>] {
        self.in_order.get(kind).map_or(&[], Vec::as_slice)
    }

    /// Returns the records of `kind` whose ids `from` has in its field `key`, if it has that field.
    pub fn linked(
        &self,
        from: &Record,
        key: &str,
        kind: &'a str,
    ) -> Result<Vec<&Record<'a>>, Diagnostic> {
        let find = |digits: &str| {
            let id = parse_number(digits)
                .ok_or_else(|| from.damaged(&format!("{key} is not a number")))?;
            let index = self.by_id.get(&(kind, id));
            let index =
                index.ok_or_else(|| from.damaged(&format!("there is no {kind} with id {id}")))?;
            Ok(&self.all(kind)[*index])
        };
        from.field(key).into_iter().flat_map(|ids| ids.split('+')).map(find).collect()
    }

    /// As [`linked`](Self::linked), for a field that must have one id.
    pub fn linked_one(
        &self,
        from: &Record,
        key: &str,
        kind: &'a str,
    ) -> Result<&Record<'a>, Diagnostic> {
        self.linked(from, key, kind)?.pop().ok_or_else(|| from.lacks(key))
    }
}

impl<'a> Record<'a> {
    fn parse(line: usize, text: &'a str) -> Result<Self, Diagnostic> {
        let (kind, mut rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let mut record = Self { line, kind, fields: Vec::new() };
        while record.fields.is_empty() || !rest.is_empty() {
            let not_a_field =
                || record.damaged(&format!("{:?} is not KEY=VALUE", excerpt(rest, 30)));
            let (key, after) = rest.split_once('=').ok_or_else(not_a_field)?;
            let (value, after) = match after.strip_prefix('"') {
                Some(quoted) => quoted.split_once('"').ok_or_else(not_a_field)?,
                None => after.split_at(after.find(',').unwrap_or(after.len())),
            };
            record.fields.push((key.trim(), value));
            rest = after.strip_prefix(',').unwrap_or(after);
        }
        Ok(record)
    }

    pub fn field(&self, key: &str) -> Option<&'a str> {
        self.fields.iter().find(|(name, _)| *name == key).map(|(_, value)| *value)
    }

    pub fn name(&self) -> Result<&'a str, Diagnostic> {
        self.field("name").ok_or_else(|| self.lacks("name"))
    }

    pub fn number(&self, key: &str) -> Result<usize, Diagnostic> {
        self.optional_number(key)?.ok_or_else(|| self.lacks(key))
    }

    pub fn optional_number(&self, key: &str) -> Result<Option<usize>, Diagnostic> {
        let parse = |text| {
            parse_number(text).ok_or_else(|| self.damaged(&format!("{key} is not a number")))
        };
        self.field(key).map(parse).transpose()
    }

    fn lacks(&self, key: &str) -> Diagnostic {
        self.damaged(&format!("this {} line has no {key}", excerpt(self.kind, 20)))
    }

    fn damaged(&self, why: &str) -> Diagnostic {
        Diagnostic::error(format!("the debug file is damaged: {why}")).on_line(self.line)
    }
}

/// No number in the file has more than 32 bits, so sums of them cannot overflow.
pub(super) fn parse_number(text: &str) -> Option<usize> {
    let number = match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok()?,
        None => text.parse().ok()?,
    };
    Some(number as usize)
}
