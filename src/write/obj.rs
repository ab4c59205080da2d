//! Wavefront OBJ: an object of triangles with normals for each part, and one of lines for the curves.

use super::tessellation::Tessellation;
use super::{Sink, text};
use crate::data::{Point, Vector};
use crate::model::Part;
use obj_exporter::{Geometry, ObjSet, Object, Primitive, Shape, Vertex};

pub(super) fn write(
    name: &str,
    parts: &[Part],
    tessellation: &Tessellation,
    out: &mut Sink,
) -> std::io::Result<()> {
    let (mesh, mut objects, mut first_node) = (&tessellation.mesh, Vec::new(), 0);
    for (part, [positions, triangles]) in parts.iter().zip(tessellation.ranges()) {
        let nodes = mesh.node_positions[first_node..].iter();
        let count = nodes.take_while(|&&position| (position as usize) < positions.end).count();
        let corner = |node: u32| {
            (
                mesh.node_positions[node as usize] as usize - positions.start,
                None,
                Some(node as usize - first_node),
            )
        };
        let corners = mesh.triangles[triangles].iter().map(|nodes| nodes.map(corner));
        let triangles = corners.map(|[a, b, c]| Primitive::Triangle(a, b, c));
        let normals = &mesh.normals[first_node..][..count];
        objects.push(object(&part.name, &mesh.positions[positions.clone()], normals, triangles));
        first_node += count;
    }
    let (mut vertices, mut segments) = (Vec::new(), Vec::new());
    for (points, closed) in &tessellation.lines {
        let end = |at: usize| (vertices.len() + at % points.len(), None, None);
        segments.extend(
            (0..points.len() - usize::from(!closed))
                .map(|at| Primitive::Line(end(at), end(at + 1))),
        );
        vertices.extend(points);
    }
    if !vertices.is_empty() {
        objects.push(object(name, &vertices, &[], segments.into_iter()));
    }
    obj_exporter::export(&ObjSet { material_library: None, objects }, out)
}

fn object(
    name: &str,
    points: &[Point],
    normals: &[Vector],
    primitives: impl Iterator<Item = Primitive>,
) -> Object {
    let vertex = |at: &Vector| Vertex { x: at.x, y: at.y, z: at.z };
    let shape = |primitive| Shape { primitive, groups: Vec::new(), smoothing_groups: Vec::new() };
    Object {
        name: text::word(name),
        vertices: points.iter().map(|at| vertex(&at.coords)).collect(),
        tex_vertices: Vec::new(),
        normals: normals.iter().map(vertex).collect(),
        geometry: vec![Geometry { material_name: None, shapes: primitives.map(shape).collect() }],
    }
}
