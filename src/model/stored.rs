//! The JSON model, both ways. docs/model-format.md describes it.
//!
//! Every file of a released version must stay readable: add fields with defaults, and raise
//! `VERSION` only together with a migration.

use super::Model;
use crate::brep::{Closing, Coedge, Edge, Face, Shell, Solid};
use crate::data::{Bounds, Point, Units};
use crate::nurbs::{Curve, Direction, NurbsError, Surface};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

const FORMAT: &str = "loftsman";
const VERSION: u64 = 1;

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
        "the model has version {found}, and this release reads version {VERSION}; a newer model needs a newer loftsman"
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
    source: Option<Source>,
    vertices: Points<'a>,
    edges: Vec<StoredEdge<'a>>,
    faces: Vec<StoredFace<'a>>,
}

#[derive(Serialize, Deserialize)]
struct Source {
    surface: usize,
    closing: Closing,
    bound: f64,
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
    loops: Cow<'a, [Vec<Coedge>]>,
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
        let admit = |format: Option<&str>, version: Option<u64>| match (format, version) {
            (Some(FORMAT), Some(VERSION)) => Ok(()),
            (Some(FORMAT), Some(found)) => Err(StoredError::Version { found }),
            _ => Err(StoredError::NotAModel),
        };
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
            model.solids.push(solid.open(&surfaces, true).map_err(broken("solid", index))?);
        }
        for (index, shell) in file.shells.into_iter().enumerate() {
            model.shells.push(shell.open(&surfaces, false).map_err(broken("shell", index))?.shell);
        }
        model.surfaces = surfaces.into_iter().filter_map(Arc::into_inner).collect();
        Ok(model)
    }

    pub(crate) fn write_json(&self, mut out: impl std::io::Write) -> std::io::Result<()> {
        // Fitted surfaces come first, and then the faces that are not one of them.
        let mut surfaces: Vec<&Surface> =
            self.solids.iter().filter_map(Solid::surface).chain(&self.surfaces).collect();
        let mut sources = 0..;
        let mut solids = Vec::new();
        for solid in &self.solids {
            let source = solid.source.as_ref().and_then(|&(_, closing)| {
                Some(Source { surface: sources.next()?, closing, bound: solid.bound })
            });
            solids.push(StoredShell::of(&solid.shell, source, &mut surfaces));
        }
        let file = File {
            format: FORMAT.into(),
            version: VERSION,
            units: self.units,
            name: Some(self.name.as_str().into()),
            curves: self.curves.iter().map(StoredCurve::of).collect(),
            solids,
            shells: self
                .shells
                .iter()
                .map(|shell| StoredShell::of(shell, None, &mut surfaces))
                .collect(),
            surfaces: surfaces.into_iter().map(StoredSurface::of).collect(),
        };
        serde_json::to_writer(&mut out, &file)?;
        out.write_all(b"\n")
    }
}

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
        let fitted = source.as_ref().map(|source| source.surface);
        let face = |face: &'a Face| {
            let surface = fitted
                .filter(|&at| std::ptr::eq(surfaces[at], &*face.surface))
                .unwrap_or_else(|| {
                    surfaces.push(&face.surface);
                    surfaces.len() - 1
                });
            StoredFace {
                surface,
                flipped: face.flipped,
                flat: face.flat,
                loops: (&face.loops[..]).into(),
            }
        };
        let edges = shell
            .edges
            .iter()
            .map(|edge| StoredEdge { vertices: edge.ends, curve: StoredCurve::of(&edge.curve) });
        Self {
            source,
            vertices: borrow(&shell.vertices),
            edges: edges.collect(),
            faces: shell.faces.iter().map(face).collect(),
        }
    }

    fn open(self, surfaces: &[Arc<Surface>], closed: bool) -> Result<Solid, String> {
        let surface = |index: usize| {
            surfaces.get(index).cloned().ok_or_else(|| {
                format!("it names surface {}, which is missing", index.saturating_add(1))
            })
        };
        let mut shell = Shell { vertices: own(self.vertices), ..Shell::default() };
        Bounds::checked(&shell.vertices).map_err(|error| error.to_string())?;
        for (index, StoredEdge { vertices, curve }) in self.edges.into_iter().enumerate() {
            let curve = curve.open().map_err(|error| format!("in edge {}, {error}", index + 1))?;
            shell.edges.push(Edge { curve, ends: vertices });
        }
        for StoredFace { surface: index, flipped, flat, loops } in self.faces {
            shell.faces.push(Face {
                surface: surface(index)?,
                flipped,
                flat,
                loops: loops.into_owned(),
            });
        }
        shell.check(closed)?;
        let Some(source) = self.source else {
            return Ok(Solid { shell, source: None, bound: 0.0, notes: Vec::new(), name: None });
        };
        shell.check_edges_on_faces()?;
        Ok(Solid {
            shell,
            source: Some((surface(source.surface)?, source.closing)),
            bound: source.bound,
            notes: Vec::new(),
            name: None,
        })
    }
}
