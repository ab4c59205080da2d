//! Finds where a shell passes through itself.
//!
//! Crossing triangles of its mesh are the suspects. Chords of a thin wall may cross where the wall
//! does not, so each pair is followed onto the true surfaces by subdivision before it counts.
//! Two faces that lie flat on each other count too.

use crate::brep::Shell;
use crate::data::{Bounds, Point, Vector};
use crate::mesh::Mesh;
use crate::parallel::both;

/// Halvings of a suspect pair; each brings it four times nearer to the surfaces.
const DEPTH: usize = 6;

/// A place where faces of the shell cross. `mesh` is its mesh, with sites.
pub(super) fn first_crossing(shell: &Shell, mesh: &Mesh) -> Option<Point> {
    if let Some(place) = first_fold(shell, mesh) {
        return Some(place);
    }
    let corners: Vec<[usize; 3]> = mesh.triangles().collect();
    let boxed = |(index, corners): (usize, &[usize; 3])| {
        let [a, b, c] = corners.map(|at| mesh.positions[at]);
        (Bounds { min: a.inf(&b).inf(&c), max: a.sup(&b).sup(&c) }, index)
    };
    let mut items: Vec<(Bounds, usize)> = corners.iter().enumerate().map(boxed).collect();
    let tree = Tree::new(&mut items)?;
    let bounds = shell.bounds();
    let noise = bounds.round_off().max(1e-10 * bounds.diagonal());
    // A face that is not exactly on its edges may reach through its neighbour by as much.
    let noise = Noise { length: noise, depth: noise + 2.0 * shell.gap };
    // A position on an edge has a node for each of its faces.
    let mut nodes = vec![0_u32; mesh.positions.len()];
    mesh.node_positions.iter().for_each(|&at| nodes[at as usize] += 1);
    let facet = |index: usize| {
        let sites = mesh.triangles[index].map(|node| mesh.sites[node as usize]);
        Facet {
            face: sites[0].0 as usize,
            sites: sites.map(|(_, at)| at),
            points: corners[index].map(|at| mesh.positions[at]),
            by_edge: corners[index].iter().any(|&at| nodes[at] > 1),
        }
    };
    // A flat sheet lies on its own lid, but its fault is that it encloses nothing.
    let has_volume = mesh.volume().abs() > noise.length * bounds.diagonal().powi(2);
    let face_of = |index: usize| mesh.sites[mesh.triangles[index][0] as usize].0;
    tree.find_within(&|a, b| {
        let shared = corners[a].iter().filter(|at| corners[b].contains(at)).count();
        let points = |index: usize| corners[index].map(|at| mesh.positions[at]);
        // A crossing that runs along mesh lines shows only as two vertices in one place.
        let touching = points(a)
            .into_iter()
            .find(|p| points(b).iter().any(|q| (p - q).norm() <= noise.length / 16.0));
        if shared == 0 && touching.is_some() {
            return touching;
        }
        if has_volume
            && face_of(a) != face_of(b)
            && let Some(place) = lying_on(&points(a), &points(b), noise.length)
            && [a, b].iter().all(|&index| facet(index).is_flat(shell, noise.length))
        {
            return Some(place);
        }
        (shared < 2 && crossing(&points(a), &points(b), noise).is_some())
            .then(|| confirm(shell, &facet(a), &facet(b), noise, DEPTH))?
    })
}

/// A place where a face turns inside out, as a torus does where it runs through its own axis.
/// A tight bend also has opposite normals close together, but not however close one looks.
fn first_fold(shell: &Shell, mesh: &Mesh) -> Option<Point> {
    let sides = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
    let opposed = |[a, b]: &[usize; 2]| mesh.normals[*a].dot(&mesh.normals[*b]) < 0.0;
    sides.map(|side| side.map(|node| node as usize)).filter(opposed).find_map(|nodes| {
        let surface = &shell.faces[mesh.sites[nodes[0]].0 as usize].surface;
        let sample = |at: [f64; 2]| (at, surface.normal(at[0], at[1]));
        let [mut from, mut to] = nodes.map(|node| sample(mesh.sites[node].1));
        for _ in 0..18 {
            let middle = sample([0, 1].map(|k| f64::midpoint(from.0[k], to.0[k])));
            if middle.1.dot(&from.1) > middle.1.dot(&to.1) { from = middle } else { to = middle }
        }
        (from.1.dot(&to.1) < -0.99).then(|| surface.point(from.0[0], from.0[1]))
    })
}

