//! Meshes one surface: plans it, lays tiles, numbers the vertices that tiles share, and fills them.

use super::Mesh;
use super::bending::Bendings;
use super::cell::{Filling, PRIVATE};
use super::lattice::Lattice;
use super::plan::{Block, Planner};
use crate::data::{Bounds, Point, Vector, lattice_axes};
use crate::nurbs::{Basis, Direction, Knots, Surface};
use crate::parallel;
use std::borrow::Cow;

/// Lattice coordinates in u and v.
pub(super) type Key = [u64; 2];

/// A direction with fewer spans than this gets more knots first. That draws the control net
/// towards the surface, and lets the cells follow changes within a span.
const FEWEST_SPANS: usize = 16;

/// The most cells along a tile, which is the unit of work of a thread.
const TILE: usize = 96;

/// A planned surface.
pub(super) struct Sheet<'a> {
    pub surface: Cow<'a, Surface>,
    pub lattices: [Lattice; 2],
    pub flipped: bool,
    /// For each direction, whether the side where it starts, and where it ends, is one point.
    pub poles: [[bool; 2]; 2],
    closed: [bool; 2],
    in_solid: bool,
    /// How far a vertex may be moved to close a seam or a pole.
    noise: f64,
    blocks: Vec<Block>,
}

impl<'a> Sheet<'a> {
    /// `bounds` is the box of the whole model. A face of a solid gets two cells in each curved
    /// direction, so that two faces never collapse onto each other.
    pub fn new(
        surface: &'a Surface,
        flipped: bool,
        tolerance: f64,
        bounds: &Bounds,
        in_solid: bool,
    ) -> Self {
        let noise = bounds.round_off().max(1e-12 * bounds.diagonal()).min(tolerance / 64.0);
        let poles = Direction::BOTH.map(|k| [0, 1].map(|end| surface.is_pole(k, end, noise)));
        let closed = Direction::BOTH.map(|k| surface.seam_gap(k) <= noise);
        let least = [0, 1].map(|k| match () {
            () if closed[k] => 3.0,
            () if poles[k] == [true; 2] || (in_solid && surface.size()[k] > 2) => 2.0,
            () => 1.0,
        });
        let is_graph = lattice_axes(surface.control_points(), surface.size()[1], noise).is_some();
        let plan = |surface: Cow<'a, Surface>| {
            let lattices = surface.knots.each_ref().map(Lattice::new);
            let bendings = Bendings::new(&surface, &lattices, bounds.diagonal());
            // The last factor leaves room for the rounding of the bounds themselves.
            let tolerance = (tolerance - noise) * (1.0 - 1e-12);
            let blocks = Planner {
                surface: &surface,
                lattices: &lattices,
                bendings,
                tolerance,
                least,
                is_graph,
            }
            .plan();
            Self { surface, lattices, flipped, poles, closed, in_solid, noise, blocks }
        };
        let first = plan(closely_netted(surface));
        let finer = first.parts_worth_making().and_then(|parts| subdivided(&first.surface, parts));
        finer.map_or(first, |finer| plan(Cow::Owned(finer)))
    }

    /// Where a span holds several cells, a closer net saves more triangles than it costs. The
    /// bounds of a rational surface are close already.
    fn parts_worth_making(&self) -> Option<[usize; 2]> {
        let parts = [0, 1].map(|k| {
            let weight = |block: &Block| block.cells[0] * block.cells[1];
            let spans_a_cell =
                |block: &Block| (block.breaks[k][1] - block.breaks[k][0]) as f64 / block.cells[k];
            let mean =
                self.blocks.iter().map(|block| weight(block) * spans_a_cell(block)).sum::<f64>()
                    / self.blocks.iter().map(weight).sum::<f64>();
            match mean {
                ..0.5 => 4,
                ..1.0 => 2,
                _ => 1,
            }
        });
        self.surface.weights().is_none().then_some(parts)
    }

    /// Whether the cell between these lines is in a corner of a face of a solid. The next face may
    /// share both sides of that corner, so no edge may cut across it.
    pub fn is_shared_corner(&self, lines: [[u64; 2]; 2]) -> bool {
        let touches = |k: usize| [lines[k][0] == 0, lines[k][1] == self.lattices[k].end()];
        self.in_solid
            && (0..2).all(|k| {
                matches!(
                    (touches(k), self.poles[k]),
                    ([true, false], [false, _]) | ([false, true], [_, false])
                )
            })
    }

    pub fn expected_triangles(&self) -> f64 {
        2.0 * self.blocks.iter().map(Block::cost).sum::<f64>()
    }

    /// Lays the lines of every block. The count of triangles must have been admitted.
    pub fn tile(mut self) -> Tiled<'a> {
        let expected = self.expected_triangles() as usize;
        let (mut lines, mut tiles, mut rim, mut bound) =
            (Vec::new(), Vec::new(), Vec::new(), 0.0_f64);
        for block in std::mem::take(&mut self.blocks) {
            bound = bound.max(block.bound + self.noise);
            let [across, along] = [0, 1].map(|k| {
                let first = lines.len() as u32;
                lines.extend(self.lattices[k].divide(block.breaks[k], block.cells[k] as usize));
                let last = lines.len() as u32 - 1;
                (first..last).step_by(TILE).map(move |start| [start, last.min(start + TILE as u32)])
            });
            for tile in across.flat_map(|u| along.clone().map(move |v| [u, v])) {
                let [us, vs] = tile.map(|[first, last]| &lines[first as usize..=last as usize]);
                rim.extend(us.iter().flat_map(|&u| [[u, vs[0]], [u, vs[vs.len() - 1]]]));
                rim.extend(
                    vs[1..vs.len() - 1].iter().flat_map(|&v| [[us[0], v], [us[us.len() - 1], v]]),
                );
                tiles.push(tile);
            }
        }
        parallel::sort(&mut rim);
        rim.dedup();
        Tiled { sheet: self, lines, tiles, rim, bound, expected }
    }

    /// The one key that stands for all keys of the same point: across a seam, along a pole.
    fn canonical(&self, mut key: Key) -> Key {
        for k in 0..2 {
            let at_end = key[k] == self.lattices[k].end();
            if (key[k] == 0 && self.poles[k][0]) || (at_end && self.poles[k][1]) {
                key[1 - k] = 0;
            }
            if at_end && self.closed[k] {
                key[k] = 0;
            }
        }
        key
    }

    pub fn basis(&self, direction: usize, at: u64, before: bool) -> Basis<2> {
        self.lattices[direction].basis(&self.surface.knots[direction], at, before)
    }

    pub fn parameters(&self, key: Key) -> [f64; 2] {
        [0, 1].map(|k| self.lattices[k].parameter(key[k]))
    }

    /// The point at `key` and the normal that the mesh has there, given the basis in u and in v.
    #[inline]
    pub fn sample(&self, key: Key, across: &Basis<2>, along: &Basis<2>) -> (Point, Vector) {
        let [[point, along_v], [along_u, _]] = self.surface.jet_from(across, along);
        let [p, q] = self.surface.degree();
        let normal = self.surface.normal_from(
            [across.first + p, along.first + q],
            self.parameters(key),
            along_u,
            along_v,
        );
        (point.into(), if self.flipped { -normal } else { normal })
    }
}

