//! Triangulates a region of the plane, which may have holes.

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HierarchyHintGenerator, Point2, Triangulation};

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>, (), (), (), HierarchyHintGenerator<f64>>;

/// Loops that bound no region. Vertices are numbered through all loops laid end to end, and a
/// segment has the number of the vertex at which it starts.
#[derive(Debug)]
pub(crate) struct Tangle {
    /// A vertex near the fault.
    pub near: usize,
    /// Pairs of segments that cross; none if the loops touch or run the wrong way round.
    pub crossings: Vec<[usize; 2]>,
}

impl From<usize> for Tangle {
    fn from(near: usize) -> Self {
        Self { near, crossings: Vec::new() }
    }
}

/// The constrained Delaunay triangulation of what lies to the left of some loops.
pub(crate) struct Region {
    cdt: Cdt,
    scale: f64,
    /// The number of each of the triangulation's vertices.
    numbers: Vec<usize>,
    /// The ends of each segment.
    segments: Vec<[FixedVertexHandle; 2]>,
}

impl Region {
    pub fn new(loops: &[Vec<[f64; 2]>]) -> Result<Self, Tangle> {
        let points: Vec<[f64; 2]> = loops.concat();
        // A power of two scales exactly into the range that the exact predicates need.
        let size =
            points.as_flattened().iter().fold(f64::MIN_POSITIVE, |most, at| most.max(at.abs()));
        let scale = (-size.log2().ceil()).exp2();
        let mut region = Self { cdt: Cdt::new(), scale, numbers: Vec::new(), segments: Vec::new() };
        // Points along a smooth outline would cost quadratic time in their own order.
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by_key(|&index| (index as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let mut handles = vec![FixedVertexHandle::from_index(0); points.len()];
        for index in order {
            handles[index] = region.place(points[index], index).ok_or(index)?;
        }
        for outline in loops {
            let own = &handles[region.segments.len()..][..outline.len()];
            region.segments.extend((0..own.len()).map(|k| [own[k], own[(k + 1) % own.len()]]));
        }

        let mut crossings = Vec::new();
        for (index, &[from, to]) in region.segments.iter().enumerate() {
            let conflict = region.cdt.get_conflicting_edges_between_vertices(from, to).next();
            if let Some(ends) = conflict.map(|edge| edge.vertices().map(|end| end.fix())) {
                let [a, b] = ends.map(|end| region.numbers[end.index()]);
                crossings.push([index, if region.segments[a] == ends { a } else { b }]);
            } else if from == to || region.cdt.try_add_constraint(from, to).len() != 1 {
                return Err(index.into());
            }
        }
        match crossings.first() {
            Some(&[near, _]) => Err(Tangle { near, crossings }),
            None => Ok(region),
        }
    }

    fn place(&mut self, [x, y]: [f64; 2], number: usize) -> Option<FixedVertexHandle> {
        let point = spade::mitigate_underflow(Point2::new(x * self.scale, y * self.scale));
        let handle = self.cdt.insert(point).ok()?;
        (self.cdt.num_vertices() > self.numbers.len()).then(|| {
            self.numbers.push(number);
            handle
        })
    }

    /// Adds a vertex inside the region, with the next number, unless there is one at that place.
    pub fn insert(&mut self, point: [f64; 2]) -> bool {
        self.place(point, self.numbers.len()).is_some()
    }

    /// Whether two vertices are the ends of a segment, in this order.
    pub fn is_segment(&self, [from, to]: [usize; 2]) -> bool {
        self.segments.get(from).is_some_and(|ends| self.numbers[ends[1].index()] == to)
    }

    /// The triangles, anticlockwise.
    pub fn triangles(&self) -> Result<Vec<[usize; 3]>, Tangle> {
        let mut inside = vec![false; self.cdt.num_all_faces()];
        let mut triangles = Vec::with_capacity(self.numbers.len());
        let segment = |index: usize| {
            let [from, to] = self.segments[index];
            self.cdt.get_edge_from_neighbors(from, to).ok_or(index)
        };
        for index in 0..self.segments.len() {
            let mut pending = vec![segment(index)?];
            while let Some(edge) = pending.pop() {
                let face = edge.face().as_inner().ok_or(index)?;
                if !std::mem::replace(&mut inside[face.fix().index()], true) {
                    triangles
                        .push(face.vertices().map(|vertex| self.numbers[vertex.fix().index()]));
                    let open =
                        face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                    pending.extend(open.map(|edge| edge.rev()));
                }
            }
        }
        // A hole that runs the wrong way round has the region on both sides.
        for index in 0..self.segments.len() {
            if inside[segment(index)?.rev().face().fix().index()] {
                return Err(index.into());
            }
        }
        Ok(triangles)
    }
}
