//! Builds a shell from patches and flat faces, joining sides that coincide.

use super::shell::PROBES;
use super::{Coedge, Edge, Face, Fault, Plane, Shell};
use crate::data::{Bounds, Point};
use crate::nurbs::{Curve, Direction, Surface};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

/// One surface as an open or closed shell, with a face for each smooth part.
pub(crate) fn sheet(surface: &Surface) -> Result<Shell, Fault> {
    Ok(Sewing::of(&Arc::new(surface.clone()))?.shell)
}

pub(crate) struct Sewing {
    pub shell: Shell,
    pub gap: f64,
    /// The vertices in which a side has collapsed.
    pub poles: BTreeSet<usize>,
    /// Vertices by their cell in a grid that is much coarser than `gap`.
    cells: HashMap<[i64; 3], Vec<usize>>,
    /// The edges that have only one face so far, by their ends, the lesser first.
    unpaired: HashMap<[usize; 2], Vec<usize>>,
}

/// Where to cut a surface so that each part is smooth and no edge is closed: at its creases, and
/// else across a closed direction, as far from the seam as can be.
pub(crate) fn cuts(surface: &Surface, gap: f64) -> [Vec<f64>; 2] {
    Direction::BOTH.map(|direction| {
        let (creases, across) = (surface.creases(direction), direction.other());
        let is_loop = |end| {
            let [first, last] = surface.side(across, end).ends();
            (first - last).norm() <= gap && !surface.is_pole(across, end, gap)
        };
        let looped_side = (0..2).find(|&end| is_loop(end));
        if !creases.is_empty() || !(looped_side.is_some() || surface.seam_gap(direction) <= gap) {
            return creases;
        }
        // A side that folds onto itself, like a ship's stem, is then cut at its fold, and sewn up.
        let [low, high] = surface.domain()[across as usize];
        let line = surface
            .curve_at(across, looped_side.map_or(f64::midpoint(low, high), |end| [low, high][end]));
        let [start, end] = line.domain();
        let central = line
            .knots
            .breaks()
            .into_iter()
            .filter(|knot| (0.3..0.7).contains(&((knot - start) / (end - start))));
        let distance = |&t: &f64| (line.point(t) - line.ends()[0]).norm();
        vec![
            central
                .max_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(f64::midpoint(start, end)),
        ]
    })
}

impl Sewing {
    pub fn new(bounds: &Bounds) -> Self {
        let gap = Shell::gap_for(bounds).max(f64::MIN_POSITIVE);
        Self {
            shell: Shell::default(),
            gap,
            poles: BTreeSet::new(),
            cells: HashMap::new(),
            unpaired: HashMap::new(),
        }
    }

    /// Starts with the smooth parts of a surface.
    pub fn of(surface: &Arc<Surface>) -> Result<Self, Fault> {
        let mut sewing = Self::new(&surface.bounds());
        let cuts = cuts(surface, sewing.gap);
        if cuts.iter().all(Vec::is_empty) {
            sewing.add_patch(Arc::clone(surface))?;
        } else {
            surface.cut(&cuts).into_iter().try_for_each(|part| sewing.add_patch(part))?;
        }
        if sewing.shell.faces.is_empty() {
            return Err(Fault::NotSolid {
                near: surface.net.points[0],
                why: "the surface has no area",
            });
        }
        sewing.orient()?;
        Ok(sewing)
    }

