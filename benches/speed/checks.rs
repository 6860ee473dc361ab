//! `k1 run --check` against the same run without it. The aim is at most twice as long.

use crate::support::home::Home;
use crate::support::klaus::{self, FUNCTIONAL, START};
use crate::{medians, show, timed, times_as_long};

/// Nearly every instruction reads or writes memory.
const COPYING: &str = "
main:   lda #0
        sta $10
        sta $12
        sta $14
        lda #>$1000
        sta $11
        lda #>$2000
        sta $13
        ldy #0
@fill:  sta ($10),y
        iny
        bne @fill
        ldx #96
@copy:  lda ($10),y
        adc $14
        sta ($12),y
        iny
        bne @copy
        dec $14
        bne @copy
        dex
        bne @copy
        rts
";

/// The idioms that the checks must look at twice.
const IDIOMS: &str = "
main:   ldx #0
        ldy #0
        lda #32
        sta $10
@again: jsr dispatch
        jsr skip_byte
        .byte 0
        dey
        bne @again
        dex
        bne @again
        dec $10
        bne @again
        rts
dispatch: lda #>(target-1)
        pha
        lda #<(target-1)
        pha
        rts
target: lda #1
        .byte $2C
        lda #2
        rts
skip_byte: pla
        clc
        adc #1
        pha
        rts
";

const BASIC: &str =
    "10 FOR I=1 TO 200\n20 FOR J=1 TO 150\n30 A=I*J/7\n40 NEXT J\n50 NEXT I\n60 END\n";

pub fn run() {
    let home = Home::new();
    let (name, _) = FUNCTIONAL;
    home.write(name, std::fs::read(klaus::image_path(name)).expect("the image is there"));
    home.write("copying.s", COPYING);
    home.write("idioms.s", IDIOMS);
    home.write("loops.bas", BASIC);
    let functional = format!("--variant bare {name}@0 --start {START:X}");
    for (what, arguments) in [
        ("Klaus Dormann's functional test", functional.as_str()),
        ("a loop that copies memory", "--run copying.s"),
        ("RTS dispatch, inline data and BIT skips", "--run idioms.s"),
        ("arithmetic in BASIC", "--run loops.bas"),
    ] {
        let process = |flag: &str| {
            timed(|| {
                let ran = home.k1(&format!("run {arguments} {flag}"), "");
                // The functional test wraps the stack on purpose.
                assert!(ran.status == 0 || ran.stderr.contains("--check found"), "{}", ran.stderr);
            })
        };
        let [plain, checked] = medians([&mut || process(""), &mut || process("--check")]);
        show(what, format!("{} as {plain:.0?}", times_as_long(checked, plain)));
    }
}
