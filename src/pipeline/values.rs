//! The values of options, and their spellings.

use super::field::{Parsed, Value, Word, text_of};
use crate::data::{LARGEST_COORDINATE, Line, Units, Vector};
use crate::fit::{Beta, EndKnots, Ends, Estimate, KnotRule, Merge, Params, Region, Rule, Tension};
use crate::model::{Across, Axis, Matching, Mirror};
use crate::read::{Fill, Layout};
use crate::write::Iges;
use serde_json::{Value as Json, json};

/// Spells an enum with a word for each variant. Other spellings follow `|`, and help `=>`.
macro_rules! words {
    ($kind:ty { $($variant:ident: $word:literal $(| $other:literal)* $(=> $help:literal)?),* $(,)? }) => {
        impl Value for $kind {
            const WORDS: &'static [Word] =
                &[$(Word { spellings: &[$word $(, $other)*], help: concat!($($help)?) }),*];

            fn parse(text: &str) -> Parsed<Self> {
                match text.replace('_', "-").as_str() {
                    $($word $(| $other)* => Ok(Self::$variant),)*
                    _ => Err(format!("give {}", one_of(&[$($word),*]))),
                }
            }

            fn spell(&self) -> Json {
                match self { $(Self::$variant => $word.into(),)* }
            }
        }
    };
}

/// Spells an enum whose first variant holds a number, and whose others are words.
macro_rules! number_or_words {
    ($kind:ty { $number:ident, $($variant:ident: $word:literal),* }, $hint:literal) => {
        impl Value for $kind {
            fn parse(text: &str) -> Parsed<Self> {
                match text.trim().to_lowercase().as_str() {
                    $($word => Ok(Self::$variant),)*
                    _ => f64::parse(text).map(Self::$number).map_err(|_| $hint.into()),
                }
            }

            fn spell(&self) -> Json {
                match self {
                    Self::$number(value) => value.spell(),
                    $(Self::$variant => $word.into(),)*
                }
            }
        }
    };
}

fn one_of(words: &[&str]) -> String {
    match words {
        [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
        _ => words.concat(),
    }
}

/// What a recipe makes of its input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// A curve through a list of points; swept, a surface or a solid.
    #[default]
    Curve,
    /// A surface through a grid of points or a matrix of heights.
    Surface,
    /// A surface through sections.
    Loft,
    /// A model that exists already, shaped further or written in other formats.
    Convert,
    /// One input, fitted by every scheme that applies.
    Compare,
}

impl Command {
    pub(crate) const ALL: &[Self] =
        &[Self::Curve, Self::Surface, Self::Loft, Self::Convert, Self::Compare];

    /// Its name on the command line and in a job file.
    pub fn name(self) -> &'static str {
        Self::WORDS[self as usize].spellings[0]
    }

    /// Whether it may have more than one input.
    pub(crate) fn takes_several(self) -> bool {
        matches!(self, Self::Loft | Self::Convert)
    }

    /// The command of that name.
    pub fn named(name: &str) -> Option<Self> {
        Self::parse(name).ok()
    }
}

/// A spline scheme, without its settings. See [`fit::Method`](crate::fit::Method).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MethodName {
    /// The C² cubic spline.
    #[default]
    Cubic,
    /// C¹ quadratics with knots between the points.
    Quadratic,
    /// Blended local interpolants.
    Subspline,
    /// C² quartics with tension.
    Quartic,
    /// The smoothest cubic through tolerance regions.
    Interprox,
    /// The trigonometric B-spline, which takes the points as control points.
    Trig,
    /// The interpolating trigonometric blend.
    TrigBlend,
}

impl MethodName {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        Self::WORDS.iter().filter_map(|word| Self::parse(word.spellings[0]).ok())
    }

    pub(super) fn name(self) -> &'static str {
        Self::WORDS[self as usize].spellings[0]
    }
}

/// Where a shape keeps sharp corners.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Corners {
    /// Wherever the points turn by more than this many degrees.
    Above(f64),
    /// Wherever the points turn far more sharply than their neighbours.
    Auto,
}

