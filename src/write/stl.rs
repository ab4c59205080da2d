//! STL, binary and text.
//!
//! STL has no indices: a reader joins triangles where their coordinates are equal. So vertices
//! that single precision would make equal are moved apart by the least steps it has, which keeps a
//! closed mesh closed.

use super::tessellation::Tessellation;
use super::{Sink, WriteError, text};
use crate::data::Point;
use crate::parallel;
use nalgebra::Vector3;
use std::collections::HashSet;
use std::io::Write;

/// Returns the farthest that a vertex has moved.
pub(super) fn write(
    name: &str,
    tessellation: &Tessellation,
    ascii: bool,
    out: &mut Sink,
) -> Result<f64, WriteError> {
    let vertices = distinct_singles(&tessellation.mesh.positions);
    if !vertices.as_flattened().iter().all(|at| at.is_finite()) {
        return Err(WriteError::TooLarge(
            "the model is beyond STL's single precision; shrink it with `scale`",
        ));
    }
    let pairs = vertices.iter().zip(&tessellation.mesh.positions);
    let moves =
        pairs.map(|(&single, at)| (Vector3::from(single).cast::<f64>() - at.coords).norm_squared());
    let rounding = moves.fold(0.0, f64::max).sqrt();
    let triangles = tessellation.mesh.triangles().map(|corners| {
        let corners = corners.map(|at| vertices[at]);
        let [a, b, c] = corners.map(|at| Vector3::from(at).cast::<f64>());
        let normal = (b - a).cross(&(c - a)).try_normalize(0.0).unwrap_or_default().cast::<f32>();
        stl_io::Triangle {
            normal: stl_io::Normal::new(normal.into()),
            vertices: corners.map(stl_io::Vertex::new),
        }
    });
    if !ascii {
        return Ok(stl_io::write_stl(out, triangles).map(|()| rounding)?);
    }
    let (name, mut digits) = (text::word(name), zmij::Buffer::new());
    let mut line = |out: &mut Sink, label: &str, vector: stl_io::Vertex| {
        out.write_all(label.as_bytes())?;
        vector.0.iter().try_for_each(|&at| write!(out, " {}", digits.format_finite(at)))?;
        out.write_all(b"\n")
    };
    writeln!(out, "solid {name}")?;
    for triangle in triangles {
        line(out, "facet normal", triangle.normal)?;
        out.write_all(b" outer loop\n")?;
        triangle.vertices.into_iter().try_for_each(|vertex| line(out, "  vertex", vertex))?;
        out.write_all(b" endloop\nendfacet\n")?;
    }
    writeln!(out, "endsolid {name}")?;
    Ok(rounding)
}

fn distinct_singles(positions: &[Point]) -> Vec<[f32; 3]> {
    let mut singles: Vec<[f32; 3]> =
        positions.iter().map(|at| [at.x, at.y, at.z].map(|at| at as f32 + 0.0)).collect();
    let mut sorted: Vec<([u32; 3], u32)> =
        singles.iter().map(|at| at.map(f32::to_bits)).zip(0..).collect();
    parallel::sort(&mut sorted);
    let mut moved = HashSet::new();
    for run in sorted.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() > 1) {
        let mut at = singles[run[0].1 as usize];
        // The least coordinate has the finest steps; they are kept large enough to compute with.
        let sizes = Vector3::from(at).abs();
        let (axis, least_step) =
            (sizes.imin(), (sizes.max() * f32::EPSILON / 4096.0).max(f32::MIN_POSITIVE));
        for pair in run.windows(2) {
            // Separate patches that meet in a point stay joined there.
            if positions[pair[0].1 as usize] != positions[pair[1].1 as usize] {
                let is_taken =
                    |key: [u32; 3]| sorted.binary_search_by_key(&key, |entry| entry.0).is_ok();
                while at[axis].is_finite()
                    && (is_taken(at.map(f32::to_bits)) || !moved.insert(at.map(f32::to_bits)))
                {
                    at[axis] = at[axis].next_up().max(at[axis] + least_step) + 0.0;
                }
            }
            singles[pair[1].1 as usize] = at;
        }
    }
    singles
}
