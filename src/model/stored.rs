//! The JSON model, both ways. docs/model-format.md describes it.
//!
//! Every file of a released version must stay readable: add fields with defaults, and raise
//! `VERSION` only together with a migration.

use super::Model;
use super::solid::is_tile;
use crate::brep::{Closing, Coedge, Edge, Face, Origin, Shell, Solid, Trim};
use crate::data::{Bounds, Point, Units};
use crate::nurbs::{Curve, Direction, NurbsError, Surface};
use crate::validate::{self, Known};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

const FORMAT: &str = "loftsman";
/// The latest version. A file that needs nothing of version 2 is written as version 1.
const VERSION: u64 = 2;

/// Why a text is not a model. Indices count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum StoredError {
    /// The text is not JSON of the right shape.
    #[error("the model is damaged: {message}; write it again from its points")]
    Syntax { line: usize, message: String },
    /// The text is JSON, but not marked as a model.
    #[error(
        "this is not a loftsman model, which has \"format\": \"loftsman\" and a \"version\"; for points, use the curve or surface command"
    )]
    NotAModel,
    /// The model was written by a later release.
    #[error(
        "the model has version {found}, and this release reads up to version {VERSION}; a newer model needs a newer loftsman"
    )]
    Version { found: u64 },
    /// A curve or a surface is not valid.
    #[error("{what} {} of the model is damaged: {source}; write it again from its points", index + 1)]
    Shape { what: &'static str, index: usize, source: NurbsError },
    /// The faces of a solid or a shell do not fit together.
    #[error("{what} {} of the model is damaged: {why}; write it again from its points", index + 1)]
    Topology { what: &'static str, index: usize, why: String },
}

type Points<'a> = Cow<'a, [[f64; 3]]>;
type Numbers<'a> = Cow<'a, [f64]>;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct File<'a> {
    format: Cow<'a, str>,
    version: u64,
    #[serde(default)]
    units: Units,
    #[serde(default)]
    name: Option<Cow<'a, str>>,
    #[serde(default)]
    curves: Vec<StoredCurve<'a>>,
    #[serde(default)]
    surfaces: Vec<StoredSurface<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    solids: Vec<StoredShell<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shells: Vec<StoredShell<'a>>,
}

#[derive(Serialize, Deserialize)]
struct StoredCurve<'a> {
    degree: usize,
    knots: Numbers<'a>,
    points: Points<'a>,
    #[serde(default)]
    weights: Option<Numbers<'a>>,
    #[serde(default)]
    closed: bool,
    #[serde(default)]
    parameters: Option<Numbers<'a>>,
}

#[derive(Serialize, Deserialize)]
struct StoredSurface<'a> {
    degree: [usize; 2],
    knots: [Numbers<'a>; 2],
    points: Vec<Points<'a>>,
    #[serde(default)]
    weights: Option<Vec<Numbers<'a>>>,
    #[serde(default)]
    closed: [bool; 2],
    #[serde(default)]
    parameters: Option<[Numbers<'a>; 2]>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    flipped: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredShell<'a> {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name: Option<Cow<'a, str>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    source: Option<Source>,
    vertices: Points<'a>,
    edges: Vec<StoredEdge<'a>>,
    faces: Vec<StoredFace<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Source {
    surface: usize,
    /// How many surfaces, from that one on, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    count: Option<usize>,
    closing: Closing,
    bound: f64,
}

impl Source {
    fn surfaces(&self) -> std::ops::Range<usize> {
        self.surface..self.surface.saturating_add(self.count.unwrap_or(1))
    }
}

#[derive(Serialize, Deserialize)]
struct StoredEdge<'a> {
    vertices: [usize; 2],
    curve: StoredCurve<'a>,
}

#[derive(Serialize, Deserialize)]
struct StoredFace<'a> {
    surface: usize,
    flipped: bool,
    flat: bool,
    loops: Vec<Vec<StoredTrim<'a>>>,
}

#[derive(Serialize, Deserialize)]
struct StoredTrim<'a> {
    edge: usize,
    reversed: bool,
    /// Left out where it follows from the edge.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pcurve: Option<StoredCurve<'a>>,
}

fn borrow(points: &[Point]) -> Points<'_> {
    Cow::Borrowed(bytemuck::cast_slice(points))
}

fn own(points: Points) -> Vec<Point> {
    points.into_owned().into_iter().map(Point::from).collect()
}