/// What is too small to count.
#[derive(Clone, Copy)]
struct Noise {
    length: f64,
    /// Of one triangle behind another.
    depth: f64,
}

struct Facet {
    face: usize,
    sites: [[f64; 2]; 3],
    points: [Point; 3],
    /// Whether the triangle of the mesh that it is part of touches an edge of its face.
    by_edge: bool,
}

impl Facet {
    fn is_flat(&self, shell: &Shell, noise: f64) -> bool {
        in_plane_of(&self.points, &self.quarters(shell)[3].points, noise).is_some()
    }

    /// How far the surface is from the middles of the facet's sides, given its quarters.
    fn sag(&self, [.., middles]: &[Self; 4]) -> f64 {
        let [a, b, c] = self.points;
        let sides = [(a, b), (b, c), (c, a)].into_iter().zip(middles.points);
        let sags = sides
            .map(|((from, to), at)| (at - from).cross(&(to - from)).norm() / (to - from).norm());
        sags.fold(0.0, f64::max)
    }

    fn quarters(&self, shell: &Shell) -> [Self; 4] {
        let face = &shell.faces[self.face];
        let vertex = |a: usize, b: usize| {
            let site = [0, 1].map(|k| f64::midpoint(self.sites[a][k], self.sites[b][k]));
            let chord = nalgebra::center(&self.points[a], &self.points[b]);
            (site, if face.flat || a == b { chord } else { face.surface.point(site[0], site[1]) })
        };
        let all =
            [vertex(0, 0), vertex(1, 1), vertex(2, 2), vertex(0, 1), vertex(1, 2), vertex(2, 0)];
        [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]].map(|picks| Self {
            face: self.face,
            sites: picks.map(|k| all[k].0),
            points: picks.map(|k| all[k].1),
            by_edge: self.by_edge,
        })
    }
}

fn confirm(shell: &Shell, a: &Facet, b: &Facet, noise: Noise, depth: usize) -> Option<Point> {
    let place = crossing(&a.points, &b.points, noise)?;
    let (own, others) = (a.quarters(shell), b.quarters(shell));
    // Facets that are not much larger than the noise could not reach through it.
    let is_tiny = depth + 2 <= DEPTH
        && Bounds::of(&a.points).diagonal().min(Bounds::of(&b.points).diagonal())
            < 100.0 * noise.depth;
    if depth == 0 || is_tiny {
        // Where two faces close in a cusp, their chords cross however small they are. That is only
        // along their edges; allowing for it elsewhere would prolong the search of a real crossing.
        if !(a.by_edge && b.by_edge) {
            return Some(place);
        }
        let depth = noise.depth + 2.0 * (a.sag(&own) + b.sag(&others));
        return crossing(&a.points, &b.points, Noise { depth, ..noise });
    }
    own.iter().find_map(|a| others.iter().find_map(|b| confirm(shell, a, b, noise, depth - 1)))
}

/// The triangle's normal, if the `points` are in its plane.
fn in_plane_of([a, b, c]: &[Point; 3], points: &[Point; 3], noise: f64) -> Option<Vector> {
    let normal = (b - a).cross(&(c - a)).try_normalize(0.0)?;
    points.iter().all(|at| normal.dot(&(at - a)).abs() <= noise).then_some(normal)
}

/// A point of `a`, if the two triangles are in one plane and plainly overlap there: no side of
/// either has the other beyond it.
fn lying_on(a: &[Point; 3], b: &[Point; 3], noise: f64) -> Option<Point> {
    let reaches_in = |own: &[Point; 3], other: &[Point; 3]| {
        in_plane_of(own, other, noise).is_some_and(|normal| {
            (0..3).all(|k| {
                let inwards = normal.cross(&(own[(k + 1) % 3] - own[k])).normalize();
                // The same margin as the widest gap that a shell may have.
                other.iter().any(|at| inwards.dot(&(at - own[k])) > 1e5 * noise)
            })
        })
    };
    (reaches_in(a, b) && reaches_in(b, a)).then(|| a[0] + (a[1] - a[0] + (a[2] - a[0])) / 3.0)
}

