//! Meshes the faces of a shell on shared vertices.
//!
//! Each edge takes the vertices that any of its faces wants, and every face then takes all of
//! them. So the mesh is as closed as the shell, by construction.

use super::region::{Region, Tangle};
use super::sheet::{Key, Sheet, Tiled};
use super::stations::{Corner, SAME, Stations};
use super::trimmed::Trimmed;
use super::{Mesh, MeshError, Options, polyline_parameters};
use crate::brep::{Face, Shell, Side, Trim, solve_monotone};
use crate::data::Point;

/// The most times that segments of outlines are halved because they cross.
const UNTANGLINGS: usize = 16;

pub(crate) fn shell(shell: &Shell, options: &Options) -> Result<Mesh, MeshError> {
    let asked = options.tolerance_for(&shell.bounds())?;
    // A vertex on an edge is up to a gap off its face, and may stand for one two gaps further on.
    let slack = 3.0 * shell.gap;
    if asked < 2.0 * slack {
        return Err(MeshError::BelowGap { tolerance: asked, least: 2.2 * slack });
    }
    let mut tolerance = asked - slack;
    let mut mesh = attempt(shell, tolerance, options);
    // Where a face is thinner than the tolerance, its whole outline may be turned inside out.
    for _ in 0..3 {
        if let Err(MeshError::Outline { .. }) = mesh {
            tolerance /= 4.0;
            mesh = attempt(shell, tolerance, options);
        }
    }
    mesh.map(|mesh| Mesh { bound: mesh.bound + slack, ..mesh })
}

/// An edge as a whole face sees it.
struct Border<'a> {
    trim: &'a Trim,
    side: Side,
    /// The face's own vertices on it, with their parameters on the edge.
    own: Vec<(f64, Key)>,
}

/// A face that is filled from its outline: a flat one, or a trimmed one.
struct Outlined<'a> {
    index: usize,
    face: &'a Face,
    trimmed: Option<Trimmed<'a>>,
}

fn attempt(shell: &Shell, tolerance: f64, options: &Options) -> Result<Mesh, MeshError> {
    let bounds = shell.bounds();
    let (whole, others): (Vec<_>, Vec<_>) =
        shell.faces.iter().enumerate().partition(|(_, face)| face.is_whole());
    let sheets: Vec<Sheet> = whole
        .iter()
        .map(|(_, face)| Sheet::new(&face.surface, face.flipped, tolerance, &bounds, true))
        .collect();
    options.admit(sheets.iter().map(Sheet::expected_triangles).sum(), tolerance, 1.0)?;

    let mut wanted: Vec<Vec<f64>> = vec![Vec::new(); shell.edges.len()];
    let mut tiled = Vec::new();
    for ((index, face), sheet) in whole.into_iter().zip(sheets) {
        let sheet = sheet.tile();
        let sides = face.trims().filter_map(|trim| Some((trim, face.side_of(trim)?)));
        let borders: Vec<Border> =
            sides.map(|(trim, side)| Border::new(&sheet, trim, side)).collect();
        for Border { trim, own, .. } in &borders {
            wanted[trim.edge].push(trim.pcurve.domain()[0]);
            wanted[trim.edge].extend(own.iter().map(|&(t, _)| t));
        }
        tiled.push((index, sheet, borders));
    }
    let mut outlined = Vec::new();
    for (index, face) in others {
        let trimmed = (!face.flat).then(|| Trimmed::new(face, tolerance, bounds.diagonal()));
        for (trimmed, trim) in
            trimmed.iter().flat_map(|own| face.trims().map(move |trim| (own, trim)))
        {
            wanted[trim.edge].extend(trimmed.divide(&trim.pcurve, options)?);
        }
        outlined.push(Outlined { index, face, trimmed });
    }
    let mut mesh = Mesh::default();
    for (edge, wanted) in shell.edges.iter().zip(&mut wanted).filter(|(_, own)| own.is_empty()) {
        *wanted = polyline_parameters(&edge.curve, tolerance, options)?;
        mesh.bound = mesh.bound.max(if edge.curve.knots.count() > 2 { tolerance } else { 0.0 });
    }

    let (stations, regions) = untangle(shell, &outlined, wanted, options, &mut mesh.positions)?;
    let site = |index: usize| options.keep_sites.then_some(index as u32);
    for (index, sheet, borders) in tiled {
        let pins = borders.iter().flat_map(|border| border.pins(&sheet, &stations)).collect();
        sheet.emit(pins, site(index), &mut mesh);
    }
    for (Outlined { index, face, trimmed }, region) in outlined.into_iter().zip(regions) {
        match trimmed {
            Some(trimmed) => trimmed.fill(region, &stations, options, site(index), &mut mesh)?,
            None => fill_flat(face, region, site(index), &mut mesh)?,
        }
    }
    Ok(mesh)
}

type Triangulated = (Region, Vec<Corner>);