impl Model {
    /// Reads and validates a JSON model. Its numbers come back to the same bits.
    pub fn from_json(text: &str) -> Result<Self, StoredError> {
        let file: File = match serde_json::from_str(text) {
            Ok(file) => file,
            Err(error) => {
                // What does not parse may be another kind of file, or another version.
                match serde_json::from_str::<Header>(text) {
                    Ok(header) => admit(header.format.as_deref(), header.version)?,
                    Err(_) if !text.trim_start().starts_with('{') => {
                        return Err(StoredError::NotAModel);
                    }
                    Err(_) => {}
                }
                return Err(StoredError::Syntax { line: error.line(), message: error.to_string() });
            }
        };
        Self::from_file(file)
    }

    /// The JSON model, which [`Self::from_json`] reads. serde gives and takes the same form.
    pub fn to_json(&self) -> String {
        // Numbers, strings and lists always serialise.
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    pub(crate) fn write_json(&self, mut out: impl std::io::Write) -> std::io::Result<()> {
        serde_json::to_writer(&mut out, self)?;
        out.write_all(b"\n")
    }

    fn from_file(file: File) -> Result<Self, StoredError> {
        admit(Some(&file.format), Some(file.version))?;

        let mut model = Self { units: file.units, ..Self::default() };
        model.name = file.name.map_or(model.name, Cow::into_owned);
        let damaged = |what, index| move |source| StoredError::Shape { what, index, source };
        for (index, curve) in file.curves.into_iter().enumerate() {
            model.curves.push(curve.open().map_err(damaged("curve", index))?);
        }
        let mut surfaces = Vec::new();
        for (index, surface) in file.surfaces.into_iter().enumerate() {
            surfaces.push(Arc::new(surface.open().map_err(damaged("surface", index))?));
        }
        let broken = |what, index| move |why| StoredError::Topology { what, index, why };
        for (index, solid) in file.solids.into_iter().enumerate() {
            model.solids.push(solid.open_solid(&surfaces).map_err(broken("solid", index))?);
        }
        for (index, shell) in file.shells.into_iter().enumerate() {
            let checked =
                |shell| validate::open_shell(shell).map_err(|invalid| invalid.to_string());
            model
                .shells
                .push(shell.open(&surfaces).and_then(checked).map_err(broken("shell", index))?);
        }
        model.surfaces = surfaces.into_iter().filter_map(Arc::into_inner).collect();
        Ok(model)
    }

    fn to_file(&self) -> File<'_> {
        // Fitted surfaces come first, and then the faces that are not one of them.
        let fitted = self.solids.iter().filter_map(Solid::recipe).flat_map(|(fitted, _)| fitted);
        let mut surfaces: Vec<&Surface> =
            fitted.map(|surface| &**surface).chain(&self.surfaces).collect();
        let (mut solids, mut first) = (Vec::new(), 0);
        for solid in &self.solids {
            let source = solid.recipe().map(|(fitted, closing)| {
                first += fitted.len();
                let count = Some(fitted.len()).filter(|&count| count > 1);
                Source { surface: first - fitted.len(), count, closing, bound: solid.bound() }
            });
            let stored = StoredShell::of(solid.shell(), source, &mut surfaces);
            solids.push(StoredShell { name: solid.name().map(Cow::from), ..stored });
        }
        let shells: Vec<StoredShell> =
            self.shells.iter().map(|shell| StoredShell::of(shell, None, &mut surfaces)).collect();
        File {
            format: FORMAT.into(),
            version: if solids.iter().chain(&shells).any(StoredShell::needs_version_2) {
                2
            } else {
                1
            },
            units: self.units,
            name: Some(self.name.as_str().into()),
            curves: self.curves.iter().map(StoredCurve::of).collect(),
            solids,
            shells,
            surfaces: surfaces.into_iter().map(StoredSurface::of).collect(),
        }
    }
}

fn admit(format: Option<&str>, version: Option<u64>) -> Result<(), StoredError> {
    match (format, version) {
        (Some(FORMAT), Some(1..=VERSION)) => Ok(()),
        (Some(FORMAT), Some(found)) => Err(StoredError::Version { found }),
        _ => Err(StoredError::NotAModel),
    }
}

/// Has serde write a type in its `$stored` form, and validate it as it is read.
macro_rules! serde_through {
    ($kind:ty, $stored:ty, $store:expr, $open:expr) => {
        impl Serialize for $kind {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $store(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $open(<$stored>::deserialize(deserializer)?).map_err(serde::de::Error::custom)
            }
        }
    };
}

serde_through!(Model, File, Model::to_file, Model::from_file);
serde_through!(Curve, StoredCurve, StoredCurve::of, StoredCurve::open);
serde_through!(Surface, StoredSurface, StoredSurface::of, StoredSurface::open);
serde_through!(Solid, File, alone, only_solid);

