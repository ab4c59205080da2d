//! The command line: arguments in, text and an exit code out. It is not part of the library's API.

mod flags;
mod job_file;
mod progress;

use crate::error::{Error, Result};
use crate::pipeline::{Command, Recipe, Runner, Wording};
use crate::write::Files;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use clap_complete::Shell;
use progress::Progress;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

fn parser() -> clap::Command {
    let running = |name| Arg::new(name).long(name).global(true).help_heading("Running");
    let quiet =
        running("quiet").short('q').action(ArgAction::SetTrue).help("Print nothing but errors");
    let threads = running("threads")
        .value_name("N")
        .value_parser(value_parser!(u16).range(1..=1024))
        .help("The number of threads [default: one for each core]");
    let file = Arg::new("FILE").required(true).value_parser(value_parser!(PathBuf));
    let run = clap::Command::new("run")
        .about("Run the jobs of a TOML file")
        .arg(file.help("The job file; paths in it are relative to it"))
        .after_help(
            "Example of a job file, whose keys are the long flags:
  version = 1

  [[job]]
  command = \"loft\"
  input = \"wing.txt\"
  cap = true
  output = [\"wing.step\", \"wing.stl\"]",
        );
    let completions = clap::Command::new("completions")
        .about("Print a script that completes commands and options in a shell")
        .arg(Arg::new("SHELL").required(true).value_parser(value_parser!(Shell)).help("The shell"))
        .after_help("Example:\n  loftsman completions bash > ~/.local/share/bash-completion/completions/loftsman");
    clap::Command::new("loftsman")
        .bin_name("loftsman")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Turns points into geometry that CAD systems import and printers print")
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .args([quiet, threads])
        .subcommands(Command::ALL.iter().copied().map(flags::subcommand))
        .subcommands([run, completions])
        .after_help(
            "Examples:
  loftsman curve airfoil.dat --scale 150 -o rib.igs -o rib.svg
  loftsman surface heights.csv --spacing 10 --base 0 -o land.stl
  loftsman loft blade.curve --cap -o blade.step -o blade.html

`loftsman COMMAND --help` lists the options of a command.
Exit codes: 0 success, 1 bad data or impossible geometry, 2 bad usage.",
        )
}

/// Runs the command line of this process.
pub fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// Runs a command line, whose first word is the program, and gives its exit code.
pub fn run(words: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = match parser().try_get_matches_from(words) {
        Ok(arguments) => arguments,
        Err(error) => {
            // If the stream is closed there is no one left to tell.
            let _ = error.print();
            return if error.use_stderr() { 2 } else { 0 };
        }
    };
    let quiet = arguments.get_flag("quiet");
    let mut session = Session { quiet, wording: flags::WORDING, ..Session::default() };
    let result = session.act(&arguments);
    // A warning often holds the cause of an error that follows it.
    for warning in session.warnings.iter().filter(|_| !quiet) {
        tell(&format!("warning: {warning}"));
    }
    match result.and_then(|()| print(&session.texts.join("\n"))) {
        Ok(()) => 0,
        Err(error) => {
            tell(&format!("error: {}", session.wording.apply(&error.to_string())));
            if error.is_usage() { 2 } else { 1 }
        }
    }
}

/// One run of the command. Nothing is printed, and no file gets its name, until its end.
#[derive(Default)]
struct Session {
    quiet: bool,
    wording: Wording,
    files: Files,
    warnings: Vec<String>,
    /// What goes to standard output.
    texts: Vec<String>,
}

impl Session {
    fn act(&mut self, arguments: &ArgMatches) -> Result<()> {
        if let Some(&threads) = arguments.get_one::<u16>("threads") {
            let pool =
                rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread();
            pool.build_global().map_err(|error| {
                Error::usage(
                    "threads",
                    format!("cannot start {threads} threads ({error}); give fewer --threads"),
                )
            })?;
        }
        let Some((name, arguments)) = arguments.subcommand() else { return Ok(()) };
        let progress = Progress::start(!self.quiet);
        if let Some(command) = Command::named(name) {
            self.run(&flags::recipe(command, arguments)?, &progress)?;
        } else if let Ok(Some(file)) = arguments.try_get_one::<PathBuf>("FILE") {
            self.wording = job_file::WORDING;
            for job in job_file::read_jobs(file)? {
                // Files wait until all jobs have succeeded, unless one is needed sooner.
                if job.follows {
                    self.commit()?;
                }
                self.run(&job.recipe, &progress).map_err(|error| error.at(&job.place))?;
            }
        } else if let Some(&shell) = arguments.get_one::<Shell>("SHELL") {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut parser(), "loftsman", &mut script);
            self.texts.push(String::from_utf8_lossy(&script).into());
        }
        self.commit()
    }

    fn run(&mut self, recipe: &Recipe, progress: &Progress) -> Result<()> {
        let mut runner = Runner::new()
            .worded(self.wording)
            .measuring(!self.quiet)
            .on_progress(|stage| progress.enter(stage));
        let outcome = runner.stage(recipe, false, &mut self.files).inspect_err(|failure| {
            self.warnings.extend(failure.warnings.iter().map(ToString::to_string));
        })?;
        self.warnings.extend(outcome.report.warnings().map(ToString::to_string));
        self.texts.extend((!self.quiet).then(|| outcome.to_string()));
        Ok(())
    }

    fn commit(&mut self) -> Result<()> {
        Ok(std::mem::take(&mut self.files).commit()?)
    }
}

/// Names and titles come from files, and must not steer the terminal.
fn harmless(text: &str) -> String {
    text.replace(|letter: char| letter.is_control() && !"\n\t".contains(letter), "\u{fffd}")
}

/// A reader that has gone away has had all that it wanted.
fn print(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(harmless(text).as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::from(error).at("cannot write to standard output"))
        }
        _ => Ok(()),
    }
}

fn tell(line: &str) {
    // If standard error is closed there is no one left to tell.
    let _ = writeln!(io::stderr(), "{}", harmless(line));
}