number_or_words!(Corners { Above, Auto: "auto" }, "give an angle from 0 to 180 degrees, or auto");
number_or_words!(Merge { Within, Auto: "auto", None: "none" }, "give a distance, or none");
words!(Across { Auto: "auto", Smooth: "smooth", Ruled: "ruled" });
words!(Matching { Auto: "auto", Given: "given" });
words!(Mirror { X: "x", Y: "y", Z: "z", None: "none", Unstated: "auto" });
words!(Command {
    Curve: "curve",
    Surface: "surface",
    Loft: "loft",
    Convert: "convert",
    Compare: "compare"
});
words!(MethodName {
    Cubic: "cubic" => "C², the least bending; the usual choice",
    Quadratic: "quadratic" => "C¹, degree 2",
    Subspline: "subspline" => "Local: a point moves only its neighbourhood",
    Quartic: "quartic" => "C², with tension against overshoot",
    Interprox: "interprox" => "The smoothest cubic within a distance of noisy points",
    Trig: "trig" => "Takes the points as control points; exact circles and spheres",
    TrigBlend: "trig-blend" => "C² and local, with a tangent length for each point",
});
words!(Layout {
    Points: "points" | "xyz" | "xy" | "list" => "A point on each line, whatever the blank lines",
    Selig: "selig" => "An airfoil, from the trailing edge round the nose and back",
    Lednicer: "lednicer" => "An airfoil, as two sides that each start at the nose",
    Rows: "rows" | "blocks" | "grid" | "gnuplot" | "sections" => "Blocks of points between blank lines",
    Lattice: "lattice" => "Points in any order whose x and y fill a lattice",
    Matrix: "matrix" => "Heights, with any labels recognised",
    BareMatrix: "bare-matrix" => "Heights and nothing else",
    MatrixX: "matrix-x" => "Heights under a row of x",
    MatrixY: "matrix-y" => "Heights beside a column of y",
    MatrixXy: "matrix-xy" => "Heights with both",
    Esri: "esri" => "An ESRI ASCII raster",
    Plot3d: "plot3d" => "A formatted Plot3D grid",
});
words!(Units { Mm: "mm", Cm: "cm", M: "m", In: "in", Ft: "ft" });
words!(Params { Centripetal: "centripetal", Chord: "chord", Uniform: "uniform", X: "x" });
words!(Ends { Natural: "natural", NotAKnot: "not-a-knot" });
words!(KnotRule { Fair: "fair", Peak: "peak", Halfway: "halfway" });
words!(EndKnots { Clamped: "clamped", Extended: "extended" });
words!(Rule { Midpoint: "midpoint", Signs: "signs", Cardinal: "cardinal" });
words!(Estimate { Quadratic: "quadratic", Quartic: "quartic" });
words!(Region { Box: "box", Ball: "ball" });
words!(Iges { Solid: "solid", Faces: "faces" });
number_or_words!(Fill { Value, Smooth: "smooth" }, "give smooth or a finite height");
number_or_words!(Tension { Fixed, Auto: "auto" }, "give a number from 0 to 1000, or auto");
number_or_words!(Beta { Fixed, Fair: "fair", Auto: "auto" }, "give a finite number, fair or auto");

impl Value for f64 {
    fn parse(text: &str) -> Parsed<Self> {
        let value =
            text.trim().parse().ok().filter(|value: &f64| value.abs() <= LARGEST_COORDINATE);
        value.ok_or_else(|| "give a finite number, such as 2.5".into())
    }

    fn spell(&self) -> Json {
        (*self).into()
    }
}

pub(super) fn length(text: &str) -> Parsed<f64> {
    let value = f64::parse(text).ok().filter(|&value| value > 0.0);
    value.ok_or_else(|| "give a finite number above 0".into())
}

impl Value for usize {
    fn parse(text: &str) -> Parsed<Self> {
        text.trim().parse().map_err(|_| "give a whole number".into())
    }

    fn spell(&self) -> Json {
        (*self).into()
    }
}

pub(super) fn order(text: &str) -> Parsed<usize> {
    let order = usize::parse(text).ok().filter(|order| (2..=8).contains(order));
    order.ok_or_else(|| "give a whole number in 2..=8".into())
}

pub(super) fn max_degree(text: &str) -> Parsed<usize> {
    usize::parse(text).ok().filter(|&degree| degree == 3).ok_or_else(|| "give 3".into())
}

/// Any number of values, with commas between them.
impl<T: Value> Value for Vec<T> {
    fn parse(text: &str) -> Parsed<Self> {
        text.split(',').map(T::parse).collect()
    }

