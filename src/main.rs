//! The `k1` command.

fn main() -> std::process::ExitCode {
    k1::main()
}
