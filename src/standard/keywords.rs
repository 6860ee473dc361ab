//! Every spelling of every directive, function and operator word.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::encoding::Mnemonic;
use super::operators::{Binary, Unary};

/// What a word can mean. Which meaning holds depends on where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Roles {
    pub mnemonic: Option<Mnemonic>,
    pub directive: Option<Directive>,
    /// Its meaning after ACME's `!`.
    pub acme_directive: Option<Directive>,
    pub function: Option<Function>,
    pub unary: Option<Unary>,
    pub binary: Option<Binary>,
}

/// The groups are those of the modules in `directives`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Directive {
    Data(Data),
    Flow(Flow),
    Placement(Placement),
    Scope(Scope),
    Setting(Setting),
    /// `name equ value`
    Constant,
    /// `name .set value`
    Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Data {
    Bytes, Words, BigEndianWords, Triples, Doubles, LowBytes, HighBytes, BankBytes, ReturnAddresses,
    ZeroTerminated, HighBitTerminated, Counted, Hex, Sized,
    Reserve, ReserveSized, Skip, AcmeFill, Align, AcmeAlign, Tag, Binary, AcmeBinary,
    CharacterMap, Encoding, AcmeEncoding, CharacterRange, Escape, Invert, GapByte,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Flow {
    If(Test), ElseIf, Else, EndIf, AcmeIf(Test),
    Macro, AcmeMacro, EndMacro, ExitMacro, Local, DeleteMacro, Define, Undefine, MacroPackage,
    Repeat, For, While, AcmeFor, AcmeWhile, EndRepeat, Comment, EndComment, Include,
    IncludeFolder, End, AcmeDo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Test {
    NotZero, Zero, Negative, NotNegative, Defined, NotDefined, Blank, NotBlank, Constant,
    NotConstant, Referenced, NotReferenced, Nmos, Cmos,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Placement {
    Origin, Segment, DasmSegment, Code, ReadOnlyData, Data, Bss, ZeroPage, PushSegment, PopSegment,
    Relocatable, RunAt, EndRunAt, Virtual, Start, Section, PlaceSection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Scope {
    Procedure, EndProcedure, Plain, EndPlain, Enumeration, EndEnumeration, Structure, Union,
    EndStructure, Subroutine, Zone, Export, GlobalZeroPage, Import, ImportZeroPage, AcmeSet,
    AcmeAddress, Weak, EndWeak,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Setting {
    Processor, DasmProcessor, Nmos, Cmos, Feature, Case, LineContinuation, Assert, Error, Warning,
    Note, ErrorIf, WarningIf, Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Function {
    // These are parts of an expression.
    Part(Unary), Extreme(Binary), SizeOf,
    // These become tokens before the line is parsed.
    Defined, DefinedMacro, Referenced, Constant, IsMnemonic, Blank, Match, ExactMatch, TokenCount,
    Left, Middle, Right, Identifier, Concatenate, Format, Stringify, Length, CharacterAt,
    ParameterCount,
}

impl Directive {
    pub fn may_precede_a_name(self) -> bool {
        match self {
            Self::Flow(flow) => !matches!(flow, Flow::End | Flow::EndRepeat | Flow::Repeat),
            Self::Placement(placement) => matches!(placement, Placement::Origin | Placement::Start),
            _ => true,
        }
    }
}

impl Function {
    pub fn makes_tokens(self) -> bool {
        !matches!(self, Self::Part(_) | Self::Extreme(_) | Self::SizeOf | Self::ParameterCount)
    }
}

/// Each row has the spellings, the directive, and how it is used. A row that starts with `!` is
/// ACME's. The editor shows the first spelling of a row that has a usage.
#[rustfmt::skip]
const DIRECTIVES: &[(&str, Directive, &str)] = {
    use Directive::{Data as D, Flow as F, Placement as P, Scope as N, Setting as S};
    &[
    (".byte .byt .db .text .ascii .char byte db !byte !by !8 !08 !text !tx !raw", D(Data::Bytes),
        ".byte 13, 'A', \"TEXT\" stores bytes and strings"),
    (".word .addr .dw .sint word dw !word !wo !16 !le16", D(Data::Words),
        ".word $1234, label stores words, low byte first"),
    (".dbyt !be16", D(Data::BigEndianWords), ".dbyt $1234 stores words, high byte first"),
    (".faraddr .long !24 !le24", D(Data::Triples), ""),
    (".dword .dint long !32 !le32", D(Data::Doubles), ".dword 100000 stores four bytes, lowest first"),
    (".lobytes", D(Data::LowBytes), ".lobytes one, two stores the low byte of each value"),
    (".hibytes", D(Data::HighBytes), ".hibytes one, two stores the high byte of each value"),
    (".bankbytes", D(Data::BankBytes), ""),
    (".rta", D(Data::ReturnAddresses), ""),
    (".asciiz .null", D(Data::ZeroTerminated), ".asciiz \"TEXT\" stores a string and then a zero"),
    (".shift", D(Data::HighBitTerminated), ""),
    (".ptext", D(Data::Counted), ""),
    (".hex hex !hex !h", D(Data::Hex), ""),
    (".dc dc", D(Data::Sized), ""),
    (".res", D(Data::Reserve), ".res 40 reserves bytes; .res 40, $A0 fills them"),
    (".ds ds", D(Data::ReserveSized), ""),
    (".fill !skip", D(Data::Skip), ""),
    ("!fill !fi", D(Data::AcmeFill), ""),
    (".align align", D(Data::Align), ".align 256 skips to the next multiple of 256"),
    ("!align", D(Data::AcmeAlign), ""),
    (".tag", D(Data::Tag), ".tag Point reserves the space of a .struct"),
    (".incbin .binary incbin", D(Data::Binary), ".incbin \"FILE\", start, size stores a file's bytes"),
    ("!binary !bin", D(Data::AcmeBinary), ""),
    (".charmap", D(Data::CharacterMap), ".charmap 'A', $C1 changes the byte that a character gives"),
    (".enc", D(Data::Encoding), ""),
    ("!convtab !ct", D(Data::AcmeEncoding), ""),
    (".cdef", D(Data::CharacterRange), ""),
    (".edef", D(Data::Escape), ""),
    (".eor !xor", D(Data::Invert), ""),
    ("!initmem", D(Data::GapByte), ""),

    (".if .ifne if", F(Flow::If(Test::NotZero)), ".if VALUE assembles what follows if it is not 0"),
    (".ifeq", F(Flow::If(Test::Zero)), ""),
    (".ifmi", F(Flow::If(Test::Negative)), ""),
    (".ifpl", F(Flow::If(Test::NotNegative)), ""),
    (".ifdef", F(Flow::If(Test::Defined)), ".ifdef NAME assembles what follows if NAME is defined"),
    (".ifndef", F(Flow::If(Test::NotDefined)), ".ifndef NAME assembles what follows unless NAME is defined"),
    (".ifblank", F(Flow::If(Test::Blank)), ".ifblank p tests whether a macro's argument was left out"),
    (".ifnblank", F(Flow::If(Test::NotBlank)), ".ifnblank p tests whether a macro's argument was given"),
    (".ifconst ifconst", F(Flow::If(Test::Constant)), ""),
    (".ifnconst ifnconst", F(Flow::If(Test::NotConstant)), ""),
    (".ifref", F(Flow::If(Test::Referenced)), ".ifref NAME tests whether a line above uses NAME"),
    (".ifnref", F(Flow::If(Test::NotReferenced)), ""),
    (".ifp02", F(Flow::If(Test::Nmos)), ""),
    (".ifpc02 .ifpsc02", F(Flow::If(Test::Cmos)), ""),
    (".elseif .elsif", F(Flow::ElseIf), ".elseif VALUE is tested if the branches above were not taken"),
    (".else else", F(Flow::Else), ".else starts the other branch of an .if"),
    (".endif .fi .eif endif eif", F(Flow::EndIf), ".endif ends an .if"),
    ("!if", F(Flow::AcmeIf(Test::NotZero)), ""),
    ("!ifdef", F(Flow::AcmeIf(Test::Defined)), ""),
    ("!ifndef", F(Flow::AcmeIf(Test::NotDefined)), ""),
    (".macro .mac mac macro", F(Flow::Macro), ".macro name p, q defines a macro, up to .endmacro"),
    ("!macro", F(Flow::AcmeMacro), ""),
    (".endmacro .endmac .endm endm", F(Flow::EndMacro), ".endmacro ends a .macro"),
    (".exitmacro .exitmac .mexit mexit", F(Flow::ExitMacro), ".exitmacro leaves the macro at once"),
    (".local", F(Flow::Local), ".local name makes a label new in each call of the macro"),
    (".delmacro .delmac", F(Flow::DeleteMacro), ""),
    (".define", F(Flow::Define), ".define NAME text replaces NAME with the text from here on"),
    (".undefine .undef", F(Flow::Undefine), ""),
    (".macpack", F(Flow::MacroPackage), ".macpack longbranch adds jeq and its kin; generic adds add, sub and bge"),
    (".repeat .rept repeat", F(Flow::Repeat), ".repeat 8, i repeats up to .endrepeat, with i from 0 to 7"),
    (".for", F(Flow::For), ""),
    (".while", F(Flow::While), ""),
    ("!while", F(Flow::AcmeWhile), ""),
    ("!do", F(Flow::AcmeDo), ""),
    ("!for", F(Flow::AcmeFor), ""),
    (".endrepeat .endrep .endrept .endfor .endwhile .next .repend repend", F(Flow::EndRepeat),
        ".endrepeat ends a .repeat"),
    (".comment", F(Flow::Comment), ""),
    (".endc .endcomment", F(Flow::EndComment), ""),
    (".include include !source !src", F(Flow::Include), ".include \"FILE\" assembles another file here"),
    (".incdir incdir", F(Flow::IncludeFolder), ""),
    (".end end !eof !endoffile", F(Flow::End), ".end ignores the rest of the source"),

    (".org org", P(Placement::Origin), ".org $0300 puts what follows at this address"),
    (".segment", P(Placement::Segment), ".segment \"NAME\" goes on in a segment of that name"),
    (".seg seg", P(Placement::DasmSegment), ""),
    (".code", P(Placement::Code), ".code goes on in the segment for instructions, from $0300"),
    (".rodata", P(Placement::ReadOnlyData), ".rodata goes on in the segment for constant data"),
    (".data", P(Placement::Data), ".data goes on in the segment for variables with a first value"),
    (".bss", P(Placement::Bss), ".bss goes on in the segment for variables, which is not loaded"),
    (".zeropage", P(Placement::ZeroPage), ".zeropage goes on in zero page, from $30"),
    (".pushseg", P(Placement::PushSegment), ""),
    (".popseg .endv .endvirtual .send .endsection", P(Placement::PopSegment), ""),
    (".virtual", P(Placement::Virtual), ""),
    (".section", P(Placement::Section), ""),
    (".dsection", P(Placement::PlaceSection), ""),
    (".reloc", P(Placement::Relocatable), ""),
    (".logical .rorg rorg !pseudopc", P(Placement::RunAt), ""),
    (".here .endlogical .rend rend", P(Placement::EndRunAt), ""),
    (".start", P(Placement::Start), ".start label says where the program starts"),

    (".proc", N(Scope::Procedure), ".proc name is a label whose own labels are local, up to .endproc"),
    (".endproc .pend", N(Scope::EndProcedure), ".endproc ends a .proc"),
    (".scope .block .namespace", N(Scope::Plain), ".scope name makes the names up to .endscope local"),
    (".endscope .bend .endblock .endn .endnamespace", N(Scope::EndPlain), ".endscope ends a .scope"),
    (".enum", N(Scope::Enumeration), ".enum numbers the names up to .endenum, from 0"),
    (".endenum", N(Scope::EndEnumeration), ".endenum ends an .enum"),
    (".struct", N(Scope::Structure), ".struct Point gives the members up to .endstruct their offsets"),
    (".union", N(Scope::Union), ""),
    (".endstruct .endunion", N(Scope::EndStructure), ".endstruct ends a .struct"),
    (".subroutine subroutine", N(Scope::Subroutine), ""),
    ("!zone !zn", N(Scope::Zone), ""),
    (".export .exportzp .global", N(Scope::Export), ""),
    (".globalzp", N(Scope::GlobalZeroPage), ""),
    (".import", N(Scope::Import), ""),
    (".importzp", N(Scope::ImportZeroPage), ""),
    (".weak", N(Scope::Weak), ""),
    (".endweak", N(Scope::EndWeak), ""),
    ("!set", N(Scope::AcmeSet), ""),
    ("!addr !address", N(Scope::AcmeAddress), ""),
    (".equ equ", Directive::Constant, ""),
    (".set .var set", Directive::Variable, "name .set VALUE defines a name that may be set again"),

    (".setcpu .cpu !cpu", S(Setting::Processor),
        ".setcpu \"65C02\" chooses the instructions: 6502, 6502X or 65C02"),
    (".processor processor", S(Setting::DasmProcessor), ""),
    (".case", S(Setting::Case), ""),
    (".p02", S(Setting::Nmos), ""),
    (".pc02 .psc02", S(Setting::Cmos), ""),
    (".feature", S(Setting::Feature), ""),
    (".linecont", S(Setting::LineContinuation), ""),
    (".assert", S(Setting::Assert), ".assert TEST, error, \"MESSAGE\" fails unless the test holds"),
    (".error .fatal err !error !serious", S(Setting::Error), ".error \"MESSAGE\" fails the assembly"),
    (".warning .warn !warn", S(Setting::Warning), ".warning \"MESSAGE\" gives a warning"),
    (".out .echo echo", S(Setting::Note), ".out \"MESSAGE\" prints a message"),
    (".cerror", S(Setting::ErrorIf), ""),
    (".cwarn", S(Setting::WarningIf), ""),
    (".debuginfo .list .listbytes .pagelength .pagelen .smart .autoimport .fopt .fileopt .dbg \
        .a8 .i8 .as .xs .proff .pron .hidemac .showmac .title .page .endp .endpage list !to !sl !symbollist",
        S(Setting::Ignored), ""),
    ]
};

#[rustfmt::skip]
const FUNCTIONS: &[(&str, Function)] = &[
    (".lobyte", Function::Part(Unary::LowByte)), (".hibyte", Function::Part(Unary::HighByte)),
    (".bankbyte", Function::Part(Unary::BankByte)), (".loword", Function::Part(Unary::LowWord)),
    (".hiword", Function::Part(Unary::HighWord)), (".min", Function::Extreme(Binary::Minimum)),
    (".max", Function::Extreme(Binary::Maximum)), (".sizeof size", Function::SizeOf),
    (".defined .def", Function::Defined), (".definedmacro", Function::DefinedMacro),
    (".referenced .ref", Function::Referenced), (".const", Function::Constant),
    (".ismnemonic .ismnem", Function::IsMnemonic), (".blank", Function::Blank),
    (".match", Function::Match), (".xmatch", Function::ExactMatch), (".tcount", Function::TokenCount),
    (".left", Function::Left), (".mid", Function::Middle), (".right", Function::Right),
    (".ident", Function::Identifier), (".concat", Function::Concatenate),
    (".sprintf", Function::Format), (".string", Function::Stringify), (".strlen len", Function::Length),
    (".strat", Function::CharacterAt), (".paramcount", Function::ParameterCount),
];

const UNARY_WORDS: &[(&str, Unary)] = &[(".not", Unary::Not), (".bitnot", Unary::Complement)];

/// The words without a dot are ACME's.
#[rustfmt::skip]
const BINARY_WORDS: &[(&str, Binary)] = &[
    (".mod mod", Binary::Remainder), ("div", Binary::Divide), (".bitand and", Binary::BitAnd),
    (".bitor or", Binary::BitOr), (".bitxor xor eor", Binary::BitXor), (".shl asl lsl", Binary::ShiftLeft),
    (".shr asr", Binary::ShiftRight), (".and", Binary::And), (".or", Binary::Or), (".xor", Binary::Xor),
];

static ROLES: LazyLock<HashMap<&str, Roles>> = LazyLock::new(|| {
    let mut table = HashMap::<&str, Roles>::default();
    let mut give = |spellings: &'static str, set: &dyn Fn(&mut Roles, bool)| {
        for spelling in spellings.split_whitespace() {
            let word = spelling.trim_start_matches('!');
            set(table.entry(word).or_default(), word != spelling);
        }
    };
    for mnemonic in Mnemonic::all() {
        give(mnemonic.name(), &|roles, _| roles.mnemonic = Some(mnemonic));
    }
    for &(spellings, directive, _) in DIRECTIVES {
        give(spellings, &|roles, is_acme| match is_acme {
            true => roles.acme_directive = Some(directive),
            false => roles.directive = Some(directive),
        });
    }
    for &(spellings, function) in FUNCTIONS {
        give(spellings, &|roles, _| roles.function = Some(function));
    }
    for &(spellings, operator) in UNARY_WORDS {
        give(spellings, &|roles, _| roles.unary = Some(operator));
    }
    for &(spellings, operator) in BINARY_WORDS {
        give(spellings, &|roles, _| roles.binary = Some(operator));
    }
    table
});

/// `word` is in lower case.
pub(super) fn roles(word: &str) -> Roles {
    ROLES.get(word).copied().unwrap_or_default()
}

/// Whether `word` is an instruction of any processor, under any of its names.
pub(crate) fn is_mnemonic(word: &str) -> bool {
    roles(&word.to_ascii_lowercase()).mnemonic.is_some()
}

pub(super) fn directive_spellings() -> impl Iterator<Item = &'static str> {
    DIRECTIVES.iter().flat_map(|(spellings, ..)| spellings.split_whitespace())
}

/// Returns the directives that the editor offers, each with how it is used.
pub(crate) fn common_directives() -> impl Iterator<Item = (&'static str, &'static str)> {
    let described = DIRECTIVES.iter().filter(|(.., usage)| !usage.is_empty());
    described.filter_map(|(spellings, _, usage)| Some((spellings.split(' ').next()?, *usage)))
}

pub(super) fn usage(directive: Directive) -> Option<&'static str> {
    let row = DIRECTIVES.iter().find(|(_, known, usage)| *known == directive && !usage.is_empty());
    row.map(|&(.., usage)| usage)
}
