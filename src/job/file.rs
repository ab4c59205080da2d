//! Job files: TOML whose keys are the long flags.
//!
//! Each job is turned into the arguments that a user would type, and parsed as they would be.

use super::run::identity;
use super::{Command, Failure};
use crate::read::{self, Source};
use clap::{FromArgMatches, Subcommand};
use std::ffi::OsString;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

const VERSION: &str = "1";

/// A job of a file.
pub(crate) struct Job {
    pub command: Command,
    /// The file and the line at which it starts.
    pub place: String,
    /// Whether it reads what a job before it writes.
    pub follows: bool,
}

type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

/// Reads and checks every job of a file, before any runs.
pub(crate) fn read_jobs(path: &Path) -> Result<Vec<Job>, Failure> {
    let (name, bytes) = Source::path(path).load()?;
    let text = read::decode(&name, bytes)?;
    let file = JobFile { name: &name, text: &text, folder: path.parent().unwrap_or(Path::new("")) };
    let table = DeTable::parse(&text).map_err(|error| {
        Failure::usage(format!("{}; mend the TOML there", error.message().trim_end()))
            .within(file.place(error.span().map_or(0, |span| span.start)))
    })?;
    let (own, shared): (Vec<Entry>, Vec<Entry>) = table
        .get_ref()
        .iter()
        .partition(|(key, _)| ["version", "job"].contains(&key.get_ref().as_ref()));
    match find(&own, "version").map(|(key, value)| (key, scalar(value.get_ref()))) {
        Some((_, Some(version))) if version == VERSION => {}
        Some((key, _)) => return Err(file.fault(key, format!("this release reads job files of version = {VERSION}; a newer one needs a newer loftsman"))),
        None => return Err(Failure::usage(format!("the file does not say its version; begin it with version = {VERSION}")).within(&name)),
    }
    let mut jobs: Vec<Job> = Vec::new();
    let Some((key, list)) = find(&own, "job") else { return Ok(vec![file.job(&shared, 0, &[])?]) };
    let misshapen = || file.fault(key, "start each job with [[job]]");
    for job in list.get_ref().as_array().filter(|list| !list.is_empty()).ok_or_else(misshapen)? {
        let mut entries: Vec<Entry> =
            job.get_ref().as_table().ok_or_else(misshapen)?.iter().collect();
        let inherited: Vec<Entry> = shared
            .iter()
            .copied()
            .filter(|(key, _)| find(&entries, key.get_ref()).is_none())
            .collect();
        entries.extend(inherited);
        jobs.push(file.job(&entries, job.span().start, &jobs)?);
    }
    Ok(jobs)
}

fn find<'a>(entries: &[Entry<'a>], name: &str) -> Option<Entry<'a>> {
    entries.iter().copied().find(|(key, _)| key.get_ref() == name)
}

fn scalar(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => {
            Some(i64::from_str_radix(number.as_str(), number.radix()).ok()?.to_string())
        }
        DeValue::Float(number) => Some(number.as_str().into()),
        _ => None,
    }
}

struct JobFile<'a> {
    name: &'a str,
    text: &'a str,
    folder: &'a Path,
}

impl JobFile<'_> {
    fn place(&self, offset: usize) -> String {
        let line = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
        format!("{}, line {line}", self.name)
    }

    fn fault(&self, key: &Spanned<DeString>, message: impl std::fmt::Display) -> Failure {
        Failure::usage(message).within(self.place(key.span().start))
    }

    fn job(&self, entries: &[Entry], start: usize, earlier: &[Job]) -> Result<Job, Failure> {
        let place = self.place(start);
        let parser =
            Command::augment_subcommands(clap::Command::new("loftsman")).no_binary_name(true);
        let named = find(entries, "command")
            .and_then(|(_, value)| parser.find_subcommand(value.get_ref().as_str()?));
        let all_flags = || {
            parser
                .get_subcommands()
                .flat_map(clap::Command::get_arguments)
                .filter_map(clap::Arg::get_long)
        };
        let known = || all_flags().chain(["command", "input"]);
        if let Some((key, _)) =
            entries.iter().find(|(key, _)| !known().any(|known| known == key.get_ref()))
        {
            let likeness =
                |known: &&str| strsim::jaro_winkler(known, &key.get_ref().to_lowercase());
            let best =
                known().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or("input");
            return Err(self.fault(
                key,
                format!("unknown key `{}`; did you mean `{best}`?", key.get_ref().escape_debug()),
            ));
        }
        let missing = |message: &str| Failure::usage(message).within(&place);
        let command = named.ok_or_else(|| missing("the job needs command = \"curve\", \"surface\", \"loft\", \"convert\" or \"compare\""))?;
        find(entries, "input").ok_or_else(|| missing("the job needs input = \"FILE\""))?;

        let (mut arguments, mut inputs): (Vec<OsString>, Vec<OsString>) =
            (vec![command.get_name().into()], vec!["--".into()]);
        for &(key, value) in entries.iter().filter(|(key, _)| key.get_ref() != "command") {
            let (name, value): (&str, _) = (key.get_ref(), value.get_ref());
            let flag = command.get_arguments().find(|flag| flag.get_long() == Some(name));
            if name != "input" && flag.is_none() {
                return Err(self.fault(
                    key,
                    format!(
                        "`{name}` does not apply to the {} command; leave it out",
                        command.get_name()
                    ),
                ));
            }
            if flag.is_some_and(|flag| !flag.get_action().takes_values()) {
                let is_set = value
                    .as_bool()
                    .ok_or_else(|| self.fault(key, format!("`{name}` takes true or false")))?;
                arguments.extend(is_set.then(|| format!("--{name}").into()));
                continue;
            }
            let items: Option<Vec<String>> = match value.as_array() {
                Some(items) => items.iter().map(|item| scalar(item.get_ref())).collect(),
                None => scalar(value).map(|item| vec![item]),
            };
            let items = items.ok_or_else(|| {
                self.fault(key, format!("`{name}` takes a number, a text or a list of them"))
            })?;
            let paths = items.iter().map(|item| self.folder.join(item).into_os_string());
            match name {
                "input" => inputs.extend(paths),
                "output" | "report" => arguments.extend(
                    paths.map(|path| OsString::from_iter([format!("--{name}=").into(), path])),
                ),
                _ => arguments.push(format!("--{name}={}", items.join(",")).into()),
            }
        }
        arguments.append(&mut inputs);
        let command = parser
            .try_get_matches_from(arguments)
            .and_then(|matches| Command::from_arg_matches(&matches))
            .map_err(|error| {
                let text = error.to_string();
                let message = text
                    .split("\n\n")
                    .next()
                    .unwrap_or_default()
                    .trim_start_matches("error: ")
                    .replace("\n ", "");
                let named = entries
                    .iter()
                    .find(|(key, _)| message.contains(&format!("'--{} ", key.get_ref())));
                Failure::usage(&message)
                    .within(self.place(named.map_or(start, |(key, _)| key.span().start)))
            })?;
        let written = || earlier.iter().flat_map(|job| job.command.output().paths());
        let follows = command
            .inputs()
            .iter()
            .any(|input| written().any(|path| identity(path) == identity(input)));
        Ok(Job { command, place, follows })
    }
}
