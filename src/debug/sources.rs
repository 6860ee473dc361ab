//! The file and the line that each address of a program came from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::lines::LineTable;
use crate::diagnostic::path_name;
use crate::machine::{Address, Span};
use crate::text::Text;

#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    /// The text that was built.
    pub text: Text,
    /// Whether it is in C or BASIC, so that a step never ends in the middle of a line.
    pub is_high_level: bool,
    /// Whether the file has changed since the build, so that `text` may not match the code.
    pub has_changed: bool,
}

/// A line of a file. Both are indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub file: usize,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CodeKind {
    Instructions,
    Data,
    /// Space that is only reserved.
    Reserved,
}

/// Consecutive bytes that one line has made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Code {
    pub span: Span,
    pub kind: CodeKind,
    /// The line, which for the code of a macro is the outermost call.
    pub at: Position,
    /// The line in the body of the macro.
    pub in_macro: Option<Position>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SourceMap {
    files: Vec<SourceFile>,
    /// It is sorted by address.
    code: Vec<Code>,
}

impl SourceFile {
    pub fn new(path: PathBuf, text: Text) -> Self {
        Self { path, text, is_high_level: false, has_changed: false }
    }

    /// Returns the name of the file, without its folder.
    pub fn name(&self) -> String {
        file_name(&self.path)
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path_name(path.file_name().unwrap_or_default().as_ref())
}

/// Whether `name`, as the user has typed it, means the file at `path`: it is the file's name, the
/// end of its path, or another path to it.
pub(crate) fn is_name_of(name: &str, path: &Path) -> bool {
    let lower_case = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
    let name = Path::new(name);
    if lower_case(path).ends_with(lower_case(name)) {
        return true;
    }
    name.file_name() == path.file_name()
        && name.canonicalize().is_ok_and(|one| path.canonicalize().is_ok_and(|other| one == other))
}

impl SourceMap {
    pub fn new(files: Vec<SourceFile>, mut code: Vec<Code>) -> Self {
        code.sort_by_key(|it| it.span.first);
        code.dedup_by(|next, last| {
            let continues = last.is_continued_by(next)
                && (next.kind, next.in_macro) == (last.kind, last.in_macro);
            if continues {
                last.span.last = next.span.last;
            }
            continues
        });
        Self { files, code }
    }

    /// Returns the map of a program that is one file, with one piece of code for each line.
    pub fn of_lines(file: SourceFile, lines: &LineTable) -> Self {
        let mut code = Vec::new();
        for line in lines.all() {
            let kind = if line.is_data { CodeKind::Data } else { CodeKind::Instructions };
            let at = Position { file: 0, line: line.line };
            code.extend(line.code.map(|span| Code { span, kind, at, in_macro: None }));
        }
        Self::new(vec![file], code)
    }

    /// Returns the same map, after the file with this index has been saved as `path`.
    pub fn with_path(&self, file: usize, path: PathBuf) -> Self {
        let mut map = self.clone();
        map.files[file].path = path;
        map
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn code(&self) -> &[Code] {
        &self.code
    }

    /// Returns the index of the file that `name` means. One with the very same letters is preferred.
    pub fn find_file(&self, name: &str) -> Option<usize> {
        let exact = self.files.iter().position(|file| file.path.ends_with(name));
        exact.or_else(|| self.files.iter().position(|file| is_name_of(name, &file.path)))
    }

    /// Returns the shortest name that means the file with this index.
    pub fn name_of(&self, file: usize) -> String {
        let name = self.files[file].name();
        let is_unique = self.files.iter().filter(|it| it.name() == name).count() == 1;
        if is_unique { name } else { path_name(&self.files[file].path) }
    }

    pub fn code_at(&self, address: Address) -> Option<&Code> {
        self.index_at(address).map(|index| &self.code[index])
    }

    fn index_at(&self, address: Address) -> Option<usize> {
        let index = self.code.partition_point(|it| it.span.first <= address).checked_sub(1)?;
        self.code[index].span.contains(address).then_some(index)
    }

    /// Returns the line to show for `address`. That is the call at the first byte of a macro's code,
    /// and the line in its body after that.
    pub fn position_of(&self, address: Address) -> Option<Position> {
        let code = self.code_at(address)?;
        Some(code.in_macro.filter(|_| !self.starts_line(address)).unwrap_or(code.at))
    }

    /// Whether `address` is the first byte of a line's code, where a macro call counts as one line.
    pub fn starts_line(&self, address: Address) -> bool {
        let Some(index) = self.index_at(address) else { return false };
        let code = &self.code[index];
        let is_continuation = index > 0 && self.code[index - 1].is_continued_by(code);
        code.span.first == address && !is_continuation
    }

    /// Returns the address after the code of the line that is shown for `address`.
    pub fn end_of_line(&self, address: Address) -> Option<Address> {
        let mut index = self.index_at(address)?;
        while self.starts_line(address)
            && self.code.get(index + 1).is_some_and(|next| self.code[index].is_continued_by(next))
        {
            index += 1;
        }
        Some(self.code[index].span.last + 1)
    }

    /// Returns the first address of each piece of instructions, lowest first.
    pub fn instruction_starts(&self) -> impl Iterator<Item = Address> {
        self.instructions().map(|code| code.span.first)
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Code> {
        self.code.iter().filter(|code| code.kind == CodeKind::Instructions)
    }

    /// Returns the first line from `from` on, in the same file, that has instructions.
    pub fn line_with_instructions(&self, from: Position) -> Option<Position> {
        let positions = self.instructions().flat_map(Code::positions);
        positions.filter(|it| it.file == from.file && it.line >= from.line).min()
    }

    /// Returns each address at which a line is entered. A line in a macro has one for each call.
    pub fn entries_of(&self, line: Position) -> Vec<Address> {
        let is_entry = |code: &&Code| {
            code.in_macro == Some(line) || code.at == line && self.starts_line(code.span.first)
        };
        self.code.iter().filter(is_entry).map(|code| code.span.first).collect()
    }

    /// Returns the code of each line. That of a macro belongs to the call and to the body's line.
    pub fn by_line(&self) -> BTreeMap<Position, Vec<&Code>> {
        let mut lines = BTreeMap::<Position, Vec<&Code>>::new();
        for code in &self.code {
            for position in code.positions() {
                lines.entry(position).or_default().push(code);
            }
        }
        lines
    }

    /// Returns `FILE:LINE`.
    pub fn describe(&self, Position { file, line }: Position) -> String {
        format!("{}:{}", self.name_of(file), line + 1)
    }

    pub fn text_of(&self, Position { file, line }: Position) -> &str {
        self.files[file].text.line(line)
    }
}

impl Code {
    /// Whether any of its lines is not in `file`.
    pub fn is_outside(&self, file: Option<usize>) -> bool {
        self.positions().any(|position| Some(position.file) != file)
    }

    pub fn positions(&self) -> impl Iterator<Item = Position> + use<> {
        [self.at].into_iter().chain(self.in_macro)
    }

    fn is_continued_by(&self, next: &Self) -> bool {
        next.at == self.at && next.span.first.index() == self.span.indices().end
    }
}
