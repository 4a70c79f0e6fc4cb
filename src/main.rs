//! The `spwsim` command as a program of its own.

fn main() -> std::process::ExitCode {
    spwsim::main(std::env::args_os().collect(), "/proc/self/exe".into(), Vec::new()).into()
}
