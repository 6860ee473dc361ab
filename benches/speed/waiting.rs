//! The work that people wait for, as whole processes, and how it grows with ten times as much.

use crate::support::home::{Home, data};
use crate::{medians, show, timed, times_as_long};

/// At $0300: prints an A, and jumps back.
pub const PRINTER: &str = "300: A9 C1 20 EF FF 4C 00 03\n300R\n";

/// `large.asm` as the keys that enter it: 40 KB of source, less what the editor's columns supply.
pub fn large_source_as_keys() -> String {
    let source = std::fs::read_to_string(data("large.asm")).expect("the source is there");
    let keys = |line: &str| {
        let field =
            |from: usize, to: usize| line.get(from..to.min(line.len())).unwrap_or_default().trim();
        let fields = [field(0, 7), field(7, 11), field(11, 25), field(25, 99)].join(" ");
        let keys = line.strip_prefix(';').map_or(fields, |comment| format!("; {}", comment.trim()));
        format!("{}\n", keys.trim_end())
    };
    format!("N\n{}\x1B", source.lines().map(keys).collect::<String>())
}

pub fn run() {
    let home = Home::new();
    home.write("printer.mon", PRINTER);
    let [assembly] =
        medians([&mut || timed(|| drop(home.k1("asm @data/large.asm -o large.hex", "").ok()))]);
    show("k1 asm large.asm", format!("{assembly:.1?}"));

    let with_tenfold = |what: &str, work: &dyn Fn(usize)| {
        let [once, tenfold] = medians([&mut || timed(|| work(1)), &mut || timed(|| work(10))]);
        show(
            what,
            format!("{once:.1?}; ten times as much takes {:.1}x", tenfold.div_duration_f64(once)),
        );
    };
    let keys = large_source_as_keys().repeat(2);
    with_tenfold("k1 run, 40 KB typed at the editor", &|times| {
        home.k1("run", &format!("{}\x1B", &keys[..40_000]).repeat(times)).ok();
    });
    for (display, cycles) in [("replica1", 1_200_000_000), ("instant", 2_700_000)] {
        with_tenfold(&format!("k1 run, 100,000 characters printed, {display} display"), &|times| {
            let line =
                format!("run printer.mon --display {display} --max-cycles {}", cycles * times);
            assert!(home.k1(&line, "").stdout.len() > 90_000 * times);
        });
    }
    let printing = |flags| {
        let line = format!("run printer.mon --max-cycles 1200000000 {flags}");
        timed(|| assert!(home.k1(&line, "").stdout.len() > 90_000))
    };
    let [plain, profiled] =
        medians([&mut || printing(""), &mut || printing("--profile profile.txt")]);
    show("the replica1 display's 100,000, with the profile", times_as_long(profiled, plain));
    for times in [1, 10] {
        home.write(&format!("{times}.k1m"), "Line \"V $123456\"\n".repeat(10_000 * times));
    }
    with_tenfold("k1 run --play, a macro of 100,000 keys", &|times| {
        drop(home.k1(&format!("run --play {times}.k1m"), "").ok())
    });
}