/// A model of just this solid, with its bodies kept together.
fn alone(solid: &Solid) -> Model {
    Model { solids: vec![solid.clone()], ..Model::default() }
}

fn only_solid(file: File) -> Result<Solid, String> {
    let solids = Model::from_file(file).map_err(|error| error.to_string())?.solids;
    let count = solids.len();
    let only = <[Solid; 1]>::try_from(solids).map(|[solid]| solid);
    only.map_err(|_| format!("the model has {count} solids, and not one; read it as a Model"))
}

macro_rules! to_json {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// A JSON model of this shape alone, which [`Model::from_json`] reads.
            pub fn to_json(&self) -> String {
                Model::from(self.clone()).to_json()
            }
        }
    )*};
}

to_json!(Curve, Surface, Solid);

/// Checks that stored parameters lie in the domain, and that a stored loop closes.
fn check(
    parameters: &[f64],
    domain: [f64; 2],
    seam_gap: Option<f64>,
    bounds: &Bounds,
) -> Result<(), NurbsError> {
    if let Some(&value) = parameters.iter().find(|t| !(domain[0]..=domain[1]).contains(t)) {
        return Err(NurbsError::Parameter { value, domain });
    }
    seam_gap
        .filter(|&gap| gap > Shell::gap_for(bounds))
        .map_or(Ok(()), |gap| Err(NurbsError::NotClosed { gap }))
}

impl<'a> StoredCurve<'a> {
    fn of(curve: &'a Curve) -> Self {
        Self {
            degree: curve.degree(),
            knots: curve.knots().into(),
            points: borrow(curve.control_points()),
            weights: curve.weights().map(Cow::from),
            closed: curve.closed,
            parameters: Some(curve.parameters().into()),
        }
    }

    fn open(self) -> Result<Curve, NurbsError> {
        let mut curve = Curve::new(self.degree, self.knots.into_owned(), own(self.points))?;
        if let Some(weights) = self.weights {
            curve = curve.with_weights(weights.into_owned())?;
        }
        (curve.closed, curve.parameters) =
            (self.closed, self.parameters.unwrap_or_default().into_owned());
        let seam_gap = curve.closed.then(|| (curve.ends()[1] - curve.ends()[0]).norm());
        check(&curve.parameters, curve.domain(), seam_gap, &curve.bounds()).map(|()| curve)
    }
}

impl<'a> StoredSurface<'a> {
    fn of(surface: &'a Surface) -> Self {
        let columns = surface.size()[1];
        Self {
            degree: surface.degree(),
            knots: surface.knots().map(Cow::from),
            points: surface.control_points().chunks(columns).map(borrow).collect(),
            weights: surface
                .weights()
                .map(|weights| weights.chunks(columns).map(Cow::from).collect()),
            closed: surface.closed,
            parameters: Some(surface.parameters().map(Cow::from)),
            flipped: surface.flipped,
        }
    }

    fn open(self) -> Result<Surface, NurbsError> {
        let rows = self.points.into_iter().map(own).collect();
        let mut surface = Surface::new(self.degree, self.knots.map(Cow::into_owned), rows)?;
        if let Some(weights) = self.weights {
            let expected = surface.size()[1];
            if let Some(row) = weights.iter().find(|row| row.len() != expected) {
                return Err(NurbsError::Count {
                    what: "weights in a row",
                    found: row.len(),
                    expected,
                });
            }
            surface = surface.with_weights(weights.concat())?;
        }
        (surface.closed, surface.flipped) = (self.closed, self.flipped);
        surface.parameters = self.parameters.unwrap_or_default().map(Cow::into_owned);
        for (k, direction) in Direction::BOTH.into_iter().enumerate() {
            let seam_gap = surface.closed[k].then(|| surface.seam_gap(direction));
            check(&surface.parameters[k], surface.domain()[k], seam_gap, &surface.bounds())?;
        }
        Ok(surface)
    }
}

