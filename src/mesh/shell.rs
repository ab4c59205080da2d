//! Meshes the faces of a shell on shared vertices.
//!
//! Each edge takes the vertices that any of its faces wants, and every face then takes all of
//! them. So the mesh is as closed as the shell, by construction.

use super::sheet::{Key, Sheet, Tiled};
use super::{Mesh, MeshError, Options, polyline_parameters, triangulate};
use crate::brep::{Face, Shell, Trace};

/// Vertices of two faces that are this close, as a share of their edge, are one.
const SAME: f64 = 1e-9;

pub(crate) fn shell(shell: &Shell, options: &Options) -> Result<Mesh, MeshError> {
    let mut tolerance = options.tolerance_for(&shell.bounds())?;
    // Where a flat face is thinner than the tolerance, the chords of its outline may cross.
    for _ in 0..3 {
        match attempt(shell, tolerance, options) {
            Err(MeshError::Outline { .. }) => tolerance /= 4.0,
            result => return result,
        }
    }
    attempt(shell, tolerance, options)
}

/// An edge as a curved face sees it.
struct Border {
    edge: usize,
    trace: Trace,
    /// The face's own vertices on it, with their shares of the edge.
    own: Vec<(f64, Key)>,
}

/// The vertices along an edge: their shares of it, ascending, and their positions in the mesh.
type Stations = Vec<(f64, u32)>;

fn attempt(shell: &Shell, tolerance: f64, options: &Options) -> Result<Mesh, MeshError> {
    let bounds = shell.bounds();
    let curved = || shell.faces.iter().enumerate().filter(|(_, face)| !face.flat);
    let sheets: Vec<Sheet> = curved()
        .map(|(_, face)| Sheet::new(&face.surface, face.flipped, tolerance, &bounds, true))
        .collect();
    options.admit(sheets.iter().map(Sheet::expected_triangles).sum(), tolerance, 1.0)?;

    let mut shares: Vec<Vec<f64>> = vec![Vec::new(); shell.edges.len()];
    let mut tiled = Vec::new();
    for ((index, face), sheet) in curved().zip(sheets) {
        let sheet = sheet.tile();
        let mut borders = Vec::new();
        for coedge in face.loops.iter().flatten() {
            let trace = face
                .trace(&shell.edges[coedge.edge], &bounds)
                .ok_or(MeshError::Trimmed { face: index })?;
            let own = own_vertices(&sheet, &trace);
            shares[coedge.edge]
                .extend([0.0].into_iter().chain(own.iter().map(|&(share, _)| share)));
            borders.push(Border { edge: coedge.edge, trace, own });
        }
        tiled.push((index, sheet, borders));
    }

    let mut mesh = Mesh { positions: shell.vertices.clone(), ..Mesh::default() };
    let mut stations = Vec::with_capacity(shares.len());
    for (edge, mut shares) in shell.edges.iter().zip(shares) {
        let [start, end] = edge.curve.domain();
        if shares.is_empty() {
            let parameters = polyline_parameters(&edge.curve, tolerance, options)?;
            mesh.bound = mesh.bound.max(if edge.curve.knots.count() > 2 { tolerance } else { 0.0 });
            shares.extend(parameters.iter().map(|t| (t - start) / (end - start)));
        }
        shares.sort_by(f64::total_cmp);
        let mut along: Stations = vec![(0.0, edge.ends[0] as u32)];
        for share in shares.into_iter().filter(|&share| share < 1.0 - SAME) {
            if share > along[along.len() - 1].0 + SAME {
                along.push((share, mesh.positions.len() as u32));
                mesh.positions.push(edge.curve.point(start + share * (end - start)));
            }
        }
        along.push((1.0, edge.ends[1] as u32));
        stations.push(along);
    }

    let site = |index: usize| options.keep_sites.then_some(index as u32);
    for (index, sheet, borders) in tiled {
        let pins = borders
            .iter()
            .flat_map(|border| pins(&sheet, border, &stations[border.edge]))
            .collect();
        sheet.emit(pins, site(index), &mut mesh);
    }
    for (index, face) in shell.faces.iter().enumerate().filter(|(_, face)| face.flat) {
        fill_flat(face, &stations, site(index), &mut mesh)?;
    }
    Ok(mesh)
}

fn own_vertices(tiled: &Tiled, trace: &Trace) -> Vec<(f64, Key)> {
    let (k, lattices) = (trace.direction as usize, &tiled.sheet.lattices);
    let ([from, to], line) = (trace.range, trace.end as u64 * lattices[k].end());
    let on_side = tiled.rim.iter().filter(|key| key[k] == line);
    let shares =
        on_side.map(|&key| ((lattices[1 - k].parameter(key[1 - k]) - from) / (to - from), key));
    shares.filter(|(share, _)| (-SAME..=1.0 + SAME).contains(share)).collect()
}

/// Ties each of the face's own vertices to its station, and adds a vertex at every other station.
fn pins(tiled: &Tiled, border: &Border, stations: &Stations) -> Vec<(Key, u32)> {
    let mut taken = vec![false; stations.len()];
    let mut pins = Vec::with_capacity(stations.len());
    for &(share, key) in &border.own {
        let station = match share < 1.0 - SAME {
            true => stations.partition_point(|&(at, _)| at <= share).saturating_sub(1),
            false => stations.len() - 1,
        };
        taken[station] = true;
        pins.push((key, stations[station].1));
    }
    let (k, lattices) = (border.trace.direction as usize, &tiled.sheet.lattices);
    let [from, to] = border.trace.range;
    for (&(share, position), _) in stations.iter().zip(taken).filter(|(_, taken)| !taken) {
        let mut key = [border.trace.end as u64 * lattices[k].end(); 2];
        key[1 - k] = lattices[1 - k].coordinate(from + share * (to - from));
        pins.push((key, position));
    }
    pins
}

fn fill_flat(
    face: &Face,
    stations: &[Stations],
    site: Option<u32>,
    mesh: &mut Mesh,
) -> Result<(), MeshError> {
    let outline = |coedges: &Vec<crate::brep::Coedge>| {
        let mut positions = Vec::new();
        for coedge in coedges {
            let along = stations[coedge.edge].iter().map(|&(_, position)| position);
            if coedge.reversed {
                positions.extend(along.rev())
            } else {
                positions.extend(along)
            }
            positions.pop();
        }
        positions
    };
    let loops: Vec<Vec<u32>> = face.loops.iter().map(outline).collect();
    let plane = face.plane();
    let flatten = |positions: &Vec<u32>| {
        positions.iter().map(|&at| plane.project(mesh.positions[at as usize])).collect()
    };
    let positions = loops.concat();
    let triangles = triangulate(&loops.iter().map(flatten).collect::<Vec<_>>())
        .map_err(|index| MeshError::Outline { near: mesh.positions[positions[index] as usize] })?;
    let first = mesh.normals.len();
    mesh.triangles.extend(triangles.iter().map(|corners| corners.map(|at| (first + at) as u32)));
    mesh.normals.resize(first + positions.len(), plane.normal);
    mesh.sites.extend(
        site.into_iter().flat_map(|face| std::iter::repeat_n((face, [0.0; 2]), positions.len())),
    );
    mesh.node_positions.extend(positions);
    Ok(())
}
