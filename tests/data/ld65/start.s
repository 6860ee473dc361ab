        .export __STARTUP__ : absolute = 1
        .import _main
        .segment "STARTUP"
        jmp _main
