//! Job files: TOML whose keys are the options of a recipe.

use crate::error::{Error, Result};
use crate::pipeline::{Command, Input, Kind, Mention, Recipe, Setting, Wording};
use crate::read::{self, Source};
use std::path::Path;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

const VERSION: &str = "1";

/// Messages name keys, and write their values as TOML.
pub(super) const WORDING: Wording = Wording::new(|mention| {
    Some(match mention {
        Mention::Option(setting, None) => format!("`{}`", setting.key()),
        Mention::Option(setting, Some(value)) => {
            format!("`{} = {}`", setting.key(), Mention::literal(value))
        }
        Mention::Command(command) => format!("`command = \"{}\"`", command.name()),
    })
});

/// A job of a file.
pub(super) struct Job {
    pub recipe: Recipe,
    /// The file and the line at which it starts.
    pub place: String,
    /// Whether it reads what a job before it writes.
    pub follows: bool,
}

type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

/// Reads and checks every job of a file, before any runs.
pub(super) fn read_jobs(path: &Path) -> Result<Vec<Job>> {
    let (name, bytes) = Source::path(path).load()?;
    let text = read::decode(&name, bytes)?;
    let file = JobFile { name: &name, text: &text, folder: path.parent().unwrap_or(Path::new("")) };
    let table = DeTable::parse(&text).map_err(|error| {
        Error::usage("job", format!("{}; mend the TOML there", error.message().trim_end()))
            .at(file.place(error.span().map_or(0, |span| span.start)))
    })?;
    let (own, shared): (Vec<Entry>, Vec<Entry>) = table
        .get_ref()
        .iter()
        .partition(|(key, _)| ["version", "job"].contains(&key.get_ref().as_ref()));
    match find(&own, "version").map(|(key, value)| (key, scalar(value.get_ref()))) {
        Some((_, Some(version))) if version == VERSION => {}
        Some((key, _)) => return Err(file.fault(key, format!("this release reads job files of version = {VERSION}; a newer one needs a newer loftsman"))),
        None => return Err(Error::usage("version", format!("the file does not say its version; begin it with version = {VERSION}")).at(&name)),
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

    fn fault(&self, key: &Spanned<DeString>, message: impl std::fmt::Display) -> Error {
        Error::usage(key.get_ref(), message).at(self.place(key.span().start))
    }

    fn job(&self, entries: &[Entry], start: usize, earlier: &[Job]) -> Result<Job> {
        entries.iter().try_for_each(|(key, _)| self.check_key(key))?;
        let place = self.place(start);
        let missing = |key, message| Error::usage(key, message).at(&place);
        let command = find(entries, "command")
            .and_then(|(_, value)| Command::named(value.get_ref().as_str()?))
            .ok_or_else(|| missing("command", "the job needs command = \"curve\", \"surface\", \"loft\", \"convert\" or \"compare\""))?;
        find(entries, "input").ok_or_else(|| missing("input", "the job needs input = \"FILE\""))?;

        let mut recipe = Recipe { command, ..Recipe::default() };
        for (key, value) in entries.iter().filter(|(key, _)| key.get_ref() != "command") {
            self.set(&mut recipe, key.get_ref(), value.get_ref())
                .map_err(|error| error.at(self.place(key.span().start)))?;
        }
        recipe.check().map_err(|error| {
            let entry = match &error {
                Error::Usage { option, .. } => find(entries, &option.replace('_', "-")),
                _ => None,
            };
            error.at(self.place(entry.map_or(start, |(key, _)| key.span().start)))
        })?;
        let follows = earlier.iter().any(|job| recipe.reads_from(&job.recipe).is_some());
        Ok(Job { recipe, place, follows })
    }

    /// Refuses an unknown key, and suggests the one most like it.
    fn check_key(&self, key: &Spanned<DeString>) -> Result<()> {
        let known =
            || Setting::all().iter().map(Setting::key).chain(["command".into(), "input".into()]);
        if known().any(|known| known == *key.get_ref()) {
            return Ok(());
        }
        let likeness = |known: &String| strsim::jaro_winkler(known, &key.get_ref().to_lowercase());
        let best = known().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default();
        let shown = key.get_ref().escape_debug();
        Err(self.fault(key, format!("unknown key \"{shown}\"; did you mean `{best}`?")))
    }

    fn set(&self, recipe: &mut Recipe, key: &str, value: &DeValue) -> Result<()> {
        let takes = |what| Error::usage(key, format!("`{key}` takes {what}"));
        let items = || {
            let items: Option<Vec<String>> = match value.as_array() {
                Some(items) => items.iter().map(|item| scalar(item.get_ref())).collect(),
                None => scalar(value).map(|item| vec![item]),
            };
            items.ok_or_else(|| takes("a number, a text or a list of them"))
        };
        let paths = || items().map(|items| items.into_iter().map(|item| self.folder.join(item)));
        let Some(setting) = Setting::named(key) else {
            recipe.input = paths()?.map(Input::File).collect();
            return Ok(());
        };
        setting.check_for(recipe.command)?;
        match setting.kind {
            Kind::Switch => {
                let is_set = value.as_bool().ok_or_else(|| takes("true or false"))?;
                recipe.set(key, is_set.to_string()).map(drop)
            }
            Kind::Text => recipe.set(key, items()?.join(",")).map(drop),
            Kind::Path if paths()?.len() > 1 => Err(takes("one file")),
            Kind::Path | Kind::Paths => {
                paths()?.try_for_each(|path| recipe.set(key, path).map(drop))
            }
        }
    }
}
