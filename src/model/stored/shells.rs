//! Shells and solids as they are stored. What is read goes through the validator.

use super::splines::{Points, StoredCurve, borrow, own};
use crate::brep::{Closing, Coedge, Edge, Face, Origin, Shell, Solid, Trim};
use crate::data::Bounds;
use crate::model::solid::is_tile;
use crate::nurbs::Surface;
use crate::validate::{self, Known};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredShell<'a> {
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

impl<'a> StoredShell<'a> {
    /// An open shell. The surfaces of its faces are added to `surfaces`.
    pub fn of(shell: &'a Shell, surfaces: &mut Vec<&'a Surface>) -> Self {
        Self::with_source(shell, None, surfaces)
    }

    /// A solid whose fitted surfaces stand in `surfaces` from `first` on.
    pub fn of_solid(solid: &'a Solid, first: usize, surfaces: &mut Vec<&'a Surface>) -> Self {
        let source = solid.recipe().map(|(fitted, closing)| {
            let count = Some(fitted.len()).filter(|&count| count > 1);
            Source { surface: first, count, closing, bound: solid.bound() }
        });
        Self {
            name: solid.name().map(Cow::from),
            ..Self::with_source(solid.shell(), source, surfaces)
        }
    }

    pub fn open_shell(self, surfaces: &[Arc<Surface>]) -> Result<Shell, String> {
        validate::open_shell(self.open(surfaces)?).map_err(|invalid| invalid.to_string())
    }

    /// Adds the surfaces of the faces to `surfaces`.
    fn with_source(
        shell: &'a Shell,
        source: Option<Source>,
        surfaces: &mut Vec<&'a Surface>,
    ) -> Self {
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
    pub fn needs_version_2(&self) -> bool {
        let mut trims = self.faces.iter().flat_map(|face| face.loops.iter().flatten());
        self.source.as_ref().is_some_and(|source| source.count.is_some())
            || trims.any(|trim| trim.pcurve.is_some())
    }

    pub fn open_solid(mut self, surfaces: &[Arc<Surface>]) -> Result<Solid, String> {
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
