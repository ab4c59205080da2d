//! The recipe, and the one table of its options.
//!
//! An entry of the table makes a field of [`Recipe`], a flag with its help, a key of job files and
//! a keyword in Python. To add an option, add its entry, spell any new type in `values`, and use
//! the field in the stage that it steers.

use super::field::{Field, Kind, Parsed, Value, Word};
use super::input::Input;
use super::values::Command::{self, Compare, Convert, Curve, Loft, Surface};
use super::values::{Corners, MethodName, Revolution, length, max_degree, order, scale};
use crate::data::{Units, Vector};
use crate::error::{Error, Result};
use crate::fit::{Beta, EndKnots, Ends, Estimate, KnotRule, Merge, Params, Region, Rule, Tension};
use crate::model::{Across, Matching, Mirror};
use crate::read::{Fill, Layout};
use crate::write::Iges;
use serde_json::Value as Json;
use std::ffi::OsStr;
use std::path::PathBuf;

/// What a front needs to know about one option.
#[non_exhaustive]
pub struct Setting {
    /// The name of its field in [`Recipe`].
    pub name: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// How its value is written, such as `X,Y,Z`; empty for a switch.
    pub form: &'static str,
    /// What it does.
    pub help: &'static str,
    /// The group of options that it belongs to.
    pub heading: &'static str,
    /// The commands that take it.
    pub commands: &'static [Command],
    pub(crate) words: &'static [Word],
    pub(super) put: fn(&mut Recipe, &OsStr) -> Parsed<()>,
    /// Its values in a recipe; none if it is not given.
    pub(super) spell: fn(&Recipe) -> Vec<Json>,
}

