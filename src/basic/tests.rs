use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use super::lines::Lines;
use super::listing::{FitError, Listing, Tokenised, is_numbered_statement};
use super::program::BasicProgram;
use super::text;
use super::tokeniser::{LineError, Tokeniser, has_non_ascii_remark};
use super::variables::{self, Value};
use crate::diagnostic::Diagnostic;
use crate::machine::memory::Memory;
use crate::machine::{Address, CpuModel, DisplayTiming, Machine, Span};

fn read(text: &str) -> Listing {
    Listing::read(text.lines().enumerate())
}

fn typed(text: &str) -> Tokenised {
    read(text).tokenise(&Tokeniser::new())
}

fn listed(lines: &Lines) -> String {
    lines.iter().map(|line| text::line_text(line) + "\n").collect()
}

#[test]
fn every_line_of_the_recorded_cases_is_written_so_that_it_gives_the_same_bytes() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_str(include_str!("../../tests/data/basic.json")).unwrap();
    let tokeniser = Tokeniser::new();
    let rows = cases.iter().flat_map(|case| case["keys"].as_str().unwrap().lines());
    let mut count = 0;
    for lines in rows.filter(|row| is_numbered_statement(row)).flat_map(|row| tokeniser.line(row)) {
        let text = listed(&lines);
        assert_eq!(tokeniser.line(text.trim_end_matches('\n')), Ok(lines), "{text}");
        count += 1;
    }
    assert!(count > 1000, "only {count} lines");
}

#[test]
fn keywords_get_spaces_and_functions_do_not() {
    let line = "10 IF NOT A OR B$=\"X\" THEN PRINT ABS(C)-007 MOD LEN(B$):PRINT:REM  AS IT WAS \n";
    assert_eq!(listed(&typed(line).lines), line.replace("007", "07"));
}

#[test]
fn a_capture_of_list_is_joined_again() {
    let capture = ">LIST\n   10 FOR I=1 TO 40: PRINT \"*\";:\n       NEXT I\n   20 PRINT \"ABCDEFGHI \
        ABCDEFGHI ABC\n      DEFGHI\"\n\n>";
    let expected =
        "10 FOR I=1 TO 40:PRINT \"*\";:NEXT I\n20 PRINT \"ABCDEFGHI ABCDEFGHI ABC DEFGHI\"\n";
    assert_eq!(listed(&typed(capture).lines), expected);
}

#[test]
fn lines_are_sorted_replaced_and_deleted_as_at_the_prompt() {
    let lines = typed("5 END\nSCR\n30 a=3\n10 A=1\n20 A=2\n10 A=4\n20").lines;
    assert_eq!(listed(&lines), "10 A=4\n30 A=3\n");
}

#[test]
fn every_bad_row_gets_its_error() {
    let long = format!("50 REM{}", "X".repeat(123));
    let errors =
        typed(&format!("10 END\n\n20 PRUNT\n30 A=40000\n40 PRINT \"É\"\n{long}\nHIMEM=")).errors;
    let error = |name| LineError::Rejected(format!("*** {name} ERR"));
    let expected = [
        (3, error("SYNTAX")),
        (4, error(">32767")),
        (5, LineError::NoKey('É')),
        (6, LineError::TooLong(128)),
        (7, error("SYNTAX")),
    ];
    assert_eq!(errors, expected.map(|(line, error)| Diagnostic::error(error).on_line(line - 1)));
}

