//! Shells in IGES: with their topology (514, 510, 508, 504, 502), or as trimmed surfaces (144, 142).

use super::records::{Directory, Record, Status};
use super::splines::{curve, surface};
use crate::brep::{Face, Leg, Shell};
use crate::nurbs::Curve;

/// Adds each connected part of a shell, and returns their pointers. A shell that is not `closed`
/// stands by itself, under `name`.
pub(super) fn shells(
    shell: &Shell,
    closed: bool,
    name: &str,
    directory: &mut Directory,
) -> Vec<usize> {
    let mut list = Record::new(502);
    list.integers([shell.vertices.len()])
        .reals(3 * shell.vertices.len(), |at| shell.vertices[at / 3][at % 3]);
    let vertices = directory.add(502, 1, Status::Dependent, list);
    let mut list = Record::new(504);
    list.integers([shell.edges.len()]);
    for edge in &shell.edges {
        let geometry = directory.add(126, 0, Status::Dependent, curve(&edge.curve));
        list.integers([geometry, vertices, edge.ends[0] + 1, vertices, edge.ends[1] + 1]);
    }
    let edges = directory.add(504, 1, Status::EdgeList, list);

    // A reader that goes by pcurves needs them on both faces of an edge.
    let has_pcurves = !shell.faces.iter().all(|face| face.trims().all(|trim| face.implies(trim)));
    let mut faces = Vec::new();
    for face in &shell.faces {
        // IGES bounds a face as seen along its surface's normal; the shell then says which side is out.
        let mut upright = face.clone();
        if face.flipped {
            upright.flip();
        }
        let mut record = Record::new(510);
        record.integers([
            directory.add(128, 0, Status::Dependent, surface(&face.surface)),
            face.loops.len(),
            1,
        ]);
        for trims in &upright.loops {
            let mut outline = Record::new(508);
            outline.integers([trims.len()]);
            for trim in trims {
                outline.integers([
                    0,
                    edges,
                    trim.edge + 1,
                    usize::from(!trim.reversed),
                    usize::from(has_pcurves),
                ]);
                if has_pcurves {
                    // It runs the way of the loop, and not of the edge.
                    let pcurve =
                        directory.add(126, 0, Status::Parametric, curve(&trim.along_loop()));
                    outline.integers([usize::from(face.side_of(trim).is_some()), pcurve]);
                }
            }
            record.integers([directory.add(508, 1, Status::Dependent, outline)]);
        }
        faces.push([directory.add(510, 1, Status::Dependent, record), usize::from(!face.flipped)]);
    }
    let part = |own: Vec<usize>| {
        let mut record = Record::new(514);
        record.integers([own.len()]).integers(own.iter().flat_map(|&face| faces[face]));
        match closed {
            true => directory.add(514, 1, Status::Dependent, record),
            false => directory.add_named(514, 2, name, record),
        }
    };
    shell.components().into_iter().map(part).collect()
}

/// Adds each face as a trimmed surface under `name`. Its normal points outwards.
pub(super) fn faces(shell: &Shell, name: &str, directory: &mut Directory) {
    for face in &shell.faces {
        let face: &Face = &if face.flipped { face.transposed() } else { face.clone() };
        let base = directory.add(128, 0, Status::Dependent, surface(&face.surface));
        let mut record = Record::new(144);
        if face.is_whole() {
            record.integers([base, 0, 0, 0]);
        } else {
            record.integers([base, 1, face.loops.len() - 1]);
            for legs in face.legs() {
                let edges: Vec<Curve> =
                    legs.iter().filter_map(|leg| Some(shell.curve(leg.trim?))).collect();
                let pcurves: Vec<Curve> =
                    legs.into_iter().map(|Leg { pcurve, .. }| pcurve).collect();
                let in_parameters = composite(&pcurves, Status::Parametric, directory);
                let in_space = composite(&edges, Status::Dependent, directory);
                let mut outline = Record::new(142);
                // Made in no stated way; both forms of the curve are as good.
                outline.integers([0, base, in_parameters, in_space, 3]);
                record.integers([directory.add(142, 0, Status::Dependent, outline)]);
            }
        }
        directory.add_named(144, 0, name, record);
    }
}

fn composite(curves: &[Curve], status: Status, directory: &mut Directory) -> usize {
    let mut record = Record::new(102);
    record.integers([curves.len()]);
    record.integers(curves.iter().map(|own| directory.add(126, 0, status, curve(own))));
    directory.add(102, 0, status, record)
}