/// A point inside both triangles, if each reaches through the other's plane by more than the noise.
fn crossing(a: &[Point; 3], b: &[Point; 3], noise: Noise) -> Option<Point> {
    let [cut_a, cut_b] = [cut(a, b, noise.depth)?, cut(b, a, noise.depth)?];
    let line = (cut_a[1] - cut_a[0]).try_normalize(noise.length)?;
    let [from, to] = cut_b.map(|point| line.dot(&(point - cut_a[0])));
    let (low, high) = (from.min(to).max(0.0), from.max(to).min((cut_a[1] - cut_a[0]).norm()));
    // The cuts of nearly parallel planes are ill-conditioned, so the overlap must be plain.
    (high - low > 1e3 * noise.length).then(|| cut_a[0] + line * f64::midpoint(low, high))
}

/// The segment in which the plane of `other` cuts the triangle.
fn cut(triangle: &[Point; 3], other: &[Point; 3], noise: f64) -> Option<[Point; 2]> {
    let normal = (other[1] - other[0]).cross(&(other[2] - other[0])).try_normalize(0.0)?;
    let heights = triangle.map(|point| normal.dot(&(point - other[0])));
    if !heights.iter().any(|&height| height > noise)
        || !heights.iter().any(|&height| height < -noise)
    {
        return None;
    }
    let mut ends = [(0, 1), (1, 2), (2, 0)]
        .into_iter()
        .filter(|&(i, j)| (heights[i] > 0.0) != (heights[j] > 0.0));
    let mut next = || {
        ends.next().map(|(i, j)| {
            triangle[i] + (triangle[j] - triangle[i]) * (heights[i] / (heights[i] - heights[j]))
        })
    };
    Some([next()?, next()?])
}

/// A hierarchy of boxes over numbered triangles.
struct Tree<'a> {
    bounds: Bounds,
    size: usize,
    node: Node<'a>,
}

enum Node<'a> {
    Leaf(&'a [(Bounds, usize)]),
    Halves(Box<[Tree<'a>; 2]>),
}

fn overlap(a: &Bounds, b: &Bounds) -> bool {
    (0..3).all(|k| a.min[k] <= b.max[k] && b.min[k] <= a.max[k])
}

/// Trees of at least this many triangles are built and searched on two threads.
const WORTH_A_THREAD: usize = 1 << 14;

impl<'a> Tree<'a> {
    fn new(items: &'a mut [(Bounds, usize)]) -> Option<Self> {
        let size = items.len();
        let bounds = items.iter().map(|(bounds, _)| *bounds).reduce(|a, b| a.union(&b))?;
        if size <= 6 {
            return Some(Self { bounds, size, node: Node::Leaf(items) });
        }
        let centres = items.iter().map(|(own, _)| Bounds { min: own.center(), max: own.center() });
        let axis = centres.reduce(|a, b| a.union(&b))?.size().imax();
        let middle = |(own, _): &(Bounds, usize)| own.min[axis] + own.max[axis];
        items.select_nth_unstable_by(size / 2, |a, b| middle(a).total_cmp(&middle(b)));
        let (low, high) = items.split_at_mut(size / 2);
        let (low, high) = both(size >= WORTH_A_THREAD, || Self::new(low), || Self::new(high));
        Some(Self { bounds, size, node: Node::Halves(Box::new([low?, high?])) })
    }

    /// The first answer of `test` for a pair of its triangles whose boxes overlap.
    fn find_within(&self, test: &(impl Fn(usize, usize) -> Option<Point> + Sync)) -> Option<Point> {
        let Node::Halves(halves) = &self.node else { return self.find_against(self, test) };
        let (low, high) = both(
            self.size >= WORTH_A_THREAD,
            || halves[0].find_within(test),
            || halves[1].find_within(test),
        );
        low.or(high).or_else(|| halves[0].find_against(&halves[1], test))
    }

    fn find_against(
        &self,
        other: &Self,
        test: &impl Fn(usize, usize) -> Option<Point>,
    ) -> Option<Point> {
        if !overlap(&self.bounds, &other.bounds) {
            return None;
        }
        crate::cancel::checkpoint();
        match (&self.node, &other.node) {
            (Node::Leaf(own), Node::Leaf(others)) => own.iter().find_map(|(bounds, a)| {
                let once = |b: &usize| a < b || !std::ptr::eq(self, other);
                others
                    .iter()
                    .filter(|(other, b)| once(b) && overlap(bounds, other))
                    .find_map(|(_, b)| test(*a, *b))
            }),
            (Node::Halves(halves), _) if self.size >= other.size => {
                halves.iter().find_map(|half| half.find_against(other, test))
            }
            _ => other.find_against(self, test),
        }
    }
}