    fn vertex(&mut self, point: Point) -> usize {
        let cell = |offset: f64| {
            [point.x, point.y, point.z].map(|at| ((at + offset) / (64.0 * self.gap)).floor() as i64)
        };
        let [low, high] = [cell(-self.gap), cell(self.gap)];
        let around = (low[0]..=high[0]).flat_map(|x| {
            (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z]))
        });
        let mut near = around.filter_map(|cell| self.cells.get(&cell)).flatten();
        if let Some(&found) = near.find(|&&at| (self.shell.vertices[at] - point).norm() <= self.gap)
        {
            return found;
        }
        self.cells.entry(cell(0.0)).or_default().push(self.shell.vertices.len());
        self.shell.vertices.push(point);
        self.shell.vertices.len() - 1
    }

    /// The use of the unpaired edge that is this curve, or else of a new edge.
    fn coedge(&mut self, curve: Curve) -> Result<Coedge, Fault> {
        let ends = curve.ends().map(|point| self.vertex(point));
        if ends[0] == ends[1] {
            let remedy = "an edge ends where it starts; move the points apart there";
            return Err(Fault::SelfIntersection { near: curve.ends()[0], remedy });
        }
        let at_share = |curve: &Curve, share: f64| {
            curve.point(curve.domain()[0] * (1.0 - share) + curve.domain()[1] * share)
        };
        let unpaired = self.unpaired.entry(ascending(ends)).or_default();
        for (place, &edge) in unpaired.iter().enumerate() {
            let other = &self.shell.edges[edge];
            let reversed = other.ends != ends;
            let meets = |&share: &f64| {
                let own = at_share(&curve, if reversed { 1.0 - share } else { share });
                (own - at_share(&other.curve, share)).norm() <= 2.0 * self.gap
            };
            if PROBES.iter().all(meets) {
                unpaired.remove(place);
                return Ok(Coedge { edge, reversed });
            }
        }
        unpaired.push(self.shell.edges.len());
        self.shell.edges.push(Edge { curve, ends });
        Ok(Coedge { edge: self.shell.edges.len() - 1, reversed: false })
    }

    /// Adds a whole patch as a face, unless it has collapsed to a line.
    pub fn add_patch(&mut self, patch: impl Into<Arc<Surface>>) -> Result<(), Fault> {
        use Direction::{U, V};
        let (mut surface, gap) = (patch.into(), self.gap);
        let collapses = |direction: Direction| {
            (0..surface.size()[direction as usize]).all(|index| {
                let mut line = surface.line(direction, index).map(|at| surface.net.points[at]);
                line.next().is_some_and(|first| line.all(|point| (point - first).norm() <= gap))
            })
        };
        if collapses(U) || collapses(V) {
            return Ok(());
        }
        let mut coedges = Vec::new();
        for (direction, end, backwards) in
            [(V, 0, false), (U, 1, false), (V, 1, true), (U, 0, true)]
        {
            if surface.is_pole(direction, end, gap) {
                if !surface.is_pole(direction, end, 0.0) {
                    Arc::make_mut(&mut surface).tidy(gap);
                }
                let pole = self.vertex(surface.side(direction, end).ends()[0]);
                self.poles.insert(pole);
            } else {
                let Coedge { edge, reversed } = self.coedge(surface.side(direction, end))?;
                coedges.push(Coedge { edge, reversed: reversed != backwards });
            }
        }
        let mut face = Face { surface, flipped: false, flat: false, loops: vec![coedges] };
        if face.surface.flipped {
            face.flip();
        }
        self.shell.faces.push(face);
        Ok(())
    }

    /// Adds a flat face. The first loop runs anticlockwise in `plane`, and any others clockwise.
    pub fn add_flat(&mut self, plane: &Plane, loops: Vec<Vec<Curve>>) -> Result<(), Fault> {
        let surface = Arc::new(plane.rectangle_around(&control_polygon(&loops[0])));
        let loops = loops
            .into_iter()
            .map(|curves| curves.into_iter().map(|curve| self.coedge(curve)).collect());
        let loops = loops.collect::<Result<_, _>>()?;
        self.shell.faces.push(Face { surface, flipped: false, flat: true, loops });
        Ok(())
    }

    /// Adds the flat face that the curves bound, which must lie in a plane.
    pub fn add_polygon(&mut self, curves: Vec<Curve>) -> Result<(), Fault> {
        let corners = control_polygon(&curves);
        let flat = Fault::NotSolid { near: corners[0], why: "a face has no area" };
        self.add_flat(&Plane::of_polygon(&corners, 0.0).ok_or(flat)?, vec![curves])
    }

    /// Parts an unpaired edge at ascending inner parameters. Its parts keep their parameters.
    pub fn split(&mut self, edge: usize, cuts: &[f64]) -> Result<(), Fault> {
        let Edge { curve, ends } = self.shell.edges[edge].clone();
        self.unpaired.entry(ascending(ends)).or_default().retain(|&other| other != edge);
        let mut parts = Vec::new();
        for range in curve.knots.ranges(cuts) {
            parts.push(self.coedge(curve.between(range))?.edge);
        }
        // The last part takes the place of the whole.
        if let (Some(last), Some(part)) = (parts.last_mut(), self.shell.edges.pop()) {
            let unpaired = self.unpaired.entry(ascending(part.ends)).or_default();
            unpaired.iter_mut().filter(|other| **other == *last).for_each(|other| *other = edge);
            (self.shell.edges[edge], *last) = (part, edge);
        }
        for coedges in self.shell.faces.iter_mut().flat_map(|face| &mut face.loops) {
            if let Some(place) = coedges.iter().position(|coedge| coedge.edge == edge) {
                let reversed = coedges[place].reversed;
                let uses = parts.iter().map(|&edge| Coedge { edge, reversed });
                let uses: Vec<Coedge> =
                    if reversed { uses.rev().collect() } else { uses.collect() };
                coedges.splice(place..=place, uses);
            }
        }
        Ok(())
    }

    /// Turns faces until neighbours run their common edges opposite ways.
    pub fn orient(&mut self) -> Result<(), Fault> {
        let users = self.shell.users();
        let mut turned: Vec<Option<bool>> = vec![None; self.shell.faces.len()];
        for face in self.shell.components().into_iter().flatten() {
            let own = *turned[face].get_or_insert(false);
            for coedge in self.shell.faces[face].loops.iter().flatten() {
                if let [(a, a_reversed), (b, b_reversed)] = users[coedge.edge][..] {
                    let wanted = own != (a_reversed == b_reversed);
                    if *turned[a + b - face].get_or_insert(wanted) != wanted {
                        return Err(Fault::OneSided {
                            near: self.shell.edges[coedge.edge].curve.ends()[0],
                        });
                    }
                }
            }
        }
        let faces = self.shell.faces.iter_mut().zip(turned);
        faces.filter(|(_, turned)| *turned == Some(true)).for_each(|(face, _)| face.flip());
        Ok(())
    }

    /// The loops of edges that have one face.
    pub fn free_loops(&mut self) -> Result<Vec<Vec<Coedge>>, Fault> {
        self.orient()?;
        let mut leaving: BTreeMap<usize, Vec<Coedge>> = BTreeMap::new();
        for (edge, users) in self.shell.users().into_iter().enumerate() {
            if let [(_, reversed)] = users[..] {
                let coedge = Coedge { edge, reversed };
                leaving.entry(self.shell.ends(coedge)[0]).or_default().push(coedge);
            }
        }
        let mut loops = Vec::new();
        for start in leaving.keys().copied().collect::<Vec<_>>() {
            let (mut at, mut coedges) = (start, Vec::new());
            while let Some(coedge) = leaving.get_mut(&at).and_then(Vec::pop) {
                coedges.push(coedge);
                at = self.shell.ends(coedge)[1];
            }
            loops.extend((!coedges.is_empty()).then_some(coedges));
        }
        Ok(loops)
    }

    pub fn curves(&self, coedges: &[Coedge]) -> Vec<Curve> {
        coedges.iter().map(|&coedge| self.shell.curve(coedge)).collect()
    }
}

fn ascending([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// The control points of curves that run end to end.
pub(crate) fn control_polygon(curves: &[Curve]) -> Vec<Point> {
    curves.iter().flat_map(Curve::control_points).copied().collect()
}