impl<'a> StoredShell<'a> {
    /// Adds the surfaces of the faces to `surfaces`.
    fn of(shell: &'a Shell, source: Option<Source>, surfaces: &mut Vec<&'a Surface>) -> Self {
        let fitted = source.as_ref().map_or(0..0, Source::surfaces);
        let face = |face: &'a Face| {
            let surface = fitted
                .clone()
                .find(|&at| std::ptr::eq(surfaces[at], &*face.surface))
                .unwrap_or_else(|| {
                    surfaces.push(&face.surface);
                    surfaces.len() - 1
                });
            let trim = |trim: &'a Trim| StoredTrim {
                edge: trim.edge,
                reversed: trim.reversed,
                pcurve: (!face.implies(trim)).then(|| StoredCurve::of(&trim.pcurve)),
            };
            let loops = face.loops.iter().map(|trims| trims.iter().map(trim).collect()).collect();
            StoredFace { surface, flipped: face.flipped, flat: face.flat, loops }
        };
        let edges = shell
            .edges
            .iter()
            .map(|edge| StoredEdge { vertices: edge.ends, curve: StoredCurve::of(&edge.curve) });
        Self {
            name: None,
            source,
            vertices: borrow(&shell.vertices),
            edges: edges.collect(),
            faces: shell.faces.iter().map(face).collect(),
        }
    }

    /// Whether it holds what a reader of version 1 would take wrongly.
    fn needs_version_2(&self) -> bool {
        let mut trims = self.faces.iter().flat_map(|face| face.loops.iter().flatten());
        self.source.as_ref().is_some_and(|source| source.count.is_some())
            || trims.any(|trim| trim.pcurve.is_some())
    }

    fn open_solid(mut self, surfaces: &[Arc<Surface>]) -> Result<Solid, String> {
        let (name, source) = (self.name.take(), self.source.take());
        let shell = self.open(surfaces)?;
        let (mut origin, mut known) =
            (Origin { name: name.map(Cow::into_owned), ..Origin::default() }, Known::Nothing);
        if let Some(source) = source {
            let fitted = surfaces.get(source.surfaces()).filter(|fitted| !fitted.is_empty());
            let fitted = fitted.ok_or("it was made from a surface that is missing")?;
            known = match source.closing {
                Closing::Base(floor) if is_tile(&shell, fitted, floor) => Known::Graph,
                _ => Known::Facing,
            };
            origin.is_estimated = matches!(source.closing, Closing::Thicken(_));
            (origin.recipe, origin.bound) = (Some((fitted.to_vec(), source.closing)), source.bound);
        }
        let mut solid = validate::solid(shell, known).map_err(|invalid| invalid.to_string())?;
        solid.origin = origin;
        Ok(solid)
    }

    /// The shell, with its indices in range and a pcurve for each trim, but not yet validated.
    fn open(self, surfaces: &[Arc<Surface>]) -> Result<Shell, String> {
        let missing = |what: &str, index: usize| {
            format!("it names {what} {}, which is missing", index.saturating_add(1))
        };
        let mut shell = Shell { vertices: own(self.vertices), ..Shell::default() };
        Bounds::checked(&shell.vertices).map_err(|error| error.to_string())?;
        for (index, StoredEdge { vertices, curve }) in self.edges.into_iter().enumerate() {
            let curve = curve.open().map_err(|error| format!("in edge {}, {error}", index + 1))?;
            if let Some(&vertex) = vertices.iter().find(|&&vertex| vertex >= shell.vertices.len()) {
                return Err(missing("vertex", vertex));
            }
            shell.edges.push(Edge { curve, ends: vertices });
        }
        let mut loops = Vec::new();
        for StoredFace { surface, flipped, flat, loops: own } in self.faces {
            let surface =
                surfaces.get(surface).cloned().ok_or_else(|| missing("surface", surface))?;
            shell.faces.push(Face { surface, flipped, flat, loops: Vec::new() });
            loops.push(own);
        }
        let bounds = shell.bounds();
        for (index, (face, loops)) in shell.faces.iter_mut().zip(loops).enumerate() {
            let trim = |StoredTrim { edge, reversed, pcurve }| {
                let domain =
                    shell.edges.get(edge).ok_or_else(|| missing("edge", edge))?.curve.domain();
                let trim = match pcurve.filter(|_| !face.flat).map(StoredCurve::open).transpose() {
                    Ok(Some(pcurve)) => {
                        (pcurve.domain() == domain).then_some(Trim { edge, reversed, pcurve })
                    }
                    Ok(None) => face.trim(&shell.edges, Coedge { edge, reversed }, &bounds),
                    Err(error) => {
                        return Err(format!("in a pcurve of face {}, {error}", index + 1));
                    }
                };
                trim.ok_or_else(|| {
                    format!("face {} does not meet its edge {}", index + 1, edge + 1)
                })
            };
            let loops = loops.into_iter().map(|trims| trims.into_iter().map(trim).collect());
            face.loops = loops.collect::<Result<_, _>>()?;
            face.tie_loops();
        }
        Ok(shell)
    }
}