/// The same surface with at least `FEWEST_SPANS` in each curved direction.
pub(super) fn closely_netted(surface: &Surface) -> Cow<'_, Surface> {
    let parts = |knots: &Knots| FEWEST_SPANS.div_ceil(knots.spans().count()).next_power_of_two();
    subdivided(surface, surface.knots.each_ref().map(parts))
        .map_or(Cow::Borrowed(surface), Cow::Owned)
}

/// The surface with each span cut into `parts`, unless that changes nothing or takes much memory.
fn subdivided(surface: &Surface, mut parts: [usize; 2]) -> Option<Surface> {
    for (parts, knots) in parts.iter_mut().zip(&surface.knots) {
        // At degree 1 every new knot would be a joint.
        *parts = if knots.degree == 1 { 1 } else { *parts };
    }
    let is_worth_it =
        parts != [1; 2] && surface.control_points().len() * parts[0] * parts[1] <= 1 << 22;
    is_worth_it.then(|| surface.in_form([0, 1].map(|k| surface.knots[k].subdivided(|_| parts[k]))))
}

/// A surface whose lines are laid.
pub(super) struct Tiled<'a> {
    pub sheet: Sheet<'a>,
    lines: Vec<u64>,
    /// The first and last of each tile's `lines`, in each direction.
    tiles: Vec<[[u32; 2]; 2]>,
    /// The vertices on the sides of tiles, sorted.
    pub rim: Vec<Key>,
    bound: f64,
    expected: usize,
}

/// The nodes on the sides of tiles, sorted along each direction's lines.
pub(super) struct Rim {
    /// Entry `[k]` holds (coordinate in k, coordinate in the other direction, node).
    by_line: [Vec<(u64, u64, u32)>; 2],
}

impl Rim {
    /// The nodes on which direction `k` is at `line`, and the other within `range`.
    pub fn along(&self, k: usize, line: u64, [low, high]: [u64; 2]) -> &[(u64, u64, u32)] {
        let nodes = &self.by_line[k];
        let rest = &nodes[nodes.partition_point(|&(a, b, _)| (a, b) < (line, low))..];
        &rest[..rest.iter().take_while(|&&(a, b, _)| (a, b) <= (line, high)).count()]
    }
}

