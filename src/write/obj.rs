//! Wavefront OBJ: triangles with normals, and curves as lines.

use super::tessellation::Tessellation;
use super::{Sink, text};
use crate::data::Vector;
use obj_exporter::{Geometry, ObjSet, Object, Primitive, Shape, Vertex};

pub(super) fn write(
    name: &str,
    tessellation: &Tessellation,
    out: &mut Sink,
) -> std::io::Result<()> {
    let Tessellation { mesh, lines, .. } = tessellation;
    let vertex = |at: &Vector| Vertex { x: at.x, y: at.y, z: at.z };
    let corner =
        |node: u32| (mesh.node_positions[node as usize] as usize, None, Some(node as usize));
    let mut vertices: Vec<Vertex> = mesh.positions.iter().map(|at| vertex(&at.coords)).collect();
    let shape = |primitive| Shape { primitive, groups: Vec::new(), smoothing_groups: Vec::new() };
    let triangles = mesh.triangles.iter().map(|nodes| nodes.map(corner));
    let mut shapes: Vec<Shape> =
        triangles.map(|[a, b, c]| shape(Primitive::Triangle(a, b, c))).collect();
    for (points, closed) in lines {
        let first = vertices.len();
        let end = |at: usize| (first + at % points.len(), None, None);
        shapes.extend(
            (0..points.len() - usize::from(!closed))
                .map(|at| shape(Primitive::Line(end(at), end(at + 1)))),
        );
        vertices.extend(points.iter().map(|at| vertex(&at.coords)));
    }
    let object = Object {
        name: text::word(name),
        vertices,
        tex_vertices: Vec::new(),
        normals: mesh.normals.iter().map(vertex).collect(),
        geometry: vec![Geometry { material_name: None, shapes }],
    };
    obj_exporter::export(&ObjSet { material_library: None, objects: vec![object] }, out)
}