    fn spell(&self) -> Json {
        self.iter().map(T::spell).collect()
    }
}

fn numbers(text: &str) -> Vec<f64> {
    Vec::parse(text).unwrap_or_default()
}

/// Three numbers; or two, and `z` for the third; or one for all.
fn per_axis(text: &str, z: f64) -> Option<[f64; 3]> {
    match numbers(text)[..] {
        [all] => Some([all; 3]),
        [x, y] => Some([x, y, z]),
        [x, y, z] => Some([x, y, z]),
        _ => None,
    }
}

impl Value for Vector {
    fn parse(text: &str) -> Parsed<Self> {
        let vector = per_axis(text, 0.0).filter(|_| text.contains(','));
        vector.map(Self::from).ok_or_else(|| "give finite numbers X,Y,Z, such as 0,0,10".into())
    }

    fn spell(&self) -> Json {
        json!(self.as_slice())
    }
}

pub(super) fn scale(text: &str) -> Parsed<Vector> {
    let factors = per_axis(text, 1.0).filter(|factors| !factors.contains(&0.0));
    factors
        .map(Vector::from)
        .ok_or_else(|| "give S or SX,SY,SZ: finite factors that are not 0".into())
}

/// The half-widths of a box.
impl Value for [f64; 3] {
    fn parse(text: &str) -> Parsed<Self> {
        per_axis(text, 0.0)
            .filter(|widths| widths.iter().all(|&width| width >= 0.0))
            .ok_or_else(|| "give D or DX,DY,DZ: finite half-widths of 0 or more".into())
    }

    fn spell(&self) -> Json {
        json!(self)
    }
}

/// The sides of a cell.
impl Value for [f64; 2] {
    fn parse(text: &str) -> Parsed<Self> {
        match numbers(text)[..] {
            [both] => Ok([both; 2]),
            [x, y] => Ok([x, y]),
            _ => Err("give D or DX,DY: finite sizes above 0".into()),
        }
    }

    fn spell(&self) -> Json {
        json!(self)
    }
}

/// The size of a grid.
impl Value for [usize; 2] {
    fn parse(text: &str) -> Parsed<Self> {
        let sides = text
            .split_once(['x', 'X', '×', ','])
            .and_then(|(rows, columns)| Some([rows.parse().ok()?, columns.parse().ok()?]));
        sides.ok_or_else(|| "give ROWSxCOLS, such as 20x30".into())
    }

    fn spell(&self) -> Json {
        json!(self)
    }
}

/// A turn about an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Revolution {
    /// The axis.
    pub axis: Line,
    /// The angle, by the right-hand rule.
    pub degrees: f64,
}

impl Revolution {
    /// A turn of `degrees` about `axis`.
    pub fn new(axis: impl Into<Line>, degrees: f64) -> Self {
        Self { axis: axis.into(), degrees }
    }
}

const AXES: [(&str, Axis); 3] = [("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z)];

/// `AXIS[@X,Y,Z][:DEGREES]`: a coordinate axis or a direction, a point on it, and the angle.
impl Value for Revolution {
    fn parse(text: &str) -> Parsed<Self> {
        let (axis, degrees) = text.split_once(':').unwrap_or((text, "360"));
        let (direction, origin) = axis.split_once('@').unwrap_or((axis, "0,0"));
        let direction = match AXES.iter().find(|(name, _)| direction.eq_ignore_ascii_case(name)) {
            Some(&(_, axis)) => Some(Line::from(axis).direction()),
            None => Vector::parse(direction).ok().filter(|along| *along != Vector::zeros()),
        };
        match (direction, Vector::parse(origin), f64::parse(degrees)) {
            (Some(direction), Ok(origin), Ok(degrees)) => Ok(Self::new(Line::new(origin, direction), degrees)),
            _ => Err("give x, y, z or a direction X,Y,Z; then any point on the axis after @, and for part of a turn its degrees after a colon, as in z:90 or 1,1,0@5,0,0".into()),
        }
    }

    fn spell(&self) -> Json {
        let [direction, origin] =
            [self.axis.direction(), self.axis.origin().coords].map(|at| text_of(&at.spell()));
        let named = AXES.iter().find(|&&(_, axis)| self.axis == axis.into());
        let axis = named.map_or(format!("{direction}@{origin}"), |(name, _)| (*name).into());
        format!("{axis}:{}", self.degrees).into()
    }
}
