//! Builds a shell from patches and lids, joining sides that coincide.
//!
//! Two sides are one edge if a bound shows them to be within the sewing gap all along.

use super::cuts;
use super::face::flattened;
use super::{Coedge, Edge, Face, Fault, Plane, PointSet, Shell, Side, Trim, gap, project};
use crate::data::{Bounds, Point};
use crate::nurbs::{Curve, Direction, Surface};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

/// One surface as an open or closed shell, with a face for each smooth part.
pub(crate) fn sheet(surface: &Surface) -> Result<Shell, Fault> {
    Ok(Sewing::of(&[Arc::new(surface.clone())])?.shell)
}

pub(crate) struct Sewing {
    pub shell: Shell,
    pub gap: f64,
    /// The vertices in which a side has collapsed.
    pub poles: BTreeSet<usize>,
    /// For each of the first faces, which of the surfaces of [`Self::of`] it is a part of.
    owners: Vec<usize>,
    vertices: PointSet,
    /// The edges that a side may still be joined to, by their ends, the lesser first.
    unpaired: HashMap<[usize; 2], Vec<usize>>,
    /// The corners of all patches, in order of x, if there are several surfaces. One may lie
    /// inside the side of another patch, which is then parted there.
    corners: Vec<Point>,
}

impl Sewing {
    pub fn new(gap: f64) -> Self {
        let gap = gap.max(f64::MIN_POSITIVE);
        Self {
            shell: Shell::default(),
            gap,
            poles: BTreeSet::new(),
            owners: Vec::new(),
            vertices: PointSet::new(gap),
            unpaired: HashMap::new(),
            corners: Vec::new(),
        }
    }