/// An entry is `name: Type = "FORM" for COMMANDS`, and may end with `, by parser` where only some
/// values of the type will do. Its comment is its help.
macro_rules! options {
    ($($heading:literal {$(
        #[doc = $help:literal]
        $name:ident: $kind:ty = $form:literal for $commands:expr $(, by $parser:path)?;
    )*})*) => {
        /// What to make, from what, and how: plain data. Start from [`Recipe::new`], and set
        /// fields. An option that is left out has its default, and one that does not apply is an
        /// error.
        ///
        /// With serde it is a map with the keys and values of a job file.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct Recipe {
            /// What to make.
            pub command: Command,
            /// What to make it from. A loft may have several, and so may a conversion, which merges them.
            pub input: Vec<Input>,
            $($(#[doc = $help] pub $name: $kind,)*)*
        }

        const SETTINGS: &[Setting] = &[$($(Setting {
            name: plain(stringify!($name)),
            kind: <$kind as Field>::KIND,
            form: $form,
            help: $help.trim_ascii(),
            heading: $heading,
            commands: $commands,
            words: <<$kind as Field>::Item as Value>::WORDS,
            put: |recipe, text| {
                options!(@parse text $($parser)?).map(|item| recipe.$name.put(item))
            },
            spell: |recipe| recipe.$name.items().iter().map(Value::spell).collect(),
        },)*)*];
    };
    (@parse $text:ident) => { Value::parse_os($text) };
    (@parse $text:ident $parser:path) => { $parser(&$text.to_string_lossy()) };
}

/// The name of a field, without the mark that lets it be a keyword of Rust.
const fn plain(field: &str) -> &str {
    match field.as_bytes() {
        [b'r', b'#', ..] => field.split_at(2).1,
        _ => field,
    }
}

const ALL: &[Command] = Command::ALL;
/// The commands that fit points.
const FITS: &[Command] = &[Curve, Surface, Loft, Compare];
/// The commands that give one model.
const MODELS: &[Command] = &[Curve, Surface, Loft, Convert];
/// The commands that may have a curve to sweep.
const SWEEPS: &[Command] = &[Curve, Convert];

options! {
    "Input" {
        /// Lift each section this far in z above the one before
        stack: Option<f64> = "D" for &[Loft];
        /// The layout, in place of the one recognised
        layout: Option<Layout> = "LAYOUT" for FITS;
        /// The columns to use: numbers (2,3,4), header names, or roles with _ to skip one (_,x,y)
        columns: Option<String> = "LIST" for FITS;
        /// The shape of a flat list of grid points
        grid: Option<[usize; 2]> = "ROWSxCOLS" for FITS;
        /// Cell size of a bare height matrix [default: 1]
        spacing: Option<[f64; 2]> = "D|DX,DY" for FITS;
        /// Fill cells that have no data, smoothly or with a height
        fill: Option<Fill> = "smooth|Z" for FITS;
        /// The unit of the input, recorded in the output [default: mm]
        units: Option<Units> = "mm|cm|m|in|ft" for ALL;
        /// Scale the points; other lengths are in the scaled model
        scale: Option<Vector> = "S|SX,SY,SZ" for ALL, by scale;
        /// Move the middle of the points' box to the origin
        recenter: bool = "" for ALL;
    }
    "Fitting" {
        /// The spline scheme [default: cubic]
        method: Option<MethodName> = "METHOD" for FITS;
        /// The spacing of parameters; x fits y(x) [default: centripetal; x for height grids]
        params: Option<Params> = "centripetal|chord|uniform|x" for FITS;
        /// Close the curve, or each section, smoothly
        closed: bool = "" for FITS;
        /// Stay open, even if the last point equals the first
        open: bool = "" for FITS;
        /// Close a surface smoothly from its last row to its first
        closed_u: bool = "" for FITS;
        /// Close each row of a surface smoothly
        closed_v: bool = "" for FITS;
        /// The condition at open ends [default: natural]
        ends: Option<Ends> = "natural|not-a-knot" for FITS;
        /// The direction in which a curve starts
        start_tangent: Option<Vector> = "X,Y,Z" for FITS;
        /// The direction in which a curve ends
        end_tangent: Option<Vector> = "X,Y,Z" for FITS;
        /// Keep a sharp corner wherever the points turn by more than this; auto finds corners [default: auto for a loft]
        corners: Option<Corners> = "DEGREES|auto" for FITS;
        /// Consecutive points nearer than this are one; none keeps repeated control points for trig
        merge: Option<Merge> = "D|none" for FITS;
    }
    "From section to section" {
        /// auto keeps the shape of the sections, smooth is the scheme's own, ruled is straight [default: auto]
        across: Option<Across> = "auto|smooth|ruled" for &[Loft];
        /// Make a crease along these sections, counted from 1
        crease_at: Option<Vec<usize>> = "N[,N...]" for &[Loft];
        /// given joins first point to first point and corner to corner, as listed [default: auto]
        r#match: Option<Matching> = "auto|given" for &[Loft];
        /// The sections are halves, about the plane where this coordinate is 0
        mirror: Option<Mirror> = "x|y|z|none" for &[Loft];
    }
    "Settings of one scheme" {
        /// quadratic: where the knots go [default: fair]
        knots: Option<KnotRule> = "fair|peak|halfway" for FITS;
        /// quadratic, with `knots = peak`: the outermost knots [default: clamped]
        end_knots: Option<EndKnots> = "clamped|extended" for FITS;
        /// subspline: the order, from 2 to 8 [default: 3]
        order: Option<usize> = "K" for FITS, by order;
        /// quartic: the tension [default: 1]
        tension: Option<Tension> = "A|auto" for FITS;
        /// quartic: the rule between two points [default: midpoint]
        rule: Option<Rule> = "midpoint|signs|cardinal" for FITS;
        /// quartic: the estimate of the second derivative [default: quadratic]
        estimate: Option<Estimate> = "quadratic|quartic" for FITS;
        /// interprox: the half-width or radius around each point
        within: Option<[f64; 3]> = "D|DX,DY,DZ" for FITS;
        /// interprox: the shape of the regions [default: box]
        region: Option<Region> = "box|ball" for FITS;
        /// trig: the shape parameter, from -3 to 3 [default: 1]
        alpha: Option<f64> = "A" for FITS;
        /// trig, trig-blend: the length of the tangents [default: 1]
        beta: Option<Beta> = "B|fair|auto" for FITS;
        /// trig, trig-blend: the order of the blending function [default: 2]
        blend_order: Option<usize> = "K" for FITS;
    }
    "A surface from the curve" {
        /// Move it along a vector
        extrude: Option<Vector> = "X,Y,Z" for SWEEPS;
        /// Turn it about x, y, z or a direction X,Y,Z, through the origin or the point after @
        revolve: Option<Revolution> = "AXIS[@X,Y,Z][:DEGREES]" for SWEEPS;
        /// Run a round tube along it
        tube: Option<f64> = "RADIUS" for SWEEPS, by length;
    }
    "A solid from the surface" {
        /// Put lids on its open ends
        cap: bool = "" for MODELS;
        /// Drop walls to a flat floor at this height
        base: Option<f64> = "Z" for MODELS;
        /// Make a wall of this thickness, centred on it
        thicken: Option<f64> = "T" for MODELS, by length;
    }
    "Output" {
        /// Greatest distance of an approximated NURBS from the true shape [default: 1e-6 of the diagonal]
        tolerance: Option<f64> = "D" for ALL, by length;
        /// Give only non-rational C² cubics, for strict importers
        max_degree: Option<usize> = "3" for MODELS, by max_degree;
        /// The part's name inside the files [default: loftsman]
        name: Option<String> = "NAME" for MODELS;
        /// Write STL as text
        ascii: bool = "" for MODELS;
        /// Write solids to IGES as entity 186, or as trimmed surfaces (144) [default: solid]
        iges: Option<Iges> = "solid|faces" for MODELS;
        /// A file to write: .igs .step .stl .obj .3mf .json .svg .html; may be repeated
        output: Vec<PathBuf> = "FILE" for ALL;
        /// Greatest distance of the mesh from the NURBS [default: 2e-4 of the diagonal]
        mesh_tolerance: Option<f64> = "D" for ALL, by length;
        /// Refuse a mesh that needs more triangles than this [default: 50000000]
        max_triangles: Option<usize> = "N" for ALL;
        /// Show the control polygon or net in a preview
        control_net: bool = "" for ALL;
        /// Draw a curvature comb in SVG
        comb: bool = "" for ALL;
        /// Write the summary as JSON
        report: Option<PathBuf> = "FILE" for ALL;
    }
}

impl Setting {
    /// Every option, in the order of the command's help.
    pub fn all() -> &'static [Self] {
        SETTINGS
    }

    /// The option of that name, written with hyphens or underscores.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.replace('-', "_");
        SETTINGS.iter().find(|setting| setting.name == name)
    }

    /// Its name as a flag or a key of a job file has it.
    pub fn key(&self) -> String {
        self.name.replace('_', "-")
    }

    /// Refuses the option for a command that does not take it.
    pub(crate) fn check_for(&self, command: Command) -> Result<()> {
        if self.commands.contains(&command) {
            return Ok(());
        }
        let (name, command) = (self.name, command.name());
        Err(Error::usage(
            name,
            format!("`{name}` does not apply to the {command} command; leave it out"),
        ))
    }
}

impl Recipe {
    /// A recipe with every option at its default.
    pub fn new(command: Command, input: impl IntoIterator<Item = impl Into<Input>>) -> Self {
        Self { command, input: input.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// Sets an option by name, from its value as the command line spells it. A switch takes `true`
    /// or `false`, and an option of several files takes one more.
    pub fn set(&mut self, name: &str, value: impl AsRef<OsStr>) -> Result<&mut Self> {
        let unknown = || Error::usage(name, format!("there is no option {name:?}"));
        let Setting { name, put, .. } = Setting::named(name).ok_or_else(unknown)?;
        put(self, value.as_ref()).map_err(|remedy| {
            let value = value.as_ref().display();
            Error::usage(name, format!("invalid value '{value}' for `{name}`; {remedy}"))
        })?;
        Ok(self)
    }

    /// Whether an option is given, and for a switch, true.
    pub(super) fn has(&self, name: &str) -> bool {
        debug_assert!(Setting::named(name).is_some(), "{name} is no option");
        Setting::named(name).is_some_and(|setting| !(setting.spell)(self).is_empty())
    }
}
