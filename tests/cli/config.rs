//! `k1 config`, and how the config file sets up the machine.

use crate::Home;

// Windows keeps the config folder where no variable can move it, and this would replace the file.
#[cfg(unix)]
#[test]
fn init_writes_a_file_that_checks_and_never_replaces_one() {
    let home = Home::new();
    let path = home.k1("config path", "").ok().trim().to_owned();
    home.k1("config init", "").ok();
    assert!(home.k1("config check", "").ok().contains("in order"));
    home.write(&path, "variant = 'ram'");
    home.k1("config init", "").fails(2, &["already there"]);
    assert!(home.k1("run", "").ok().contains("7100R"));
    assert!(home.k1("run --variant rom", "").ok().contains("F000R"), "a flag wins");
}

#[test]
fn check_finds_what_would_stop_k1() {
    let home = Home::new();
    for (config, complaint) in [
        ("\nspeed = 'fast'", "k1.toml:2"),
        ("variant = 'ram'\nkrusader.table_page = 0x70", "clear of KRUSADER"),
        ("krusader.source_page = 0x7D", "below table_page"),
        (
            "variant = 'tiny'\nlayouts.tiny = { ram = '0-FFF', firmware = 'ram' }",
            "needs RAM at 7100",
        ),
        ("macro_keys.missing = 'f12'", "missing: cannot be read"),
    ] {
        home.write("k1.toml", config);
        home.k1("config check --config k1.toml", "").fails(2, &[complaint]);
    }
}

#[test]
fn a_custom_layout_has_ram_where_it_says() {
    let home = Home::new();
    home.write("k1.toml", "[layouts.big]\nram = ['0000-BFFF']\n[krusader]\ntable_page = 0xBC");
    let output = home.k1("run --config k1.toml --variant big", "N\nM .M $9000\n RTS\n\x1BA\n").ok();
    assert!(output.contains("9000-9000"), "{output}");
}
