//! The commands that run a recipe, with a flag for each of its options.

use crate::error::Result;
use crate::pipeline::{Command, Kind, Mention, Recipe, Setting, Wording};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, ValueHint, value_parser};
use std::ffi::OsString;
use std::path::PathBuf;

/// Messages name flags: --mesh-tolerance, --corners 120.
pub(super) const WORDING: Wording = Wording::new(|mention| {
    Some(match mention {
        Mention::Option(setting, None) => format!("--{}", setting.key()),
        Mention::Option(setting, Some(value)) => format!("--{} {value}", setting.key()),
        Mention::Command(command) => format!("`loftsman {}`", command.name()),
    })
});

/// What a command does, what it reads, and examples.
fn help(command: Command) -> [&'static str; 3] {
    match command {
        Command::Curve => [
            "Fit a curve to a list of points; sweep it into a surface or a solid",
            "The points",
            "loftsman curve airfoil.dat --scale 150 -o rib.igs -o rib.svg
  loftsman curve scan.csv --method interprox --within 0.05 -o clean.step
  loftsman curve profile.txt --revolve y --thicken 2 -o vase.stl",
        ],
        Command::Surface => [
            "Fit a surface to a grid of points or a matrix of heights",
            "The grid",
            "loftsman surface heights.csv --spacing 10 -o land.igs -o land.html
  loftsman surface dem.asc --recenter --scale 0.1 --base -10 -o tile.stl",
        ],
        Command::Loft => [
            "Fit a surface through sections, whose point counts may differ",
            "Files of sections, in order",
            "loftsman loft blade.curve --cap -o blade.step
  loftsman loft root.dat tip.dat --scale 100 --stack 400 --cap -o wing.3mf",
        ],
        Command::Convert => [
            "Open JSON models, and write them together in other formats",
            "The JSON models",
            "loftsman convert wing.json -o wing.step
  loftsman convert wing.json --mesh-tolerance 0.01 -o wing.stl
  loftsman convert wing.json tail.json -o both.step",
        ],
        Command::Compare => [
            "Fit one input by every scheme that applies, and print a table",
            "The points or the grid",
            "loftsman compare table.txt --params x -o schemes.svg
  loftsman compare heights.csv --within 0.5 -o schemes.html",
        ],
    }
}

fn settings(command: Command) -> impl Iterator<Item = &'static Setting> {
    Setting::all().iter().filter(move |setting| setting.commands.contains(&command))
}

pub(super) fn subcommand(command: Command) -> clap::Command {
    let [about, input, examples] = help(command);
    let input = Arg::new("input")
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help(format!("{input}, or - for standard input"));
    let input = match command.takes_several() {
        true => input.value_name("FILES").num_args(1..).action(ArgAction::Append),
        false => input.value_name("FILE"),
    };
    clap::Command::new(command.name())
        .about(about)
        .after_help(format!("Examples:\n  {examples}"))
        .arg(input)
        .args(settings(command).map(flag))
}

fn flag(setting: &'static Setting) -> Arg {
    let flag = Arg::new(setting.name)
        .long(setting.key())
        .help(WORDING.apply(setting.help))
        .help_heading(setting.heading);
    let flag = match setting.name {
        "output" => flag.short('o'),
        "control_net" => flag.alias("control-polygon"),
        _ => flag,
    };
    let valued = |flag: Arg| flag.value_name(setting.form).value_parser(value_parser!(OsString));
    match setting.kind {
        Kind::Switch => flag.action(ArgAction::SetTrue),
        Kind::Path => valued(flag).value_hint(ValueHint::AnyPath),
        Kind::Paths => valued(flag).value_hint(ValueHint::AnyPath).action(ArgAction::Append),
        Kind::Text if setting.words.is_empty() => valued(flag).allow_hyphen_values(true),
        Kind::Text => {
            let words = setting.words.iter().map(|word| {
                let value = PossibleValue::new(word.spellings[0]).aliases(&word.spellings[1..]);
                if word.help.is_empty() { value } else { value.help(word.help) }
            });
            let parser = PossibleValuesParser::new(words).map(OsString::from);
            valued(flag).value_parser(parser).hide_possible_values(setting.form.contains('|'))
        }
    }
}

/// The recipe that the arguments of a [`subcommand`] spell.
pub(super) fn recipe(command: Command, arguments: &ArgMatches) -> Result<Recipe> {
    let mut recipe =
        Recipe::new(command, arguments.get_many::<PathBuf>("input").into_iter().flatten());
    for setting in settings(command) {
        for value in arguments.get_raw(setting.name).into_iter().flatten() {
            recipe.set(setting.name, value)?;
        }
    }
    Ok(recipe)
}
