//! A recipe as serde data: a map with the keys and values of a job file.

use super::field::{Kind, Value, text_of};
use super::input::Input;
use super::recipe::{Recipe, Setting};
use super::values::Command;
use serde::de::Error as _;
use serde::ser::{Error as _, SerializeMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;
use std::collections::BTreeMap;

impl Serialize for Recipe {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("command", self.command.name())?;
        map.serialize_entry("input", &self.input)?;
        for setting in Setting::all() {
            match (setting.kind, &(setting.spell)(self)[..]) {
                (_, []) => {}
                (Kind::Paths, paths) => map.serialize_entry(&setting.key(), paths)?,
                (_, [value, ..]) => map.serialize_entry(&setting.key(), value)?,
            }
        }
        map.end()
    }
}

impl<'de> Deserialize<'de> for Recipe {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut entries = BTreeMap::<String, Json>::deserialize(deserializer)?;
        let command = entries.remove("command").ok_or(D::Error::missing_field("command"))?;
        let command = Command::parse(&text_of(&command)).map_err(D::Error::custom)?;
        let mut recipe = Self { command, ..Self::default() };
        for input in entries.remove("input").map(one_or_more).unwrap_or_default() {
            recipe.input.push(Input::deserialize(input).map_err(D::Error::custom)?);
        }
        for (key, value) in entries.into_iter().filter(|(_, value)| !value.is_null()) {
            let repeats = Setting::named(&key).is_some_and(|setting| setting.kind == Kind::Paths);
            for value in if repeats { one_or_more(value) } else { vec![value] } {
                recipe.set(&key, text_of(&value)).map_err(D::Error::custom)?;
            }
        }
        Ok(recipe)
    }
}

fn one_or_more(value: Json) -> Vec<Json> {
    if let Json::Array(items) = value { items } else { vec![value] }
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.path().ok_or(S::Error::custom("the input is not a file"))?.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Input {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer).map(Self::File)
    }
}