    /// Starts with the smooth parts of one surface or more.
    pub fn of(surfaces: &[Arc<Surface>]) -> Result<Self, Fault> {
        let bounds = Bounds::around(surfaces.iter().map(|surface| surface.bounds()));
        // Sides that were fitted apart have been brought together only approximately.
        let is_single = surfaces.len() == 1;
        let mut sewing = Self::new(if is_single {
            Shell::gap_for(&bounds)
        } else {
            4.0 * Shell::fit_for(&bounds)
        });
        let mut patches = Vec::new();
        for (owner, surface) in surfaces.iter().enumerate() {
            match cuts(surface, sewing.gap) {
                cuts if cuts.iter().all(Vec::is_empty) => {
                    patches.push((owner, Arc::clone(surface)))
                }
                cuts => {
                    patches.extend(surface.cut(&cuts).into_iter().map(|part| (owner, part.into())))
                }
            }
        }
        if !is_single {
            let corners = patches.iter().flat_map(|(_, patch)| {
                let [us, vs] = patch.domain();
                patch.grid(&us, &vs)
            });
            let mut distinct = PointSet::new(sewing.gap);
            corners.for_each(|corner| _ = distinct.number(corner));
            sewing.corners = distinct.points;
            sewing.corners.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        for (owner, patch) in patches {
            sewing.add_patch(patch)?;
            sewing.owners.resize(sewing.shell.faces.len(), owner);
        }
        if sewing.shell.faces.is_empty() {
            return Err(Fault::NotSolid { near: bounds.center(), why: "the surface has no area" });
        }
        sewing.orient()?;
        Ok(sewing)
    }

    fn vertex(&mut self, point: Point) -> usize {
        let vertex = self.vertices.number(point);
        self.shell.vertices.extend((vertex == self.shell.vertices.len()).then_some(point));
        vertex
    }

    /// The first unpaired edge between the ends of `curve` for which `matches` gives an answer, or
    /// else a new edge. `matches` is told whether the edge runs against the curve.
    fn pair<T>(
        &mut self,
        curve: &Curve,
        matches: impl Fn(&Curve, bool) -> Option<T>,
    ) -> Result<(Coedge, Option<T>), Fault> {
        let ends = curve.ends().map(|point| self.vertex(point));
        if ends[0] == ends[1] {
            let remedy = "an edge ends where it starts; move the points apart there";
            return Err(Fault::SelfIntersection { near: curve.ends()[0], remedy });
        }
        let unpaired =
            self.unpaired.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_default();
        for (place, &edge) in unpaired.iter().enumerate() {
            let reversed = self.shell.edges[edge].ends != ends;
            if let Some(answer) = matches(&self.shell.edges[edge].curve, reversed) {
                unpaired.remove(place);
                return Ok((Coedge { edge, reversed }, Some(answer)));
            }
        }
        unpaired.push(self.shell.edges.len());
        self.shell.edges.push(Edge { curve: curve.clone(), ends });
        Ok((Coedge { edge: self.shell.edges.len() - 1, reversed: false }, None))
    }

    /// The unpaired edge that is this curve, or else a new edge, run the curve's way.
    pub fn coedge(&mut self, curve: &Curve) -> Result<Coedge, Fault> {
        let reach = self.reach();
        let is_same =
            |edge: &Curve, reversed| (apart(curve, edge, reversed) <= reach).then_some(());
        Ok(self.pair(curve, is_same)?.0)
    }

    /// Both of two sides may be a gap away from where they should be, and a bound from samples may
    /// be √2 times too large.
    fn reach(&self) -> f64 {
        3.0 * self.gap
    }

    /// The trim that runs forwards over `range` of a side.
    fn trim(&mut self, surface: &Surface, side: Side, range: [f64; 2]) -> Result<Trim, Fault> {
        let whole = side.curve(surface);
        let curve = if range == whole.domain() { whole } else { whole.between(range) };
        let (gap, reach) = (self.gap, self.reach());
        let matches = |edge: &Curve, reversed: bool| {
            let range = if reversed { [range[1], range[0]] } else { range };
            if apart(&curve, edge, reversed) <= reach {
                return Some(side.pcurve(surface, range, edge.domain()));
            }
            // The side may have the shape of the edge, on other parameters.
            let mut pcurve = project::pcurve(surface, Some(side), edge, gap / 4.0, gap)?;
            let last = pcurve.knots.count() - 1;
            [pcurve.net.points[0], pcurve.net.points[last]] = range.map(|t| side.at(surface, t));
            (gap::from_surface(surface, &pcurve, edge) <= reach).then_some(pcurve)
        };
        let (Coedge { edge, reversed }, pcurve) = self.pair(&curve, matches)?;
        Ok(Trim {
            edge,
            reversed,
            pcurve: pcurve.unwrap_or_else(|| side.pcurve(surface, range, range)),
        })
    }

    /// The ascending parameters at which corners of other patches lie inside a side.
    fn junctions(&self, surface: &Surface, side: Side) -> Vec<f64> {
        let curve = side.curve(surface);
        let Bounds { min, max } = curve.bounds();
        let from = self.corners.partition_point(|corner| corner.x < min.x - self.gap);
        let inside =
            self.corners[from..].iter().take_while(|at| at.x <= max.x + self.gap).filter(|at| {
                (at.sup(&min).inf(&max) - *at).norm() <= self.gap
                    && curve.ends().iter().all(|end| (end - *at).norm() > self.reach())
            });
        let feet = inside.map(|&corner| project::nearest(surface, Some(side), corner));
        let snapped = feet.filter(|foot| foot.1 <= self.gap / 2.0).map(|(at, _)| {
            // A cut just beside a knot would leave a span too narrow to use.
            let t = at[side.running()];
            let span = curve.knots.span(t);
            let is_same =
                |knot: &f64| (curve.point(*knot) - curve.point(t)).norm() <= self.gap / 2.0;
            curve.knots()[span..=span + 1].iter().copied().find(is_same).unwrap_or(t)
        });
        let mut junctions: Vec<f64> = snapped.collect();
        junctions.sort_by(f64::total_cmp);
        junctions.dedup();
        junctions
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
        let mut trims = Vec::new();
        for side @ Side { direction, end } in Side::ALL {
            if surface.is_pole(direction, end, gap) {
                if !surface.is_pole(direction, end, 0.0) {
                    Arc::make_mut(&mut surface).tidy(gap);
                }
                let pole = self.vertex(side.curve(&surface).ends()[0]);
                self.poles.insert(pole);
                continue;
            }
            let first = trims.len();
            for range in surface.knots[side.running()].ranges(&self.junctions(&surface, side)) {
                let trim = self.trim(&surface, side, range)?;
                trims.push(Trim { reversed: trim.reversed != side.runs_backwards(), ..trim });
            }
            if side.runs_backwards() {
                trims[first..].reverse();
            }
        }
        if trims.is_empty() {
            let near = surface.control_points()[0];
            return Err(Fault::NotSolid { near, why: "all sides of the surface are one point" });
        }
        let mut face = Face { surface, flipped: false, flat: false, loops: vec![trims] };
        if face.surface.flipped {
            face.flip();
        }
        self.shell.faces.push(face);
        Ok(())
    }

    /// Adds a face on edges that exist. Seen in its pcurves, the first loop runs anticlockwise and
    /// any others clockwise.
    pub fn add_face(
        &mut self,
        surface: Arc<Surface>,
        flat: bool,
        loops: &[&[Coedge]],
        pcurve: impl Fn(&Curve) -> Curve,
    ) {
        let trim = |&Coedge { edge, reversed }: &Coedge| Trim {
            edge,
            reversed,
            pcurve: pcurve(&self.shell.edges[edge].curve),
        };
        let loops = loops.iter().map(|coedges| coedges.iter().map(trim).collect()).collect();
        let mut face = Face { surface, flipped: false, flat, loops };
        face.tie_loops();
        self.shell.faces.push(face);
    }

    /// Adds a flat face. The first loop runs anticlockwise in `plane`, and any others clockwise.
    pub fn add_flat(&mut self, plane: &Plane, loops: &[&[Coedge]]) {
        let surface = Arc::new(plane.rectangle_around(&self.control_polygon(loops[0])));
        self.add_face(Arc::clone(&surface), true, loops, |curve| flattened(&surface, curve));
    }

    /// Adds the flat face that the curves bound, which must lie in a plane.
    pub fn add_polygon(&mut self, curves: &[Curve]) -> Result<(), Fault> {
        let outline =
            curves.iter().map(|curve| self.coedge(curve)).collect::<Result<Vec<_>, _>>()?;
        let corners = self.control_polygon(&outline);
        let flat = Fault::NotSolid { near: corners[0], why: "a face has no area" };
        self.add_flat(&Plane::of_polygon(&corners, 0.0).ok_or(flat)?, &[&outline]);
        Ok(())
    }

    /// As [`Shell::split`]. Neither part is joined to a later side.
    pub fn split(&mut self, edge: usize, t: f64) -> Result<usize, Fault> {
        let near = self.shell.edges[edge].curve.point(t);
        if self.vertices.number(near) != self.shell.vertices.len() {
            return Err(Fault::SelfIntersection { near, remedy: "move the points apart there" });
        }
        self.unpaired.values_mut().for_each(|edges| edges.retain(|&other| other != edge));
        Ok(self.shell.split(edge, t))
    }

    /// Turns faces until neighbours run their common edges opposite ways.
    pub fn orient(&mut self) -> Result<(), Fault> {
        let users = self.shell.users();
        let mut turned: Vec<Option<bool>> = vec![None; self.shell.faces.len()];
        for face in self.shell.components().into_iter().flatten() {
            let own = *turned[face].get_or_insert(false);
            for trim in self.shell.faces[face].trims() {
                if let [(a, a_reversed), (b, b_reversed)] = users[trim.edge][..] {
                    let wanted = own != (a_reversed == b_reversed);
                    if *turned[a + b - face].get_or_insert(wanted) != wanted {
                        return Err(Fault::OneSided {
                            near: self.shell.edges[trim.edge].curve.ends()[0],
                        });
                    }
                }
            }
        }
        let faces = self.shell.faces.iter_mut().zip(turned);
        faces.filter(|(_, turned)| *turned == Some(true)).for_each(|(face, _)| face.flip());
        Ok(())
    }

    /// The loops of edges that have one face. None passes a vertex twice.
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
            let (mut at, mut path, mut visited) = (start, Vec::new(), HashMap::new());
            while let Some(coedge) = leaving.get_mut(&at).and_then(Vec::pop) {
                visited.insert(at, path.len());
                path.push(coedge);
                at = self.shell.ends(coedge)[1];
                if let Some(&first) = visited.get(&at) {
                    visited.retain(|_, place| *place < first);
                    loops.push(path.split_off(first));
                }
            }
        }
        Ok(loops)
    }

    /// The sets of the `count` surfaces of [`Self::of`] that are joined, each with its faces.
    pub fn groups(&self, count: usize) -> Vec<(Vec<usize>, Vec<usize>)> {
        // Each surface is labelled with the first one that it is joined to.
        let mut labels: Vec<usize> = (0..count).collect();
        for faces in self.shell.components() {
            let joined: BTreeSet<usize> =
                faces.iter().map(|&face| labels[self.owners[face]]).collect();
            if let Some(&first) = joined.first().filter(|_| joined.len() > 1) {
                labels
                    .iter_mut()
                    .filter(|label| joined.contains(label))
                    .for_each(|label| *label = first);
            }
        }
        let mut groups = vec![(Vec::new(), Vec::new()); count];
        labels.iter().enumerate().for_each(|(surface, &label)| groups[label].0.push(surface));
        self.owners
            .iter()
            .enumerate()
            .for_each(|(face, &owner)| groups[labels[owner]].1.push(face));
        groups.retain(|(surfaces, _)| !surfaces.is_empty());
        groups
    }

    pub fn curves(&self, coedges: &[Coedge]) -> Vec<Curve> {
        coedges.iter().map(|&coedge| self.shell.curve(coedge)).collect()
    }

    /// The control points of coedges that run end to end.
    pub fn control_polygon(&self, coedges: &[Coedge]) -> Vec<Point> {
        self.curves(coedges).iter().flat_map(Curve::control_points).copied().collect()
    }
}

/// A bound on the distance between a curve and an edge that runs with it or against it.
fn apart(curve: &Curve, edge: &Curve, reversed: bool) -> f64 {
    if reversed {
        gap::between_curves(curve, &edge.reversed())
    } else {
        gap::between_curves(curve, edge)
    }
}
