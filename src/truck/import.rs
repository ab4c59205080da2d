//! Shells and solids from truck.

use super::geometry::{curve_within, revolved};
use super::{TOLERANCE, TruckError, from_point, from_surface, invalid, poles};
use crate::brep::{Coedge, Edge, Face, Plane, Shell, Solid};
use crate::data::{Bounds, Point};
use crate::model::Model;
use crate::nurbs::Curve;
use crate::validate::{self, Known};
use std::sync::Arc;
use truck_modeling as truck;

/// A model that holds truck's faces as one shell, open or not, for the writers.
pub fn from_shell(shell: &truck::Shell) -> Result<Model, TruckError> {
    let shell = validate::open_shell(Import::of([shell])?.into_shell()?).map_err(invalid)?;
    Ok(Model { shells: vec![shell], ..Model::default() })
}

/// truck's solid, checked like any other. Each of its shells becomes a body or a cavity by how it
/// lies in the others, and is turned if it is inside out. [`Solid::bodies`] gives the bodies.
pub fn from_solid(solid: &truck::Solid) -> Result<Solid, TruckError> {
    validate::solid(Import::of(solid.boundaries())?.into_shell()?, Known::Nothing).map_err(invalid)
}

/// A face as truck has it.
struct Given {
    surface: truck::Surface,
    /// Seen along the surface's normal.
    loops: Vec<Vec<Coedge>>,
    is_inverted: bool,
}

struct Import {
    /// The vertices and the edges.
    shell: Shell,
    faces: Vec<Given>,
    /// Within this distance truck takes two points for one.
    reach: f64,
    /// A side that is no longer than this is a pole, perhaps one that was opened for truck.
    pole_reach: f64,
}

impl Import {
    fn of<'a>(parts: impl IntoIterator<Item = &'a truck::Shell>) -> Result<Self, TruckError> {
        let (mut shell, mut faces) = (Shell::default(), Vec::new());
        for part in parts.into_iter().map(truck::Shell::compress) {
            let (first_vertex, first_edge) = (shell.vertices.len(), shell.edges.len());
            shell.vertices.extend(part.vertices.into_iter().map(from_point));
            let bounds = Bounds::checked(&shell.vertices[first_vertex..]).map_err(invalid)?;
            for edge in part.edges {
                let ends = [edge.vertices.0, edge.vertices.1].map(|end| first_vertex + end);
                shell.edges.push(Edge { curve: curve_within(&edge.curve, Some(&bounds))?, ends });
            }
            for face in part.faces {
                let loops = face.boundaries.iter().map(|wire| {
                    wire.iter()
                        .map(|used| Coedge {
                            edge: first_edge + used.index,
                            reversed: !used.orientation,
                        })
                        .collect()
                });
                faces.push(Given {
                    loops: loops.collect(),
                    surface: face.surface,
                    is_inverted: !face.orientation,
                });
            }
        }
        let bounds = shell.bounds();
        let reach = TOLERANCE.min(1e-4 * bounds.diagonal());
        let pole_reach = reach.max(Shell::widest_gap_for(&bounds) / 4.0);
        let mut import = Self { shell, faces, reach, pole_reach };
        import.drop_points();
        import.drop_lines()?;
        Ok(import)
    }

    /// Removes the edges that have no length, as truck sweeps from a vertex on the axis, and brings
    /// the others' ends onto their vertices.
    fn drop_points(&mut self) {
        let Shell { vertices, edges, .. } = &mut self.shell;
        let is_point: Vec<bool> =
            edges.iter().map(|edge| edge.curve.bounds().diagonal() <= self.reach).collect();
        for index in (0..edges.len()).filter(|&index| is_point[index]) {
            let [kept, dropped] = edges[index].ends;
            edges
                .iter_mut()
                .flat_map(|edge| &mut edge.ends)
                .filter(|end| **end == dropped)
                .for_each(|end| *end = kept);
        }
        for coedges in self.faces.iter_mut().flat_map(|face| &mut face.loops) {
            coedges.retain(|coedge| !is_point[coedge.edge]);
        }
        for Edge { curve, ends } in edges {
            let last = curve.knots.count() - 1;
            for (index, vertex) in [(0, vertices[ends[0]]), (last, vertices[ends[1]])] {
                if (curve.net.points[index] - vertex).norm() <= self.reach {
                    curve.net.points[index] = vertex;
                }
            }
        }
    }

    /// Removes the faces that have no area, as truck sweeps from an edge on the axis. The two edges
    /// of such a face become one.
    fn drop_lines(&mut self) -> Result<(), TruckError> {
        for index in (0..self.faces.len()).rev() {
            let is_void =
                revolved(&self.faces[index].surface)?.is_some_and(|own| own.is_void(self.reach));
            if is_void && let [kept, dropped] = self.faces.remove(index).loops.concat()[..] {
                let is_turned = kept.reversed == dropped.reversed;
                let coedges =
                    self.faces.iter_mut().flat_map(|face| face.loops.iter_mut().flatten());
                for coedge in coedges.filter(|coedge| coedge.edge == dropped.edge) {
                    *coedge = Coedge { edge: kept.edge, reversed: coedge.reversed != is_turned };
                }
            }
        }
        Ok(())
    }

    fn into_shell(mut self) -> Result<Shell, TruckError> {
        self.shell.faces =
            self.faces.iter().map(|face| self.bare_face(face)).collect::<Result<_, _>>()?;
        let bounds = self.shell.bounds();
        for (index, (face, given)) in self.shell.faces.iter_mut().zip(&self.faces).enumerate() {
            let loops = given.loops.iter().map(|coedges| {
                coedges
                    .iter()
                    .map(|&coedge| face.trim(&self.shell.edges, coedge, &bounds))
                    .collect()
            });
            let astray = || invalid(format!("an edge of face {} does not lie on it", index + 1));
            face.loops = loops.collect::<Option<_>>().ok_or_else(astray)?;
            face.tie_loops();
            // truck keeps loops in no order, and does not check which way round they run.
            let mut loops: Vec<_> =
                face.loop_areas().into_iter().zip(std::mem::take(&mut face.loops)).collect();
            loops.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
            face.flipped = loops.first().is_some_and(|(area, _)| *area < 0.0);
            face.loops = loops.into_iter().map(|(_, trims)| trims).collect();
            if given.is_inverted {
                face.flip();
            }
        }
        Ok(self.shell.part(0..self.faces.len()))
    }

    /// The face without its loops.
    fn bare_face(&self, face: &Given) -> Result<Face, TruckError> {
        let edges = || face.loops.iter().flatten().map(|coedge| &self.shell.edges[coedge.edge]);
        let curves: Vec<&Curve> = edges().map(|edge| &edge.curve).collect();
        let mut surface = match revolved(&face.surface)? {
            Some(revolved) => revolved.under(&curves, self.reach)?,
            None => from_surface(&face.surface)?,
        };
        let flat = matches!(face.surface, truck::Surface::Plane(_));
        if flat {
            let points: Vec<Point> =
                curves.iter().flat_map(|curve| curve.control_points()).copied().collect();
            let plane = Plane::with_normal(surface.control_points()[0], surface.normal(0.5, 0.5));
            surface = plane.rectangle_around(&points);
            surface.net.check()?;
        } else {
            let vertices: Vec<Point> =
                edges().flat_map(|edge| edge.ends).map(|at| self.shell.vertices[at]).collect();
            poles::shut(&mut surface, &vertices, self.pole_reach);
        }
        Ok(Face { surface: Arc::new(surface), flipped: false, flat, loops: Vec::new() })
    }
}
