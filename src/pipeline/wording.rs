//! The library's messages in the terms of a front.
//!
//! A message writes an option in backticks, by the name of its field: `mesh_tolerance`, or with a
//! value `corners = 120`. It writes a command likewise: `loft`.

use super::recipe::Setting;
use super::values::Command;

/// An option or a command that a message names.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Mention<'a> {
    /// An option, and any value for it as the command line spells it.
    Option(&'static Setting, Option<&'a str>),
    /// A command.
    Command(Command),
}

impl<'a> Mention<'a> {
    /// A value as TOML and Python write it: numbers as they are, several in brackets, and words in
    /// quotes. A word in capitals stands for a number.
    pub fn literal(value: &str) -> String {
        let is_number = |part: &str| {
            part.parse::<f64>().is_ok() || part.bytes().all(|letter| letter.is_ascii_uppercase())
        };
        match (value.split(',').all(is_number), value.contains(',')) {
            (true, false) => value.into(),
            (true, true) => format!("[{}]", value.replace(',', ", ")),
            (false, _) => format!("\"{value}\""),
        }
    }

    fn of(text: &'a str) -> Option<Self> {
        let (name, value) =
            text.split_once(" = ").map_or((text, None), |(name, value)| (name, Some(value)));
        let setting = Setting::all().iter().find(|setting| setting.name == name);
        let option = setting.map(|setting| Self::Option(setting, value));
        option.or_else(|| Command::named(text).map(Self::Command))
    }
}

/// How a front writes options and commands. The default leaves messages as they are.
#[derive(Clone, Copy, Debug)]
pub struct Wording(fn(Mention) -> Option<String>);

impl Default for Wording {
    fn default() -> Self {
        Self(|_| None)
    }
}

impl Wording {
    /// The wording that replaces each mention, backticks and all, with what `word` gives for it.
    pub const fn new(word: fn(Mention) -> Option<String>) -> Self {
        Self(word)
    }

    /// The message in this wording. Backticks around anything else, as in a file's name, stay.
    pub fn apply(self, message: &str) -> String {
        let (mut worded, mut rest) = (String::new(), message);
        while let Some((before, after)) = rest.split_once('`') {
            let mention = after
                .split_once('`')
                .and_then(|(inside, after)| Some((self.0(Mention::of(inside)?)?, after)));
            let (words, after) = mention.unwrap_or(("`".into(), after));
            worded.extend([before, &words]);
            rest = after;
        }
        worded + rest
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_options_and_commands_are_reworded() {
        let wording = Wording::new(|mention| match mention {
            Mention::Option(setting, value) => Some(format!("<{} {value:?}>", setting.key())),
            Mention::Command(command) => Some(command.name().to_uppercase()),
        });
        assert_eq!(
            wording.apply("a`b.txt: give `closed_u`, `corners = 120` or `other`, or use `loft`"),
            "a`b.txt: give <closed-u None>, <corners Some(\"120\")> or `other`, or use LOFT"
        );
    }
}
