//! The command line: arguments in, text and an exit code out. It is not part of the library's API.

mod progress;

use crate::job::{self, Command, Failure};
use crate::write::Files;
use clap::{CommandFactory, Parser, Subcommand};
use progress::Progress;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

/// Turns points into geometry that CAD systems import and printers print
#[derive(Parser)]
#[command(
    name = "loftsman",
    version,
    max_term_width = 110,
    after_help = "Examples:
  loftsman curve airfoil.dat --scale 150 -o rib.igs -o rib.svg
  loftsman surface heights.csv --spacing 10 --base 0 -o land.stl
  loftsman loft blade.curve --cap -o blade.step -o blade.html

`loftsman COMMAND --help` lists the options of a command.
Exit codes: 0 success, 1 bad data or impossible geometry, 2 bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    action: Action,
    /// Print nothing but errors
    #[arg(short, long, global = true, help_heading = "Running")]
    quiet: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Running")]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Action {
    #[command(flatten)]
    Job(Box<Command>),
    /// Run the jobs of a TOML file
    #[command(after_help = "Example of a job file, whose keys are the long flags:
  version = 1

  [[job]]
  command = \"loft\"
  input = \"wing.txt\"
  cap = true
  output = [\"wing.step\", \"wing.stl\"]")]
    Run {
        /// The job file; paths in it are relative to it
        file: PathBuf,
    },
    /// Print a script that completes commands and options in a shell
    #[command(
        after_help = "Example:\n  loftsman completions bash > ~/.local/share/bash-completion/completions/loftsman"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    match act(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            tell(&format!("error: {}", failure.message));
            ExitCode::from(if failure.is_usage { 2 } else { 1 })
        }
    }
}

fn act(Arguments { action, quiet, threads }: Arguments) -> Result<(), Failure> {
    if let Some(threads) = threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread();
        pool.build_global().map_err(|error| {
            Failure::usage(format!(
                "cannot start {threads} threads ({error}); give fewer --threads"
            ))
        })?;
    }
    let (mut files, mut outcomes) = (Files::default(), Vec::new());
    let progress = Progress::start(!quiet);
    let stage = |stage| progress.enter(stage);
    match action {
        Action::Job(command) => outcomes.push(job::run(&command, !quiet, &stage, &mut files)?),
        Action::Run { file } => {
            for job in job::read_jobs(&file)? {
                // Files wait until all jobs have succeeded, unless one is needed sooner.
                if job.follows {
                    std::mem::take(&mut files).commit()?;
                }
                outcomes.push(
                    job::run(&job.command, !quiet, &stage, &mut files)
                        .map_err(|failure| failure.within(&job.place))?,
                );
            }
        }
        Action::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "loftsman", &mut script);
            return print(&String::from_utf8_lossy(&script));
        }
    }
    files.commit()?;
    drop(progress);
    if quiet {
        return Ok(());
    }
    outcomes
        .iter()
        .flat_map(|outcome| &outcome.warnings)
        .for_each(|warning| tell(&format!("warning: {warning}")));
    print(&outcomes.into_iter().map(|outcome| outcome.summary).collect::<Vec<_>>().join("\n"))
}

/// Names and titles come from files, and must not steer the terminal.
fn harmless(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && !"\n\t".contains(letter), "\u{fffd}")
}

/// A reader that has gone away has had all that it wanted.
fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    match out.write_all(harmless(text).as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::data(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn tell(line: &str) {
    // If standard error is closed there is no one left to tell.
    let _ = writeln!(io::stderr(), "{}", harmless(line));
}