#[test]
fn a_remark_may_have_characters_that_the_machine_lacks() {
    let text = "10 PRINT \"REM É\"\n20 END: rem © José\n30 REM PLAIN";
    assert_eq!(listed(&typed(text).lines), "20 END:REM ? JOS?\n30 REM PLAIN\n");
    assert_eq!(typed(text).errors, [Diagnostic::error(LineError::NoKey('É')).on_line(0)]);
    assert_eq!(text.lines().map(has_non_ascii_remark).collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn an_endless_line_is_refused_in_one_pass() {
    let line = format!("{}A{}", "1".repeat(100_000), "REM ".repeat(100_000));
    assert_eq!(Tokeniser::new().line(&line), Err(LineError::TooLong(400_001)));
}

#[test]
fn blanks_that_do_not_count_do_not_make_a_line_too_long() {
    let line = format!("10 B=A OR E MOD 2{}", "    +    A".repeat(20));
    assert_eq!(typed(&line).lines.iter().count(), 1);
}

#[test]
fn a_row_without_a_number_is_executed_kept_for_later_or_skipped() {
    let text =
        "MY GAME\nlomem = 3*256\nHIMEM=8192\nPOKE 640, 1\n// a comment\n10 END\nrun\nYES\n\n";
    assert_eq!(read(text).run, "RUN\nYES\n");
    let typed = typed(text);
    assert_eq!((typed.lomem, typed.himem), (Some(Address(0x300)), Some(Address(0x2000))));
    assert_eq!((typed.statements.as_str(), &typed.skipped_rows[..]), ("POKE640,1\n", &[0][..]));
}

#[test]
fn memory_grows_only_when_the_lines_and_their_variables_need_it() {
    let ceilings = [Address(0x2000), Address(0x7FFF)];
    let himem = |text: &str| typed(text).fit(&ceilings).map(|program| program.himem().0);
    // The line takes 11 bytes, the array's name and link 4, and one stays free.
    assert_eq!(himem("10 DIM A(1016)"), Ok(0x1000));
    assert_eq!(himem("10 DIM A(1017)"), Ok(0x2000));
    assert_eq!(himem("10 DIM A(4000)"), Ok(0x7FFF));
    assert_eq!(himem("HIMEM=3000\n10 DIM A(4000)"), Ok(3000));
    assert_eq!(himem("LOMEM=32760\n10 DIM A(1)"), Err(FitError::TooLarge { size: 11, room: 7 }));
    assert_eq!(himem("LOMEM=0\n10 END"), Err(FitError::LowLomem(Address(0))));
}

#[test]
fn an_image_that_is_not_this_basic_gives_no_tokeniser() {
    assert!(Tokeniser::with_image(crate::firmware::basic::IMAGE).is_some());
    assert!(Tokeniser::with_image(&[0x4C, 0x00, 0xE0]).is_none());
}

proptest! {
    #[test]
    fn variables_are_read_as_far_as_their_table_is_valid(
        arrays in vec(vec(any::<i16>(), 1..4), 0..5),
        junk in vec(any::<u8>(), 0..12),
    ) {
        let mut table = Vec::new();
        for (letter, numbers) in (b'A'..).zip(&arrays) {
            let next = 0x800 + (table.len() + 4 + 2 * numbers.len()) as u16;
            table.extend([2 * letter, 0].into_iter().chain(next.to_le_bytes()));
            table.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        }
        table.extend(&junk);
        let mut memory = Memory::new(&[Span::new(0, 0xFFF)]);
        memory.install(Address(0x4A), &[0x00, 0x08]);
        memory.install(Address(0xCA), &[0x00, 0x10, table.len() as u8, 0x08]);
        memory.install(Address(0x800), &table);
        let machine = Machine::new(CpuModel::Nmos, memory, DisplayTiming::Instant);
        let values: Vec<_> = variables::read(&machine).into_iter().map(|it| it.value).collect();
        prop_assert_eq!(values, arrays.into_iter().map(Value::Numbers).collect::<Vec<_>>());
        prop_assert_eq!(variables::are_valid(&machine), junk.is_empty());
    }

    #[test]
    fn any_stored_line_can_be_written_on_one_row(body in vec(any::<u8>(), 1..252)) {
        let line = [&[body.len() as u8 + 4, 10, 0], &body[..], &[1]].concat();
        let lines = Lines::new(line).unwrap();
        lines.variable_bytes();
        prop_assert_eq!(listed(&lines).lines().count(), 1);
    }

    #[test]
    fn a_program_read_from_any_memory_is_what_that_memory_holds(
        bytes in vec(select(&[0, 1, 5, 5, 5, 0x51, 0xFF][..]), 0..20),
    ) {
        let start = 0x1000 - bytes.len();
        let mut memory = vec![0; 0x1000];
        memory[0x4A..0x4E].copy_from_slice(&[0x00, 0x08, 0x00, 0x10]);
        memory[0xCA..0xCC].copy_from_slice(&(start as u16).to_le_bytes());
        memory[start..].copy_from_slice(&bytes);
        if let Some(program) = BasicProgram::read(|at| memory.get(at.index()).copied()) {
            prop_assert_eq!(program.lines().iter().collect::<Lines>().bytes().to_vec(), bytes);
        }
    }

    #[test]
    fn any_text_gives_lines_that_can_be_written_and_typed_again(
        text in "((      |   10 |2|>|)(PRINT|REM|RUN|HIMEM=|A|1|\"| |é|_|:|=|\t){0,12}\n){0,8}",
    ) {
        let lines = typed(&text).lines;
        prop_assert_eq!(typed(&listed(&lines)).lines, lines);
    }
}
