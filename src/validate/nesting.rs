//! Tells bodies from cavities.
//!
//! The connected parts of a shell do not cross, so one point of a part shows which others enclose
//! it. A part inside an even number of others is a body. Any other is a cavity of the smallest
//! part around it.

use super::Invalid;
use crate::brep::{Shell, foot};
use crate::data::{Bounds, Point};
use crate::mesh::Mesh;
use std::f64::consts::TAU;

struct Part {
    faces: Vec<usize>,
    triangles: Vec<usize>,
    bounds: Bounds,
    /// Negative if the part faces inwards.
    volume: f64,
}

struct Survey<'a> {
    shell: &'a Shell,
    mesh: &'a Mesh,
}

/// The shell with each body followed by its cavities, all facing away from the material, and the
/// face after the last of each body. With `is_strict`, a part is refused instead of turned.
pub(super) fn arrange(
    mut shell: Shell,
    mesh: &Mesh,
    is_strict: bool,
) -> Result<(Shell, Vec<usize>), Invalid> {
    let survey = Survey { shell: &shell, mesh };
    let parts = survey.parts();
    let mut order = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let (size, near) = (part.bounds.size(), part.bounds.center());
        if part.volume.abs() <= Shell::gap_for(&part.bounds) * size.dot(&size.yzx()) {
            return Err(Invalid::Empty { near });
        }
        let around: Vec<usize> = (0..parts.len())
            .filter(|&other| other != index && survey.encloses(&parts[other], part))
            .collect();
        let is_body = around.len().is_multiple_of(2);
        let smallest = around
            .into_iter()
            .min_by(|&a, &b| parts[a].volume.abs().total_cmp(&parts[b].volume.abs()));
        let is_inside_out = (part.volume > 0.0) != is_body;
        if is_inside_out && is_strict {
            let why =
                if is_body { "a body is inside out" } else { "a cavity faces into the material" };
            return Err(Invalid::Flaw { why, part: ("face", part.faces[0] + 1), near });
        }
        let body = smallest.filter(|_| !is_body).unwrap_or(index);
        order.push((body, !is_body, index, is_inside_out));
    }
    order.sort_unstable();

    let mut old: Vec<_> = std::mem::take(&mut shell.faces).into_iter().map(Some).collect();
    let mut body_ends = Vec::new();
    for body in order.chunk_by(|a, b| a.0 == b.0) {
        for &(_, _, index, is_inside_out) in body {
            for mut face in parts[index].faces.iter().filter_map(|&face| old[face].take()) {
                if is_inside_out {
                    face.flip();
                }
                shell.faces.push(face);
            }
        }
        body_ends.push(shell.faces.len());
    }
    Ok((shell, body_ends))
}

impl Survey<'_> {
    fn corners(&self, triangle: usize) -> [Point; 3] {
        let position = |node: u32| self.mesh.node_positions[node as usize] as usize;
        self.mesh.triangles[triangle].map(|node| self.mesh.positions[position(node)])
    }

    /// The face of a triangle, and the parameters of its middle.
    fn site(&self, triangle: usize) -> (usize, Point) {
        let sites = self.mesh.triangles[triangle].map(|node| self.mesh.sites[node as usize]);
        let [u, v] = [0, 1].map(|k| sites.iter().map(|site| site.1[k]).sum::<f64>() / 3.0);
        (sites[0].0 as usize, Point::new(u, v, 0.0))
    }

    fn parts(&self) -> Vec<Part> {
        let mut components = self.shell.components();
        let (mut owners, mut triangles) =
            (vec![0; self.shell.faces.len()], vec![Vec::new(); components.len()]);
        for (index, faces) in components.iter_mut().enumerate() {
            faces.sort_unstable();
            faces.iter().for_each(|&face| owners[face] = index);
        }
        for (triangle, nodes) in self.mesh.triangles.iter().enumerate() {
            triangles[owners[self.mesh.sites[nodes[0] as usize].0 as usize]].push(triangle);
        }
        let part = |(faces, triangles): (Vec<usize>, Vec<usize>)| {
            let corners = || triangles.iter().map(|&triangle| self.corners(triangle));
            let bounds = Bounds::around(
                corners()
                    .map(|[a, b, c]| Bounds { min: a.inf(&b).inf(&c), max: a.sup(&b).sup(&c) }),
            );
            let arms = corners().map(|corners| corners.map(|at| at - bounds.center()));
            let volume = arms.map(|[a, b, c]| a.dot(&b.cross(&c))).sum::<f64>() / 6.0;
            Part { faces, triangles, bounds, volume }
        };
        components.into_iter().zip(triangles).map(part).collect()
    }

    fn encloses(&self, outer: &Part, inner: &Part) -> bool {
        let area = |&triangle: &usize| {
            let [a, b, c] = self.corners(triangle);
            (b - a).cross(&(c - a)).norm()
        };
        let bound = self.mesh.bound();
        let overhang =
            (outer.bounds.min - inner.bounds.min).sup(&(inner.bounds.max - outer.bounds.max));
        // The middle of a large triangle is well away from the edges.
        let largest = inner.triangles.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
        let Some(&largest) = largest.filter(|_| overhang.max() <= 2.0 * bound) else {
            return false;
        };
        let (face, at) = self.site(largest);
        let point = self.shell.faces[face].surface.point(at.x, at.y);

        // Across a wall that is thinner than the mesh's error, only the true face can tell.
        let beneath = outer.triangles.iter().filter_map(|&triangle| {
            Some((
                height_above(point, self.corners(triangle)).filter(|&height| height <= bound)?,
                triangle,
            ))
        });
        if let Some((_, triangle)) = beneath.min_by(|a, b| a.0.total_cmp(&b.0)) {
            let (face, start) = self.site(triangle);
            let face = &self.shell.faces[face];
            let at = foot(&face.surface, None, point, start);
            let height =
                (point - face.surface.point(at.x, at.y)).dot(&face.surface.normal(at.x, at.y));
            return ((height < 0.0) != face.flipped) == (outer.volume > 0.0);
        }
        let angles =
            outer.triangles.iter().map(|&triangle| solid_angle(point, self.corners(triangle)));
        angles.sum::<f64>().abs() > TAU
    }
}

/// The distance of a point from a triangle's plane, if it is over the triangle or nearly so.
fn height_above(point: Point, [a, b, c]: [Point; 3]) -> Option<f64> {
    let normal = (b - a).cross(&(c - a));
    let share = |from: Point, to: Point| {
        (to - from).cross(&(point - from)).dot(&normal) / normal.norm_squared()
    };
    let is_over = [share(a, b), share(b, c), share(c, a)].iter().all(|&share| share > -0.1);
    is_over.then(|| (point - a).dot(&normal).abs() / normal.norm())
}

/// The signed angle that a triangle subtends at a point (van Oosterom and Strackee, 1983).
fn solid_angle(point: Point, corners: [Point; 3]) -> f64 {
    let [a, b, c] = corners.map(|at| (at - point).normalize());
    2.0 * a.dot(&b.cross(&c)).atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
}