/// Places the stations and triangulates the outlines. Where a face is thinner than the tolerance,
/// chords may cross although their edges do not; the longer one is then halved.
fn untangle(
    shell: &Shell,
    outlined: &[Outlined],
    mut wanted: Vec<Vec<f64>>,
    options: &Options,
    positions: &mut Vec<Point>,
) -> Result<(Stations, Vec<Triangulated>), MeshError> {
    let mut round = 0;
    loop {
        positions.clone_from(&shell.vertices);
        let stations = Stations::new(shell, &mut wanted, positions);
        let mut regions = Vec::new();
        for own in outlined {
            let (loops, corners) = own.outline(&stations, positions, options)?;
            match Region::new(&loops) {
                Ok(region) => regions.push((region, corners)),
                Err(Tangle { near, crossings }) if crossings.is_empty() || round == UNTANGLINGS => {
                    return Err(MeshError::Outline {
                        near: positions[corners[near].position as usize],
                    });
                }
                Err(Tangle { crossings, .. }) => {
                    let length = |&(edge, [from, to]): &(usize, [f64; 2])| {
                        (shell.edges[edge].curve.point(from) - shell.edges[edge].curve.point(to))
                            .norm()
                    };
                    let longer = crossings.iter().filter_map(|pair| {
                        let segments = pair.iter().filter_map(|&at| corners[at].segment);
                        segments.max_by(|a, b| length(a).total_cmp(&length(b)))
                    });
                    longer
                        .for_each(|(edge, [from, to])| wanted[edge].push(f64::midpoint(from, to)));
                }
            }
        }
        if regions.len() == outlined.len() {
            return Ok((stations, regions));
        }
        round += 1;
    }
}

type Loops = Vec<Vec<[f64; 2]>>;

impl Outlined<'_> {
    /// The loops in a plane, with the face to their left, and their corners end to end.
    fn outline(
        &self,
        stations: &Stations,
        positions: &[Point],
        options: &Options,
    ) -> Result<(Loops, Vec<Corner>), MeshError> {
        let of_loop =
            |trims: &Vec<Trim>| trims.iter().flat_map(|trim| stations.corners(trim)).collect();
        let loops: Vec<Vec<Corner>> = match &self.trimmed {
            Some(trimmed) => trimmed.outline(stations, options)?,
            None => self.face.loops.iter().map(of_loop).collect(),
        };
        let plane = std::cell::LazyCell::new(|| self.face.plane());
        let place = |corner: &Corner| match &self.trimmed {
            Some(trimmed) => trimmed.stretched(corner.at),
            None => plane.project(positions[corner.position as usize]),
        };
        Ok((
            loops.iter().map(|corners| corners.iter().map(place).collect()).collect(),
            loops.concat(),
        ))
    }
}

impl<'a> Border<'a> {
    fn new(tiled: &Tiled, trim: &'a Trim, side: Side) -> Self {
        let (k, lattices) = (side.running(), &tiled.sheet.lattices);
        let [from, to] = trim.pcurve.ends().map(|at| at[k]);
        let line = side.end as u64 * lattices[side.fixed()].end();
        let on_side = tiled.rim.iter().filter(|key| key[side.fixed()] == line);
        let own = on_side
            .map(|&key| (lattices[k].parameter(key[k]), key))
            .filter(|(at, _)| (-SAME..=1.0 + SAME).contains(&((at - from) / (to - from))))
            .map(|(at, key)| (solve_monotone(&trim.pcurve, k, at), key));
        Self { trim, side, own: own.collect() }
    }

    /// Ties each of the face's own vertices to its station, and adds a vertex at every other station.
    fn pins(&self, tiled: &Tiled, stations: &Stations) -> Vec<(Key, u32)> {
        let stations = &stations.0[self.trim.edge];
        let mut taken = vec![false; stations.len()];
        let mut pins = Vec::with_capacity(stations.len());
        for &(t, key) in &self.own {
            let after = stations.partition_point(|&(at, _)| at <= t).clamp(1, stations.len() - 1);
            let station = after - usize::from(t - stations[after - 1].0 <= stations[after].0 - t);
            taken[station] = true;
            pins.push((key, stations[station].1));
        }
        let (k, lattices) = (self.side.running(), &tiled.sheet.lattices);
        for (&(t, position), _) in stations.iter().zip(taken).filter(|(_, taken)| !taken) {
            let mut key = [self.side.end as u64 * lattices[self.side.fixed()].end(); 2];
            key[k] = lattices[k].coordinate(self.trim.pcurve.point(t)[k]);
            pins.push((key, position));
        }
        pins
    }
}

fn fill_flat(
    face: &Face,
    (region, corners): Triangulated,
    site: Option<u32>,
    mesh: &mut Mesh,
) -> Result<(), MeshError> {
    let triangles = region.triangles().map_err(|Tangle { near, .. }| MeshError::Outline {
        near: mesh.positions[corners[near].position as usize],
    })?;
    let first = mesh.normals.len();
    mesh.triangles.extend(triangles.iter().map(|nodes| nodes.map(|at| (first + at) as u32)));
    mesh.normals.resize(first + corners.len(), face.plane().normal);
    mesh.sites.extend(
        site.into_iter()
            .flat_map(|face| corners.iter().map(move |corner| (face, [corner.at.x, corner.at.y]))),
    );
    mesh.node_positions.extend(corners.iter().map(|corner| corner.position));
    Ok(())
}
