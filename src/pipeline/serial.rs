//! A recipe as serde data: a map with the keys and values of a job file.

use super::field::{Kind, Value, text_of};
use super::input::Input;
use super::recipe::{Recipe, Setting};
use super::values::Command;
use crate::data::{Grid, Points};
use crate::model::Model;
use serde::de::Error as _;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Value as Json;
use std::borrow::Cow;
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

/// An input as data: a file is its path, and anything else a map with one key that says its kind.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Stored<'a> {
    Bytes {
        name: Cow<'a, str>,
        bytes: Cow<'a, [u8]>,
    },
    Points(Cow<'a, Points>),
    Grid(Cow<'a, Grid>),
    /// A cell without data has no number, since JSON has no NaN.
    Heights {
        columns: usize,
        values: Vec<Option<f64>>,
    },
    Model(Cow<'a, Model>),
}

impl Serialize for Input {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = match self {
            Self::File(path) => return path.serialize(serializer),
            Self::Bytes { name, bytes } => {
                Stored::Bytes { name: name.into(), bytes: Cow::Borrowed(bytes) }
            }
            Self::Points(points) => Stored::Points(Cow::Borrowed(points)),
            Self::Grid(grid) => Stored::Grid(Cow::Borrowed(grid)),
            Self::Heights { columns, values } => {
                let values = values.iter().map(|&value| (!value.is_nan()).then_some(value));
                Stored::Heights { columns: *columns, values: values.collect() }
            }
            Self::Model(model) => Stored::Model(Cow::Borrowed(model)),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Input {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = match Json::deserialize(deserializer)? {
            Json::String(path) => return Ok(path.into()),
            other => Stored::deserialize(other).map_err(D::Error::custom)?,
        };
        Ok(match stored {
            Stored::Bytes { name, bytes } => Self::Bytes { name: name.into(), bytes: bytes.into() },
            Stored::Points(points) => points.into_owned().into(),
            Stored::Grid(grid) => grid.into_owned().into(),
            Stored::Heights { columns, values } => {
                let values = values.into_iter().map(|value| value.unwrap_or(f64::NAN));
                Self::Heights { columns, values: values.collect() }
            }
            Stored::Model(model) => model.into_owned().into(),
        })
    }
}