impl Tiled<'_> {
    /// Adds the triangles to `mesh`. Each pin is a vertex on a side of the surface, whose position
    /// is in the mesh already. With `face`, sites are kept.
    pub fn emit(mut self, pins: Vec<(Key, u32)>, face: Option<u32>, mesh: &mut Mesh) {
        mesh.bound = mesh.bound.max(self.bound);
        mesh.triangles.reserve(self.expected);
        mesh.positions.reserve(self.expected / 2);
        mesh.normals.reserve(self.expected / 2);
        let rim = self.place_rim(pins, face, mesh);

        let mut tasks: Vec<&[[[u32; 2]; 2]]> = Vec::new();
        let (mut start, mut cells) = (0, 0);
        for (index, [u, v]) in self.tiles.iter().enumerate() {
            cells += (u[1] - u[0] + 1) * (v[1] - v[0] + 1);
            if cells as usize >= TILE * TILE || index + 1 == self.tiles.len() {
                tasks.push(&self.tiles[start..=index]);
                (start, cells) = (index + 1, 0);
            }
        }
        // A few tasks at a time, so that the mesh is never held twice.
        for wave in tasks.chunks(64) {
            let fillings = parallel::map(wave, |tiles| {
                let mut filling = Filling::new(&self.sheet, &rim, mesh, face);
                for tile in *tiles {
                    filling.tile(
                        tile.map(|[first, last]| &self.lines[first as usize..=last as usize]),
                    );
                }
                filling.into_part()
            });
            for part in fillings {
                let placed = |base: usize| {
                    move |at: u32| if at & PRIVATE == 0 { at } else { (at ^ PRIVATE) + base as u32 }
                };
                mesh.triangles.extend(
                    part.triangles.iter().map(|nodes| nodes.map(placed(mesh.normals.len()))),
                );
                mesh.node_positions
                    .extend(part.node_positions.into_iter().map(placed(mesh.positions.len())));
                mesh.positions.extend(part.positions);
                mesh.normals.extend(part.normals);
                mesh.sites.extend(part.sites);
            }
        }
    }

    fn place_rim(&mut self, mut pins: Vec<(Key, u32)>, face: Option<u32>, mesh: &mut Mesh) -> Rim {
        let (sheet, mut keys) = (&self.sheet, std::mem::take(&mut self.rim));
        let tiled = keys.len();
        keys.extend(pins.iter().map(|&(key, _)| key));
        for k in (0..2).filter(|&k| sheet.closed[k]) {
            let end = sheet.lattices[k].end();
            let on_seam = keys.iter().filter(|key| key[k] == 0 || key[k] == end);
            let across: Vec<Key> = on_seam
                .map(|&key| if k == 0 { [end - key[0], key[1]] } else { [key[0], end - key[1]] })
                .collect();
            keys.extend(across);
        }
        if keys.len() > tiled {
            keys.sort();
            keys.dedup();
        }
        pins.iter_mut().for_each(|(key, _)| *key = sheet.canonical(*key));
        pins.sort_unstable();

        let first = mesh.normals.len();
        for wave_keys in keys.chunks(1 << 19) {
            let samples = parallel::map(wave_keys.chunks(1 << 13), |keys| {
                let mut samples = Vec::with_capacity(keys.len());
                for line in keys.chunk_by(|a, b| a[0] == b[0]) {
                    let across = sheet.basis(0, line[0][0], false);
                    samples
                        .extend(line.iter().map(|&key| {
                            sheet.sample(key, &across, &sheet.basis(1, key[1], false))
                        }));
                }
                samples
            });
            for (&key, (point, normal)) in wave_keys.iter().zip(samples.into_iter().flatten()) {
                let same = sheet.canonical(key);
                let position = match pins.binary_search_by_key(&same, |&(key, _)| key) {
                    Ok(pin) => pins[pin].1,
                    // The canonical key sorts first, so it has been placed.
                    Err(_) if same != key => {
                        mesh.node_positions[first + keys.partition_point(|&key| key < same)]
                    }
                    Err(_) => {
                        mesh.positions.push(point);
                        mesh.positions.len() as u32 - 1
                    }
                };
                mesh.node_positions.push(position);
                mesh.normals.push(normal);
                mesh.sites.extend(face.map(|face| (face, sheet.parameters(key))));
            }
        }
        let mut by_line = [0, 1].map(|k| -> Vec<_> {
            keys.iter().zip(first as u32..).map(|(key, node)| (key[k], key[1 - k], node)).collect()
        });
        parallel::sort(&mut by_line[1]);
        Rim { by_line }
    }
}
