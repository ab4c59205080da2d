//! Triangulates a flat polygon, which may have holes, on its own vertices alone.

use spade::handles::FixedVertexHandle;
use spade::{ConstrainedDelaunayTriangulation, HierarchyHintGenerator, Point2, Triangulation};

type Cdt = ConstrainedDelaunayTriangulation<Point2<f64>, (), (), (), HierarchyHintGenerator<f64>>;

/// Anticlockwise triangles, as indices into all loops laid end to end. The inside is to the left
/// of each loop. If the loops touch or cross, the error is a vertex near the place.
pub(crate) fn triangulate(loops: &[Vec<[f64; 2]>]) -> Result<Vec<[usize; 3]>, usize> {
    let points: Vec<[f64; 2]> = loops.concat();
    // A power of two scales exactly into the range that the exact predicates need.
    let size = points.as_flattened().iter().fold(f64::MIN_POSITIVE, |most, at| most.max(at.abs()));
    let scale = (-size.log2().ceil()).exp2();
    let mut cdt = Cdt::new();
    // Points along a smooth outline would cost quadratic time in their own order.
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by_key(|&index| (index as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let mut handles = vec![FixedVertexHandle::from_index(0); points.len()];
    for (count, &index) in order.iter().enumerate() {
        let [x, y] = points[index].map(|at| at * scale);
        handles[index] =
            cdt.insert(spade::mitigate_underflow(Point2::new(x, y))).map_err(|_| index)?;
        if cdt.num_vertices() == count {
            return Err(index);
        }
    }
    let mut sides = Vec::with_capacity(points.len());
    for outline in loops {
        let first = sides.len();
        sides.extend((0..outline.len()).map(|k| [first + k, first + (k + 1) % outline.len()]));
    }
    for &[from, to] in &sides {
        if cdt.try_add_constraint(handles[from], handles[to]).len() != 1 {
            return Err(from);
        }
    }

    let mut inside = vec![false; cdt.num_all_faces()];
    let mut triangles = Vec::with_capacity(points.len());
    for &[from, to] in &sides {
        let mut pending =
            vec![cdt.get_edge_from_neighbors(handles[from], handles[to]).ok_or(from)?];
        while let Some(edge) = pending.pop() {
            let face = edge.face().as_inner().ok_or(from)?;
            if !std::mem::replace(&mut inside[face.fix().index()], true) {
                triangles.push(face.vertices().map(|vertex| order[vertex.fix().index()]));
                let open =
                    face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
                pending.extend(open.map(|edge| edge.rev()));
            }
        }
    }
    Ok(triangles)
}
