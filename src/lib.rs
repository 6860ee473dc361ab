//! k1: a Replica 1 workstation for the terminal.
