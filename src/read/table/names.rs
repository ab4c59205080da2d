//! What the name of a column says about it.

use std::collections::HashMap;

use crate::data::Column;

const LENGTHS: [(&str, &[&str]); 6] = [
    ("mm", &["mm", "millimetres", "millimeters"]),
    ("cm", &["cm"]),
    ("m", &["m", "metres", "meters", "metre", "meter"]),
    ("in", &["in", "inch", "inches"]),
    ("ft", &["ft", "feet"]),
    ("km", &["km"]),
];
const OTHER_UNITS: [&str; 8] = ["um", "µm", "px", "s", "sec", "deg", "rad", "units"];

/// Words that add nothing to an axis: `X coordinate`, `pos_x`, `x/c`.
const FILLERS: [&str; 13] = [
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "koordinate",
    "pos",
    "position",
    "location",
    "axis",
    "value",
    "values",
    "point",
    "c",
];

/// Other names for x, y and z: a survey's, a map's and ParaView's.
const ALIASES: [[&str; 2]; 9] = [
    ["easting", "northing"],
    ["east", "north"],
    ["e", "n"],
    ["rechtswert", "hochwert"],
    ["longitude", "latitude"],
    ["lon", "lat"],
    ["long", "lat"],
    ["lng", "lat"],
    ["points 0", "points 1"],
];
const HEIGHTS: [&str; 9] =
    ["z", "points 2", "elevation", "elev", "ele", "altitude", "alt", "height", "höhe"];

const COUNTERS: [&str; 20] = [
    "", "index", "idx", "id", "i", "n", "no", "nr", "num", "number", "point", "pt", "node", "row",
    "name", "label", "unnamed", "section", "profile", "fid",
];

/// Words for what is measured along a curve and is not a position.
const MEASURES: [&str; 15] = [
    "width",
    "w",
    "thickness",
    "speed",
    "velocity",
    "error",
    "err",
    "sigma",
    "std",
    "stddev",
    "uncertainty",
    "tolerance",
    "curvature",
    "diameter",
    "intensity",
];

/// The lower-case words of a name, parted at signs and where a capital follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut after_small = false;
    for letter in name.chars() {
        if !letter.is_alphanumeric() || after_small && letter.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
        after_small = letter.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

fn length_unit(word: &str) -> Option<&'static str> {
    LENGTHS.iter().find(|(_, spellings)| spellings.contains(&word)).map(|unit| unit.0)
}

/// Whether a cell holds a unit or a dash and nothing else.
pub fn is_unit(name: &str) -> bool {
    words(name).iter().all(|word| length_unit(word).is_some() || OTHER_UNITS.contains(&&**word))
}

/// The unit of length that ends a name.
pub fn unit_of(name: &str) -> Option<&'static str> {
    length_unit(words(name).iter().skip(1).next_back()?)
}

/// A name in lower case, without its unit and filler words: `X-Coord [mm]` gives `x`.
pub fn stem(name: &str) -> String {
    let bare = name.split(['(', '[', '{', '（']).next().filter(|bare| !bare.trim().is_empty());
    let mut words = words(bare.unwrap_or(name));
    while words.len() > 1 && words.last().is_some_and(|word| is_unit(word)) {
        words.pop();
    }
    if words.iter().any(|word| !FILLERS.contains(&&**word)) {
        words.retain(|word| !FILLERS.contains(&&**word));
    }
    words.join(" ")
}

/// The values for each point that a column of this name gives.
pub fn column_named(name: &str) -> Option<Column> {
    // `dX` is one word, though a capital follows a small letter.
    let stem = stem(name).replace(' ', "");
    Column::ALL.into_iter().find(|column| column.name() == stem)
}

/// Whether a column of this name numbers or labels the rows.
pub fn is_counter_name(name: &str) -> bool {
    let is_counter = |word: &String| COUNTERS.contains(&&**word) || word == "0";
    let words = words(name);
    words.iter().all(is_counter) && words != ["0"]
}

pub fn is_measure_name(name: &str) -> bool {
    words(name).iter().any(|word| MEASURES.contains(&&**word))
}

/// The columns that a header names as coordinates.
#[derive(PartialEq)]
pub enum Axes {
    None,
    /// x, y and perhaps z.
    Named(Vec<usize>),
    /// More than one set, as in `x1,y1,x2,y2`.
    Several,
}

pub fn axes(names: &[String]) -> Axes {
    let stems: Vec<String> = names.iter().map(|name| stem(name)).collect();
    let mut columns: HashMap<&str, Vec<usize>> = HashMap::new();
    for (column, stem) in stems.iter().enumerate() {
        columns.entry(stem).or_default().push(column);
    }
    let has = |stem: &str| columns.contains_key(stem);
    // Names that differ in the axis alone belong together: px, py, pz.
    let families = || {
        let free = stems.iter().zip(names).filter(|(_, name)| column_named(name).is_none());
        free.filter_map(|(x, _)| {
            let with = |axis| [x.replacen('x', axis, 1), replace_last_x(x, axis)];
            let mut choices = with("y").into_iter().zip(with("z"));
            choices.find(|(y, _)| y != x && has(y)).map(|(y, z)| [x.clone(), y, z])
        })
    };
    let alias = [["x", "y"]].iter().chain(&ALIASES).find(|[x, y]| has(x) && has(y));
    let [x, y, z] = match (alias, families().next()) {
        (Some([x, y]), _) => [x, y, &"z"].map(|name| (*name).to_owned()),
        (None, Some(_)) if families().nth(1).is_some() => return Axes::Several,
        (None, Some(family)) => family,
        // Two axes of a section, such as x and z, span its plane.
        (None, None) => {
            let plane: Vec<usize> =
                ["x", "y", "z"].iter().filter_map(|axis| Some(columns.get(axis)?[0])).collect();
            return if plane.len() == 2 { Axes::Named(plane) } else { Axes::None };
        }
    };
    // Beside a width, a height is a size.
    let heights = HEIGHTS.into_iter().filter(|&name| name != "height" || !has("width"));
    let qualified = stems.iter().filter(|stem| stem.starts_with("z ") && !is_measure_name(stem));
    let z = [z.as_str()].into_iter().chain(heights).chain(qualified.map(|s| &**s)).find(|z| has(z));
    let found: Vec<&Vec<usize>> =
        [&*x, &*y].into_iter().chain(z).map(|name| &columns[name]).collect();
    if found.iter().any(|columns| columns.len() > 1) {
        return Axes::Several;
    }
    Axes::Named(found.iter().map(|columns| columns[0]).collect())
}

fn replace_last_x(name: &str, axis: &str) -> String {
    name.rsplit_once('x').map_or(name.to_owned(), |(before, after)| [before, axis, after].concat())
}

pub fn names_axes(names: &[String]) -> bool {
    axes(names) != Axes::None
}

/// Whether the first names are the coordinates, so that those after them cannot shift them.
pub fn starts_with_axes(names: &[String]) -> bool {
    matches!(axes(names), Axes::Named(columns) if columns.iter().all(|&at| at < columns.len()))
}
