//! Assembles the firmware in `roms/` and writes `firmware.rs`: each image, with the addresses
//! that the rest of the program takes from its symbols.

use std::error::Error;
use std::fmt::Write as _;
use std::path::PathBuf;
use std::{env, fs, io};

use customasm::{asm, diagn, util};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// What `roms/krusader/exports.asm` offers, and the origin.
const KRUSADER_EXPORTS: &[&str] = &[
    "ORIGIN",
    "SHELL",
    "BLOCK_MOVE",
    "REENTRY",
    "CODE_PAGE_BYTE",
    "SOURCE_PAGE_BYTE",
    "TABLE_PAGE_BYTE",
    "BRK_BYTES_BYTE",
    "ASSEMBLE_LINE",
    "RUN_JUMP",
    "RUN_RETURN",
    "LINE_POINTER",
    "CODE_POINTER",
    "FORWARD_COUNT",
];

/// What `roms/basic/exports.asm` offers, and the entries.
const BASIC_EXPORTS: &[&str] = &[
    "ORIGIN",
    "KEY_ENTRY",
    "COLD_ENTRY",
    "WARM_ENTRY",
    "PRINT_ENTRY",
    "RUN_ENTRY",
    "CALL_JUMP",
    "PROMPT_RETURN",
    "PRINT_FIRST",
    "PRINT_LAST",
    "CALL_INDEX",
    "FIRST_CALL",
    "RUN_COMMAND",
    "PROMPT",
    "LINE_START",
    "STATEMENT_START",
    "LINE_POINTER",
    "CALL_LINES_LOW",
    "CALL_LINES_HIGH",
    "MAX_DEPTH",
    "LOWEST_LOMEM",
];

/// One image to build, and the Rust module that describes it.
struct Target {
    module: &'static str,
    /// The files that are assembled as one, in order.
    roots: &'static [&'static str],
    exports: &'static [&'static str],
}

const NMOS_EDITION: &str = "roms/krusader/edition_6502.asm";
const CMOS_EDITION: &str = "roms/krusader/edition_65c02.asm";
const ROM_LAYOUT: &str = "roms/krusader/rom.asm";
const RAM_LAYOUT: &str = "roms/krusader/ram.asm";

const TARGETS: &[Target] = &[
    Target { module: "basic", roots: &["roms/basic/basic.asm"], exports: BASIC_EXPORTS },
    Target {
        module: "monitor",
        roots: &["roms/monitor/monitor.asm"],
        exports: &["ORIGIN", "RUN_JUMP"],
    },
    Target { module: "cassette", roots: &["roms/cassette/cassette.asm"], exports: &[] },
    Target { module: "rom", roots: &[NMOS_EDITION, ROM_LAYOUT], exports: KRUSADER_EXPORTS },
    Target { module: "ram", roots: &[NMOS_EDITION, RAM_LAYOUT], exports: KRUSADER_EXPORTS },
    Target { module: "rom_65c02", roots: &[CMOS_EDITION, ROM_LAYOUT], exports: KRUSADER_EXPORTS },
    Target { module: "ram_65c02", roots: &[CMOS_EDITION, RAM_LAYOUT], exports: KRUSADER_EXPORTS },
    Target { module: "loader", roots: &["roms/loader/loader.asm"], exports: &["ORIGIN"] },
    Target { module: "set_stack", roots: &["roms/loader/set_stack.asm"], exports: &["ORIGIN"] },
];

struct Symbol {
    name: String,
    value: u16,
    is_label: bool,
}

struct Assembly {
    image: Vec<u8>,
    /// The top-level symbols that fit a word, in order of definition.
    symbols: Vec<Symbol>,
}

fn main() -> Result<()> {
    println!("cargo::rerun-if-changed=roms");
    let mut rust = String::new();
    for target in TARGETS {
        write_module(&mut rust, target, &assemble(target.roots)?)?;
    }
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("firmware.rs"), rust)?;
    Ok(())
}

fn assemble(roots: &[&str]) -> Result<Assembly> {
    let mut report = diagn::Report::new();
    let mut files = util::FileServerReal::new();
    let result = asm::assemble(&mut report, &asm::AssemblyOptions::new(), &mut files, roots);

    // A failed `#assert` still yields an image, and shows only in the report.
    let (Some(output), Some(decls), Some(defs), false) =
        (result.output, result.decls, result.defs, report.has_errors())
    else {
        report.print_all(&mut io::stderr(), &files, false);
        return Err(format!("{} does not assemble", roots.join(" with ")).into());
    };

    let mut symbols = Vec::new();
    decls.symbols.format(&decls, &defs, &mut |_, declaration, name, value| {
        if let (0, Some(value)) = (declaration.depth, value.maybe_into::<u16>()) {
            let is_label = matches!(declaration.kind, util::SymbolKind::Label);
            symbols.push(Symbol { name: name.to_owned(), value, is_label });
        }
    });
    Ok(Assembly { image: output.format_binary(&mut report), symbols })
}

fn write_module(rust: &mut String, target: &Target, assembly: &Assembly) -> Result<()> {
    let files = target.roots.join(" with ");
    let value_of = |name: &str| {
        let symbol = assembly.symbols.iter().find(|symbol| symbol.name == name);
        symbol.map(|symbol| symbol.value).ok_or(format!("{files} does not define {name}"))
    };
    let origin = value_of("ORIGIN")?;

    if let Ok(free) = value_of("BYTES_FREE") {
        println!("{files}: {free} bytes free");
    }

    writeln!(rust, "/// Assembled from `{files}`.")?;
    writeln!(rust, "pub mod {} {{", target.module)?;
    writeln!(rust, "    pub const IMAGE: &[u8] = &{:?};", assembly.image)?;
    for name in target.exports {
        writeln!(rust, "    pub const {name}: u16 = {:#06X};", value_of(name)?)?;
    }
    // What runs only on a real board is never debugged here.
    writeln!(rust, "    #[allow(dead_code)]")?;
    writeln!(rust, "    pub const LABELS: &[(&str, u16)] = &[")?;
    let mut labels: Vec<_> =
        assembly.symbols.iter().filter(|s| s.is_label && s.value >= origin).collect();
    labels.sort_by_key(|label| label.value);
    for label in labels {
        writeln!(rust, "        ({:?}, {:#06X}),", label.name, label.value)?;
    }
    writeln!(rust, "    ];\n}}")?;
    Ok(())
}
